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
mod memory;
mod repair;
mod repaired;
mod request;
mod results;
mod rules;
mod score;
mod sitting;
mod submission;
mod verdict;

#[cfg(not(target_family = "wasm"))]
pub use algorithms::reference_answers;
pub use compare::{Difference, general_set};
pub use examiner::Examiner;
pub use failure::{QueryFailure, answer_line, bindings};
pub use grader::{Feedback, Grader, Pictures};
pub use loaded::Loaded;
pub use request::request_for;
pub use submission::{Companion, MAX_SUBMISSION, Submission};
pub use verdict::Patience;
