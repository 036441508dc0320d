//! `grader validate`

use super::progress::Bar;
use super::{Context, Outcome, Verdict, console};
use crate::authoring::{Finding, validate};

/// Check an assignment: its snapshots, its solution, its starter, and the strength of its tests
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader validate hw10")]
pub struct Validate {
    /// [default: all]
    assignment: Option<String>,
}

impl Validate {
    pub fn run(self, context: &Context) -> Outcome {
        let ((course, assignments), mut verdict) = (context.staff_assignments(self.assignment)?, Verdict::Passed);
        for assignment in assignments {
            console::line(&assignment.name)?;
            let findings = validate(&course, assignment, &Bar::new("mutants"))?;
            for finding in findings {
                verdict = verdict.max(Verdict::of(!matches!(finding, Finding::Fails(_))));
                let (word, text) = match finding {
                    Finding::Holds(text) => ("ok", text),
                    Finding::Note(text) => ("note", text),
                    Finding::Warning(text) => ("warn", text),
                    Finding::Fails(text) => ("FAIL", text),
                };
                console::line(format!("  {word:4}  {}", text.replace('\n', "\n        ")))?;
            }
        }
        Ok(verdict)
    }
}
