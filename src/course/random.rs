//! Draws seeded random numbers, the same on every machine.
//!
//! Snapshots hold the answers to drawn cases, so what a seed draws is part of the stored format.

pub struct RandomSource(fastrand::Rng);

impl RandomSource {
    pub fn new(seed: u64) -> RandomSource {
        RandomSource(fastrand::Rng::with_seed(seed))
    }

    /// Draws a number below `bound`, or 0. It uses 64 bits, as the width of `usize` varies.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.u64(..bound.max(1) as u64) as usize
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..=high.max(low))
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        (self.below(1000) as f64) < probability * 1000.0
    }

    pub fn pick<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len()))
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }
}
