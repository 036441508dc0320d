//! Tries a draft's tests on its solution.

use std::path::PathBuf;

use super::draft::Draft;
use crate::authoring::bless::{BlessError, snapshot_of, solution};
use crate::course::{Assignment, Course, Snapshot};
use crate::engine::Limits;
use crate::files::{io_error, write_all, write_atomically};
use crate::runner::RuleRunner;
use crate::syntax::Diagnostic;
use crate::trust::Trust;

/// This is a test, and what the solution makes of it.
pub struct Tried {
    pub question: usize,
    pub name: String,
    pub result: Result<Snapshot, BlessError>,
}

/// Heavy tests get this many times the usual steps, and this much memory.
const HEAVY: u64 = 25;
const HEAVY_MB: i64 = 512;

pub struct Scratch {
    folder: tempfile::TempDir,
    pub course: Course,
}

impl Scratch {
    pub fn new(settings: &[u8]) -> Result<Scratch, Diagnostic> {
        let folder = tempfile::tempdir().map_err(|error| io_error("make a folder in", &std::env::temp_dir(), error))?;
        write_atomically(&folder.path().join(Course::FILE), settings)?;
        Ok(Scratch { course: Course::open(folder.path())?, folder })
    }

    pub fn lay(&self, draft: &Draft) -> Result<Assignment, Diagnostic> {
        write_all(self.folder.path(), &draft.laid_out(""))?;
        self.course.assignment(&draft.name).map_err(|fault| self.as_users(fault))
    }

    /// The files are temporary copies, so an error names them without their folder.
    fn as_users(&self, fault: Diagnostic) -> Diagnostic {
        let file = PathBuf::from(&fault.file)
            .file_name()
            .map_or(fault.file.clone(), |name| name.to_string_lossy().into_owned());
        Diagnostic { file, ..fault }
    }

    pub fn try_out(&self, draft: &Draft) -> Result<Vec<Tried>, Diagnostic> {
        let assignment = self.lay(draft)?;
        let mut loaded = RuleRunner::new(
            &assignment,
            &solution(&self.course, &assignment).map_err(|fault| self.as_users(fault))?,
            Trust::Trusted,
        );
        let tests = assignment
            .questions
            .iter()
            .enumerate()
            .flat_map(|(at, question)| question.tests.iter().map(move |test| (at, test)));
        let tried = tests.filter_map(|(question, test)| {
            let result = snapshot_of(&mut loaded, test.as_query()?).map(|(snapshot, _)| snapshot);
            Some(Tried { question, name: test.name.clone(), result })
        });
        Ok(tried.collect())
    }

    /// Tries the draft, with a larger budget if some test needs that.
    pub fn try_out_patiently(&self, draft: &mut Draft) -> Result<Vec<Tried>, Diagnostic> {
        let mut heavy = draft.clone();
        heavy.set("steps", (HEAVY * Limits::TEST.steps) as i64);
        heavy.set("memory_mb", HEAVY_MB);
        heavy.notes.push("Some tests are heavy, so `steps` and `memory_mb` are raised.".into());
        self.try_instead(self.try_out(draft)?, draft, heavy, |why| why.contains("does not finish"))
    }

    /// Puts `other` in place of the draft that was `tried`, if fewer of its tests fail for a reason that `counts`.
    pub fn try_instead(
        &self,
        tried: Vec<Tried>,
        draft: &mut Draft,
        other: Draft,
        counts: fn(&str) -> bool,
    ) -> Result<Vec<Tried>, Diagnostic> {
        let failures =
            |tried: &[Tried]| tried.iter().filter(|one| one.result.as_ref().is_err_and(|(why, _)| counts(why))).count();
        if failures(&tried) > 0
            && let again = self.try_out(&other)?
            && failures(&again) < failures(&tried)
        {
            *draft = other;
            return Ok(again);
        }
        Ok(tried)
    }
}
