//! Runs a student's work, whatever it is written in.
//!
//! A test's context and a batch of requests come in, and outcomes go out: the answers, the output and how each search
//! ended. A runner never decides whether they are right. That is the judge's job, and the judge knows only `seam`.
//!
//! | Runner | What it runs |
//! |---|---|
//! | `builtin` | a rule file, on our own engine |
//! | `swipl` | a Prolog file, in a confined SWI-Prolog |
//! | `rust` | a student's own unifier and chainers, compiled and confined |
//!
//! `choose` picks among them, and `fallback` alone knows when SWI-Prolog takes over from our engine.

mod builtin;
mod choose;
mod fallback;
#[cfg(not(target_family = "wasm"))]
mod rust;
mod seam;
mod submission;
mod swipl;

pub use builtin::{EngineRunner, ToplevelEngine};
pub use choose::{Runners, Work};
pub use fallback::{Fallback, LastWord, RuleRunner};
#[cfg(not(target_family = "wasm"))]
pub use rust::{LOGIC_SOURCES, RustProgram};
pub use seam::{Pace, ProblemRequest, Request, Runner, TestContext};
pub use submission::{Companion, MAX_SUBMISSION, Submission};
pub use swipl::{INSTALL_ADVICE, Installation, SwiplRunner, installed_has};
#[cfg(fuzzing)]
pub use {rust::WireReader, swipl::Reply};
