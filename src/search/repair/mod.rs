//! Looks for the smallest change that makes a question's tests pass, so that blame rests on an experiment.
//!
//! A program and its failing questions come in. For each, the changed clauses go out, with the place and the kind of
//! each fault. For example, `(fact (lt ?x ?x))` becomes `(fact (lt ?x (s ?x)))`, and `?x` is blamed.
//!
//! `repairer` takes the questions in turn, and cuts each one's clauses out as a `problem`. `search` changes them,
//! cheapest change first by `costs`. `tester` puts each result to the judge, and `text` writes the repair back.

mod candidates;
mod change;
mod costs;
mod problem;
mod reach;
mod reading;
mod repairer;
mod search;
mod tester;
mod text;

pub use problem::{Effort, Mark, RepairContext, RepairProblem, Scope, Solution};
pub use reading::readable_versions;
pub use repairer::{RepairResult, RepairResults, Repairer};
