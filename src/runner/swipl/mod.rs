//! SWI-Prolog as a second engine, for the programs that need more than ours has.
//!
//! It runs confined, as students' Rust does. `driver` is the Prolog that answers our requests in there.

#[cfg(target_family = "wasm")]
mod absent;
#[cfg(not(target_family = "wasm"))]
mod ahead;
#[cfg(not(target_family = "wasm"))]
mod installation;
mod job;
#[cfg(not(target_family = "wasm"))]
mod process;
mod reply;
#[cfg(not(target_family = "wasm"))]
mod request;
#[cfg(not(target_family = "wasm"))]
mod session;

#[cfg(target_family = "wasm")]
pub use absent::{INSTALL_ADVICE, Installation, Process, Session};
#[cfg(not(target_family = "wasm"))]
pub use installation::{INSTALL_ADVICE, Installation};
pub use job::{Changes, Job, Opening, QueryOptions, Step, ended};
#[cfg(not(target_family = "wasm"))]
pub use process::Process;
#[cfg(fuzzing)]
pub use reply::Reply;
pub use reply::{Remark, SourceLine};
#[cfg(not(target_family = "wasm"))]
pub use session::Session;
