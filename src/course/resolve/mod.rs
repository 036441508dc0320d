//! From `assignment.toml` as it is written to an assignment. Each file adds one kind of key to the resolver.

mod algorithm;
mod cases;
mod generators;
mod judging;
mod plunit;
mod resolver;

pub use resolver::assignment;
