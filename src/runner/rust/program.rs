//! Puts calls to a student's program, in a process of its own, and says how it ended.

use std::fmt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use super::build::RustCompiler;
use super::harness::{WireCall, WireReader, WireReply, WireWriter};
use super::messages::SUBMISSION;
use super::toolchain::Toolchain;
use crate::logic::Substitution;
use crate::sandbox::{Allowance, ConfinedChild, Exit, Permissions, SystemCalls};
use crate::syntax::{Diagnostic, clip};

const MEMORY_BYTES: u64 = 512 << 20;
const OUTPUT_BYTES: usize = 8 << 20;

#[derive(Clone)]
pub struct RustProgram<'a> {
    pub compiler: &'a RustCompiler,
    pub path: PathBuf,
}

/// The pace says how long a batch of problems may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    /// The batch gets only a moment, so no failure may rest on it.
    Glance,
    Ordinary,
    /// A right but plain algorithm takes seconds over these problems.
    Lengthy,
}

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
    OutOfMemory {
        megabytes: u64,
    },
    OutOfTime {
        seconds: u64,
    },
    Stalled,
    Flood {
        megabytes: usize,
    },
    Exited(i32),
    Aborted,
}

impl RustProgram<'_> {
    /// A response to each call, up to the first that crashes.
    pub fn run(&self, calls: &[WireCall], pace: Pace) -> Result<Vec<Response>, Diagnostic> {
        let (mut child, mut responses) = (self.start(pace)?, Vec::new());
        child.send(std::mem::take(&mut calls.iter().fold(&mut WireWriter::default(), WireWriter::call).0));
        child.close_input();
        while responses.len() < calls.len() && responses.last().is_none_or(|last: &Response| last.answers.is_ok()) {
            let (reply, output) = (child.next_reply(), child.take_output());
            let answers = match reply.map(|line| WireReader(&line).reply()) {
                Ok(Some(WireReply::Answers(answers))) => Ok(answers),
                Ok(Some(WireReply::Panic { message, file, line })) => {
                    Err(Crash::Panic { message, line: (file == SUBMISSION).then_some(line) })
                }
                // The program has printed the mark of a reply by itself.
                Ok(None) => continue,
                Err(exit) => Err(crash_of(exit, pace, &output)),
            };
            responses.push(Response { answers, printed: excerpt(&output) });
        }
        Ok(responses)
    }

    fn start(&self, pace: Pace) -> Result<ConfinedChild, Diagnostic> {
        let (Toolchain { libraries, sysroot, .. }, allowance) = (&self.compiler.toolchain, allowance(pace));
        let permissions = Permissions {
            system_calls: SystemCalls::Compute,
            readable: vec![self.path.clone(), libraries.clone(), sysroot.join("lib")],
            writable: None,
            cpu_seconds: allowance.work.as_secs().max(1),
            memory_bytes: MEMORY_BYTES,
        };
        let mut command = Command::new(&self.path);
        command.env_clear().current_dir(std::env::temp_dir());
        let mut child = ConfinedChild::start(command, &permissions, &self.compiler.confinement)?;
        child.allow(allowance);
        Ok(child)
    }
}

fn allowance(pace: Pace) -> Allowance {
    let (work_ms, sleep_ms, output_bytes) = match pace {
        Pace::Glance => (100, 100, OUTPUT_BYTES),
        Pace::Ordinary => (1_000, 1_500, OUTPUT_BYTES),
        // A line of tracing at each step of a long proof is no fault.
        Pace::Lengthy => (60_000, 5_000, usize::MAX),
    };
    let [work, sleep] = [work_ms, sleep_ms].map(Duration::from_millis);
    Allowance { work, sleep, reply_bytes: OUTPUT_BYTES, output_bytes }
}

/// Gives the start of some output, without the last words of Rust's runtime, which a [`Crash`] already tells.
fn excerpt(output: &[u8]) -> String {
    const MOST_BYTES: usize = 4_000;
    let text = String::from_utf8_lossy(&output[..output.len().min(MOST_BYTES)]);
    let end = ["\nthread 'main'", "memory allocation of"].iter().filter_map(|words| text.find(words)).min();
    text[..end.unwrap_or(text.len())].to_owned()
}

fn crash_of(exit: Exit, pace: Pace, output: &[u8]) -> Crash {
    let last_words = String::from_utf8_lossy(&output[output.len().saturating_sub(1_000)..]);
    match exit {
        Exit::OutOfTime => Crash::OutOfTime { seconds: allowance(pace).work.as_secs() },
        Exit::Stalled => Crash::Stalled,
        Exit::OutOfStack => Crash::StackOverflow,
        Exit::WroteTooMuch => Crash::Flood { megabytes: OUTPUT_BYTES >> 20 },
        Exit::Ended(_) if last_words.contains("overflowed its stack") => Crash::StackOverflow,
        Exit::Ended(_) if last_words.contains("memory allocation of") => {
            Crash::OutOfMemory { megabytes: MEMORY_BYTES >> 20 }
        }
        Exit::Ended(status) => status.code().map_or(Crash::Aborted, Crash::Exited),
    }
}

impl Crash {
    /// Whether it is how an endless loop or recursion ends.
    pub fn is_runaway(&self) -> bool {
        matches!(self, Crash::StackOverflow | Crash::OutOfMemory { .. } | Crash::OutOfTime { .. })
    }
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Crash::Panic { message, .. } if message.starts_with("not yet implemented") => {
                f.write_str("reached a `todo!()`")
            }
            Crash::Panic { message, .. } => {
                write!(f, "panicked: {}", clip(message.lines().next().unwrap_or_default(), 200))
            }
            Crash::StackOverflow => f.write_str("overflowed its stack"),
            Crash::OutOfMemory { megabytes } => write!(f, "used up its {megabytes} MB of memory"),
            Crash::OutOfTime { seconds } => write!(f, "used up its time, {seconds} s of CPU"),
            Crash::Stalled => f.write_str("slept or waited until its time was up"),
            Crash::Flood { megabytes } => write!(f, "wrote more than {megabytes} MB of output"),
            Crash::Exited(code) => write!(f, "called `exit` with code {code} before it had answered"),
            Crash::Aborted => f.write_str("aborted or crashed"),
        }
    }
}
