//! Runs a child to its end, within limits. Its output goes to a file, so no pipe can fill or be held open.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::confine;
use super::harness::serve::OUTPUT;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Compiler,
    Program(Allowance),
    /// It serves many requests, and has this much memory for its stacks.
    Interpreter {
        memory_bytes: u64,
    },
}

/// How long a student's program may run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Allowance {
    /// A moment by the clock. Load can use that up, so no failure may rest on it.
    Glance,
    Ordinary,
    /// For problems on which a right but plain algorithm takes seconds.
    Lengthy,
    /// The same, with what it prints thrown away.
    Muted,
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
            // Each request has a limit of its own. Growing a stack takes room for the old one and the new.
            Role::Interpreter { memory_bytes } => Limits {
                cpu_seconds: 86_400,
                wall: Duration::MAX,
                memory_bytes: 3 * memory_bytes + (512 << 20),
                file_bytes: 0,
            },
            Role::Program(allowance) => {
                let (cpu_seconds, wall) = match allowance {
                    Allowance::Glance => (1, Duration::from_millis(150)),
                    Allowance::Ordinary => (1, Duration::from_secs(60)),
                    Allowance::Lengthy | Allowance::Muted => (60, Duration::from_secs(900)),
                };
                Limits { cpu_seconds, wall, memory_bytes: 512 << 20, file_bytes: 8 << 20 }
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

/// Runs `command` in `folder`, where its standard output and error both go to the file [`OUTPUT`].
pub fn run(mut command: Command, folder: &Path, cell: &Cell, is_confined: bool) -> io::Result<Exit> {
    /// A confined program has one thread and nothing to wait for, so it has no reason to sleep.
    const LONGEST_SLEEP: Duration = Duration::from_secs(1);
    let limits = cell.role.limits();
    let output = File::create(folder.join(OUTPUT))?;
    let stream = || match cell.role {
        Role::Program(Allowance::Muted) => Ok(Stdio::null()),
        _ => output.try_clone().map(Stdio::from),
    };
    command.current_dir(folder).stdin(Stdio::null()).stdout(stream()?).stderr(stream()?);
    confine::prepare(&mut command, cell, is_confined)?;
    let (mut child, start) = (command.spawn()?, Instant::now());
    let (wall, mut last_awake) = (confine::wall_limit(&limits), start);
    let has_flooded = || output.metadata().is_ok_and(|file| file.len() >= limits.file_bytes);
    let verdict = loop {
        if confine::has_ended(&mut child)? {
            break None;
        }
        if !(is_confined && cell.role != Role::Compiler && confine::is_asleep(&child)) {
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

/// The start of a file that a child wrote.
pub fn bytes_of(path: &Path, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    bytes
}

/// The same as text, whatever bytes are in it.
pub fn head_of(path: &Path, most: u64) -> String {
    String::from_utf8_lossy(&bytes_of(path, most)).into_owned()
}
