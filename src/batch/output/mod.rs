//! Turns stored results and adjustments into `grades.csv`, `report.html`, the gradebook and each student's feedback.
//! All are made afresh on each run, so that they cannot disagree.

mod folder;
mod sheets;
mod upload;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use rayon::prelude::*;

use self::folder::{Folder, GRADEBOOK};
use self::upload::Upload;
use super::adjustments::HandMark;
use super::gradebook::{Gradebook, SheetRequest};
use super::record::Student;
use super::store::{Manifest, ResultStore};
use super::{Reason, Record, Shard, Standing, adjustments};
use crate::course::Points;
use crate::files::io_error;
use crate::report::{AdjustmentRow, Class, ClassEntry, class_page, comments, plain_text};
use crate::syntax::{Diagnostic, count, visible};

const GRADES: &str = "grades.csv";
const UPLOAD: &str = "feedback.zip";

pub struct OutputRequest<'a> {
    pub out: &'a Path,
    /// Without a file, the adjustments of the shards or of the last run hold.
    pub adjust: Option<&'a Path>,
    pub sheet: Option<SheetRequest<'a>>,
}

pub struct OutputWriter<'a> {
    pub store: ResultStore<'a>,
    manifest: Manifest,
    previous: Option<Manifest>,
    gradebook: Option<Gradebook>,
    notices: Vec<String>,
    dropped: Vec<String>,
}

pub struct Summary {
    pub manifest: Manifest,
    pub records: Vec<Record>,
    /// Each student whose score differs from the last run's is here, with the old score.
    pub moved: Vec<(usize, Option<Points>)>,
    /// These lists are notices for the TA.
    pub dropped: Vec<String>,
    pub on_choices: Vec<String>,
    pub on_adjustments: Vec<String>,
    pub on_gradebook: Vec<String>,
    pub on_files: Vec<String>,
    pub written: Vec<&'static str>,
}

impl<'a> OutputWriter<'a> {
    /// Reads and checks all that the TA gave. `everyone` is the whole class, even for a shard.
    pub fn open(
        request: OutputRequest<'a>,
        mut manifest: Manifest,
        everyone: &[&Student],
    ) -> Result<OutputWriter<'a>, Diagnostic> {
        let store = ResultStore { folder: request.out };
        let previous = store.reopen(&manifest.assignment)?;
        let kept = previous.as_ref().map_or(&[][..], |previous| &previous.adjustments);
        let of_shards = std::mem::take(&mut manifest.adjustments);
        let (mut marks, mut notices) = match request.adjust {
            Some(path) => adjustments::read(path, &manifest, everyone)?,
            None if of_shards.is_empty() && !kept.is_empty() => {
                let kept_count = count(kept.len(), "adjustment");
                (kept.to_vec(), vec![format!("{kept_count} kept from the last run: `--adjust` replaces them all")])
            }
            None => (of_shards.clone(), Vec::new()),
        };
        adjustments::inherit(&mut marks, &of_shards);
        adjustments::inherit(&mut marks, kept);
        manifest.adjustments = marks;
        notices.extend(adjustments::rebind(&mut manifest, everyone));
        // A new adjustment was written about the results that the TA had, which this run may replace.
        let keys: HashMap<String, &str> = everyone.iter().map(|student| (student.identity(), &*student.key)).collect();
        for mark in manifest.adjustments.iter_mut().filter(|mark| mark.made_for().is_none()) {
            let seen = keys.get(&mark.identity).map(|key| store.stored(key)).transpose()?.flatten();
            mark.first_met = seen.map(|record| record.version());
        }
        manifest.students = everyone.iter().map(|student| (student.identity(), student.name.clone())).collect();
        let gradebook = request.sheet.map(|sheet| Gradebook::open(&sheet, &manifest, everyone)).transpose()?;
        let had_teams = previous.as_ref().is_some_and(|previous| previous.has_teams);
        manifest.has_teams = gradebook.as_ref().map_or(had_teams, Gradebook::has_teams);
        let dropped = previous.iter().flat_map(|last| dropped(last, everyone)).collect();
        Ok(OutputWriter { store, manifest, previous, gradebook, notices, dropped })
    }

    /// `records` are in order of key, and have been stored.
    pub fn publish(mut self, mut records: Vec<Record>) -> Result<Summary, Diagnostic> {
        let versions: HashMap<String, String> =
            records.iter().map(|record| (record.student.identity(), record.version())).collect();
        for mark in self.manifest.adjustments.iter_mut().filter(|mark| mark.made_for().is_none()) {
            mark.first_met = versions.get(&mark.identity).cloned();
        }
        let OutputWriter { store, mut manifest, previous, gradebook, mut notices, dropped } = self;
        let noted = records.iter().filter(|record| record.flag().is_none() && !record.note.is_empty());
        let on_choices = noted.map(|record| format!("{}: {}", record.student.name, record.note)).collect();
        let by_identity = adjustments::by_identity(&manifest.adjustments);
        let in_force = |record: &Record| -> Vec<&HandMark> {
            let own = by_identity.get(&*record.student.identity()).into_iter().flatten().copied();
            own.filter(|mark| mark.adjustment.question.iter().all(|name| manifest.questions.contains(name))).collect()
        };
        let marks: Vec<Vec<&HandMark>> = records.iter().map(in_force).collect();
        notices.extend(
            records.iter_mut().zip(&marks).flat_map(|(record, own)| adjustments::apply(record, own, &manifest)),
        );

        let feedback: Vec<String> = records.par_iter().zip(&marks).map(|(record, own)| feedback(record, own)).collect();
        let upload = match manifest.shard {
            Shard::WHOLE => Upload::of(&records, &feedback, gradebook.as_ref(), manifest.has_teams),
            _ => Upload::default(),
        };
        let filled = gradebook.map(|sheet| sheet.fill(&records));
        let cannot_make = |name: &str, error| io_error("write", &store.folder.join(name), error);
        let grades = sheets::grades(&manifest, &records).map_err(|error| cannot_make(GRADES, error))?;
        let mut folder = Folder::new(store.folder, previous.as_ref());
        let keeps_gradebook = filled.is_none() && folder.last_wrote(GRADES, &grades) && folder.keep(GRADEBOOK);
        let files = [
            (GRADES, Some(grades)),
            (GRADEBOOK, filled.as_ref().map(|filled| filled.bytes.clone())),
            ("report.html", Some(page(&manifest, &records, &marks)?.into_bytes())),
            ("files.csv", sheets::files(&manifest).map_err(|error| cannot_make("files.csv", error))?),
            (UPLOAD, upload.zip().map_err(|error| cannot_make(UPLOAD, error.into()))?),
        ];

        // What is stale goes first, since a new name may differ from an old one only in case.
        let known = previous.iter().flat_map(|previous| previous.scores.keys().cloned());
        for key in store.keep_only(&records)?.into_iter().chain(known) {
            if records.binary_search_by(|record| record.student.key.cmp(&key)).is_err() && !key.contains(['/', '\\']) {
                folder.remove_feedback(&key)?;
            }
        }
        folder.write_feedback(records.iter().map(|record| &*record.student.key).zip(&feedback).collect())?;
        for (name, contents) in &files {
            match contents {
                Some(contents) => folder.write(name, contents)?,
                None if *name == GRADEBOOK && keeps_gradebook => {}
                None => folder.withdraw(name)?,
            }
        }

        let old_scores = previous.as_ref().map(|previous| &previous.scores);
        let moved = records.iter().enumerate().filter_map(|(at, record)| {
            old_scores?.get(&record.student.key).filter(|old| **old != record.score()).map(|old| (at, *old))
        });
        let (moved, Folder { written, remarks: on_folder, .. }) = (moved.collect(), folder);
        manifest.scores = records.iter().map(|record| (record.student.key.clone(), record.score())).collect();
        manifest.written = Some(written);
        store.finish(&manifest)?;
        Ok(Summary {
            dropped,
            manifest,
            records,
            moved,
            on_choices,
            on_adjustments: notices,
            on_gradebook: filled.map(|filled| filled.remarks).unwrap_or_default(),
            on_files: [upload.remarks, on_folder].concat(),
            written: files.iter().filter(|(_, contents)| contents.is_some()).map(|(name, _)| *name).collect(),
        })
    }
}

/// Names the students of the last run whom this one does not have.
fn dropped(last: &Manifest, everyone: &[&Student]) -> Vec<String> {
    // A student with no id may have been moved to another section, which changes their identity.
    let known: HashSet<String> = everyone
        .iter()
        .flat_map(|own| [own.identity()].into_iter().chain(own.id.is_empty().then(|| own.name.clone())))
        .collect();
    let gone = last.students.iter().filter(|(identity, name)| !known.contains(*identity) && !known.contains(*name));
    // Earlier releases kept only the keys.
    let keys = last.scores.keys().filter(|key| last.students.is_empty() && everyone.iter().all(|own| own.key != **key));
    let mut gone: Vec<&str> = gone.map(|(_, name)| name).chain(keys).map(String::as_str).collect();
    gone.sort();
    Vec::from_iter((!gone.is_empty()).then(|| format!("{}: {}", count(gone.len(), "submission"), gone.join("; "))))
}

fn feedback(record: &Record, marks: &[&HandMark]) -> String {
    match &record.report {
        Some(report) if matches!(record.standing, Standing::Graded | Standing::Unmarked) => {
            plain_text(&report.clone().concealed())
        }
        Some(report) => {
            plain_text(&report.clone().concealed()) + "This mark is not final: a person has yet to look at it.\n"
        }
        None => {
            let comments = comments(marks.iter().map(|mark| &mark.adjustment));
            format!("This has not been graded yet: {}.\n{comments}", visible(&record.note))
        }
    }
}

fn page(manifest: &Manifest, records: &[Record], marks: &[Vec<&HandMark>]) -> Result<String, Diagnostic> {
    fn made(mark: &HandMark) -> AdjustmentRow<'_> {
        AdjustmentRow {
            student: &mark.student,
            adjustment: &mark.adjustment,
            submission: mark.made_for().unwrap_or_default(),
        }
    }
    let mut bearers = HashMap::<&str, usize>::new();
    records.iter().for_each(|record| *bearers.entry(&record.student.name).or_default() += 1);
    let entries = records.iter().zip(marks).map(|(record, own)| ClassEntry {
        student: &record.student.name,
        handle: if bearers[&*record.student.name] == 1 { &record.student.name } else { &record.student.key },
        identity: record.student.identity(),
        version: record.version(),
        is_late: record.student.is_late,
        flag: record.flag(),
        is_unmarked: record.standing == Standing::Unmarked,
        source: &record.source,
        report: record.report.as_ref(),
        adjustments: own.iter().copied().map(made).collect(),
    });
    let elsewhere = manifest
        .adjustments
        .iter()
        .filter(|mark| manifest.shard != Shard::WHOLE && !bearers.contains_key(&*mark.student));
    let passed_over = manifest.files.iter().filter(|file| file.passed_over == Some(Reason::Unclaimed));
    class_page(&Class {
        title: format!("{}: {}", manifest.assignment, manifest.title),
        questions: manifest.questions.iter().map(String::as_str).zip(manifest.points.iter().copied()).collect(),
        max_score: manifest.max_score,
        entries: entries.collect(),
        other_adjustments: elsewhere.map(made).collect(),
        unclaimed: passed_over.map(|file| &*file.path).collect(),
    })
}
