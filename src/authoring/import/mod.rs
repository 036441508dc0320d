//! Makes an assignment from tests that a course already has. A plunit or Logic file and a solution come in, and the
//! assignment's files go out, with notes on what could not be carried over.
//!
//! Each test is first tried on the solution in a scratch course, so a failed import leaves nothing behind.

mod draft;
mod logic;
mod plunit;
mod scratch;
mod suggest;

use std::path::Path;

pub use draft::Draft;
pub use scratch::Scratch;

use super::Files;
use super::bless::{answer_sets, solution};
use crate::course::read_source;
use crate::syntax::{Diagnostic, Notation, count};

/// Gives the new files by their paths in the course, and notes for the author.
pub fn import(
    course_settings: &[u8],
    name: &str,
    tests: &Path,
    solution_path: &Path,
    argv: &[String],
) -> Result<(Files, Vec<String>), Diagnostic> {
    let (source, solved) = (read_source(tests)?, read_source(solution_path)?);
    let scratch = Scratch::new(course_settings)?;
    let is_logic = [tests, solution_path].iter().any(|path| Notation::of_file(path) == Some(Notation::Logic));
    let mut draft = if is_logic {
        logic::draft(&scratch, name, &source, &solved)
    } else {
        plunit::draft(&scratch, name, &source, &solved, argv)
    }?;

    let assignment = scratch.lay(&draft)?;
    let sets = answer_sets(&scratch.course, &assignment)?;
    let mut files = draft.laid_out(&suggest::suggestions(&assignment, &solution(&scratch.course, &assignment)?));
    let snapshots = sets.snapshots.iter().map(|(layout, snapshot)| {
        (format!("assignments/{}/snapshots/{}.snap", draft.name, layout.name), layout.file_text(snapshot).into())
    });
    files.extend(snapshots);
    let tests = count(sets.snapshots.iter().filter(|(_, snapshot)| !snapshot.cases.is_empty()).count(), "test");
    let (questions, points) = (count(assignment.questions.len(), "question"), assignment.max_score());
    draft.notes.insert(0, format!("{name}: {tests} in {questions}, for {points} points."));
    Ok((files, draft.notes))
}
