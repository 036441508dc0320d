//! Generates, mutates, shrinks and repairs.

#[cfg(not(target_family = "wasm"))]
mod counterexample;
mod mutation;

pub use counterexample::{Asking, Counterexample, Guesser, ProbeBudget, QuerySearch, Shapes};
pub use mutation::{
    DEEP, Edit, Editor, FaultKind, Mutant, Mutation, Path, Respelling, SiteRole, Vocabulary, is_recursive, is_same,
    is_test, mutants, put, replacing, shape, variable, variable_uses,
};
