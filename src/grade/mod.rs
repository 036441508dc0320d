//! One submission to one report. `check`, `batch` and `validate` all take this path.

mod agenda;
#[cfg(not(target_family = "wasm"))]
mod algorithms;
mod apart;
mod compare;
mod examiner;
mod explain;
mod failure;
mod grader;
mod grading;
mod handover;
mod leniency;
mod loaded;
mod repair;
mod repaired;
mod request;
mod results;
mod rules;
mod score;
mod sitting;
mod verdict;

pub use compare::Difference;
pub use examiner::Examiner;
pub use failure::{QueryFailure, answer_line, bindings};
pub use grader::{Feedback, Grader, Pictures};
pub use loaded::Loaded;
pub use request::request_for;
pub use verdict::Patience;
