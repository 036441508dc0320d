//! A course folder: its configuration, its assignments and their snapshots.

mod algorithm;
mod assignment;
mod config;
mod dice;
mod domain;
mod expected;
mod format;
mod install;
mod judging;
mod library;
mod points;
mod private;
mod resolve;
mod snapshot;
mod sources;
mod starter;
mod world;

use std::fs;
use std::path::{Path, PathBuf};

pub use algorithm::{Algorithm, AlgorithmTest, Draw, Problem, Variety};
pub use assignment::{
    Assignment, Case, Compare, GivenAs, Language, QueryTest, Question, Repairs, Setup, Task, Test, magnitude,
};
pub use config::parse_toml;
pub use dice::Dice;
pub use domain::{number_sentinels, symbol_sentinels};
pub use expected::Expected;
pub use format::{FORMAT, check_format};
pub use install::Install;
pub use judging::{ChoicePoints, Judging};
pub use library::later_calls;
pub use points::Points;
pub use private::without_staff_names;
pub use snapshot::{AnswerKey, Layout, Snapshot};
pub use sources::{is_plain_name, read_source};
pub use world::World;

use self::config::{CourseFile, LimitsTable};
use crate::syntax::{Diagnostic, listing, nearest};

/// A folder that holds a `grader.toml`.
#[derive(Clone, Debug)]
pub struct Course {
    pub root: PathBuf,
    pub name: String,
    /// Whether this is the students' copy, without solutions or hidden tests.
    pub is_handout: bool,
    pub install: Install,
    limits: LimitsTable,
}

impl Course {
    pub const FILE: &'static str = "grader.toml";

    pub fn open(root: &Path) -> Result<Course, Diagnostic> {
        let source = read_source(&root.join(Course::FILE))
            .map_err(|error| error.help("`--course` takes the folder that holds `grader.toml`"))?;
        let CourseFile { name, limits, handout, install, .. } = config::read(&source)?;
        Ok(Course { root: root.to_owned(), name, is_handout: handout, install: install.resolve(&source)?, limits })
    }

    /// The nearest course at or above the working folder. Its root is relative, which keeps messages short.
    pub fn find() -> Result<Course, Diagnostic> {
        let depth = std::env::current_dir().map_or(1, |here| here.ancestors().count());
        let mut roots = (0..depth).map(|up| std::iter::repeat_n("..", up).collect::<PathBuf>());
        let missing = || {
            Diagnostic::about_file(Course::FILE, "there is no course in this folder or above it")
                .help("go to the course's folder, name it with `--course DIR`, or start one with `grader init DIR`")
        };
        Course::open(&roots.find(|root| root.join(Course::FILE).is_file()).ok_or_else(missing)?)
    }

    pub fn assignment_names(&self) -> Vec<String> {
        let folders = fs::read_dir(self.root.join("assignments")).into_iter().flatten().flatten();
        let assignments = folders.filter(|folder| folder.path().join(Assignment::FILE).is_file());
        let mut names: Vec<String> = assignments.filter_map(|folder| folder.file_name().into_string().ok()).collect();
        names.sort();
        names
    }

    pub fn assignment(&self, name: &str) -> Result<Assignment, Diagnostic> {
        // A shell completes the name of a folder with a slash.
        let name = name.trim_end_matches(['/', '\\']);
        let folder = self.root.join("assignments").join(name);
        if !is_plain_name(name) || !folder.join(Assignment::FILE).exists() {
            let names = self.assignment_names();
            let help = match nearest(name.split('.').next().unwrap_or(name), names.iter().map(String::as_str)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None if names.is_empty() => "add one with `grader new NAME`".to_owned(),
                None => format!("it has {}", listing(&names)),
            };
            let place = self.root.join("assignments").display().to_string();
            return Err(Diagnostic::about_file(&place, format!("the course has no assignment `{name}`")).help(help));
        }
        resolve::assignment(name, folder, &self.limits, self.is_handout)
    }

    /// Refuses a handout, in which the staff's commands would quietly do less.
    pub fn for_staff(self) -> Result<Course, Diagnostic> {
        let refusal = Diagnostic::about_file(
            &self.root.join(Course::FILE).display().to_string(),
            "this is a handout, with no solutions or hidden tests",
        );
        if self.is_handout { Err(refusal.help("use the staff's copy of the course")) } else { Ok(self) }
    }

    pub fn solution_path(&self, assignment: &Assignment) -> PathBuf {
        self.root.join("solutions").join(&assignment.name).join(&assignment.file)
    }
}
