//! Defines terms, substitutions, clauses, and the three traits that students implement.
//!
//! The readers produce these types, and the engine, the reference and students' code take them. For example,
//! `knows(john, X)` is a [`Term::Compound`] of a constant and a variable.
//!
//! This module uses the standard library alone, because students' Rust is compiled against it.

mod clause;
mod substitution;
mod term;
mod traits;
mod walk;

pub use clause::{Clause, Renamer};
pub use substitution::Substitution;
pub use term::{Args, Const, Name, Term, Var};
pub use traits::{Answers, BackwardChainer, ForwardChainer, Unifier};
