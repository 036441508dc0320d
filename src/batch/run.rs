//! Grades the submissions side by side, by the same path as `check`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::adjustments::Given;
use super::output::{OutputRequest, OutputWriter, Summary};
use super::pick::Pick;
use super::record::Student;
use super::roster::{HandIn, Roster};
use super::store::Manifest;
use super::{DownloadLayout, Record, Shard, Standing, copies};
use crate::course::{Assignment, FORMAT};
use crate::files::digest;
use crate::grade::Grader;
use crate::report::Report;
use crate::runner::Submission;
use crate::syntax::{Diagnostic, clip};

/// The staff's report shows this much of each file.
const SHOWN_SOURCE: usize = 30_000;

pub struct Batch<'a> {
    grader: &'a Grader,
    output: OutputWriter<'a>,
    handins: Vec<HandIn>,
    /// This digests everything but the submission that a report depends on.
    context: String,
}

impl<'a> Batch<'a> {
    /// Whatever is wrong with the download, the adjustments or the sheet is found here, before anything is graded.
    pub fn prepare(
        grader: &'a Grader,
        sources: &[PathBuf],
        layout: Option<DownloadLayout>,
        shard: Shard,
        request: OutputRequest<'a>,
    ) -> Result<Batch<'a>, Diagnostic> {
        let assignment = &grader.assignment;
        let toolchain = grader.runners.check_tools(assignment)?;
        let Roster { layout, handins, files } = Roster::read(sources, request.out, layout, assignment)?;
        let manifest = Manifest {
            format: Some(FORMAT.into()),
            assignment: assignment.name.clone(),
            title: assignment.title.clone(),
            questions: assignment.questions.iter().map(|question| question.name.clone()).collect(),
            points: assignment.questions.iter().map(|question| question.points).collect(),
            max_score: assignment.max_score(),
            exam: digest([env!("GRADER_FINGERPRINT"), &assignment.fingerprint(&grader.key)]),
            roster: digest(handins.iter().map(|handin| &handin.student.key)),
            shard,
            layout: Some(layout),
            files,
            ..Manifest::default()
        };
        let context = digest([&manifest.exam, &toolchain]);
        let everyone: Vec<&Student> = handins.iter().map(|handin| &handin.student).collect();
        let output = OutputWriter::open(request, manifest, Given::default(), &everyone)?;
        let handins = handins.into_iter().skip(shard.index - 1).step_by(shard.count).collect();
        Ok(Batch { grader, output, handins, context })
    }

    pub fn submissions(&self) -> usize {
        self.handins.len()
    }

    /// Stores each result as soon as it is known, so that a killed run can resume. Also counts those graded afresh.
    pub fn run(self, on_progress: impl Fn() + Sync) -> Result<(Summary, usize), Diagnostic> {
        let results =
            self.handins.par_iter().with_max_len(4).map(|handin| self.result_for(handin).inspect(|_| on_progress()));
        let (records, were_graded): (Vec<Record>, Vec<bool>) = results.collect::<Result<_, _>>()?;
        Ok((self.output.publish(records)?, were_graded.into_iter().filter(|was_graded| *was_graded).count()))
    }

    /// Gives the record, and whether it was graded afresh.
    fn result_for(&self, handin: &HandIn) -> Result<(Record, bool), Diagnostic> {
        let assignment = &self.grader.assignment;
        let pick = Pick::of(handin, assignment);
        let fingerprint = digest([&self.context, &format!("{:?}", pick.submission)]);
        let stored = self.output.store.stored(&handin.student.key)?;
        // What failed or was unsupported may work now, though nothing that the fingerprint covers has changed.
        let reusable = stored.as_ref().filter(|stored| {
            stored.fingerprint == fingerprint && !matches!(stored.standing, Standing::Error | Standing::Unsupported)
        });
        let graded = match reusable {
            Some(stored) => Ok(stored.report.clone()),
            None => pick.is_decided().then(|| self.grade(&pick.submission)).transpose(),
        };
        let (standing, note) = match &graded {
            Ok(report) => pick.standing(handin, report.as_ref(), assignment),
            Err(failure) => (Standing::Error, failure.clone()),
        };
        let is_read_by_hand =
            standing != Standing::Graded || assignment.questions.iter().any(|question| question.manual);
        let record = Record {
            files: copies::keep(&pick.others, is_read_by_hand, self.output.store.folder)?,
            format: Some(FORMAT.into()),
            student: handin.student.clone(),
            standing,
            note,
            fingerprint,
            source: pick.submission.text.as_ref().map(|text| clip(text, SHOWN_SOURCE).into_owned()).unwrap_or_default(),
            version: Some(pick.version),
            report: graded.unwrap_or_default(),
        };
        if stored.as_ref() != Some(&record) {
            self.output.store.save(&record)?;
        }
        Ok((record, reusable.is_none()))
    }

    fn grade(&self, submission: &Submission) -> Result<Report, String> {
        let graded = catch_unwind(AssertUnwindSafe(|| self.grader.grade(submission)));
        graded
            .map_err(|_| "the grader crashed on this file")?
            .map_err(|fault| format!("the grader failed: {}", fault.message))
    }
}

/// Lists each student's name and work, for a command that keeps no results.
pub fn submissions(
    sources: &[PathBuf],
    layout: Option<DownloadLayout>,
    assignment: &Assignment,
) -> Result<Vec<(String, Submission)>, Diagnostic> {
    let handins = Roster::read(sources, Path::new(""), layout, assignment)?.handins;
    Ok(handins.iter().map(|handin| (handin.student.name.clone(), Pick::of(handin, assignment).submission)).collect())
}
