//! Explains the failures, once the marks are settled.

mod blame;
mod diagnose;
mod drawing;
mod examined;
mod experiment;
mod knowledge;
mod narrow;
mod stages;
mod warnings;

pub use examined::Examined;
pub use knowledge::Knowledge;
