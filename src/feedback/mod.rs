//! From a failure to its cause, without the solution: a student's copy of the course has none.

mod blame;
mod endless;
mod lint;
mod missing;
mod oracle;
mod subject;
mod trace;
mod tree;
mod unification;
mod wrong;

pub use lint::{Vocabulary, lint, singletons};
pub use oracle::Oracle;
pub use subject::Subject;
pub use trace::trace;
pub use tree::proof_tree;
pub use unification::{Unification, is_vast, unify};

/// What is wrong with a program, and where.
#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    /// For the student to read.
    pub text: String,
    /// The first lines of the suspected clauses, likeliest first.
    pub lines: Vec<usize>,
    /// The relation in which the fault lies.
    pub relation: Option<String>,
}
