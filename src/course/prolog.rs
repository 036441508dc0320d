//! The choice between the two engines for Prolog.

use serde::{Deserialize, Serialize};

/// An assignment or a flag chooses which Prolog runs a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_family = "wasm"), derive(clap::ValueEnum))]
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
