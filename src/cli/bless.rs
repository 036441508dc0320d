//! `grader bless`

use super::{GlobalOptions, console};
use crate::authoring::{SnapshotChange, answer_sets, changes};
use crate::course::{Assignment, Course, SnapshotLayout};
use crate::files::{remove, write_atomically};
use crate::report::styled_diff;
use crate::syntax::{Diagnostic, count, listing};

/// Write snapshots from the staff solution, and show what changed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader bless hw10")]
pub struct BlessCommand {
    /// [default: all]
    assignment: Option<String>,
}

const DIFF_LINES: usize = 12;

impl BlessCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let (course, assignments) = context.staff_assignments(self.assignment)?;
        assignments.iter().try_for_each(|assignment| bless(&course, assignment))
    }
}

/// Writes nothing until every answer set is known, and prints nothing until all is written.
pub fn bless(course: &Course, assignment: &Assignment) -> Result<(), Diagnostic> {
    let sets = answer_sets(course, assignment)?;
    let changes = changes(assignment, &sets)?;
    for SnapshotChange { path, new, .. } in &changes {
        match new {
            Some(text) => write_atomically(path, text)?,
            None => remove(path)?,
        }
    }
    for SnapshotChange { path, old, new } in &changes {
        let verb = if old.is_none() { "new" } else { new.as_ref().map_or("removed", |_| "changed") };
        console::line(format!("{verb} {}", path.display()))?;
        if let Some(new) = new {
            let [old, new] = [old.as_deref().unwrap_or_default(), new].map(SnapshotLayout::body_of);
            console::styled(&(styled_diff(old, new, DIFF_LINES) + "\n"))?;
        }
    }
    if !sets.unfinished.is_empty() {
        console::line(format!(
            "The solution's search does not finish on {}. Check that no answer is missing there.",
            listing(&sets.unfinished)
        ))?;
    }
    for test in &sets.self_checking {
        console::line(format!(
            "warning: the query of {test} checks its own answer, and its bindings are still compared with the solution's, so \
             another right answer would fail. Add `compare = \"succeeds\"`, or use `check` or `any_order`."
        ))?;
    }
    console::line(format!(
        "{}: {}, {} changed.",
        assignment.name,
        count(sets.snapshots.len(), "snapshot"),
        changes.len()
    ))
}
