//! From a failure to its cause, without the solution: a student's copy of the course has none.

mod blame;
mod broken;
mod derivation;
mod diagnosis;
mod endless;
mod known_relations;
mod layout;
mod lint;
mod missing;
mod oracle;
mod subject;
mod trace;
mod tree;
mod unification;
mod wrong;

pub use derivation::{AtRepeat, Derivation, Fate, Inquiry, Step};
pub use diagnosis::{Diagnosis, Finding, uncovered};
pub use known_relations::KnownRelations;
pub use lint::{lint, singletons};
pub use oracle::Oracle;
pub use subject::Subject;
pub use trace::trace;
pub use tree::proof_tree;
pub use unification::{Unification, is_too_large, unify};
