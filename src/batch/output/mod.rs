//! Turns stored results and adjustments into `grades.csv`, `report.html`, the gradebook and each student's feedback.
//! All are made afresh on each run, so that they cannot disagree.

mod folder;
mod inputs;
mod page;
mod sheets;
mod upload;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use self::folder::{Folder, GRADEBOOK};
use self::upload::Upload;
use super::adjustments::{Given, HandMark, History};
use super::gradebook::{Gradebook, SheetRequest};
use super::record::Student;
use super::store::{Manifest, ResultStore};
use super::{Record, Shard, Standing, adjustments, copies};
use crate::course::Points;
use crate::files::io_error;
use crate::report::{comments, plain_text};
use crate::syntax::{Diagnostic, short_listing, visible};

const GRADES: &str = "grades.csv";
const WITHDRAWN: &str = "adjustments.csv";
const UPLOAD: &str = "feedback.zip";

pub struct OutputRequest<'a> {
    pub out: &'a Path,
    /// These are merged with the adjustments of the shards and of the last run.
    pub adjust: &'a [PathBuf],
    /// Without a sheet, that of the last run is filled in again.
    pub sheet: Option<SheetRequest>,
}

pub struct OutputWriter<'a> {
    pub store: ResultStore<'a>,
    manifest: Manifest,
    previous: Option<Manifest>,
    gradebook: Option<Gradebook>,
    /// A sheet that was given in this run has yet to be kept.
    new_sheet: Option<SheetRequest>,
    withdrawn: Vec<HandMark>,
    notices: Vec<String>,
    on_sheet: Vec<String>,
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
        of_shards: Given,
        everyone: &[&Student],
    ) -> Result<OutputWriter<'a>, Diagnostic> {
        let store = ResultStore { folder: request.out };
        let previous = store.reopen(&manifest.assignment)?;
        manifest.students = everyone.iter().map(|student| (student.identity(), student.name.clone())).collect();
        let History { current, replaced, withdrawn, mut notices } =
            inputs::history(request.adjust, of_shards, previous.as_ref(), &manifest, everyone)?;
        (manifest.adjustments, manifest.replaced) = (current, replaced);
        notices.extend(adjustments::unbound(&manifest));
        // A new adjustment was written about the results that the TA had, which this run may replace.
        let keys: HashMap<String, &str> = everyone.iter().map(|student| (student.identity(), &*student.key)).collect();
        for mark in manifest.adjustments.iter_mut().filter(|mark| mark.has_yet_to_meet()) {
            let seen = keys.get(&mark.identity).map(|key| store.stored(key)).transpose()?.flatten();
            seen.iter().for_each(|record| mark.meet(record));
        }
        manifest.sheet = previous.as_ref().and_then(|previous| previous.sheet.clone());
        let (gradebook, on_sheet) = inputs::gradebook(request.sheet.as_ref(), request.out, &manifest, everyone)?;
        let had_teams = previous.as_ref().is_some_and(|previous| previous.has_teams);
        manifest.has_teams = gradebook.as_ref().map_or(had_teams, Gradebook::has_teams);
        let dropped = previous.iter().flat_map(|last| inputs::dropped(last, everyone)).collect();
        Ok(OutputWriter {
            store,
            manifest,
            previous,
            gradebook,
            new_sheet: request.sheet,
            withdrawn,
            notices,
            on_sheet,
            dropped,
        })
    }

    /// `records` are in order of key, and have been stored.
    pub fn publish(self, mut records: Vec<Record>) -> Result<Summary, Diagnostic> {
        let OutputWriter {
            store,
            mut manifest,
            previous,
            gradebook,
            new_sheet,
            withdrawn,
            mut notices,
            on_sheet,
            dropped,
        } = self;
        let graded: HashMap<String, &Record> =
            records.iter().map(|record| (record.student.identity(), record)).collect();
        for mark in &mut manifest.adjustments {
            graded.get(&mark.identity).into_iter().for_each(|record| mark.meet(record));
        }
        if let Some(sheet) = new_sheet {
            manifest.sheet = Some(sheet.keep(store.folder)?);
        }
        let noted = records.iter().filter(|record| record.flag().is_none() && !record.note.is_empty());
        let on_choices = noted.map(|record| format!("{}: {}", record.student.name, record.note)).collect();
        let by_identity = adjustments::by_identity(&manifest.adjustments);
        let in_force = |record: &Record| -> Vec<&HandMark> {
            let own = by_identity.get(&*record.student.identity()).into_iter().flatten().copied();
            own.filter(|mark| {
                !mark.is_removal() && mark.adjustment.question.iter().all(|name| manifest.questions.contains(name))
            })
            .collect()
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
        let page = page::page(&manifest, &records, gradebook.as_ref())?;
        let filled = gradebook.map(|sheet| sheet.fill(&records));
        let cannot_make = |name: &str, error| io_error("write", &store.folder.join(name), error);
        let grades = sheets::grades(&manifest, &records).map_err(|error| cannot_make(GRADES, error))?;
        let mut folder = Folder::new(store.folder, previous.as_ref());
        if !withdrawn.is_empty() {
            let sheet = sheets::adjustments(&withdrawn).map_err(|error| cannot_make(WITHDRAWN, error))?;
            let named =
                short_listing(withdrawn.iter().map(|mark| format!("{} for {}", mark.subject(), mark.student)), 10);
            let copy = folder.set_aside(WITHDRAWN, &sheet)?;
            notices.push(format!(
                "a hand-written file replaces the earlier ones, so the old rows on {named} are withdrawn. They are now in {copy}"
            ));
        }
        let keeps_gradebook = filled.is_none() && folder.last_wrote(GRADES, &grades) && folder.keep(GRADEBOOK);
        let files = [
            (GRADES, Some(grades)),
            (GRADEBOOK, filled.as_ref().map(|filled| filled.bytes.clone())),
            ("report.html", Some(page.into_bytes())),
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
        copies::sweep(&records, store.folder)?;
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
            on_gradebook: on_sheet.into_iter().chain(filled.into_iter().flat_map(|filled| filled.remarks)).collect(),
            on_files: [upload.remarks, on_folder].concat(),
            written: files.iter().filter(|(_, contents)| contents.is_some()).map(|(name, _)| *name).collect(),
        })
    }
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
