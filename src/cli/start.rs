//! `grader init`, `grader new` and `grader project`

use std::path::{Path, PathBuf};

use super::bless::bless;
use super::{GlobalOptions, console, rerun};
use crate::authoring::{Files, copy, editor_project, new_assignment, new_course};
use crate::course::{Course, is_plain_name};
use crate::files::{read_bytes, write_all};
use crate::syntax::{Diagnostic, Notation, listing};

/// Start a course from the sample
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader init course")]
pub struct InitCommand {
    dir: PathBuf,
    /// Only write the CI files of the course that is there, from its [install], replacing the old ones
    #[arg(long)]
    ci: bool,
}

/// Add a small working assignment to the course
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader new family --notation prolog")]
pub struct NewCommand {
    name: String,
    #[arg(long, value_enum, default_value = "logic")]
    notation: Notation,
}

/// Set up a Cargo project for editing a Rust assignment
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader project inference --out my-inference")]
pub struct ProjectCommand {
    assignment: String,
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// Writes all of the files, or none if that would change one that is there.
pub fn create(folder: &Path, files: &Files) -> Result<(), Diagnostic> {
    let differs = |(name, bytes): &&(String, Vec<u8>)| {
        folder.join(name).exists() && read_bytes(&folder.join(name), bytes.len() as u64).ok().as_ref() != Some(bytes)
    };
    if let Some((name, _)) = files.iter().find(differs) {
        let clash = Diagnostic::about_path(&folder.join(name), "this file is there already, so nothing was written");
        return Err(clash.help("choose another name or folder"));
    }
    write_all(folder, files)
}

impl InitCommand {
    pub fn run(self) -> Result<(), Diagnostic> {
        if self.ci { self.write_workflows() } else { self.start_course() }
    }

    fn write_workflows(&self) -> Result<(), Diagnostic> {
        let course = Course::open(&self.dir).map_err(|error| match self.dir.join(Course::FILE).exists() {
            true => error,
            false => error.help("name the course's folder, or leave out `--ci` to start a course"),
        })?;
        let workflows = course.workflows()?;
        write_all(&self.dir, &workflows)?;
        console::line(format!("Wrote {}.", listing(workflows.iter().map(|(name, _)| name))))
    }

    fn start_course(&self) -> Result<(), Diagnostic> {
        if self.dir.join(Course::FILE).exists() {
            return Err(Diagnostic::about_path(&self.dir, "this is a course already").help("choose another folder"));
        }
        create(&self.dir, &new_course()?)?;
        let course = Course::open(&self.dir)?;
        let names = course.assignment_names();
        for name in &names {
            let assignment = course.assignment(name)?;
            create(&assignment.folder, &editor_project(&assignment))?;
        }
        let (dir, first) = (self.dir.display().to_string(), names.first().map_or("NAME", String::as_str));
        console::line(format!(
            "Started a course in {dir}, with the samples {}.\nNext: {}, and then {}",
            names.join(", "),
            rerun::command(["cd", &dir]),
            rerun::command(["grader", "check", first]),
        ))?;
        console::line(
            "The samples' solutions are public, so write your own assignments for marks that count: grader new NAME",
        )
    }
}

impl NewCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let (course, name) = (context.course()?.for_staff()?, &self.name);
        let refusal = |message: &str| {
            Diagnostic::about_file(name, message).help("choose a new name of letters, digits, `-` and `_`")
        };
        if !is_plain_name(name) || !name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.' | ' ')) {
            return Err(refusal("this cannot be the name of an assignment"));
        }
        if course.assignment_names().contains(name) {
            return Err(refusal("the course has this assignment already"));
        }
        create(&course.root, &new_assignment(name, self.notation))?;
        bless(&course, &course.assignment(name)?)?;
        let [bless, validate] = ["bless", "validate"].map(|command| rerun::command(["grader", command, name]));
        console::line(format!("Edit assignments/{name} and solutions/{name}. Next: {bless}, and then {validate}"))
    }
}

impl ProjectCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let assignment = context.course()?.assignment(&self.assignment)?;
        let mut files = editor_project(&assignment);
        if files.is_empty() {
            return Err(Diagnostic::about_file(&assignment.name, "this is not a Rust assignment")
                .help("its file needs no project: just edit it"));
        }
        let own_file = self.out.join(&assignment.file);
        if !own_file.exists() {
            files.push(copy(&assignment.folder, assignment.file.clone())?);
        }
        create(&self.out, &files)?;
        let check = rerun::command(["grader", "check", &assignment.name, &own_file.display().to_string()]);
        console::line(format!("Open {} in your editor. To grade it: {check}", self.out.display()))
    }
}
