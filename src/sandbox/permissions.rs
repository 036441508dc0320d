//! What a child may touch and spend, and the ways in which it ends.

use std::path::PathBuf;
use std::process::ExitStatus;
use std::time::Duration;

/// Permissions hold for the whole life of a child, and the kernel enforces them.
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Permissions {
    pub system_calls: SystemCalls,
    /// The child may read and run these files and folders, besides the system's libraries.
    pub readable: Vec<PathBuf>,
    /// The child may read this [private folder](super::private_folder), which is for it alone.
    pub own: Option<PathBuf>,
    /// The child may also write in this one.
    pub writable: Option<PathBuf>,
    pub cpu_seconds: u64,
    pub memory_bytes: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SystemCalls {
    /// The child may compute, and use the files that it is permitted.
    Compute,
    /// The child may also look through folders, tell the time, start threads and fork, as an interpreter does.
    Interpret,
    /// The child may also start threads and other programs, as a build tool does.
    Build,
}

/// An allowance is what a child may spend on one request.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    /// Only CPU time counts as work, so that a busy machine costs a student nothing.
    pub work: Duration,
    pub sleep: Duration,
    pub reply_bytes: usize,
    pub output_bytes: usize,
}

/// An exit is the reason that a child gives no more replies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Ended(ExitStatus),
    OutOfTime,
    /// The child touched memory that is not its own, as an overflowing stack does.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    OutOfStack,
    /// The child slept or waited instead of working.
    Stalled,
    WroteTooMuch,
    TooManyProcesses,
}
