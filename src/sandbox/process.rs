//! Runs a child to its end, within limits. Its output goes to a file, so no pipe can fill or be held open.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::cell::{Allowance, Cell, Exit, Role};
use super::confine;
use super::harness::serve::OUTPUT;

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
