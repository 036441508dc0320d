//! Checks `assignment.toml`, and turns it into an assignment with every default filled in.
//!
//! The keys come in as they were written. An `Assignment` goes out, or a diagnostic that points at the wrong key, so
//! that grading never meets a bad setting. Each file adds one kind of key to the resolver.

mod algorithm;
mod cases;
mod generators;
mod judging;
mod plunit;
mod resolver;

pub use resolver::assignment;
