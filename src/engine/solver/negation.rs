//! Decides negated goals by searches of their own.

use super::{Provability, Solver};
use crate::engine::store::{Cell, Halt, Step};

/// Each negation inside another takes some native stack.
const MAX_NESTING: usize = 64;

impl Solver<'_> {
    pub(super) fn decide(&mut self, goal: Cell) -> Step<Provability> {
        // One hard negation must leave enough for the other branches.
        let left = self.engine.store.meter.left();
        let steps = if self.nesting == 0 { left / 2 } else { left - left / 16 };
        match self.negations.get(&goal) {
            Some(Provability::Open { steps: tried, .. }) if *tried < steps / 2 => {}
            Some(known) => return Ok(*known),
            None if self.nesting == MAX_NESTING => return Ok(Provability::Open { steps, halt: Halt::Undecided }),
            None => {}
        }
        // A goal that depends on its own negation finds this entry, and is undecided.
        self.negations.insert(goal, Provability::Open { steps: u64::MAX, halt: Halt::Undecided });
        self.nesting += 1;
        let verdict = (self.prover)(self, goal, steps);
        self.nesting -= 1;
        match verdict {
            // What was undecided only because an outer goal was under way may be decided from elsewhere.
            Ok(Provability::Open { halt: Halt::Undecided, .. }) | Err(_) if self.nesting > 0 || verdict.is_err() => {
                self.negations.remove(&goal)
            }
            _ => self.negations.insert(goal, verdict?),
        };
        self.engine.store.hold(64)?;
        verdict
    }
}
