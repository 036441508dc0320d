//! The ways in which a student's own program, run as a process, can end without an answer.

use std::fmt;

use crate::syntax::clip;

#[derive(Clone, Debug, PartialEq)]
pub enum Crash {
    /// The line is given only if it is one of the student's.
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

impl Crash {
    /// Says whether this is how an endless loop or recursion ends.
    pub fn is_runaway(&self) -> bool {
        matches!(self, Crash::StackOverflow | Crash::OutOfMemory { .. } | Crash::OutOfTime { .. })
    }

    /// Says whether showing the crash again would take a whole limit of time or space.
    pub fn is_slow(&self) -> bool {
        matches!(self, Crash::OutOfTime { .. } | Crash::Stalled | Crash::OutOfMemory { .. } | Crash::Flood { .. })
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
