//! Makes new queries and new programs, and has the judge try them. No mark comes from here.
//!
//! | Part | What comes in | What goes out |
//! |---|---|---|
//! | `counterexample` | a program that passes its tests | a query or problem that it gets wrong |
//! | `shrink` | a failure | the simplest case that fails in the same way |
//! | `mutation` | a clause | the same clause with one small change |
//! | `repair` | a program that fails | the smallest change that makes it pass |

#[cfg(not(target_family = "wasm"))]
mod counterexample;
mod mutation;
mod repair;
#[cfg(not(target_family = "wasm"))]
mod shrink;

#[cfg(not(target_family = "wasm"))]
pub use counterexample::{
    Asking, Counterexample, Guesser, ProbeBudget, ProblemSearch, QuerySearch, Shapes, shrink_problem,
};
pub use mutation::{DEEP, FaultKind, Mutant, Mutation, is_same, is_test, mutants, put, variable_uses};
pub use repair::{
    Effort, Mark, RepairContext, RepairProblem, RepairResult, RepairResults, Repairer, Scope, Solution,
    readable_versions,
};
