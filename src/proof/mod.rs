//! Holds proofs and unifications as plain data, which the engine makes and which feedback and pictures read.
//!
//! A [`Derivation`] is a proof: inferences, each with its premises. A [`Unification`] is the bindings that make two
//! terms the same, in order, or the clash that keeps them apart. `proof_tree` prints a derivation:
//!
//! ```text
//! (num (s 0))   by line 2
//!   (num 0)     by line 1
//! ```

mod derivation;
mod tree;
mod unification;

pub use derivation::{Author, Derivation, Inference};
pub use tree::proof_tree;
pub use unification::{Unification, apply_all, is_too_large, unify};
