//! `grader check`

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use super::{CommandResult, ExitStatus, GlobalOptions, console, rerun, watch};
use crate::course::{Assignment, Prolog, Question, Repairs};
use crate::explain::{Feedback, Pictures};
use crate::files::io_error;
use crate::grade::Grader;
use crate::report::Report;
use crate::runner::Submission;
use crate::syntax::{Diagnostic, listing, nearest};
use crate::trust::Trust;
use crate::{locate, report};

/// Grade one file or folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader check hw10 -q append")]
pub struct CheckCommand {
    assignment: String,
    /// [default: the assignment's file in the working folder, else the one in the assignment's folder]
    path: Option<PathBuf>,
    /// Grade only this question; may be repeated
    #[arg(short, long)]
    question: Vec<String>,
    /// Run only the public tests
    #[arg(long)]
    public: bool,
    /// Show the queries and answers of hidden tests, for staff
    #[arg(long, conflicts_with = "public")]
    show_hidden: bool,
    /// Also show the smallest change that passes the tests
    #[arg(long)]
    repair: bool,
    /// Grade again whenever the file is saved
    #[arg(long)]
    watch: bool,
    #[arg(long, value_enum, default_value_t = CheckFormat::Text)]
    format: CheckFormat,
    /// Which Prolog runs the file [default: what the assignment says, or else auto]
    #[arg(long, value_enum)]
    prolog: Option<Prolog>,
    /// With --format gradescope, run Rust or SWI-Prolog even where it cannot be confined
    #[arg(long)]
    unconfined: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum CheckFormat {
    Text,
    Json,
    Junit,
    Github,
    Gradescope,
    Html,
}

impl CheckCommand {
    pub fn run(self, context: &GlobalOptions) -> CommandResult {
        let course = context.course()?;
        let mut assignment = course.assignment(&self.assignment)?;
        if self.repair && course.is_handout && assignment.repairs != Repairs::Students {
            return Err(Diagnostic::about_file("--repair", "this assignment does not show repairs to students")
                .help("leave out `--repair`: the report still shows the place and the kind of fault"));
        }
        self.check_questions(&assignment)?;
        if let Some(choice) = self.prolog {
            assignment = assignment.with_prolog(choice);
        }
        if self.public {
            assignment.withhold_hidden();
        }
        let in_working_folder = || Some(PathBuf::from(&assignment.file)).filter(|path| path.exists());
        let path = self.path.clone().or_else(in_working_folder).unwrap_or_else(|| assignment.starter_path());
        let file = if path.is_dir() { path.join(&assignment.file) } else { path.clone() };
        if file.canonicalize().ok() == assignment.starter_path().canonicalize().ok() {
            assignment.starter.forget_files();
        }
        // On Gradescope, the file is someone else's.
        let trust =
            if self.format == CheckFormat::Gradescope && !self.unconfined { Trust::Untrusted } else { Trust::Trusted };
        let submission = locate::find(&path, &assignment);
        let mut grader = Grader::new(assignment, trust)?;
        if self.format == CheckFormat::Html {
            grader.pictures = Pictures::Drawn;
        }
        if self.show_hidden {
            grader.feedback = Feedback::WithRepairs;
        }
        grader.runners.check_tools(&grader.assignment)?;
        let outcome = match self.watch {
            true => watch::watch(&path, || self.check(&grader, &locate::find(&path, &grader.assignment), context)),
            false => self.check(&grader, &submission, context),
        };
        // The process is about to end, and freeing the tests would take a fourteenth of its time.
        std::mem::forget((grader.assignment, grader.key));
        outcome
    }

    fn check_questions(&self, assignment: &Assignment) -> Result<(), Diagnostic> {
        let names = || assignment.questions.iter().map(|question| question.name.as_str());
        let Some(unknown) = self.question.iter().find(|asked| !names().any(|name| name == *asked)) else {
            return Ok(());
        };
        let help = nearest(unknown, names())
            .map_or_else(|| format!("it has {}", listing(names())), |name| format!("did you mean `{name}`?"));
        Err(Diagnostic::about_file(&assignment.name, format!("the assignment has no question `{unknown}`")).help(help))
    }

    fn check(&self, grader: &Grader, submission: &Submission, context: &GlobalOptions) -> CommandResult {
        let is_wanted = |question: &Question| self.question.is_empty() || self.question.contains(&question.name);
        let report = match self.repair {
            true => grader.grade_and_repair(submission, &is_wanted)?,
            false => grader.grade_questions(submission, &is_wanted)?,
        };
        let report = if self.show_hidden { report } else { report.concealed() };
        match self.format {
            CheckFormat::Text => {
                console::styled(&report::text(&report, Some(&|question| self.rerun(context, question))))
            }
            CheckFormat::Json => console::raw(&report::json(&report)),
            CheckFormat::Junit => console::raw(&report::junit(&report)),
            CheckFormat::Github => add_step_summary(&report).and_then(|()| console::raw(&report::annotations(&report))),
            CheckFormat::Gradescope => console::raw(&report::gradescope(&report)),
            CheckFormat::Html => {
                console::raw(&report::report_page(&report, submission.text.as_deref().unwrap_or_default())?)
            }
        }?;
        Ok(ExitStatus::of(report.is_success()))
    }

    fn rerun(&self, context: &GlobalOptions, question: &str) -> String {
        let path = |path: &PathBuf| path.display().to_string();
        let mut words = vec!["grader".to_owned(), "check".to_owned(), self.assignment.clone()];
        words.extend(self.path.iter().map(path));
        words.extend(context.course.iter().flat_map(|course| ["--course".to_owned(), path(course)]));
        words.extend(
            [("--public", self.public), ("--show-hidden", self.show_hidden), ("--repair", self.repair)]
                .into_iter()
                .filter(|(_, is_set)| *is_set)
                .map(|(flag, _)| flag.into()),
        );
        rerun::command(words.iter().map(String::as_str).chain(["-q", question]))
    }
}

fn add_step_summary(report: &Report) -> Result<(), Diagnostic> {
    let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()).map(PathBuf::from) else {
        return Ok(());
    };
    let appended = File::options()
        .create(true)
        .append(true)
        .open(&path)
        .and_then(|mut file| file.write_all(report::step_summary(report).as_bytes()));
    appended.map_err(|error| io_error("write", &path, error))
}
