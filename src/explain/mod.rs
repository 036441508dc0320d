//! Leads from a failure to its cause. Nothing here can change a mark.
//!
//! The verdicts on a question come in, and the words of its report go out. `verdicts` says what each test found. For a
//! rule file, `stages` then explains the smallest failure of each question:
//!
//! ```text
//! warnings    `apend` is called but never defined
//! narrow      within the test's query, it is the student's call (lt 0 0) that goes wrong
//! diagnosis   (lt 0 0) is proved by line 12
//! blame       a small change to `?x` in line 12 passes the tests, so the fault is there
//! drawing     the proof, with its false step marked
//! ```
//!
//! For a student's own algorithms, `implementation` names the classic mistake that the failing problem suggests.

mod blame;
mod describe;
mod diagnose;
mod diagnosis;
mod drawing;
mod examined;
mod experiment;
mod for_staff;
mod implementation;
mod knowledge;
mod narrow;
mod stages;
mod tell;
mod verdicts;
mod warnings;

pub use diagnosis::{Oracle, Subject};
pub use examined::Examined;
pub use implementation::describe_problem;
pub use knowledge::Knowledge;
pub use stages::{Explainer, Feedback, Pictures};
pub use verdicts::{choice_point_warning, describe_question, lead_test};
pub use warnings::{KnownRelations, lint, singletons};
