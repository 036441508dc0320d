//! Implements fair resolution: branches take turns, and no goal of a branch waits for ever.
//!
//! If any rule for choosing goals makes a query end, every fair rule does (Ruggieri, "∃-universal
//! termination of logic programs", 2001).

use std::collections::VecDeque;

use super::Solver;
use super::goals::Move;
use crate::engine::answers::AnswerPool;
use crate::engine::database::PredicateId;
use crate::engine::store::{Cell, CellSet, Step, names, weight};

/// A goal that has been passed over this often is chosen next.
const PATIENCE: u32 = 12;

/// A branch is a frozen resolvent, with how often each of its goals has been passed over.
struct OpenBranch {
    resolvent: Cell,
    waited: Vec<u32>,
}

#[derive(Default)]
struct Frontier {
    queue: VecDeque<OpenBranch>,
    /// A resolvent that comes up again has no answers but those of its first appearance.
    seen: CellSet,
}

impl Frontier {
    fn extend(&mut self, resolvent: Cell, parent: &OpenBranch, at: usize, new_goals: usize) {
        if self.seen.insert(resolvent) {
            let mut waited: Vec<u32> = parent.waited.iter().map(|turns| turns + 1).collect();
            waited.splice(at..=at, std::iter::repeat_n(0, new_goals));
            self.queue.push_back(OpenBranch { resolvent, waited });
        }
    }
}

impl Solver<'_> {
    /// Searches from the goal of `answers`, or from a frozen resolvent whose head is an instance of it.
    pub fn search_resolvents(&mut self, answers: &mut AnswerPool, start: Option<Cell>) -> Step {
        let resolvent = start.unwrap_or_else(|| self.engine.store.bank.compound(names::TUPLE, &[answers.goal; 2]));
        let mut frontier = Frontier::default();
        frontier
            .queue
            .push_back(OpenBranch { resolvent, waited: vec![0; self.engine.store.args(resolvent).len() - 1] });
        let mut obstacle = None;
        while let Some(branch) = frontier.queue.pop_front() {
            if branch.waited.is_empty() {
                let answer = self.engine.store.arg(branch.resolvent, 0);
                answers.add(&mut self.engine.store, answer)?;
                continue;
            }
            self.engine.store.hold(weight::BRANCH + 32 + 4 * branch.waited.len())?;
            let mark = self.engine.store.mark();
            let live = self.thaw_resolvent(branch.resolvent)?;
            let mut follow = |solver: &mut Self, at: usize, goals: &[Cell]| {
                if !answers.is_too_large(&mut solver.engine.store, live.head)? {
                    frontier.extend(solver.freeze_resolvent(&live, at, goals)?, &branch, at, goals.len());
                }
                Ok(true)
            };
            match self.next_move(&live.goals)? {
                Move::Stuck(halt) => obstacle = obstacle.or(Some(halt)),
                Move::Replace(at, expansions) => self
                    .each_expansion(live.goals[at], expansions, |solver, goals| follow(solver, at, goals).map(drop))?,
                Move::Choose(relations) => {
                    if let Some((at, predicate)) = self.choose_fairly(&live.goals, &relations, &branch.waited)? {
                        self.each_match(live.goals[at], predicate, |solver, rule| {
                            let body = solver.body_of(rule)?;
                            follow(solver, at, &body)
                        })?;
                    }
                }
            }
            self.engine.store.undo(mark);
        }
        obstacle.map_or(Ok(()), Err)
    }

    /// Picks an overdue goal, else one that matches a single rule, else the oldest. Returns `None` if one must fail.
    fn choose_fairly(
        &mut self,
        goals: &[Cell],
        relations: &[(usize, PredicateId)],
        waited: &[u32],
    ) -> Step<Option<(usize, PredicateId)>> {
        if let [only] = relations {
            return Ok(Some(*only));
        }
        let mut best = None;
        for &(at, predicate) in relations {
            let matches = self.count_matches(goals[at], predicate)?;
            if matches == 0 {
                return Ok(None);
            }
            let is_overdue = waited[at] >= PATIENCE;
            let urgency = (is_overdue, matches == 1 && !is_overdue, waited[at]);
            if best.is_none_or(|(most, _)| urgency > most) {
                best = Some((urgency, (at, predicate)));
            }
        }
        Ok(best.map(|(_, chosen)| chosen))
    }
}
