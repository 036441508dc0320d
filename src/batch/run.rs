//! Grades the submissions side by side, by the same path as `check`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::str::FromStr;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::download::{self, unpack};
use super::roster::{Handin, roster};
use super::store::{Manifest, Store, Summary};
use super::{Record, Standing};
use crate::course::{FORMAT, Language};
use crate::files::digest;
use crate::grade::{Grader, MAX_SUBMISSION, Submission};
use crate::locate::{Candidate, NoChoice, choose};
use crate::syntax::{Diagnostic, clip, listing};

/// How much of each file the staff's report shows.
const SHOWN_SOURCE: usize = 30_000;

/// Part `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, &'static str> {
        let shard = text
            .split_once('/')
            .and_then(|(index, count)| Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? }));
        shard.filter(|shard| (1..=shard.count).contains(&shard.index)).ok_or("write I/N, where I is from 1 to N")
    }
}

pub struct Batch<'a> {
    grader: &'a Grader,
    store: Store<'a>,
    handins: Vec<Handin>,
    manifest: Manifest,
    /// Everything but the submission that a result depends on.
    context: String,
}

impl<'a> Batch<'a> {
    pub fn prepare(grader: &'a Grader, source: &Path, out: &'a Path, shard: Shard) -> Result<Batch<'a>, Diagnostic> {
        let assignment = &grader.assignment;
        let toolchain =
            if assignment.language == Language::Rust { grader.sandbox()?.identity() } else { String::new() };
        let everyone = roster(download::list(source, out)?, assignment)?;
        if everyone.is_empty() {
            return Err(Diagnostic::about_file(&source.display().to_string(), "there are no submissions in this")
                .help("check the path"));
        }
        let given: Vec<&str> = assignment.given.iter().map(|(_, program)| program.source.text()).collect();
        let exam =
            format!("{:?}", (&assignment.title, assignment.language, given, &assignment.questions, grader.key()));
        let manifest = Manifest {
            format: Some(FORMAT.into()),
            assignment: assignment.name.clone(),
            title: assignment.title.clone(),
            questions: assignment.questions.iter().map(|question| question.name.clone()).collect(),
            max_score: assignment.max_score(),
            exam: digest([env!("GRADER_FINGERPRINT"), &exam]),
            roster: digest(everyone.iter().map(|handin| &handin.student.key)),
            shard,
            scores: Default::default(),
        };
        let handins = everyone.into_iter().skip(shard.index - 1).step_by(shard.count).collect();
        let store = Store::open(out, &manifest)?;
        Ok(Batch { grader, store, handins, context: digest([&manifest.exam, &toolchain]), manifest })
    }

    pub fn submissions(&self) -> usize {
        self.handins.len()
    }

    /// Each result is stored as soon as it is known, so that a run that is killed can resume.
    pub fn run(self, on_progress: impl Fn() + Sync) -> Result<Summary, Diagnostic> {
        let results =
            self.handins.par_iter().with_max_len(4).map(|handin| self.result_for(handin).inspect(|_| on_progress()));
        let (records, were_graded): (Vec<Record>, Vec<bool>) =
            results.collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        self.store.finish(self.manifest, records, were_graded.into_iter().filter(|was_graded| *was_graded).count())
    }

    /// The record, and whether it had to be made afresh.
    fn result_for(&self, handin: &Handin) -> Result<(Record, bool), Diagnostic> {
        let (submission, standing) = self.pick(handin);
        let fingerprint = digest([&self.context, &format!("{:?}", (&handin.student, &submission))]);
        if let Some(stored) = self
            .store
            .stored(&handin.student.key)?
            .filter(|stored| stored.fingerprint == fingerprint && stored.standing != Standing::Error)
        {
            return Ok((stored, false));
        }
        let note = submission.text.as_ref().err().map(|problem| problem.message.clone()).unwrap_or_default();
        let source = submission.text.as_ref().map(|text| clip(text, SHOWN_SOURCE).into_owned()).unwrap_or_default();
        let mut record = Record {
            format: Some(FORMAT.into()),
            student: handin.student.clone(),
            standing,
            note,
            fingerprint,
            source,
            report: None,
        };
        if standing != Standing::Ambiguous {
            match catch_unwind(AssertUnwindSafe(|| self.grader.grade(&submission))) {
                Ok(Ok(report)) => record.report = Some(report),
                Ok(Err(fault)) => {
                    (record.standing, record.note) = (Standing::Error, format!("the grader failed: {}", fault.message))
                }
                Err(_) => (record.standing, record.note) = (Standing::Error, "the grader crashed on this file".into()),
            }
        }
        let mut tests = record.report.iter().flat_map(|report| &report.questions).flat_map(|question| &question.tests);
        if let Some(test) = tests.find(|test| test.unsupported) {
            (record.standing, record.note) = (Standing::Unsupported, test.mistake.clone());
        }
        self.store.save(&record)?;
        Ok((record, true))
    }

    fn pick(&self, handin: &Handin) -> (Submission, Standing) {
        let (files, troubles) = unpack(&handin.items);
        let candidates: Vec<_> =
            files.into_iter().map(|item| Candidate { name: item.path, place: item.place }).collect();
        let assignment = &self.grader.assignment;
        match choose(&candidates, assignment, |place| place.read(MAX_SUBMISSION).ok()) {
            Ok(Candidate { name, place }) => {
                let submission = Submission::from_bytes(name.clone(), place.read(MAX_SUBMISSION));
                let standing = if submission.text.is_ok() { Standing::Graded } else { Standing::Unreadable };
                (submission, standing)
            }
            Err(problem) => {
                let message = if troubles.is_empty() {
                    problem.to_string()
                } else {
                    format!("{problem}; {}", listing(troubles.iter().take(3)))
                };
                let submission = Submission {
                    name: assignment.file.clone(),
                    text: Err(Diagnostic::about_file(&assignment.file, message)),
                };
                (
                    submission,
                    if matches!(problem, NoChoice::Ambiguous(_)) { Standing::Ambiguous } else { Standing::Missing },
                )
            }
        }
    }
}
