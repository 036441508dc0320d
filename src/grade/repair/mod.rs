//! Blame by experiment: looks for the smallest change that makes a question's tests pass. It never changes a mark.
//!
//! A question's clauses are cut out of the program as a `problem`. `search` changes them, cheapest change first, and
//! `trial` puts each result to the tests. `mender` takes the questions in turn, and `text` writes the outcome back.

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

pub use problem::{Effort, Mark, RepairProblem, Scope, Solution};
pub use reading::readable_versions;
pub use repairer::{RepairResult, RepairResults, Repairer};
