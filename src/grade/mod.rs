//! Takes one submission through the stages, to one report. `check`, `batch`, `validate` and the page all come here.
//!
//! ```text
//! work --runner--> outcomes --judge--> verdicts --marks--> points ----> report
//!                                         `--explain--> feedback -------^
//! ```
//!
//! `grader` holds that path. `rules` and `implementation` add what differs between the two kinds of work.

mod apart;
mod grader;
#[cfg(not(target_family = "wasm"))]
mod implementation;
mod repaired;
mod rules;

pub use grader::Grader;
