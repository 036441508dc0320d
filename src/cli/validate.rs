//! `grader validate`

use super::progress::WorkBar;
use super::{CommandResult, ExitStatus, GlobalOptions, console};
use crate::authoring::{ValidationFinding, validate};

/// Check an assignment: its snapshots, its solution, its starter, and the strength of its tests
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader validate hw10")]
pub struct ValidateCommand {
    /// [default: all]
    assignment: Option<String>,
}

impl ValidateCommand {
    pub fn run(self, context: &GlobalOptions) -> CommandResult {
        let ((course, assignments), mut verdict) = (context.staff_assignments(self.assignment)?, ExitStatus::Passed);
        for assignment in assignments {
            console::line(&assignment.name)?;
            let findings = validate(&course, assignment, &WorkBar::new("mutants"))?;
            for finding in findings {
                verdict = verdict.max(ExitStatus::of(!matches!(finding, ValidationFinding::Fails(_))));
                let (word, text) = match finding {
                    ValidationFinding::Holds(text) => ("ok", text),
                    ValidationFinding::Note(text) => ("note", text),
                    ValidationFinding::Warning(text) => ("warn", text),
                    ValidationFinding::Fails(text) => ("FAIL", text),
                };
                console::line(format!("  {word:4}  {}", text.replace('\n', "\n        ")))?;
            }
        }
        Ok(verdict)
    }
}
