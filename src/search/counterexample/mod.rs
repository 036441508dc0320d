//! Looks, far past an assignment's tests, for a case on which a program differs from the solution.
//!
//! A program that passes a question comes in. The smallest case found that it gets wrong goes out, for `audit` and
//! `validate` to report. If every test of `max/3` has its larger number second, this may find `max(1, 0, M)`.
//!
//! `queries` does this for a rule file: `pools` learns from the tests which values a relation is meant for, `probes`
//! makes queries of such values, and `guess` adds near misses. `problems` does it for an implementation.

mod guess;
mod pools;
mod probes;
mod problems;
mod queries;
mod shape;

pub use guess::Guesser;
pub use problems::{ProblemSearch, shrink_problem};
pub use queries::{Asking, Counterexample, ProbeBudget, QuerySearch};
pub use shape::Shapes;
