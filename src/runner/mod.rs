//! Runs work.

mod swipl;

pub use swipl::{
    Changes, INSTALL_ADVICE, Installation, Job, Opening, Process, QueryOptions, Remark, Session, SourceLine, Step,
    ended,
};
