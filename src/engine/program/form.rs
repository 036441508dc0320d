//! Classifies goals. This is the only place where the notations differ in meaning.

use crate::engine::Engine;
use crate::engine::store::{Cell, Step, Tag, names};
use crate::syntax::Notation;

#[derive(Clone, Copy, Debug)]
pub enum GoalForm {
    Relation,
    Variable,
    NotCallable,
    True,
    Fail,
    Cut,
    And(Cell, Cell),
    Or(Cell, Cell),
    If {
        condition: Cell,
        then: Cell,
        otherwise: Cell,
        commit: Commit,
    },
    /// Negation as failure is logical only once `inputs` is ground. `spelling` is its functor.
    Not {
        inputs: Cell,
        goal: Cell,
        spelling: Cell,
    },
    Equal(Cell, Cell),
    Dif(Cell, Cell),
    Is(Cell, Cell),
    /// The goal itself says which comparison this is.
    Compare,
    FindAll {
        template: Cell,
        goal: Cell,
        results: Cell,
    },
    Catch {
        goal: Cell,
        ball: Cell,
        recovery: Cell,
    },
}

/// A condition that succeeds rules out its other answers too with `->`, but only the else branch with `*->`.
#[derive(Clone, Copy, Debug)]
pub enum Commit {
    OtherAnswersToo,
    OnlyOtherwise,
}

impl Engine {
    pub(in crate::engine) fn form(&mut self, goal: Cell) -> Step<GoalForm> {
        if goal.is_variable() {
            return Ok(GoalForm::Variable);
        }
        let functor = self.store.functor(goal);
        if let Some([inputs, goal, spelling]) = self.store.parts(goal, names::NEGATION) {
            return Ok(GoalForm::Not { inputs, goal, spelling });
        }
        Ok(match (self.dialect.notation(), self.store.args(goal)) {
            (_, &[left, right]) if functor == names::AND => GoalForm::And(left, right),
            (Notation::Logic, _) => return self.logic_form(goal),
            (Notation::Aima, _) => GoalForm::Relation,
            _ if functor.tag() != Tag::Atom => GoalForm::NotCallable,
            _ if self.database.redefined.contains(&functor) => GoalForm::Relation,
            (Notation::Ailog, &[left, right]) if functor == names::AMPERSAND => GoalForm::And(left, right),
            (Notation::Ailog, &[left, right]) if functor == names::NOT_EQUAL => GoalForm::Dif(left, right),
            (Notation::Ailog, &[inner]) if functor == names::TILDE => {
                GoalForm::Not { inputs: inner, goal: inner, spelling: functor }
            }
            (_, []) if functor == names::TRUE => GoalForm::True,
            (_, &[left, right]) if functor == names::EQUAL => GoalForm::Equal(left, right),
            (_, &[left, right]) if functor == names::IS => GoalForm::Is(left, right),
            _ if COMPARISONS.contains(&functor) => GoalForm::Compare,
            (Notation::Ailog, _) => GoalForm::Relation,
            (Notation::Prolog, _) => self.prolog_form(goal, functor),
        })
    }

    fn logic_form(&mut self, goal: Cell) -> Step<GoalForm> {
        let Some([first, rest]) = self.store.parts(goal, names::CONS) else { return Ok(GoalForm::Relation) };
        let first = self.store.deref(first);
        if ![names::NOT, names::TILDE].map(|name| name.with_arity(0)).contains(&first)
            || self.database.redefined.contains(&first)
        {
            return Ok(GoalForm::Relation);
        }
        let (goals, tail) = self.store.items(rest)?;
        let all = goals.into_iter().rev().reduce(|rest, first| self.compound_like(goal, names::AND, &[first, rest]));
        Ok(all.filter(|_| tail == names::NIL).map_or(GoalForm::Relation, |all| GoalForm::Not {
            inputs: all,
            goal: all,
            spelling: first,
        }))
    }

    fn prolog_form(&mut self, goal: Cell, spelling: Cell) -> GoalForm {
        match (spelling, self.store.args(goal)) {
            (names::CUT, _) => GoalForm::Cut,
            (names::FAIL | names::FALSE, _) => GoalForm::Fail,
            (names::OR | names::BAR, &[left, otherwise]) => {
                let left = self.store.deref(left);
                self.conditional(left, otherwise).unwrap_or(GoalForm::Or(left, otherwise))
            }
            (names::NOT_PROVABLE | names::NOT, &[goal]) => GoalForm::Not { inputs: goal, goal, spelling },
            (names::NOT_EQUAL, &[left, right]) => {
                let goal = self.compound_like(goal, names::EQUAL, &[left, right]);
                GoalForm::Not { inputs: goal, goal, spelling }
            }
            (names::DIF, &[left, right]) => GoalForm::Dif(left, right),
            (names::FINDALL, &[template, goal, results]) => GoalForm::FindAll { template, goal, results },
            (names::CATCH, &[goal, ball, recovery]) => GoalForm::Catch { goal, ball, recovery },
            _ => self.conditional(goal, names::FAIL).unwrap_or(GoalForm::Relation),
        }
    }

    fn conditional(&self, term: Cell, otherwise: Cell) -> Option<GoalForm> {
        let arrows = [(names::IF_THEN, Commit::OtherAnswersToo), (names::SOFT_IF_THEN, Commit::OnlyOtherwise)];
        arrows.into_iter().find_map(|(arrow, commit)| {
            self.store.parts(term, arrow).map(|[condition, then]| GoalForm::If { condition, then, otherwise, commit })
        })
    }

    pub(in crate::engine) fn compound_like(&mut self, model: Cell, functor: Cell, args: &[Cell]) -> Cell {
        if model.tag() == Tag::Struct {
            self.store.compound(functor, args)
        } else {
            self.store.bank.compound(functor, args)
        }
    }
}

const COMPARISONS: [Cell; 6] =
    [names::LESS, names::GREATER, names::AT_MOST, names::AT_LEAST, names::SAME_VALUE, names::OTHER_VALUE];
