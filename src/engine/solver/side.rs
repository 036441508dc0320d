//! The goals that are not plain relations: connectives, negation, arithmetic, and what must run in order.

use super::{Solver, Verdict};
use crate::engine::answers::Answers;
use crate::engine::database::index::Layout;
use crate::engine::database::{Definition, EVERY, PredicateId, Purity, Scope};
use crate::engine::machine::{Machine, Mode};
use crate::engine::program::form::Form;
use crate::engine::store::budget::{Halt, Step};
use crate::engine::store::{Cell, names};

/// How the order-free searches treat a goal.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Resolved against the rules of this predicate.
    Relation(PredicateId),
    And(Cell, Cell),
    Or(Cell, Cell),
    Equal(Cell, Cell),
    Not {
        inputs: Cell,
        goal: Cell,
    },
    /// Run depth first, once `inputs` is ground or nothing else is left to do.
    Waiting {
        inputs: Cell,
    },
    /// Run depth first, after every goal to its left and before any to its right.
    Ordered,
}

/// What to do about a list of goals.
pub enum Move {
    /// The goal at this place gives way to each of these alternatives.
    Replace(usize, Vec<Alternative>),
    /// Any of these relations may be resolved next.
    Choose(Vec<(usize, PredicateId)>),
    /// The goals can be neither proved nor refuted.
    Stuck(Halt),
}

pub enum Alternative {
    /// These live goals.
    Goals(Vec<Cell>),
    /// Nothing, once the goal is unified with this frozen answer.
    Answer(Cell),
    /// Nothing, once these are unified.
    Unify(Cell, Cell),
}

impl Solver<'_> {
    pub fn kind(&mut self, goal: Cell) -> Step<Kind> {
        let engine = &mut *self.engine;
        let goal = engine.store.deref(goal);
        Ok(match engine.form(goal)? {
            Form::Relation => {
                let named = engine.predicate_for(goal, Scope::Open);
                let id = engine.resolve(named)?;
                let predicate = engine.database.predicate(id);
                match predicate.definition {
                    Definition::Rules if predicate.scope != Scope::Library && !predicate.cuts => Kind::Relation(id),
                    _ if self.reach.traits(id).purity == Purity::Pure => Kind::Waiting { inputs: goal },
                    _ => Kind::Ordered,
                }
            }
            Form::Variable if engine.database.layout == Layout::ListItems => Kind::Relation(EVERY),
            Form::And(first, second) => Kind::And(first, second),
            Form::Or(first, second) => Kind::Or(first, second),
            Form::Equal(left, right) => Kind::Equal(left, right),
            Form::Not { inputs, goal, .. } => Kind::Not { inputs, goal },
            Form::Dif(left, right) => {
                Kind::Not { inputs: goal, goal: engine.compound_like(goal, names::EQUAL, &[left, right]) }
            }
            Form::True | Form::Fail => Kind::Waiting { inputs: names::NIL },
            Form::Is(_, value) => Kind::Waiting { inputs: value },
            Form::Compare => Kind::Waiting { inputs: goal },
            _ => Kind::Ordered,
        })
    }

    /// Deals with the first of these live goals that needs no search, or lists the relations to choose from.
    pub(super) fn next_move(&mut self, goals: &[Cell]) -> Step<Move> {
        let (mut relations, mut waiting) = (Vec::new(), Vec::new());
        for (at, &goal) in goals.iter().enumerate() {
            self.engine.store.spend(4)?;
            let kind = self.kind(goal)?;
            let alternatives = match kind {
                Kind::Relation(id) if self.reach.traits(id).purity == Purity::Pure => {
                    relations.push((at, id));
                    continue;
                }
                Kind::Relation(id) if at == 0 => return Ok(Move::Choose(vec![(at, id)])),
                Kind::Ordered if at == 0 => self.run_depth_first(goal)?,
                Kind::Relation(_) | Kind::Ordered => break,
                Kind::And(first, second) => vec![Alternative::Goals(vec![first, second])],
                Kind::Or(first, second) => vec![Alternative::Goals(vec![first]), Alternative::Goals(vec![second])],
                Kind::Equal(left, right) => vec![Alternative::Unify(left, right)],
                Kind::Not { inputs, .. } | Kind::Waiting { inputs } => {
                    let outcome =
                        if self.engine.store.is_ground(inputs)? { Some(self.force(goal, kind)?) } else { None };
                    let Some(Ok(alternatives)) = outcome else {
                        waiting.push((at, kind, outcome.and_then(Result::err)));
                        continue;
                    };
                    alternatives
                }
            };
            return Ok(Move::Replace(at, alternatives));
        }
        if !relations.is_empty() {
            return Ok(Move::Choose(relations));
        }
        let mut first_obstacle = None;
        for (at, kind, obstacle) in waiting {
            match obstacle.map_or_else(|| self.force(goals[at], kind), |halt| Ok(Err(halt)))? {
                Ok(alternatives) => return Ok(Move::Replace(at, alternatives)),
                Err(halt) => first_obstacle = first_obstacle.or(Some(halt)),
            }
        }
        Ok(Move::Stuck(first_obstacle.unwrap_or(Halt::Undecided)))
    }

    /// Tries a waiting goal as it stands. An obstacle is no error yet: another goal may still fail.
    fn force(&mut self, goal: Cell, kind: Kind) -> Step<Result<Vec<Alternative>, Halt>> {
        let Kind::Not { inputs, goal } = kind else {
            return match self.run_depth_first(goal) {
                Err(halt @ Halt::Thrown(_)) => Ok(Err(halt)),
                other => other.map(Ok),
            };
        };
        let frozen = self.engine.store.freeze(goal)?;
        Ok(match self.decide(frozen)? {
            Verdict::Refuted => Ok(vec![Alternative::Goals(Vec::new())]),
            Verdict::Open { halt, .. } => Err(halt),
            // A proof for only some values of the inputs says nothing about the others.
            Verdict::Proved(answer) => self.engine.store.tentatively(|store| {
                let (before, answer) = (store.freeze(inputs)?, store.thaw(answer)?);
                store.unify(goal, answer)?;
                Ok(if store.freeze(inputs)? == before { Ok(Vec::new()) } else { Err(Halt::Undecided) })
            })?,
        })
    }

    fn run_depth_first(&mut self, goal: Cell) -> Step<Vec<Alternative>> {
        let mut answers = Answers::sequence(self.engine.store.freeze(goal)?);
        let mark = self.engine.store.mark();
        self.engine.store.spend(32)?;
        let ending = Machine::new(self.engine, Mode::default()).run(&mut answers);
        self.engine.store.undo(mark);
        ending.map(|_| answers.found().iter().map(|answer| Alternative::Answer(*answer)).collect())
    }

    /// Calls `visit`, with the bindings in place, on the goals that each alternative puts in the place of `goal`.
    pub(super) fn each_alternative(
        &mut self,
        goal: Cell,
        alternatives: Vec<Alternative>,
        mut visit: impl FnMut(&mut Self, &[Cell]) -> Step,
    ) -> Step {
        for alternative in alternatives {
            let store = &mut self.engine.store;
            let mark = store.mark();
            let (holds, goals) = match alternative {
                Alternative::Goals(goals) => (true, goals),
                Alternative::Answer(answer) => {
                    (store.thaw(answer).and_then(|answer| store.unify(goal, answer))?, Vec::new())
                }
                Alternative::Unify(left, right) => (store.unify(left, right)?, Vec::new()),
            };
            if holds {
                visit(self, &goals)?;
            }
            self.engine.store.undo(mark);
        }
        Ok(())
    }
}
