//! An autograder for logic programming, which judges what the rules mean and shows where they go wrong.
//!
//! Most work is done with the `grader` command. The library offers three things:
//!
//! - [`logic`]: terms, substitutions, clauses, and the three traits that students implement;
//! - [`reference`](mod@reference): the textbook's algorithms behind those traits;
//! - [`Exam`]: grading from a program of your own.

mod authoring;
mod batch;
#[doc(hidden)]
pub mod cli;
mod course;
mod engine;
mod exam;
mod feedback;
mod files;
#[cfg(fuzzing)]
#[path = "../tests/fuzz/targets.rs"]
pub mod fuzz;
mod grade;
mod hunt;
mod locate;
pub mod logic;
mod mutation;
pub mod reference;
mod report;
mod sandbox;
mod swipl;
mod syntax;
#[cfg(test)]
mod testing;
mod toplevel;

pub use exam::{Error, Exam, Marks};
