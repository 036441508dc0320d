//! Decides whether a student's work passes a test. Grading, repair, `validate` and `audit` all ask here.
//!
//! A runner and the checks of a test come in. A check is one request with what should come of it. The [`Judge`] sends
//! the requests, compares each outcome by its meaning, and stops at the first that fails. A [`Verdict`] goes out:
//!
//! ```text
//! check     (lt 0 ?n), up to size 3     expects  (s 0), (s (s 0))
//! outcome   0, (s 0), (s (s 0))         the search finished
//! verdict   failed after 0 checks had passed: the answer 0 is unexpected
//! ```
//!
//! This folder knows runners only through their seam, so a new kind of runner needs no change here.

mod compare;
mod failure;
mod leniency;
mod pairing;
mod problem;
mod query;
mod question;
mod run;
#[cfg(test)]
mod tests;
mod verdict;

pub use compare::{Difference, output_lines};
pub use failure::{Demand, QueryFailure, Symptom, size_of_answer};
pub use problem::{Flaw, ProblemCheck, ProblemFailure};
pub use query::{QueryCheck, as_tested, request_for};
pub use question::{Blessed, Failure, Patience, judge_questions};
pub use run::{Budget, Judge};
pub use verdict::{Conclusion, Verdict};
