//! Finds likely mistakes in the text of a program, without running it.
//!
//! A program and the relations that it may call come in, and warnings go out, such as that `apend/3` is called and
//! never defined. A warning costs no mark.

mod known_relations;
mod layout;
mod lint;
mod submission;

pub use known_relations::{CallMismatch, KnownRelations, arity};
pub use layout::misplaced;
pub use lint::{lint, singletons};
pub use submission::{clause_of, known_relations, warnings};
