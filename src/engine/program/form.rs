//! What kind of goal a term is. This is the only place where the notations differ in meaning.

use crate::engine::Engine;
use crate::engine::store::budget::Step;
use crate::engine::store::{Cell, Tag, names};
use crate::syntax::Notation;

#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// A call of a predicate, whoever defines it.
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
    /// Negation as failure, which is logical only once `inputs` is ground. `spelling` is its functor.
    Not {
        inputs: Cell,
        goal: Cell,
        spelling: Cell,
    },
    Equal(Cell, Cell),
    Dif(Cell, Cell),
    Is(Cell, Cell),
    /// The goal itself says which comparison, and of what.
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

/// What success of the condition rules out: `->` or `*->`.
#[derive(Clone, Copy, Debug)]
pub enum Commit {
    OtherAnswersToo,
    OnlyOtherwise,
}

impl Engine {
    /// The form of a dereferenced goal, live or frozen.
    pub(in crate::engine) fn form(&mut self, goal: Cell) -> Step<Form> {
        if goal.is_variable() {
            return Ok(Form::Variable);
        }
        let functor = self.store.functor(goal);
        if let Some([inputs, goal, spelling]) = self.store.parts(goal, names::NEGATION) {
            return Ok(Form::Not { inputs, goal, spelling });
        }
        Ok(match (self.dialect.notation(), self.store.args(goal)) {
            (_, &[left, right]) if functor == names::AND => Form::And(left, right),
            (Notation::Logic, _) => return self.logic_form(goal),
            (Notation::Aima, _) => Form::Relation,
            _ if functor.tag() != Tag::Atom => Form::NotCallable,
            _ if self.database.redefined.contains(&functor) => Form::Relation,
            (Notation::Ailog, &[left, right]) if functor == names::AMPERSAND => Form::And(left, right),
            (Notation::Ailog, &[left, right]) if functor == names::NOT_EQUAL => Form::Dif(left, right),
            (Notation::Ailog, &[inner]) if functor == names::TILDE => {
                Form::Not { inputs: inner, goal: inner, spelling: functor }
            }
            (_, []) if functor == names::TRUE => Form::True,
            (_, &[left, right]) if functor == names::EQUAL => Form::Equal(left, right),
            (_, &[left, right]) if functor == names::IS => Form::Is(left, right),
            _ if COMPARISONS.contains(&functor) => Form::Compare,
            (Notation::Ailog, _) => Form::Relation,
            (Notation::Prolog, _) => self.prolog_form(goal, functor),
        })
    }

    fn logic_form(&mut self, goal: Cell) -> Step<Form> {
        let Some([first, rest]) = self.store.parts(goal, names::CONS) else { return Ok(Form::Relation) };
        let first = self.store.deref(first);
        if ![names::NOT, names::TILDE].map(|name| name.with_arity(0)).contains(&first)
            || self.database.redefined.contains(&first)
        {
            return Ok(Form::Relation);
        }
        let (goals, tail) = self.store.items(rest)?;
        let all = goals.into_iter().rev().reduce(|rest, first| self.compound_like(goal, names::AND, &[first, rest]));
        Ok(all.filter(|_| tail == names::NIL).map_or(Form::Relation, |all| Form::Not {
            inputs: all,
            goal: all,
            spelling: first,
        }))
    }

    fn prolog_form(&mut self, goal: Cell, spelling: Cell) -> Form {
        match (spelling, self.store.args(goal)) {
            (names::CUT, _) => Form::Cut,
            (names::FAIL | names::FALSE, _) => Form::Fail,
            (names::OR | names::BAR, &[left, otherwise]) => {
                let left = self.store.deref(left);
                self.conditional(left, otherwise).unwrap_or(Form::Or(left, otherwise))
            }
            (names::NOT_PROVABLE | names::NOT, &[goal]) => Form::Not { inputs: goal, goal, spelling },
            (names::NOT_EQUAL, &[left, right]) => {
                let goal = self.compound_like(goal, names::EQUAL, &[left, right]);
                Form::Not { inputs: goal, goal, spelling }
            }
            (names::DIF, &[left, right]) => Form::Dif(left, right),
            (names::FINDALL, &[template, goal, results]) => Form::FindAll { template, goal, results },
            (names::CATCH, &[goal, ball, recovery]) => Form::Catch { goal, ball, recovery },
            _ => self.conditional(goal, names::FAIL).unwrap_or(Form::Relation),
        }
    }

    fn conditional(&self, term: Cell, otherwise: Cell) -> Option<Form> {
        let arrows = [(names::IF_THEN, Commit::OtherAnswersToo), (names::SOFT_IF_THEN, Commit::OnlyOtherwise)];
        arrows.into_iter().find_map(|(arrow, commit)| {
            self.store.parts(term, arrow).map(|[condition, then]| Form::If { condition, then, otherwise, commit })
        })
    }

    /// A new term that is live or frozen as `model` is.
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
