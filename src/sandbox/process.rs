//! Runs a child to its end, within limits. Its output goes to files, so no pipe can fill or be held open.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::confine;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Compiler,
    Program,
}

/// All that a confined child may touch.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Cell {
    pub role: Role,
    /// Files and folders that it may read and run.
    pub readable: Vec<PathBuf>,
    pub writable: PathBuf,
}

pub struct Limits {
    pub cpu_seconds: u64,
    /// A backstop, far enough away that load alone does not reach it.
    pub wall: Duration,
    pub memory_bytes: u64,
    /// For each file that it writes, its output included.
    pub file_bytes: u64,
}

impl Role {
    pub fn limits(self) -> Limits {
        match self {
            Role::Compiler => {
                Limits { cpu_seconds: 20, wall: Duration::from_secs(300), memory_bytes: 4 << 30, file_bytes: 128 << 20 }
            }
            Role::Program => {
                Limits { cpu_seconds: 1, wall: Duration::from_secs(60), memory_bytes: 512 << 20, file_bytes: 8 << 20 }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Ended(ExitStatus),
    OutOfTime,
    /// It touched memory that is not its own, which safe Rust does only by overflowing its stack.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    OutOfStack,
    /// It slept or waited instead of working.
    Stalled,
    WroteTooMuch,
}

/// Runs `command` in `folder`, where its standard output and error become files of those names.
pub fn run(mut command: Command, folder: &Path, cell: &Cell, is_confined: bool) -> io::Result<Exit> {
    /// A confined program has one thread and nothing to wait for, so it has no reason to sleep.
    const LONGEST_SLEEP: Duration = Duration::from_secs(1);
    let limits = cell.role.limits();
    let outputs = [File::create(folder.join("stdout"))?, File::create(folder.join("stderr"))?];
    command.current_dir(folder).stdin(Stdio::null()).stdout(outputs[0].try_clone()?).stderr(outputs[1].try_clone()?);
    confine::prepare(&mut command, cell, is_confined)?;
    let (mut child, start) = (command.spawn()?, Instant::now());
    let (wall, mut last_awake) = (confine::wall_limit(&limits), start);
    let has_flooded = || outputs.iter().any(|file| file.metadata().is_ok_and(|file| file.len() >= limits.file_bytes));
    let verdict = loop {
        if confine::has_ended(&mut child)? {
            break None;
        }
        if !(is_confined && cell.role == Role::Program && confine::is_asleep(&child)) {
            last_awake = Instant::now();
        }
        match () {
            () if has_flooded() => break Some(Exit::WroteTooMuch),
            () if last_awake.elapsed() > LONGEST_SLEEP => break Some(Exit::Stalled),
            () if start.elapsed() > wall => break Some(Exit::OutOfTime),
            () => sleep((start.elapsed() / 50).clamp(Duration::from_micros(200), Duration::from_millis(10))),
        }
    };
    confine::kill_all(&mut child);
    let status = child.wait()?;
    Ok(verdict.unwrap_or_else(|| if has_flooded() { Exit::WroteTooMuch } else { confine::exit_of(status) }))
}

/// The start of a file that a child wrote, whatever bytes are in it.
pub fn head_of(path: &Path, most: u64) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Its last words.
pub fn tail_of(path: &Path) -> String {
    let (mut bytes, length) = (Vec::new(), fs::metadata(path).map_or(0, |file| file.len()));
    let _ = File::open(path).and_then(|mut file| {
        file.seek(SeekFrom::Start(length.saturating_sub(1_000)))?;
        file.take(1_000).read_to_end(&mut bytes)
    });
    String::from_utf8_lossy(&bytes).into_owned()
}
