//! Handles the goals that are not plain relations: connectives, negation, arithmetic, and order-dependent goals.

use super::{Provability, Solver};
use crate::engine::answers::AnswerPool;
use crate::engine::database::index::GoalLayout;
use crate::engine::database::{Definition, EVERY, NameScope, PredicateId, Purity};
use crate::engine::machine::{Machine, Mode};
use crate::engine::program::form::GoalForm;
use crate::engine::store::{Cell, Halt, Step, names};

#[derive(Clone, Copy, Debug)]
pub enum GoalKind {
    /// The goal is resolved against the rules of this predicate.
    Relation(PredicateId),
    And(Cell, Cell),
    Or(Cell, Cell),
    Equal(Cell, Cell),
    Not {
        inputs: Cell,
        goal: Cell,
    },
    /// The goal runs depth first, once `inputs` is ground or nothing else is left to do.
    Waiting {
        inputs: Cell,
    },
    /// The goal runs depth first, after every goal to its left and before any to its right.
    Ordered,
}

pub enum Move {
    /// The goal at this index is replaced by each of these expansions in turn.
    Replace(usize, Vec<Expansion>),
    /// Any of these relations may be resolved next.
    Choose(Vec<(usize, PredicateId)>),
    /// The goals can be neither proved nor refuted.
    Stuck(Halt),
}

pub enum Expansion {
    /// The goal is replaced by these live goals.
    Goals(Vec<Cell>),
    /// The goal is proved by unifying it with this frozen answer.
    Answer(Cell),
    /// The goal is proved by unifying these two terms.
    Unify(Cell, Cell),
}

impl Solver<'_> {
    pub fn kind(&mut self, goal: Cell) -> Step<GoalKind> {
        let engine = &mut *self.engine;
        let goal = engine.store.deref(goal);
        Ok(match engine.form(goal)? {
            GoalForm::Relation => {
                let named = engine.predicate_for(goal, NameScope::Open);
                let id = engine.resolve(named)?;
                let predicate = engine.database.predicate(id);
                match predicate.definition {
                    Definition::Rules if predicate.scope != NameScope::Library && !predicate.cuts => {
                        GoalKind::Relation(id)
                    }
                    _ if self.reach.traits(id).purity == Purity::Pure => GoalKind::Waiting { inputs: goal },
                    _ => GoalKind::Ordered,
                }
            }
            GoalForm::Variable if engine.database.layout == GoalLayout::ListItems => GoalKind::Relation(EVERY),
            GoalForm::And(first, second) => GoalKind::And(first, second),
            GoalForm::Or(first, second) => GoalKind::Or(first, second),
            GoalForm::Equal(left, right) => GoalKind::Equal(left, right),
            GoalForm::Not { inputs, goal, .. } => GoalKind::Not { inputs, goal },
            GoalForm::Dif(left, right) => {
                GoalKind::Not { inputs: goal, goal: engine.compound_like(goal, names::EQUAL, &[left, right]) }
            }
            GoalForm::True | GoalForm::Fail => GoalKind::Waiting { inputs: names::NIL },
            GoalForm::Is(_, value) => GoalKind::Waiting { inputs: value },
            GoalForm::Compare => GoalKind::Waiting { inputs: goal },
            _ => GoalKind::Ordered,
        })
    }

    /// Deals with the first of these live goals that needs no search, or lists the relations to choose from.
    pub(super) fn next_move(&mut self, goals: &[Cell]) -> Step<Move> {
        let (mut relations, mut waiting) = (Vec::new(), Vec::new());
        for (at, &goal) in goals.iter().enumerate() {
            self.engine.store.spend(4)?;
            let kind = self.kind(goal)?;
            let expansions = match kind {
                GoalKind::Relation(id) if self.reach.traits(id).purity == Purity::Pure => {
                    relations.push((at, id));
                    continue;
                }
                GoalKind::Relation(id) if at == 0 => return Ok(Move::Choose(vec![(at, id)])),
                GoalKind::Ordered if at == 0 => self.run_depth_first(goal)?,
                GoalKind::Relation(_) | GoalKind::Ordered => break,
                GoalKind::And(first, second) => vec![Expansion::Goals(vec![first, second])],
                GoalKind::Or(first, second) => vec![Expansion::Goals(vec![first]), Expansion::Goals(vec![second])],
                GoalKind::Equal(left, right) => vec![Expansion::Unify(left, right)],
                GoalKind::Not { inputs, .. } | GoalKind::Waiting { inputs } => {
                    let outcome =
                        if self.engine.store.is_ground(inputs)? { Some(self.force(goal, kind)?) } else { None };
                    let Some(Ok(expansions)) = outcome else {
                        waiting.push((at, kind, outcome.and_then(Result::err)));
                        continue;
                    };
                    expansions
                }
            };
            return Ok(Move::Replace(at, expansions));
        }
        if !relations.is_empty() {
            return Ok(Move::Choose(relations));
        }
        let mut first_obstacle = None;
        for (at, kind, obstacle) in waiting {
            match obstacle.map_or_else(|| self.force(goals[at], kind), |halt| Ok(Err(halt)))? {
                Ok(expansions) => return Ok(Move::Replace(at, expansions)),
                Err(halt) => first_obstacle = first_obstacle.or(Some(halt)),
            }
        }
        Ok(Move::Stuck(first_obstacle.unwrap_or(Halt::Undecided)))
    }

    /// Tries a waiting goal as it stands. An error is only returned for now, since another goal may still fail.
    fn force(&mut self, goal: Cell, kind: GoalKind) -> Step<Result<Vec<Expansion>, Halt>> {
        let GoalKind::Not { inputs, goal } = kind else {
            return match self.run_depth_first(goal) {
                Err(halt @ Halt::Thrown(_)) => Ok(Err(halt)),
                other => other.map(Ok),
            };
        };
        let frozen = self.engine.store.freeze(goal)?;
        Ok(match self.decide(frozen)? {
            Provability::Refuted => Ok(vec![Expansion::Goals(Vec::new())]),
            Provability::Open { halt, .. } => Err(halt),
            // A proof for only some values of the inputs says nothing about the others.
            Provability::Proved(answer) => self.engine.store.tentatively(|store| {
                let (before, answer) = (store.freeze(inputs)?, store.thaw(answer)?);
                store.unify(goal, answer)?;
                Ok(if store.freeze(inputs)? == before { Ok(Vec::new()) } else { Err(Halt::Undecided) })
            })?,
        })
    }

    fn run_depth_first(&mut self, goal: Cell) -> Step<Vec<Expansion>> {
        let mut answers = AnswerPool::sequence(self.engine.store.freeze(goal)?);
        let mark = self.engine.store.mark();
        self.engine.store.spend(32)?;
        let ending = Machine::new(self.engine, Mode::default()).run(&mut answers);
        self.engine.store.undo(mark);
        ending.map(|_| answers.found().iter().map(|answer| Expansion::Answer(*answer)).collect())
    }

    /// Calls `visit`, with the bindings in place, on the goals that each expansion puts in the place of `goal`.
    pub(super) fn each_expansion(
        &mut self,
        goal: Cell,
        expansions: Vec<Expansion>,
        mut visit: impl FnMut(&mut Self, &[Cell]) -> Step,
    ) -> Step {
        for expansion in expansions {
            let store = &mut self.engine.store;
            let mark = store.mark();
            let (holds, goals) = match expansion {
                Expansion::Goals(goals) => (true, goals),
                Expansion::Answer(answer) => {
                    (store.thaw(answer).and_then(|answer| store.unify(goal, answer))?, Vec::new())
                }
                Expansion::Unify(left, right) => (store.unify(left, right)?, Vec::new()),
            };
            if holds {
                visit(self, &goals)?;
            }
            self.engine.store.undo(mark);
        }
        Ok(())
    }
}
