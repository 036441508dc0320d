//! Decides negated goals by searches of their own.

use super::{Portfolio, Progress, Solver, slices};
use crate::engine::answers::Answers;
use crate::engine::budget::{Halt, Step};
use crate::engine::store::Cell;

/// Each negation inside another takes some native stack.
const MAX_NESTING: usize = 64;

#[derive(Clone, Copy, Debug)]
pub enum Verdict {
    /// It has this answer.
    Proved(Cell),
    Refuted,
    /// A search of so many steps ended for this reason.
    Open {
        steps: u64,
        halt: Halt,
    },
}

impl Solver<'_> {
    /// Whether a frozen goal has an answer.
    pub(super) fn decide(&mut self, goal: Cell) -> Step<Verdict> {
        // One hard negation must leave enough for the other branches.
        let left = self.engine.store.meter.left();
        let steps = if self.nesting == 0 { left / 2 } else { left - left / 16 };
        match self.negations.get(&goal) {
            Some(Verdict::Open { steps: tried, .. }) if *tried < steps / 2 => {}
            Some(known) => return Ok(*known),
            None if self.nesting == MAX_NESTING => return Ok(Verdict::Open { steps, halt: Halt::Undecided }),
            None => {}
        }
        // A goal that depends on its own negation finds this entry, and is undecided.
        self.negations.insert(goal, Verdict::Open { steps: u64::MAX, halt: Halt::Undecided });
        self.nesting += 1;
        let verdict = self.look_for_proof(goal, steps);
        self.nesting -= 1;
        match verdict {
            // What was undecided only because an outer goal was under way may be decided from elsewhere.
            Ok(Verdict::Open { halt: Halt::Undecided, .. }) | Err(_) if self.nesting > 0 || verdict.is_err() => {
                self.negations.remove(&goal)
            }
            _ => self.negations.insert(goal, verdict?),
        };
        self.engine.store.hold(64)?;
        verdict
    }

    fn look_for_proof(&mut self, goal: Cell, steps: u64) -> Step<Verdict> {
        let (mut portfolio, mut answers) = (Portfolio::new(), Answers::first(goal));
        let end = self.engine.store.meter.spent + steps;
        for slice in slices(steps / 2) {
            for method in portfolio.methods.clone() {
                let slice = slice.min(end.saturating_sub(self.engine.store.meter.spent));
                match self.attempt(method, slice, &mut portfolio, &mut answers) {
                    Ok(Progress::Open) => {}
                    Ok(Progress::Complete) | Err(Halt::Enough) => {
                        return Ok(answers.found().first().map_or(Verdict::Refuted, |answer| Verdict::Proved(*answer)));
                    }
                    Err(halt) => return Err(halt),
                }
            }
            portfolio.ties = portfolio.ties.flipped();
        }
        Ok(Verdict::Open { steps, halt: portfolio.obstacle.unwrap_or(Halt::Steps) })
    }
}
