//! Bounds work and memory. Work is counted in steps, not seconds, so a mark is the same on every machine.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Cell;

/// Setting this, as Ctrl-C does in the `repl`, stops the running search.
pub static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// Limits bound one search. A step is a few nanoseconds of work, such as visiting one part of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub steps: u64,
    pub memory_bytes: usize,
    /// Output past this is dropped, which is no error.
    pub output_bytes: usize,
}

impl Limits {
    /// These limits apply to each query of a test, unless the course says otherwise.
    pub const TEST: Limits = Limits { steps: 20_000_000, memory_bytes: 64 << 20, output_bytes: 64 << 10 };
    pub const RUN: Limits = Limits { steps: 500_000_000, memory_bytes: 512 << 20, output_bytes: 16 << 20 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Steps,
    Memory,
    Interrupted,
    /// A negation could be neither proved nor refuted.
    Undecided,
    /// The caller has all the answers that it wants.
    Enough,
    /// An answer was found that covers every other.
    Covered,
    /// No `catch/3` has caught this frozen term yet.
    Thrown(Cell),
    /// The exercise rules out this predicate.
    Forbidden(Cell),
    /// Only SWI-Prolog has this predicate.
    Unsupported(Cell),
    /// Only SWI-Prolog has what this atom describes.
    UnsupportedFeature(Cell),
    /// The program called `halt`.
    Quit,
}

pub type Step<T = ()> = Result<T, Halt>;

#[derive(Clone, Debug, Default)]
pub struct Meter {
    pub spent: u64,
    limit: u64,
    /// The slower checks are next due at this count.
    check_at: u64,
    /// The search holds this many bytes outside the store.
    pub held: usize,
    memory_limit: usize,
}

impl Meter {
    const CHECK_INTERVAL: u64 = 1 << 14;

    pub fn new(steps: u64, memory_limit: usize) -> Meter {
        Meter { spent: 0, limit: steps, check_at: 0, held: 0, memory_limit }
    }

    pub fn unlimited() -> Meter {
        Meter { check_at: u64::MAX, ..Meter::new(u64::MAX, usize::MAX) }
    }

    #[inline(always)]
    pub fn count(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        self.spent > self.check_at
    }

    pub fn check(&mut self, stored_bytes: usize) -> Step {
        if self.spent > self.limit {
            return Err(Halt::Steps);
        }
        if stored_bytes.saturating_add(self.held) > self.memory_limit {
            return Err(Halt::Memory);
        }
        if INTERRUPT.load(Ordering::Relaxed) {
            return Err(Halt::Interrupted);
        }
        self.check_at = self.limit.min(self.spent + Meter::CHECK_INTERVAL);
        Ok(())
    }

    /// Leaves this many stored bytes out of the count.
    pub fn exclude(&mut self, bytes: usize) {
        self.memory_limit = self.memory_limit.saturating_add(bytes);
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn replace_limit(&mut self, limit: u64) -> u64 {
        self.check_at = self.check_at.min(limit);
        std::mem::replace(&mut self.limit, limit)
    }
}
