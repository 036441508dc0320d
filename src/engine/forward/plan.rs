//! Turns a rule into the joins that fire it.

use crate::engine::database::pattern::{TermPattern, TermPatterns};
use crate::engine::database::{PredicateId, Purity, Rule};
use crate::engine::solver::{GoalKind, Solver};
use crate::engine::store::{Cell, Step, Store, Tag};

/// A production splits a rule's goals into premises to join and conditions to check afterwards.
pub struct Production {
    pub rule: Rule,
    pub premises: Vec<(Cell, PredicateId)>,
    /// Each negation of a single relation is listed with its inputs, its goal and its predicate.
    pub negations: Vec<(Cell, Cell, PredicateId)>,
    pub conditions: Vec<Cell>,
}

pub struct JoinStep {
    pub premise: usize,
    /// Unifies the premise with the fact in the register after the rule's variables.
    pub pattern: TermPattern,
    /// These columns have no variables but those that earlier steps bind.
    pub known: Vec<(usize, Cell)>,
}

pub struct Join {
    pub probes: Vec<JoinStep>,
    pub registers: usize,
    /// No premise mentions these variables.
    pub free: Vec<usize>,
}

impl Production {
    pub fn new(solver: &mut Solver, rule: Rule) -> Step<Production> {
        let mut production = Production { rule, premises: Vec::new(), negations: Vec::new(), conditions: Vec::new() };
        let relation = |solver: &mut Solver, goal| match solver.kind(goal)? {
            GoalKind::Relation(id) if solver.reach.traits(id).purity == Purity::Pure => Ok(Some(id)),
            _ => Ok(None),
        };
        // The goals after an order-dependent one have to wait for it.
        let mut is_held_up = false;
        for goal in solver.engine.store.args(rule.goals).to_vec() {
            solver.engine.store.hold(64)?;
            match (relation(solver, goal)?, solver.kind(goal)?) {
                (Some(id), _) if !is_held_up => production.premises.push((goal, id)),
                (_, kind) => {
                    is_held_up |= matches!(kind, GoalKind::Ordered | GoalKind::Relation(_));
                    production.conditions.push(goal);
                    if let GoalKind::Not { inputs, goal } = kind {
                        production.negations.extend(relation(solver, goal)?.map(|id| (inputs, goal, id)));
                    }
                }
            }
        }
        Ok(production)
    }

    /// Plans a join that starts at the premise `first`, and then always takes the one with most known columns.
    pub fn join(&self, solver: &mut Solver, patterns: &mut TermPatterns, first: usize) -> Step<Join> {
        let (layout, store) = (solver.engine.database.layout, &mut solver.engine.store);
        let variables = self.rule.variables as usize;
        let mut filled = vec![false; variables + 1];
        store.hold(variables)?;
        let (mut left, mut probes): (Vec<usize>, _) = ((0..self.premises.len()).collect(), Vec::new());
        while !left.is_empty() {
            let mut best = None;
            for (place, &premise) in
                left.iter().enumerate().filter(|(_, premise)| !probes.is_empty() || **premise == first)
            {
                let mut columns = layout.columns_of(store, self.premises[premise].0);
                // The facts of a named relation all share its name, so that column selects nothing.
                if self.premises[premise].1 != crate::engine::database::EVERY {
                    columns[..layout.name_columns()].fill(Cell::UNSET);
                }
                let known = known_columns(store, &columns, &filled)?;
                if best.as_ref().is_none_or(|(_, most): &(usize, Vec<_>)| known.len() > most.len()) {
                    best = Some((place, known));
                }
            }
            let Some((place, known)) = best else { break };
            let premise = left.remove(place);
            let pattern = patterns.prepare(store, &[(variables, self.premises[premise].0)], &mut filled)?;
            probes.push(JoinStep { premise, pattern, known });
        }
        Ok(Join { probes, registers: filled.len(), free: (0..variables).filter(|slot| !filled[*slot]).collect() })
    }
}

fn known_columns(store: &mut Store, columns: &[Cell], filled: &[bool]) -> Step<Vec<(usize, Cell)>> {
    let mut known = Vec::new();
    store.spend(columns.len())?;
    for (at, &column) in columns.iter().enumerate().filter(|(_, column)| **column != Cell::UNSET) {
        if store.occurrences(column)?.iter().all(|slot| slot.tag() == Tag::Slot && filled[slot.index()]) {
            known.push((at, column));
        }
    }
    Ok(known)
}
