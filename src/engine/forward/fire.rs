//! Joins a rule's premises with the facts, and draws its conclusions.

use std::cmp::Ordering;

use super::plan::{Join, Production};
use super::{Chainer, Destination, RuleStatus};
use crate::engine::answers::AnswerPool;
use crate::engine::database::PredicateId;
use crate::engine::store::{Cell, Halt, Step, names};

impl Chainer<'_, '_> {
    /// Fires a rule. The premise `news` matches only recent facts, and those before it only old ones.
    pub(super) fn fire(
        &mut self,
        production: &Production,
        join: &Join,
        news: Option<usize>,
        status: RuleStatus,
    ) -> Step {
        let always_answers = self.solver.engine.store.subsumes(self.answers.goal, production.rule.head)?;
        let destination = Destination { homes: self.homes(production.rule.predicate)?, always_answers };
        self.registers.resize(join.registers, Cell::UNSET);
        if join.probes.is_empty() {
            return self.finish(production, join, destination, status);
        }
        let relations: Vec<usize> =
            production.premises.iter().filter_map(|(_, id)| self.relations.get_index_of(id)).collect();
        self.levels.resize(self.levels.len().max(join.probes.len()), (Vec::new(), self.solver.engine.store.mark()));
        // Facts that this firing adds are pending, and so take no part in it.
        let is_ground = relations.iter().all(|relation| self.relations[*relation].are_ground());
        let mut depth = 0;
        self.open_level(join, 0, &relations, news)?;
        loop {
            let (store, (facts, mark)) = (&mut self.solver.engine.store, &mut self.levels[depth]);
            store.undo(*mark);
            let Some(fact) = facts.pop() else {
                let Some(outer) = depth.checked_sub(1) else { return Ok(()) };
                depth = outer;
                continue;
            };
            store.spend(2)?;
            self.registers[production.rule.variables as usize] = store.thaw(fact)?;
            let (pattern, registers) = (join.probes[depth].pattern, &mut self.registers);
            let fits = if is_ground {
                self.patterns.match_closed(pattern, store, registers)
            } else {
                self.patterns.unify(pattern, store, registers)?
            };
            if !fits {
                continue;
            }
            if depth + 1 == join.probes.len() {
                self.finish(production, join, destination, status)?;
            } else {
                depth += 1;
                self.open_level(join, depth, &relations, news)?;
            }
        }
    }

    #[inline]
    fn open_level(&mut self, join: &Join, depth: usize, relations: &[usize], news: Option<usize>) -> Step {
        let (probe, store) = (&join.probes[depth], &mut self.solver.engine.store);
        let facts = &mut self.relations[relations[probe.premise]];
        let range = match news.map(|news| probe.premise.cmp(&news)) {
            Some(Ordering::Less) => 0..facts.recent.start,
            Some(Ordering::Equal) => facts.recent.clone(),
            Some(Ordering::Greater) | None => 0..facts.recent.end,
        };
        self.known.clear();
        for &(column, template) in &probe.known {
            let value = store.build(template, &mut self.registers).and_then(|value| store.freeze(value))?;
            self.known.extend(value.is_closed().then_some((column, value)));
        }
        let (found, mark) = &mut self.levels[depth];
        *mark = store.mark();
        facts.select(store, self.solver.engine.database.layout, range, &self.known, found)?;
        // Facts are popped from the back, and the oldest should come first.
        found.reverse();
        Ok(())
    }

    #[inline]
    fn finish(&mut self, production: &Production, join: &Join, destination: Destination, status: RuleStatus) -> Step {
        let store = &mut self.solver.engine.store;
        store.spend(join.free.len())?;
        join.free.iter().for_each(|slot| self.registers[*slot] = Cell::UNSET);
        if production.conditions.is_empty() {
            let fact = match store.closed_form(production.rule.head, &self.registers, 6) {
                Some(fact) => fact,
                None => store.build(production.rule.head, &mut self.registers).and_then(|head| store.freeze(head))?,
            };
            return self.conclude(destination, fact);
        }
        let head = store.build(production.rule.head, &mut self.registers)?;
        for fact in self.meet_conditions(production, head, status)? {
            self.conclude(destination, fact)?;
        }
        Ok(())
    }

    fn meet_conditions(&mut self, production: &Production, head: Cell, status: RuleStatus) -> Step<Vec<Cell>> {
        let mut resolvent = vec![head];
        for &condition in &production.conditions {
            let store = &mut self.solver.engine.store;
            let negation = store.parts(condition, names::NEGATION).filter(|_| status == RuleStatus::Running);
            let negation =
                negation.and_then(|[_, goal, _]| production.negations.iter().find(|(_, own, _)| *own == goal));
            if let Some(&(inputs, goal, relation)) = negation
                && store.build(inputs, &mut self.registers).and_then(|inputs| store.is_ground(inputs))?
            {
                if self.is_known(goal, relation)? {
                    return Ok(Vec::new());
                }
            } else {
                resolvent.push(store.build(condition, &mut self.registers)?);
            }
        }
        let store = &mut self.solver.engine.store;
        let resolvent = store.compound(names::TUPLE, &resolvent);
        let resolvent = store.freeze(resolvent)?;
        let mut conclusions = AnswerPool::sequence(store.arg(resolvent, 0));
        match self.solver.search_resolvents(&mut conclusions, Some(resolvent)) {
            Err(halt @ (Halt::Undecided | Halt::Thrown(_))) => self.obstacle = self.obstacle.or(Some(halt)),
            other => other?,
        }
        Ok(conclusions.found().to_vec())
    }

    /// Checks whether some fact of a complete relation unifies with a goal of the rule being fired.
    fn is_known(&mut self, goal: Cell, relation: PredicateId) -> Step<bool> {
        let (store, layout) = (&mut self.solver.engine.store, self.solver.engine.database.layout);
        let goal = store.build(goal, &mut self.registers)?;
        let frozen = store.freeze(goal)?;
        let known: Vec<_> =
            layout.columns_of(store, frozen).into_iter().enumerate().filter(|(_, value)| value.is_closed()).collect();
        let (facts, mut candidates) = (&mut self.relations[&relation], Vec::new());
        if frozen.is_closed() {
            return facts.covers(store, frozen);
        }
        facts.select(store, layout, 0..facts.all.len(), &known, &mut candidates)?;
        for fact in candidates {
            if store.thaw(fact).and_then(|fact| store.unifiable(goal, fact))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
