//! `grader import`

use std::path::PathBuf;

use super::start::create;
use super::{GlobalOptions, console, rerun};
use crate::authoring::import;
use crate::course::{Course, is_plain_name, read_source};
use crate::syntax::Diagnostic;

/// Make an assignment of a plunit file, or of a Logic file with `; expect` lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader import lists.plt --name lists --solution lists.pl")]
pub struct ImportCommand {
    tests: PathBuf,
    /// The name of the new assignment
    #[arg(long)]
    name: String,
    /// A program that passes the tests
    #[arg(long, value_name = "FILE")]
    solution: PathBuf,
    /// A word that plunit tests find in the flag argv; may be repeated
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    argv: Vec<String>,
}

impl ImportCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let (name, root) = (&self.name, context.course.clone().unwrap_or_default());
        if !is_plain_name(name) {
            return Err(Diagnostic::about_file(name, "this cannot be the name of a folder")
                .help("choose a plain one, such as hw3"));
        }
        // Where there is no course yet, one starts here.
        let (root, settings) = match context.course() {
            Ok(course) => {
                (course.root.clone(), read_source(&course.for_staff()?.root.join(Course::FILE))?.text().to_owned())
            }
            Err(fault)
                if root.join(Course::FILE).exists() || (context.course.is_none() && fault.file != Course::FILE) =>
            {
                return Err(fault);
            }
            Err(_) => (root, "name = \"Logic programming\"\n".to_owned()),
        };
        let folder = root.join("assignments").join(name);
        if folder.exists() {
            return Err(Diagnostic::about_path(&folder, "this assignment is there already").help("choose another name"));
        }
        let (mut files, notes) = import(settings.as_bytes(), name, &self.tests, &self.solution, &self.argv)?;
        files.extend((!root.join(Course::FILE).exists()).then(|| (Course::FILE.into(), settings.into())));
        create(&root, &files)?;
        notes.iter().try_for_each(console::line)?;
        console::line(format!(
            "Next: write the text in {}. The end of assignment.toml suggests generated tests and guesses, and {} shows what slips through without them.",
            folder.join("README.md").display(),
            rerun::command(["grader", "validate", name])
        ))
    }
}
