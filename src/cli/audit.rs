//! `grader audit`

use std::path::PathBuf;

use serde_json::json;

use super::progress::WorkBar;
use super::{CommandResult, ExitStatus, GlobalOptions, console};
use crate::authoring::{TestGap, answer_sets, audit, changes, with_hidden_tests};
use crate::batch::{self, DownloadLayout};
use crate::course::{Assignment, Course};
use crate::explain::Feedback;
use crate::files::{io_error, write_atomically};
use crate::grade::Grader;
use crate::sandbox::Secret;
use crate::syntax::{Diagnostic, count, listing, short_listing};
use crate::trust::Trust;

/// Hunt for queries on which submissions that pass a question differ from the solution
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader audit hw11 submissions.zip --add")]
pub struct AuditCommand {
    assignment: String,
    /// The class's work, as `batch` takes it
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// As for `batch`
    #[arg(long)]
    layout: Option<DownloadLayout>,
    /// Keep what is found as hidden tests, with their snapshots
    #[arg(long)]
    add: bool,
    #[arg(long, value_enum, default_value_t = AuditFormat::Text)]
    format: AuditFormat,
    /// Run Rust or SWI-Prolog even where it cannot be confined
    #[arg(long)]
    unconfined: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum AuditFormat {
    Text,
    Json,
}

const MOST_NAMED: usize = 6;

impl AuditCommand {
    pub fn run(self, context: &GlobalOptions) -> CommandResult {
        let course = context.course()?.for_staff()?;
        self.sources.iter().for_each(|source| Secret::work(source).keep());
        let mut grader = Grader::new(course.assignment(&self.assignment)?, Trust::given(self.unconfined))?;
        grader.feedback = Feedback::Off;
        let assignment = &grader.assignment;
        let class = batch::submissions(&self.sources, self.layout, assignment)?;
        let gaps = audit(&course, &grader, &class, &WorkBar::new("submissions"))?;
        match self.format {
            AuditFormat::Text => console::line(text(assignment, &gaps, class.len())),
            AuditFormat::Json => console::raw(&format!("{:#}\n", findings(assignment, &gaps))),
        }?;
        match (self.add, gaps.iter().all(|gap| gap.test.is_none())) {
            (true, false) => console::remark(format!(
                "Added {} as hidden tests. Read their snapshots, and run `grader batch` again to apply them.",
                listing(add(&course, assignment, &gaps)?)
            )),
            (false, false) if self.format == AuditFormat::Text => {
                console::line(
                    "No mark has changed. If the assignment's text asks for these, `--add` keeps them as hidden tests.",
                )?;
            }
            _ => {}
        }
        Ok(ExitStatus::of(gaps.is_empty()))
    }
}

fn text(assignment: &Assignment, gaps: &[TestGap], submissions: usize) -> String {
    let describe = |gap: &TestGap| {
        let students = short_listing(&gap.students, MOST_NAMED);
        let (question, message) = (&assignment.questions[gap.question].name, gap.message.replace('\n', "\n  "));
        let who = if gap.test.is_some() { "full marks went to" } else { "this concerns" };
        format!("{question}: {}\n  {message}\n  {who} {students}\n\n", gap.query)
    };
    let students: std::collections::BTreeSet<&String> =
        gaps.iter().filter(|gap| gap.test.is_some()).flat_map(|gap| &gap.students).collect();
    let verdict = match students.len() {
        0 => "none differs from the solution in a question that it passed, on any query that was tried".to_owned(),
        1 => "1 differs from the solution in a question that it passed".to_owned(),
        several => format!("{several} differ from the solution in a question that they passed"),
    };
    format!("{}Of {}, {verdict}.", gaps.iter().map(describe).collect::<String>(), count(submissions, "submission"))
}

fn findings(assignment: &Assignment, gaps: &[TestGap]) -> serde_json::Value {
    let findings = gaps.iter().flat_map(|TestGap { question, query, message, students, .. }| {
        let question = &assignment.questions[*question].name;
        students
            .iter()
            .map(move |student| json!({ "student": student, "question": question, "query": query, "message": message }))
    });
    json!({ "findings": findings.collect::<Vec<_>>() })
}

/// If the new tests cannot be blessed, the settings are put back as they were.
fn add(course: &Course, assignment: &Assignment, gaps: &[TestGap]) -> Result<Vec<String>, Diagnostic> {
    let path = assignment.folder.join(Assignment::FILE);
    let before = std::fs::read(&path).map_err(|error| io_error("read", &path, error))?;
    let (text, names) =
        with_hidden_tests(assignment, gaps.iter().filter_map(|gap| Some((gap.question, gap.test.as_ref()?))))?;
    write_atomically(&path, text)?;
    let bless_new = || {
        let assignment = course.assignment(&assignment.name)?;
        let changes = changes(&assignment, &answer_sets(course, &assignment)?)?;
        let mut new = changes.iter().filter(|change| change.old.is_none());
        new.try_for_each(|change| change.new.iter().try_for_each(|text| write_atomically(&change.path, text)))
    };
    bless_new().map(|()| names).or_else(|fault| write_atomically(&path, before).and(Err(fault)))
}
