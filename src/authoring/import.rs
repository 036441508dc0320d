//! Makes an assignment of tests that a course already has, and says what it could not carry over.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::bless::{Refusal, answer_sets, snapshot_of, solution};
use super::{Files, import_logic, import_plunit, suggest};
use crate::course::{Assignment, Course, Points, Snapshot, is_plain_name, read_source};
use crate::engine::Limits;
use crate::files::{io_error, write_atomically};
use crate::grade::Loaded;
use crate::syntax::{Diagnostic, Notation, Source, count};

/// An assignment in the making.
#[derive(Clone)]
pub struct Draft {
    pub name: String,
    pub file: String,
    /// The keys of `assignment.toml`.
    pub settings: Table,
    /// By their names in the assignment's folder.
    pub files: Files,
    pub solution: String,
    /// What the solution loads, by the paths from its folder.
    pub solution_parts: Files,
    pub notes: Vec<String>,
}

/// A test, and what the solution makes of it.
pub struct Tried {
    pub question: usize,
    pub name: String,
    pub result: Result<Snapshot, Refusal>,
}

/// Heavy tests get so many times the usual steps, and this much memory.
const HEAVY: u64 = 25;
const HEAVY_MB: i64 = 512;

/// The files of the assignment, its solution and its snapshots, by their paths in the course, and what to tell the author.
pub fn import(
    course_settings: &[u8],
    name: &str,
    tests: &Path,
    solution: &Path,
    argv: &[String],
) -> Result<(Files, Vec<String>), Diagnostic> {
    let (source, solved) = (read_source(tests)?, read_source(solution)?);
    let scratch = Scratch::new(course_settings)?;
    let is_logic = [tests, solution].iter().any(|path| Notation::of_file(path) == Some(Notation::Logic));
    let draft = if is_logic {
        import_logic::draft(&scratch, name, &source, &solved)
    } else {
        import_plunit::draft(&scratch, name, &source, &solved, argv)
    }?;
    finish(&scratch, draft)
}

fn finish(scratch: &Scratch, mut draft: Draft) -> Result<(Files, Vec<String>), Diagnostic> {
    let assignment = scratch.lay(&draft)?;
    let sets = answer_sets(&scratch.course, &assignment)?;
    let mut files = draft.laid_out(&suggest::suggestions(&assignment, &solution(&scratch.course, &assignment)?));
    let snapshots = sets.snapshots.iter().map(|(layout, snapshot)| {
        (format!("assignments/{}/snapshots/{}.snap", draft.name, layout.name), layout.file_text(snapshot).into())
    });
    files.extend(snapshots);
    let (tests, points): (usize, Points) =
        (sets.snapshots.iter().filter(|(_, snapshot)| !snapshot.cases.is_empty()).count(), assignment.max_score());
    draft.notes.insert(
        0,
        format!(
            "{}: {} in {}, for {points} points.",
            draft.name,
            count(tests, "test"),
            count(assignment.questions.len(), "question")
        ),
    );
    Ok((files, draft.notes))
}

/// The name of a file, if it can stand in an assignment's folder.
pub fn file_name(source: &Source) -> Option<String> {
    Path::new(source.name()).file_name()?.to_str().filter(|name| is_plain_name(name)).map(String::from)
}

impl Draft {
    pub fn new(name: &str, file: String, starter: String, solution: &Source) -> Draft {
        let text = format!("# {name}\n\nWrite your answers in `{file}`, and check them with `grader check {name}`.\n");
        Draft {
            settings: Table::from_iter([("title".to_owned(), name.into()), ("file".to_owned(), file.clone().into())]),
            files: vec![("README.md".into(), text.into()), (file.clone(), starter.into())],
            name: name.to_owned(),
            file,
            solution: solution.text().to_owned(),
            solution_parts: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.settings.insert(key.to_owned(), value.into());
    }

    pub fn give(&mut self, name: String, text: String) {
        let given = self.settings.entry("given").or_insert_with(|| Value::Array(Vec::new()));
        given.as_array_mut().into_iter().for_each(|given| given.push(name.clone().into()));
        self.files.push((name, text.into()));
    }

    /// A question that is worth a point a test.
    pub fn question(name: &str, tests: usize) -> Table {
        Table::from_iter([
            ("name".to_owned(), name.into()),
            ("points".to_owned(), (tests as i64).into()),
            ("partial".to_owned(), true.into()),
        ])
    }

    fn laid_out(&self, remarks: &str) -> Files {
        let own =
            self.files.iter().cloned().chain([(Assignment::FILE.into(), format!("{}{remarks}", self.settings).into())]);
        let own = own.map(|(name, bytes)| (format!("assignments/{}/{name}", self.name), bytes));
        let solved = self.solution_parts.iter().cloned().chain([(self.file.clone(), self.solution.clone().into())]);
        own.chain(solved.map(|(name, bytes)| (format!("solutions/{}/{name}", self.name), bytes))).collect()
    }
}

/// A course of its own, so that an import that fails leaves nothing behind.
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
        draft
            .laid_out("")
            .iter()
            .try_for_each(|(name, bytes)| write_atomically(&self.folder.path().join(name), bytes))?;
        self.course.assignment(&draft.name).map_err(|fault| self.as_users(fault))
    }

    /// The files are copies, which the user knows by their names alone.
    fn as_users(&self, fault: Diagnostic) -> Diagnostic {
        let file = PathBuf::from(&fault.file)
            .file_name()
            .map_or(fault.file.clone(), |name| name.to_string_lossy().into_owned());
        Diagnostic { file, ..fault }
    }

    pub fn try_out(&self, draft: &Draft) -> Result<Vec<Tried>, Diagnostic> {
        let assignment = self.lay(draft)?;
        let mut loaded =
            Loaded::new(&assignment, &solution(&self.course, &assignment).map_err(|fault| self.as_users(fault))?);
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

    /// Raises the budget if some test needs that.
    pub fn try_out_patiently(&self, draft: &mut Draft) -> Result<Vec<Tried>, Diagnostic> {
        let unfinished = |tried: &[Tried]| {
            tried
                .iter()
                .filter(|one| one.result.as_ref().is_err_and(|(why, _)| why.contains("does not finish")))
                .count()
        };
        let (tried, mut heavy) = (self.try_out(draft)?, draft.clone());
        if unfinished(&tried) == 0 {
            return Ok(tried);
        }
        heavy.set("steps", (HEAVY * Limits::TEST.steps) as i64);
        heavy.set("memory_mb", HEAVY_MB);
        heavy.notes.push("Some tests are heavy, so `steps` and `memory_mb` are raised.".into());
        let again = self.try_out(&heavy)?;
        if unfinished(&again) == unfinished(&tried) {
            return Ok(tried);
        }
        *draft = heavy;
        Ok(again)
    }
}
