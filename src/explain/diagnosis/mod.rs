//! Follows a failed query back to the clause that causes it.
//!
//! A program, a query that it gets wrong and what the public tests say is true come in. A [`Diagnosis`] goes out: the
//! evidence, and the suspected lines. A student's copy of the course has no solution, so the tests are the only oracle.

mod broken;
mod cause;
mod endless;
mod missing;
mod oracle;
mod ranking;
mod subject;
mod wrong;

pub use cause::{BlameBasis, Diagnosis, uncovered};
pub use oracle::Oracle;
pub use subject::Subject;
