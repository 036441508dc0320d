//! Follows depth-first search step by step, as a textbook does, for a person to read.
//!
//! A query and the student's clauses come in. The search tree goes out, as data for a picture or as the lines that
//! `run --trace` prints. The engine is too quick to keep such a record, so this folder resolves the goals again.

mod search_tree;
mod text;

pub use search_tree::{AtRepeat, Fate, Inquiry, SearchNode, SearchTree};
pub use text::trace;
