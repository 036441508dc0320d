//! Unification and chaining. The questions are in README.md. Check your work with: grader check inference

#![allow(unused)]

use logic::{Answers, BackwardChainer, Clause, ForwardChainer, Renamer, Substitution, Term, Unifier, Var};

pub struct Unify;

impl Unifier for Unify {
    fn unify(&self, x: &Term, y: &Term, theta: &Substitution) -> Option<Substitution> {
        todo!()
    }
}

pub struct Backward;

impl BackwardChainer for Backward {
    fn ask<'a>(&self, unifier: &'a dyn Unifier, clauses: &'a [Clause], goals: &'a [Term]) -> Answers<'a> {
        todo!()
    }
}

pub struct Forward;

impl ForwardChainer for Forward {
    fn ask(&self, unifier: &dyn Unifier, clauses: &[Clause], query: &Term) -> Option<Substitution> {
        todo!()
    }
}
