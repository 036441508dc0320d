//! A confined SWI-Prolog that runs the driver, and has no program yet.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::installation::Installation;
use crate::engine::Limits;
use crate::files::io_error;
use crate::sandbox::{ConfinedChild, Confinement, Permissions, SystemCalls};
use crate::syntax::Diagnostic;
use crate::trust::Trust;

const DRIVER: &str = concat!(
    include_str!("driver/main.pl"),
    include_str!("driver/load.pl"),
    include_str!("driver/policy.pl"),
    include_str!("driver/fresh.pl"),
    include_str!("driver/ask.pl")
);

/// SWI-Prolog's stacks get this many times a test's memory, as its frames are larger than ours.
const STACK_FACTOR: usize = 4;

/// The subfolder for the submission.
pub(super) const FILES: &str = "files";

pub struct Process {
    pub(super) child: ConfinedChild,
    pub(super) confinement: Confinement,
    /// All that it may read, apart from libraries.
    pub(super) folder: TempDir,
    pub(super) working: PathBuf,
    pub(super) stack_bytes: usize,
    pub(super) program: PathBuf,
}

pub(super) fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let written = fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, text));
    written.map_err(|error| io_error("write", path, error))
}

fn stack_bytes(limits: Limits) -> usize {
    limits.memory_bytes.saturating_mul(STACK_FACTOR)
}

impl Process {
    /// It works beside the submission's file at `main`. This does not wait for it to be ready.
    pub fn start(installation: &Installation, main: &str, limits: Limits, trust: Trust) -> Result<Process, Diagnostic> {
        let temporary = std::env::temp_dir();
        let temporary = fs::canonicalize(&temporary).ok().filter(|_| cfg!(unix)).unwrap_or(temporary);
        let folder = TempDir::with_prefix_in("grader-", &temporary)
            .map_err(|error| io_error("make a folder in", &temporary, error))?;
        let driver = folder.path().join("driver.pl");
        write(&driver, DRIVER)?;
        let working = folder.path().join(FILES).join(main).with_file_name("");
        fs::create_dir_all(&working).map_err(|error| io_error("make", &working, error))?;
        let mut command = Command::new(&installation.program);
        command.arg(format!("--home={}", installation.home.display()));
        command.args("-q -f none -F none --no-packs --no-threads --no-tty --no-signals --no-debug".split(' '));
        command.args(["-g", "'$grader':main", "-t", "halt"]).arg(driver).current_dir(&working);
        let readable = installation.readable().into_iter().chain([folder.path().to_owned()]).collect();
        let stack_bytes = stack_bytes(limits);
        if cfg!(unix) {
            command.env_clear().env("LANG", "C.UTF-8");
        }
        let permissions = Permissions {
            system_calls: SystemCalls::Interpret,
            readable,
            writable: None,
            // Each request has a limit of its own.
            cpu_seconds: 86_400,
            // Growing a stack takes room for the old one and the new.
            memory_bytes: 3 * stack_bytes as u64 + (512 << 20),
        };
        let confinement = Confinement::available(trust)?;
        let child = ConfinedChild::start(command, &permissions, &confinement)?;
        Ok(Process { child, confinement, folder, working, stack_bytes, program: installation.program.clone() })
    }

    pub fn suits(&self, limits: Limits) -> bool {
        self.stack_bytes == stack_bytes(limits)
    }
}
