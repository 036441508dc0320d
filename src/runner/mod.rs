//! Runs work.

mod rust;
mod submission;
mod swipl;

pub use rust::{Build, Crash, LOGIC_SOURCES, Pace, Response, RustCompiler, RustProgram, WireCall};
pub use submission::{Companion, MAX_SUBMISSION, Submission};
pub use swipl::{
    Changes, INSTALL_ADVICE, Installation, Job, Opening, Process, QueryOptions, Remark, Session, SourceLine, Step,
    ended,
};
