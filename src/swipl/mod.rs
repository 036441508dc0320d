//! SWI-Prolog as a second engine, for the programs that need more than ours has.
//!
//! It runs confined, as students' Rust does. `driver` is the Prolog that answers our requests in there.

mod installation;
mod reply;
mod session;

pub use installation::{INSTALL_ADVICE, Installation};
#[cfg(fuzzing)]
pub use reply::Reply;
pub use reply::{Place, Remark};
pub use session::{Changes, Job, Session, ended};

use serde::{Deserialize, Serialize};

/// Which Prolog is to run a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Prolog {
    /// The grader's own, and SWI-Prolog where that lacks something
    #[default]
    Auto,
    /// Only the grader's own
    Builtin,
    /// Only SWI-Prolog
    Swipl,
}
