//! Builds and runs students' Rust, and runs SWI-Prolog. On Linux, all of them are confined.

mod build;
#[cfg(target_os = "linux")]
#[path = "confine_linux.rs"]
mod confine;
#[cfg(not(target_os = "linux"))]
#[path = "confine_elsewhere.rs"]
mod confine;
mod conversation;
mod harness;
mod linker;
mod process;
mod run;
#[cfg(target_os = "linux")]
mod syscalls;
mod toolchain;

use std::path::PathBuf;
use std::sync::LazyLock;

pub use build::{Build, Entry};
pub use conversation::{Conversation, Silence};
pub use harness::LOGIC_SOURCES;
pub use harness::wire::Call;
#[cfg(fuzzing)]
pub use harness::wire::Reader;
pub use process::Allowance;
pub use run::{Crash, Response};
pub use toolchain::on_path;

use self::toolchain::Toolchain;
use crate::syntax::{Diagnostic, Source};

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

/// Why nothing can be confined here, if that is so and the code is trusted. Other code is refused.
fn confinement(trust: Trust) -> Result<Option<String>, Diagnostic> {
    static OBSTACLE: LazyLock<Option<String>> = LazyLock::new(|| confine::probe().err());
    match (&*OBSTACLE, trust) {
        (Some(reason), Trust::Untrusted) => {
            Err(Diagnostic::about_file("sandbox", format!("other people's code cannot be confined here: {reason}")).help(
                "grade on Linux 5.13 or later with Landlock enabled, or pass `--unconfined` inside a throwaway machine or container",
            ))
        }
        (obstacle, _) => Ok(obstacle.clone()),
    }
}

impl Sandbox {
    pub fn new(trust: Trust) -> Result<Sandbox, Diagnostic> {
        let sandbox = Sandbox::open(confinement(trust)?)?;
        if sandbox.unconfined.is_some() || sandbox.toolchain.linker.is_the_systems() {
            return Ok(sandbox);
        }
        match (sandbox.try_linker(), trust) {
            (Ok(()), _) => Ok(sandbox),
            (Err(_), Trust::Trusted) => Sandbox::open(Some("the C linker needs files outside its own folders".into())),
            (Err(fault), Trust::Untrusted) => {
                Err(fault.help("put the system's `cc` first on the PATH, or pass `--unconfined` inside a throwaway machine or container"))
            }
        }
    }

    fn open(unconfined: Option<String>) -> Result<Sandbox, Diagnostic> {
        let toolchain = Toolchain::find()?;
        let (cache, _temporary_cache) = build::open_cache(&toolchain, unconfined.is_none())?;
        let sandbox = Sandbox { toolchain, cache, unconfined, _temporary_cache };
        sandbox.build_libraries()?;
        Ok(sandbox)
    }

    /// Builds an empty program, once for each linker.
    fn try_linker(&self) -> Result<(), Diagnostic> {
        let linker = &self.toolchain.linker;
        self.build(&Source::new("", format!("// {:?} {:?}", linker.readable(), linker.environment())), &[]).map(drop)
    }

    /// Changes whenever the same file might give another result.
    pub fn identity(&self) -> String {
        format!("{} {:?}", self.toolchain.identity, self.unconfined)
    }
}
