//! Builds and runs students' Rust. On Linux, both the compiler and the program are confined.

mod build;
#[cfg(target_os = "linux")]
#[path = "confine_linux.rs"]
mod confine;
#[cfg(not(target_os = "linux"))]
#[path = "confine_elsewhere.rs"]
mod confine;
mod harness;
mod process;
mod run;
#[cfg(target_os = "linux")]
mod syscalls;
mod toolchain;

use std::path::PathBuf;

pub use build::{Build, Entry};
pub use harness::LOGIC_SOURCES;
pub use harness::wire::Call;
#[cfg(fuzzing)]
pub use harness::wire::Reader;
pub use process::Allowance;
pub use run::{Crash, Response};

use self::toolchain::Toolchain;
use crate::syntax::Diagnostic;

/// Whose code is run, which decides what happens where it cannot be confined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    /// The user's own, or the staff have chosen `--unconfined`: go on, and say so.
    Trusted,
    /// Someone else's: refuse.
    Untrusted,
}

pub struct Sandbox {
    toolchain: Toolchain,
    /// Where the libraries and programs that this compiler has built are kept.
    cache: PathBuf,
    /// Why nothing is confined, if that is so.
    pub unconfined: Option<String>,
    /// Stands in for a cache where the user has none that can be written.
    _temporary_cache: Option<tempfile::TempDir>,
}

impl Sandbox {
    pub fn new(trust: Trust) -> Result<Sandbox, Diagnostic> {
        let unconfined = confine::probe().err();
        if let (Some(reason), Trust::Untrusted) = (&unconfined, trust) {
            return Err(Diagnostic::about_file("sandbox", format!("other people's Rust cannot be confined here: {reason}")).help(
                "grade on Linux 5.13 or later with Landlock enabled, or pass `--unconfined` inside a throwaway machine or container",
            ));
        }
        let toolchain = Toolchain::find()?;
        let (cache, _temporary_cache) = build::open_cache(&toolchain, unconfined.is_none())?;
        let sandbox = Sandbox { toolchain, cache, unconfined, _temporary_cache };
        sandbox.build_libraries()?;
        Ok(sandbox)
    }

    /// Changes whenever the same file might give another result.
    pub fn identity(&self) -> String {
        format!("{} {:?}", self.toolchain.identity, self.unconfined)
    }
}
