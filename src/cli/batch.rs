//! `grader batch` and `grader merge`

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZero;
use std::path::PathBuf;

use super::progress::progress_bar;
use super::{GlobalOptions, console};
use crate::batch::{self, DownloadLayout, OutputRequest, Reason, Record, Shard, SheetRequest, Standing, Summary};
use crate::course::Points;
use crate::explain::{Feedback, Pictures};
use crate::grade::Grader;
use crate::sandbox::Secret;
use crate::syntax::{Diagnostic, count, short_listing};
use crate::trust::Trust;

/// Grade a class, from a folder or an archive as it was downloaded
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader batch hw10 submissions.zip --out graded --gradebook canvas.csv")]
pub struct BatchCommand {
    assignment: String,
    /// A file or folder a student, or a platform's download: a folder, a zip or a tar.gz. Several make one class
    #[arg(value_name = "SOURCE", required = true)]
    sources: Vec<PathBuf>,
    /// plain, canvas, moodle, gradescope, blackboard, brightspace, or a pattern such as 'hw10-{student}' [default: what
    /// the names make clear]
    #[arg(long)]
    layout: Option<DownloadLayout>,
    #[command(flatten)]
    output: OutputOptions,
    /// How many to grade at once [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// Grade only part I of N, counted from 1, for `merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "gradebook")]
    shard: Option<Shard>,
    /// Run Rust or SWI-Prolog even where it cannot be confined
    #[arg(long)]
    unconfined: bool,
}

/// Join the shards of a batch into what one run would have written
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader merge shard-1 shard-2 shard-3 --out graded")]
pub struct MergeCommand {
    /// The --out folder of every shard
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(clap::Args)]
struct OutputOptions {
    /// Where grades.csv, report.html and each student's feedback go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A CSV that the report saved, or one with the columns student, question, points and comment; may be repeated.
    /// Later runs remember what it held
    #[arg(long, value_name = "FILE")]
    adjust: Vec<PathBuf>,
    /// A sheet from Canvas, Moodle, Blackboard or Brightspace, to be filled in as DIR/gradebook.csv [default: the last
    /// given]
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The heading of the gradebook's column to fill
    #[arg(long, value_name = "HEADING", requires = "gradebook")]
    column: Option<String>,
    /// Scale the scores to the maximum that the gradebook states, or to the words of its scale
    #[arg(long, requires = "gradebook")]
    scale: bool,
    /// A CSV with the columns team and student, where the gradebook does not say who is in which team
    #[arg(long, value_name = "FILE", requires = "gradebook")]
    teams: Option<PathBuf>,
}

impl BatchCommand {
    pub fn run(self, context: &GlobalOptions) -> Result<(), Diagnostic> {
        let assignment = context.course()?.for_staff()?.assignment(&self.assignment)?;
        self.sources.iter().for_each(|source| Secret::work(source).keep());
        Secret::work(&self.output.out).keep();
        let mut grader = Grader::new(assignment, Trust::given(self.unconfined))?;
        (grader.feedback, grader.pictures) = (Feedback::WithRepairs, Pictures::Drawn);
        let shard = self.shard.unwrap_or_default();
        let batch = batch::Batch::prepare(&grader, &self.sources, self.layout, shard, self.output.request())?;
        let progress = progress_bar("{wide_bar} {pos}/{len}, {eta} left");
        progress.set_length(batch.submissions() as u64);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.map_or(0, |jobs| jobs.get().into()))
            .stack_size(8 << 20)
            .build();
        let pool = pool.map_err(|error| {
            Diagnostic::about_file("--jobs", format!("cannot start so many jobs: {error}")).help("ask for fewer")
        })?;
        let summary = pool.install(|| batch.run(|| progress.inc(1)));
        progress.finish_and_clear();
        let (summary, graded) = summary?;
        self.output.conclude(&summary, &format!("{graded} graded, {} unchanged", summary.records.len() - graded))
    }
}

impl MergeCommand {
    pub fn run(self) -> Result<(), Diagnostic> {
        let summary = batch::merge(&self.shards, self.output.request())?;
        self.output.conclude(&summary, &format!("from {}", count(self.shards.len(), "shard")))
    }
}

impl OutputOptions {
    fn request(&self) -> OutputRequest<'_> {
        let (column, teams) = (self.column.clone(), self.teams.clone());
        let sheet = self.gradebook.clone().map(|path| SheetRequest { path, column, scale: self.scale, teams });
        OutputRequest { out: &self.out, adjust: &self.adjust, sheet }
    }

    fn conclude(&self, summary: &Summary, origin: &str) -> Result<(), Diagnostic> {
        let Summary { manifest, records, moved, .. } = summary;
        let mut lines = vec![format!("{}: {}, {origin}.", manifest.assignment, count(records.len(), "submission"))];
        let sections: BTreeSet<&str> =
            records.iter().map(|record| &*record.student.section).filter(|own| !own.is_empty()).collect();
        let sections =
            (!sections.is_empty()).then(|| format!(", with the section folders {}", short_listing(sections, 10)));
        lines.extend(
            manifest.layout.iter().map(|layout| format!("Layout: {layout}{}.", sections.as_deref().unwrap_or(""))),
        );
        let points = |score: Option<Points>| score.map_or("none".to_owned(), |score| score.to_string());
        let moved = moved.iter().map(|(at, old)| {
            format!("{}: {} -> {}", records[*at].student.name, points(*old), points(records[*at].score()))
        });
        for (heading, items) in [
            (
                "Dropped, since no download of this run has them. To keep them, name all the downloads in one command:",
                &summary.dropped,
            ),
            ("Passed over, as files.csv lists:", &passed_over(summary)),
            ("Graded, but worth a look:", &summary.on_choices),
            ("Scores that moved:", &moved.collect()),
            ("Flagged for a person:", &flagged(records)),
            ("Adjustments:", &summary.on_adjustments),
            ("Gradebook:", &summary.on_gradebook),
            ("Output:", &summary.on_files),
        ] {
            lines.extend((!items.is_empty()).then(|| heading.to_owned()));
            lines.extend(items.iter().map(|item: &String| format!("  {}", item.replace('\n', " "))));
        }
        let written = summary.written.join(", ");
        lines.push(format!("In {}: {written}, and each student's file in feedback.", self.out.display()));
        console::line(lines.join("\n"))?;
        match records.iter().filter(|record| record.standing == Standing::Error).count() {
            0 => Ok(()),
            failed => {
                Err(Diagnostic::about_file("batch", format!("the grader failed on {}", count(failed, "submission")))
                    .help("they have no score; run it again to retry them"))
            }
        }
    }
}

/// Students who only wait for a mark share a line, so that they do not bury the rest.
fn flagged(records: &[Record]) -> Vec<String> {
    let (mut lines, mut waiting) = (Vec::new(), BTreeMap::<&str, Vec<&str>>::new());
    for Record { student, standing, note, .. } in records {
        match standing {
            Standing::Graded => {}
            Standing::Unmarked => waiting.entry(note).or_default().push(&student.name),
            _ => lines.push(format!("{}: {note}", student.name)),
        }
    }
    lines.extend(waiting.into_iter().map(|(note, names)| format!("{}: {note}", names.join("; "))));
    lines
}

/// Gives a line for each reason. Only the files that may be work are all named.
fn passed_over(summary: &Summary) -> Vec<String> {
    let mut by_reason: BTreeMap<Reason, Vec<&str>> = BTreeMap::new();
    for file in &summary.manifest.files {
        file.passed_over.into_iter().for_each(|reason| by_reason.entry(reason).or_default().push(&file.path));
    }
    let line = |(reason, paths): (Reason, Vec<&str>)| {
        let most = match reason {
            Reason::Unclaimed => usize::MAX,
            Reason::NoWork => 10,
            _ => 2,
        };
        format!("{}: {}", reason.words(), short_listing(paths, most))
    };
    by_reason.into_iter().map(line).collect()
}
