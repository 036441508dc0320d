//! Puts calls to a student's program, in a process of its own, and says how it ended.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

use super::Sandbox;
use super::build::{SUBMISSION, SYSTEM_LIBRARIES};
use super::cell::{Allowance, Cell, Exit, Role};
use super::harness::serve::{CALLS, OUTPUT, REPLIES};
use super::harness::wire::{Call, Reader, Reply, Writer};
use super::process;
use crate::files::io_error;
use crate::logic::Substitution;
use crate::syntax::{Diagnostic, clip};

/// What came of one call.
pub struct Response {
    pub answers: Result<Vec<Substitution>, Crash>,
    /// The start of what the program printed meanwhile, on either stream.
    pub printed: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Crash {
    /// `line` is given if it is one of the student's.
    Panic {
        message: String,
        line: Option<usize>,
    },
    StackOverflow,
    OutOfMemory,
    OutOfTime {
        seconds: u64,
    },
    Stalled,
    Flood,
    Exited(i32),
    Aborted,
}

impl Sandbox {
    /// A response to each call, up to the first that crashes.
    pub fn run(&self, program: &Path, calls: &[Call], allowance: Allowance) -> Result<Vec<Response>, Diagnostic> {
        let role = Role::Program(allowance);
        let attempt = || {
            let scratch = tempfile::tempdir()?;
            let in_scratch = |name: &str| scratch.path().join(name);
            fs::write(in_scratch(CALLS), &calls.iter().fold(&mut Writer::default(), Writer::call).0)?;
            fs::write(in_scratch(REPLIES), "")?;
            let own = [
                program.to_owned(),
                in_scratch(CALLS),
                self.toolchain.libraries.clone(),
                self.toolchain.sysroot.join("lib"),
            ];
            let readable = SYSTEM_LIBRARIES.iter().map(PathBuf::from).chain(own).collect();
            let mut command = Command::new(program);
            command.env_clear();
            let cell = Cell { role, readable, writable: in_scratch(REPLIES) };
            let exit = process::run(command, scratch.path(), &cell, self.unconfined.is_none())?;
            let read = |name| process::bytes_of(&in_scratch(name), role.limits().file_bytes);
            std::io::Result::Ok((exit, read(REPLIES), read(OUTPUT)))
        };
        let (exit, replies, output) = attempt().map_err(|error| io_error("run", program, error))?;
        if (exit, allowance) == (Exit::WroteTooMuch, Allowance::Lengthy) {
            // A line of tracing at each step of a long proof is no fault.
            return self.run(program, calls, Allowance::Muted);
        }
        let replies = String::from_utf8_lossy(&replies);
        let (mut reader, mut responses, mut start) = (Reader(&replies), Vec::new(), 0);
        while responses.len() < calls.len() {
            let crash = match reader.reply() {
                Some(Reply::Answers { answers, output_length }) => {
                    let printed = excerpt(output.get(start..output_length).unwrap_or_default());
                    responses.push(Response { answers: Ok(answers), printed });
                    start = output_length;
                    continue;
                }
                Some(Reply::Panic { message, file, line }) if exit != Exit::WroteTooMuch => {
                    Crash::Panic { message, line: (file == SUBMISSION).then_some(line) }
                }
                _ => Crash::of(exit, role, &output),
            };
            responses.push(Response { answers: Err(crash), printed: excerpt(output.get(start..).unwrap_or_default()) });
            break;
        }
        Ok(responses)
    }
}

/// The start of some output, without the last words of Rust's runtime, which a [`Crash`] already tells.
fn excerpt(output: &[u8]) -> String {
    const MOST_BYTES: usize = 4_000;
    let text = String::from_utf8_lossy(&output[..output.len().min(MOST_BYTES)]);
    let end = ["\nthread 'main'", "memory allocation of"].iter().filter_map(|words| text.find(words)).min();
    text[..end.unwrap_or(text.len())].to_owned()
}

impl Crash {
    fn of(exit: Exit, role: Role, output: &[u8]) -> Crash {
        let last_words = String::from_utf8_lossy(&output[output.len().saturating_sub(1_000)..]);
        match exit {
            Exit::OutOfTime => Crash::OutOfTime { seconds: role.limits().cpu_seconds },
            Exit::Stalled => Crash::Stalled,
            Exit::OutOfStack => Crash::StackOverflow,
            Exit::WroteTooMuch => Crash::Flood,
            Exit::Ended(_) if last_words.contains("overflowed its stack") => Crash::StackOverflow,
            Exit::Ended(_) if last_words.contains("memory allocation of") => Crash::OutOfMemory,
            Exit::Ended(status) => status.code().map_or(Crash::Aborted, Crash::Exited),
        }
    }

    /// Whether it is how an endless loop or recursion ends.
    pub fn is_runaway(&self) -> bool {
        matches!(self, Crash::StackOverflow | Crash::OutOfMemory | Crash::OutOfTime { .. })
    }
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits = Role::Program(Allowance::Ordinary).limits();
        match self {
            Crash::Panic { message, .. } if message.starts_with("not yet implemented") => {
                f.write_str("reached a `todo!()`")
            }
            Crash::Panic { message, .. } => {
                write!(f, "panicked: {}", clip(message.lines().next().unwrap_or_default(), 200))
            }
            Crash::StackOverflow => f.write_str("overflowed its stack"),
            Crash::OutOfMemory => write!(f, "used up its {} MB of memory", limits.memory_bytes >> 20),
            Crash::OutOfTime { seconds } => write!(f, "used up its time, {seconds} s of CPU"),
            Crash::Stalled => f.write_str("slept or waited until its time was up"),
            Crash::Flood => write!(f, "wrote more than {} MB of output", limits.file_bytes >> 20),
            Crash::Exited(code) => write!(f, "called `exit` with code {code} before it had answered"),
            Crash::Aborted => f.write_str("aborted or crashed"),
        }
    }
}
