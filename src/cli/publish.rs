//! `grader handout` and `grader export`

use std::path::PathBuf;

use super::{GlobalOptions, console};
use crate::authoring::{PageOwner, gradescope_bundle, handout, page_owner, web_page};
use crate::course::{Assignment, Course};
use crate::files::{entries, remove, write_all, write_atomically};
use crate::syntax::{Diagnostic, count};
use crate::trust::Trust;

/// Write the students' copy of an assignment: text, starter and public tests only
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader handout hw10 --out ../students")]
pub struct HandoutCommand {
    assignment: String,
    /// A new folder, or an earlier handout to add to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// Write a bundle for a grading platform, or the handout as a web page
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  grader export gradescope hw10 --out autograder.zip\n  grader export web hw10 --out site"
)]
pub struct ExportCommand {
    #[arg(value_enum)]
    platform: ExportTarget,
    assignment: String,
    /// The zip for Gradescope, or the folder for a page
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// Run Rust even where the platform cannot confine it
    #[arg(long)]
    unconfined: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ExportTarget {
    /// It holds the hidden tests: never give it to students
    Gradescope,
    /// A static page for students, with the public tests
    Web,
}

impl HandoutCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let course = context.course()?.for_staff()?;
        let assignment = course.assignment(&self.assignment)?;
        let files = handout(&course, &assignment)?;
        let is_empty = entries(&self.out).all(|path| path.ends_with(".git"));
        if !is_empty && !Course::open(&self.out).is_ok_and(|earlier| earlier.is_handout) {
            let refusal =
                Diagnostic::about_path(&self.out, "this folder is neither empty nor a handout, so nothing was written");
            return Err(refusal.help("choose a new folder, so that nothing of the staff's goes out with it"));
        }
        // What was public in an earlier handout may be hidden now.
        let own_folder = self.out.join("assignments").join(&assignment.name);
        let now_hidden = assignment.given.iter().map(|(name, _)| own_folder.join(name));
        let snapshots = entries(&own_folder.join("snapshots"));
        snapshots.chain(now_hidden).filter(|path| path.is_file()).try_for_each(|path| remove(&path))?;
        write_all(&self.out, &files)?;
        // These cover the assignments of earlier handouts too.
        write_all(&self.out, &Course::open(&self.out)?.workflows()?)?;
        remark_on_install(&course);
        let hidden = assignment.tests().filter(|(_, test)| test.hidden).count();
        let public = count(assignment.tests().count() - hidden, "public test");
        console::line(format!(
            "Wrote the students' copy to {}: {public}, and {hidden} left out as hidden.",
            self.out.display()
        ))
    }
}

fn remark_on_install(course: &Course) {
    if course.install.release.is_none() && course.install.git.is_none() {
        console::remark(
            "grader.toml has no [install], so the handout cannot tell students or CI where to get the grader.\n\
             Give it `release` and `version` for ready-made binaries, or `git` for the source.",
        );
    }
    for path in course.stale_workflows() {
        console::remark(format!("Your own {path} does not follow [install]. `grader init --ci .` writes it again."));
    }
}

impl ExportCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let course = context.course()?.for_staff()?;
        let assignment = course.assignment(&self.assignment)?;
        match self.platform {
            ExportTarget::Gradescope => self.write_bundle(&course, &assignment),
            ExportTarget::Web => self.write_page(&course, &assignment),
        }
    }

    fn write_page(&self, course: &Course, assignment: &Assignment) -> Result<(), Diagnostic> {
        let page = self.out.join("index.html");
        let refusal = match page_owner(&page) {
            PageOwner::Stranger => Some("the grader did not write this page, so it is left as it is".to_owned()),
            PageOwner::Assignment(other) if other != assignment.name => {
                Some(format!("this is the page of `{other}`, so it is left as it is"))
            }
            PageOwner::Assignment(_) | PageOwner::Nobody => None,
        };
        if let Some(message) = refusal {
            return Err(Diagnostic::about_path(&page, message).help("give each assignment a folder of its own"));
        }
        let announce = || console::remark("Building the page's engine and editor. That takes some minutes, this once.");
        write_all(&self.out, &web_page(course, assignment, announce)?)?;
        let public = count(assignment.tests().filter(|(_, test)| !test.hidden).count(), "public test");
        console::line(format!("Wrote {}, with {public}. Any site can host its folder.", page.display()))
    }

    fn write_bundle(&self, course: &Course, assignment: &Assignment) -> Result<(), Diagnostic> {
        write_atomically(&self.out, gradescope_bundle(course, assignment, Trust::given(self.unconfined))?)?;
        let (out, points) = (self.out.display(), assignment.max_score());
        console::line(format!(
            "Wrote {out}. Set the autograder's points to {points}. For staff only: it holds the hidden tests."
        ))
    }
}
