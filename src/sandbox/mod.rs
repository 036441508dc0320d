//! Builds and runs students' Rust, and runs SWI-Prolog. On Linux, all of them are confined.

mod build;
mod cell;
#[cfg(target_os = "linux")]
#[path = "confine_linux.rs"]
mod confine;
#[cfg(not(target_os = "linux"))]
#[path = "confine_elsewhere.rs"]
mod confine;
mod conversation;
mod harness;
mod linker;
mod path;
mod process;
mod run;
mod state;
#[cfg(target_os = "linux")]
mod syscalls;
mod toolchain;
mod trust;

pub use build::{Build, Entry};
pub use cell::Allowance;
pub use conversation::{Conversation, Silence};
pub use harness::LOGIC_SOURCES;
pub use harness::wire::Call;
#[cfg(fuzzing)]
pub use harness::wire::Reader;
pub use path::{all_on_path, on_path};
pub use run::{Crash, Response};
pub use state::Sandbox;

use self::toolchain::Toolchain;
use self::trust::confinement;
use crate::syntax::{Diagnostic, Source};
use crate::trust::Trust;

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
