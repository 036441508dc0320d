//! Performs one step of resolution, on the frozen lists of goals that the order-free searches queue.

use super::Solver;
use crate::engine::database::index::RuleEntry;
use crate::engine::database::{PredicateId, RuleId};
use crate::engine::store::{Cell, Step, names};

/// A resolvent says that `head` is an answer once `goals` are proved. All its terms are live.
pub struct Resolvent {
    pub head: Cell,
    pub goals: Vec<Cell>,
}

impl Solver<'_> {
    pub(super) fn thaw_resolvent(&mut self, frozen: Cell) -> Step<Resolvent> {
        self.registers.clear();
        let store = &mut self.engine.store;
        let live = store.build(frozen, &mut self.registers)?;
        Ok(Resolvent { head: store.arg(live, 0), goals: store.args(live)[1..].to_vec() })
    }

    /// Freezes a resolvent with `replacement` in the place of its goal `at`.
    pub(super) fn freeze_resolvent(&mut self, resolvent: &Resolvent, at: usize, replacement: &[Cell]) -> Step<Cell> {
        let (before, after) = (&resolvent.goals[..at], &resolvent.goals[at + 1..]);
        let store = &mut self.engine.store;
        let live = store.begin(names::TUPLE.with_arity(resolvent.goals.len() + replacement.len()));
        [&[resolvent.head], before, replacement, after].into_iter().flatten().for_each(|term| store.push(*term));
        store.freeze(live)
    }

    /// Calls `visit`, with the bindings in place, for each rule whose head unifies with a live goal.
    ///
    /// It stops once `visit` returns `false`.
    pub(super) fn each_match(
        &mut self,
        goal: Cell,
        predicate: PredicateId,
        mut visit: impl FnMut(&mut Self, RuleId) -> Step<bool>,
    ) -> Step {
        let (database, store) = (&self.engine.database, &mut self.engine.store);
        let (goal, predicate) = (store.deref(goal), database.predicate(predicate));
        database.layout.spread(store, goal, &mut self.registers);
        let (rules, key) = database.candidates(store, predicate, &self.registers);
        let (rules, mut start) = (rules.into_owned(), 0);
        while let Some((at, &RuleEntry { id, pattern, .. })) = key.next_in(&rules, start, &mut self.engine.store) {
            let (database, store) = (&self.engine.database, &mut self.engine.store);
            let (registers, mark) = (database.rule(id).registers as usize, store.mark());
            store.spend(4 + registers / 4)?;
            database.layout.spread(store, goal, &mut self.registers);
            self.registers.resize(registers, Cell::UNSET);
            let unifies = database.patterns.unify(pattern, store, &mut self.registers)?;
            let goes_on = !unifies || visit(self, id)?;
            self.engine.store.undo(mark);
            if !goes_on {
                break;
            }
            start = at + 1;
        }
        Ok(())
    }

    pub(super) fn body_of(&mut self, rule: RuleId) -> Step<Vec<Cell>> {
        let goals = self.engine.store.build(self.engine.database.rule(rule).goals, &mut self.registers)?;
        Ok(self.engine.store.args(goals).to_vec())
    }

    pub(super) fn count_matches(&mut self, goal: Cell, predicate: PredicateId) -> Step<usize> {
        let mut count = 0;
        self.each_match(goal, predicate, |_, _| {
            count += 1;
            Ok(count < 2)
        })?;
        Ok(count)
    }
}
