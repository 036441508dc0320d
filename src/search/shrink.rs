//! The one search for a counterexample, over queries or over problems.

const MOST_ROUNDS: usize = 100;

/// A case space is a kind of case that can be generated, simplified and put to one program.
pub trait CaseSpace {
    type Failing;

    /// Tries generated cases, smallest first.
    fn first_failure(&mut self) -> Option<Self::Failing>;

    /// Tries the cases that are one step simpler than this one, simplest first.
    fn simpler_failure(&mut self, than: &Self::Failing) -> Option<Self::Failing>;

    fn counterexample(&mut self) -> Option<Self::Failing> {
        self.first_failure().map(|failing| self.shrink(failing))
    }

    /// Simplifies a case for as long as it fails.
    fn shrink(&mut self, mut failing: Self::Failing) -> Self::Failing {
        for _ in 0..MOST_ROUNDS {
            let Some(simpler) = self.simpler_failure(&failing) else { break };
            failing = simpler;
        }
        failing
    }
}
