//! Puts calls to a student's program, in a process of its own, and says how it ended.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Sandbox;
use super::build::{SUBMISSION, SYSTEM_LIBRARIES};
use super::harness::serve::{CALLS, REPLIES};
use super::harness::wire::{Call, Reader, Reply, Writer};
use super::process::{self, Cell, Exit, Role};
use crate::files::io_error;
use crate::logic::Substitution;
use crate::syntax::{Diagnostic, clip};

pub struct Run {
    /// The answers to the first so many calls.
    pub replies: Vec<Vec<Substitution>>,
    /// What kept the next call from being answered, if there is one.
    pub crash: Option<Crash>,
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
    OutOfTime,
    Stalled,
    Flood,
    Exited(i32),
    Aborted,
}

impl Sandbox {
    pub fn run(&self, program: &Path, calls: &[Call]) -> Result<Run, Diagnostic> {
        let attempt = || {
            let scratch = tempfile::tempdir()?;
            let in_scratch = |name: &str| scratch.path().join(name);
            std::fs::write(in_scratch(CALLS), &calls.iter().fold(&mut Writer::default(), Writer::call).0)?;
            std::fs::write(in_scratch(REPLIES), "")?;
            let own = [
                program.to_owned(),
                in_scratch(CALLS),
                self.toolchain.libraries.clone(),
                self.toolchain.sysroot.join("lib"),
            ];
            let readable = SYSTEM_LIBRARIES.iter().map(PathBuf::from).chain(own).collect();
            let mut command = Command::new(program);
            command.env_clear();
            let cell = Cell { role: Role::Program, readable, writable: in_scratch(REPLIES) };
            let exit = process::run(command, scratch.path(), &cell, self.unconfined.is_none())?;
            let replies = process::head_of(&in_scratch(REPLIES), Role::Program.limits().file_bytes);
            std::io::Result::Ok((exit, replies, process::tail_of(&in_scratch("stderr"))))
        };
        let (exit, text, last_words) = attempt().map_err(|error| io_error("run", program, error))?;
        let (mut reader, mut replies) = (Reader(&text), Vec::new());
        while replies.len() < calls.len() {
            let crash = match reader.reply() {
                Some(Reply::Answers(answers)) => {
                    replies.push(answers);
                    continue;
                }
                Some(Reply::Panic { message, file, line }) if exit != Exit::WroteTooMuch => {
                    Crash::Panic { message, line: (file == SUBMISSION).then_some(line) }
                }
                _ => Crash::of(exit, &last_words),
            };
            return Ok(Run { replies, crash: Some(crash) });
        }
        Ok(Run { replies, crash: None })
    }
}

impl Crash {
    fn of(exit: Exit, last_words: &str) -> Crash {
        match exit {
            Exit::OutOfTime => Crash::OutOfTime,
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
        matches!(self, Crash::StackOverflow | Crash::OutOfMemory | Crash::OutOfTime)
    }
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits = Role::Program.limits();
        match self {
            Crash::Panic { message, .. } if message.starts_with("not yet implemented") => {
                f.write_str("reached a `todo!()`")
            }
            Crash::Panic { message, .. } => {
                write!(f, "panicked: {}", clip(message.lines().next().unwrap_or_default(), 200))
            }
            Crash::StackOverflow => f.write_str("overflowed its stack"),
            Crash::OutOfMemory => write!(f, "used up its {} MB of memory", limits.memory_bytes >> 20),
            Crash::OutOfTime => write!(f, "used up its time, {} s of CPU", limits.cpu_seconds),
            Crash::Stalled => f.write_str("slept or waited until its time was up"),
            Crash::Flood => write!(f, "wrote more than {} MB of output", limits.file_bytes >> 20),
            Crash::Exited(code) => write!(f, "called `exit` with code {code} before it had answered"),
            Crash::Aborted => f.write_str("aborted or crashed"),
        }
    }
}
