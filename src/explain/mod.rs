//! From a failure to its cause.

mod diagnosis;
mod warnings;

pub use diagnosis::{BlameBasis, Diagnosis, Oracle, Subject, uncovered};
pub use warnings::{KnownRelations, lint, singletons};
