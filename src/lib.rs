//! An autograder for logic programming, which judges what the rules mean and shows where they go wrong.
//!
//! Most work is done with the `grader` command. The library offers three things:
//!
//! - [`logic`]: terms, substitutions, clauses, and the three traits that students implement;
//! - [`reference`](mod@reference): the textbook's algorithms behind those traits;
//! - [`Exam`]: grading from a program of your own.

// A page uses only a part of the core.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

#[cfg(not(target_family = "wasm"))]
mod authoring;
#[cfg(not(target_family = "wasm"))]
mod batch;
mod cache;
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub mod cli;
mod course;
mod engine;
#[cfg(not(target_family = "wasm"))]
mod exam;
mod explain;
mod files;
#[cfg(fuzzing)]
#[path = "../tests/fuzz/targets.rs"]
pub mod fuzz;
mod grade;
mod judge;
#[cfg(not(target_family = "wasm"))]
mod locate;
pub mod logic;
mod marks;
mod picture;
mod proof;
pub mod reference;
mod report;
mod runner;
mod sandbox;
mod search;
mod syntax;
#[cfg(test)]
mod testing;
mod toplevel;
mod trace;
mod trust;
#[cfg_attr(
    not(any(target_family = "wasm", fuzzing)),
    expect(dead_code, reason = "only a page calls it, but every build checks it")
)]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use exam::{Error, Exam, Marks};
