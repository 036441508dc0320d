//! What a child may touch and spend, and the ways in which it ends.

use std::path::PathBuf;
use std::process::ExitStatus;
use std::time::Duration;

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
