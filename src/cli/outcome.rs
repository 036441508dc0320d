//! How a command ends, which decides the exit code.

use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExitStatus {
    Passed = 0,
    FellShort = 1,
}

impl ExitStatus {
    pub fn of(has_passed: bool) -> ExitStatus {
        if has_passed { ExitStatus::Passed } else { ExitStatus::FellShort }
    }
}

/// An error is the fault of the call, the course or the grader, and exits with 2.
pub type CommandResult = Result<ExitStatus, Diagnostic>;
