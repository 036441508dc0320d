//! Runs a student's own unifier and chainers, written in Rust.
//!
//! The student's file is compiled, confined, together with `harness`, which calls it on each problem that it is sent.
//! The substitutions that come back become outcomes. The program never sees an expected answer.

mod build;
mod cache;
mod harness;
mod linker;
mod messages;
mod program;
mod toolchain;

pub use build::RustCompiler;
pub use harness::LOGIC_SOURCES;
#[cfg(fuzzing)]
pub use harness::wire::WireReader;
pub use program::RustProgram;
