//! Explains the failures, once the marks are settled.

mod blame;
mod diagnose;
mod drawing;
mod examined;
mod experiment;
mod for_staff;
mod knowledge;
mod narrow;
mod stages;
mod tell;
mod warnings;

pub use examined::Examined;
pub use knowledge::Knowledge;
