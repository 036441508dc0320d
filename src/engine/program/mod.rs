//! Makes rules of terms: what each goal is, which predicate it names, and the instructions that run it.

mod compile;
mod define;
pub mod form;
mod lookup;

pub use define::Insertion;
