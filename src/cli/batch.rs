//! `grader batch` and `grader merge`

use std::num::NonZero;
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::{Context, Outcome, Verdict, console};
use crate::batch::{self, Gradebook, Shard, Standing, Summary};
use crate::course::Points;
use crate::files::write_atomically;
use crate::grade::Grader;
use crate::sandbox::Trust;
use crate::syntax::{Diagnostic, count};

/// Grade a class, from a folder or a zip as it was downloaded
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader batch hw10 submissions.zip --out graded --gradebook canvas.csv")]
pub struct Batch {
    assignment: String,
    /// A file or folder a student, or an export from Canvas, Moodle or Gradescope
    source: PathBuf,
    #[command(flatten)]
    output: Output,
    /// How many to grade at once [default: one a core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// Grade only part I of N, counted from 1, for `merge` to join
    #[arg(long, value_name = "I/N", conflicts_with = "gradebook")]
    shard: Option<Shard>,
    /// Run Rust even where it cannot be confined
    #[arg(long)]
    unconfined: bool,
}

/// Join the shards of a batch into what one run would have written
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader merge shard-1 shard-2 shard-3 --out graded")]
pub struct Merge {
    /// The --out folder of every shard
    #[arg(value_name = "SHARD", required = true)]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct Output {
    /// Where grades.csv, report.html and each student's feedback go
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// A sheet downloaded from Canvas or Moodle, to be filled in as DIR/gradebook.csv
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The heading of the gradebook's column to fill
    #[arg(long, value_name = "HEADING", requires = "gradebook")]
    column: Option<String>,
    /// Scale the scores to the maximum that the gradebook states
    #[arg(long, requires = "gradebook")]
    scale: bool,
}

impl Batch {
    pub fn run(self, context: &Context) -> Outcome {
        let assignment = context.course()?.for_staff()?.assignment(&self.assignment)?;
        // A wrong sheet should be noticed before the grading, not after.
        let gradebook = self.output.gradebook.as_deref().map(Gradebook::open).transpose()?;
        gradebook.iter().try_for_each(|sheet| {
            sheet.grade_column(self.output.column.as_deref(), &assignment.name, &assignment.title).map(drop)
        })?;
        let grader = Grader::new(assignment, if self.unconfined { Trust::Trusted } else { Trust::Untrusted })?;
        let batch = batch::Batch::prepare(&grader, &self.source, &self.output.out, self.shard.unwrap_or(Shard::WHOLE))?;
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = ProgressBar::new(batch.submissions() as u64).with_style(style);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.map_or(0, |jobs| jobs.get().into()))
            .stack_size(8 << 20)
            .build();
        let pool = pool.map_err(|error| {
            Diagnostic::about_file("--jobs", format!("cannot start so many jobs: {error}")).help("ask for fewer")
        })?;
        let summary = pool.install(|| batch.run(|| progress.inc(1)));
        progress.finish_and_clear();
        let summary = summary?;
        let unchanged = summary.records.len() - summary.graded;
        self.output.conclude(&summary, gradebook, &format!("{} graded, {unchanged} unchanged", summary.graded))
    }
}

impl Merge {
    pub fn run(self) -> Outcome {
        let gradebook = self.output.gradebook.as_deref().map(Gradebook::open).transpose()?;
        self.output.conclude(
            &batch::merge(&self.shards, &self.output.out)?,
            gradebook,
            &format!("from {}", count(self.shards.len(), "shard")),
        )
    }
}

impl Output {
    fn conclude(&self, summary: &Summary, gradebook: Option<Gradebook>, origin: &str) -> Outcome {
        let filled = gradebook.map(|sheet| sheet.fill(summary, self.column.as_deref(), self.scale)).transpose()?;
        filled.iter().try_for_each(|filled| write_atomically(&self.out.join("gradebook.csv"), &filled.bytes))?;
        let Summary { manifest, records, moved, .. } = summary;
        let mut lines = vec![format!("{}: {}, {origin}.", manifest.assignment, count(records.len(), "submission"))];
        let points = |score: Option<Points>| score.map_or("none".to_owned(), |score| score.to_string());
        let moved = moved.iter().map(|(at, old)| {
            format!("{}: {} -> {}", records[*at].student.name, points(*old), points(records[*at].score()))
        });
        let flagged = records.iter().filter_map(|record| Some(format!("{}: {}", record.student.name, record.flag()?)));
        let remarks = filled.as_ref().map(|filled| filled.remarks.clone()).unwrap_or_default();
        for (heading, items) in [
            ("Scores that moved:", moved.collect()),
            ("Flagged for a person:", flagged.collect()),
            ("Gradebook:", remarks),
        ] {
            lines.extend((!items.is_empty()).then(|| heading.to_owned()));
            lines.extend(items.iter().map(|item: &String| format!("  {}", item.replace('\n', " "))));
        }
        let sheet = if filled.is_some() { "gradebook.csv, " } else { "" };
        lines.push(format!(
            "In {}: grades.csv, {sheet}report.html, and each student's file in feedback.",
            self.out.display()
        ));
        console::line(lines.join("\n"))?;
        match records.iter().filter(|record| record.standing == Standing::Error).count() {
            0 => Ok(Verdict::Passed),
            failed => {
                Err(Diagnostic::about_file("batch", format!("the grader failed on {}", count(failed, "submission")))
                    .help("they have no score; run it again to retry them"))
            }
        }
    }
}
