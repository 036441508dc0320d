//! Explains the failures, once the marks are settled.

mod diagnose;
mod experiment;
mod knowledge;
mod narrow;

pub use knowledge::Knowledge;
