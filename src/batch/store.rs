//! The output folder of `batch` and `merge`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Record, Shard};
use crate::course::{Points, check_format};
use crate::files::{io_error, sweep_drafts, write_atomically};
use crate::report::{Entry, class_page, plain_text};
use crate::syntax::{Diagnostic, listing, visible};

/// `batch.json`, which is written last, and so marks a run that is complete.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    #[serde(default)]
    pub format: Option<i64>,
    pub assignment: String,
    pub title: String,
    pub questions: Vec<String>,
    pub max_score: Points,
    /// Digests of the assignment with the grader, and of the list of all students. Shards must agree on both.
    pub exam: String,
    pub roster: String,
    pub shard: Shard,
    /// By each student's key.
    pub scores: BTreeMap<String, Option<Points>>,
}

pub struct Summary {
    pub manifest: Manifest,
    pub records: Vec<Record>,
    /// How many were graded in this run, and not taken over from an earlier one.
    pub graded: usize,
    /// Each student whose score differs from the last complete run's, with the old score.
    pub moved: Vec<(usize, Option<Points>)>,
}

pub struct Store<'a> {
    folder: &'a Path,
    previous: Option<Manifest>,
}

const MANIFEST: &str = "batch.json";

/// `None` if the file is absent or damaged. A newer format is an error, so that it is not overwritten.
fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Diagnostic> {
    #[derive(Deserialize)]
    struct Versioned {
        format: Option<i64>,
    }
    let Ok(bytes) = fs::read(path) else { return Ok(None) };
    check_format(
        &path.display().to_string(),
        serde_json::from_slice::<Versioned>(&bytes).ok().and_then(|file| file.format),
    )?;
    Ok(serde_json::from_slice(&bytes).ok())
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), Diagnostic> {
    write_atomically(path, serde_json::to_vec(value).map_err(|error| io_error("write", path, error))?)
}

impl<'a> Store<'a> {
    pub fn open(folder: &'a Path, manifest: &Manifest) -> Result<Store<'a>, Diagnostic> {
        let previous: Option<Manifest> = read_json(&folder.join(MANIFEST))?;
        if let Some(other) = previous.as_ref().filter(|previous| previous.assignment != manifest.assignment) {
            let message = format!("this folder holds the results of `{}`", other.assignment);
            return Err(Diagnostic::about_file(&folder.display().to_string(), message)
                .help("give each assignment its own `--out`"));
        }
        ["", "results", "feedback"].iter().for_each(|part| sweep_drafts(&folder.join(part)));
        Ok(Store { folder, previous })
    }

    fn result_path(&self, key: &str) -> PathBuf {
        self.folder.join("results").join(format!("{key}.json"))
    }

    fn feedback_path(&self, key: &str) -> PathBuf {
        self.folder.join("feedback").join(format!("{key}.txt"))
    }

    pub fn stored(&self, key: &str) -> Result<Option<Record>, Diagnostic> {
        Ok(read_json(&self.result_path(key))?.filter(|_| self.feedback_path(key).is_file()))
    }

    /// The feedback goes first, so that a result on disk always has its own.
    pub fn save(&self, record: &Record) -> Result<(), Diagnostic> {
        let feedback = match &record.report {
            Some(report) => plain_text(&report.clone().concealed()),
            None => format!("This has not been graded yet: {}.\n", visible(&record.note)),
        };
        write_atomically(&self.feedback_path(&record.student.key), feedback)?;
        write_json(&self.result_path(&record.student.key), record)
    }

    pub fn finish(self, mut manifest: Manifest, records: Vec<Record>, graded: usize) -> Result<Summary, Diagnostic> {
        let entries = records.iter().map(|record| Entry {
            student: &record.student.name,
            is_late: record.student.is_late,
            flag: record.flag(),
            source: &record.source,
            report: record.report.as_ref(),
        });
        let grades_path = self.folder.join("grades.csv");
        write_atomically(
            &grades_path,
            grades(&manifest, &records).map_err(|error| io_error("write", &grades_path, error))?,
        )?;
        write_atomically(
            &self.folder.join("report.html"),
            class_page(&format!("{}: {}", manifest.assignment, manifest.title), &entries.collect::<Vec<_>>())?,
        )?;
        manifest.scores = records.iter().map(|record| (record.student.key.clone(), record.score())).collect();
        write_json(&self.folder.join(MANIFEST), &manifest)?;
        let old_scores = self.previous.map(|previous| previous.scores).unwrap_or_default();
        let moved = records.iter().enumerate().filter_map(|(at, record)| {
            old_scores.get(&record.student.key).filter(|old| **old != record.score()).map(|old| (at, *old))
        });
        Ok(Summary { manifest, moved: moved.collect(), records, graded })
    }
}

fn grades(manifest: &Manifest, records: &[Record]) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mut sheet = csv::Writer::from_writer(Vec::new());
    let fixed = ["student", "score", "max_score", "id", "late", "status", "file", "note"];
    // A question called `score` must not pass for that column.
    let questions = manifest
        .questions
        .iter()
        .map(|name| if fixed.contains(&&**name) { format!("question {name}") } else { as_text(name) });
    sheet.write_record(fixed.map(String::from).into_iter().chain(questions))?;
    for record in records {
        let (student, report) = (&record.student, record.report.as_ref());
        let points = |points: Option<Points>| points.map(|points| points.to_string()).unwrap_or_default();
        let file = report.filter(|_| record.standing != super::Standing::Missing).map_or("", |report| &report.file);
        let late = if student.is_late { "late" } else { "" };
        let cells = [
            &*student.name,
            &points(record.score()),
            &manifest.max_score.to_string(),
            &student.id,
            late,
            &record.standing.name(),
            file,
            &record.note,
        ];
        let questions = (0..manifest.questions.len())
            .map(|at| points(report.and_then(|report| Some(report.questions.get(at)?.score))));
        sheet.write_record(cells.map(as_text).into_iter().chain(questions))?;
    }
    Ok(sheet.into_inner()?)
}

/// Keeps a spreadsheet from taking a cell for a formula.
pub fn as_text(cell: &str) -> String {
    let cell = visible(cell).replace(['\n', '\t'], " ");
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell }
}

/// Joins the shards of one run into what a single run would have written.
pub fn merge(shards: &[PathBuf], out: &Path) -> Result<Summary, Diagnostic> {
    let fault = |folder: &Path, message: String, help: &str| {
        Diagnostic::about_file(&folder.display().to_string(), message).help(help)
    };
    let (mut manifests, mut records) = (BTreeMap::<usize, Manifest>::new(), Vec::new());
    for folder in shards {
        let incomplete =
            || fault(folder, "this is not the output of a `batch` that ran to its end".into(), "run that shard again");
        let manifest: Manifest = read_json(&folder.join(MANIFEST))?.ok_or_else(incomplete)?;
        if manifests.values().any(|other| {
            (&other.exam, &other.roster, other.shard.count) != (&manifest.exam, &manifest.roster, manifest.shard.count)
        }) {
            return Err(fault(
                folder,
                "this shard is not from the same run as the others".into(),
                "use one grader, assignment, download and N for all",
            ));
        }
        for key in manifest.scores.keys() {
            let record: Option<Record> = read_json(&Store { folder, previous: None }.result_path(key))?;
            records.push(
                record
                    .filter(|record| record.student.key == *key && !key.contains(['/', '\\']))
                    .ok_or_else(incomplete)?,
            );
        }
        if let Some(twin) = manifests.insert(manifest.shard.index, manifest) {
            return Err(fault(
                folder,
                format!("shard {}/{} is given twice", twin.shard.index, twin.shard.count),
                "give each shard once",
            ));
        }
    }
    let first = manifests
        .values()
        .next()
        .ok_or_else(|| fault(out, "there is nothing to merge".into(), "name the shards' folders"))?;
    let missing: Vec<String> = (1..=first.shard.count)
        .filter(|index| !manifests.contains_key(index))
        .take(20)
        .map(|index| format!("{index}/{}", first.shard.count))
        .collect();
    if !missing.is_empty() {
        return Err(fault(
            out,
            format!("a shard is missing: {}", listing(missing)),
            "run it, and give its folder with the others",
        ));
    }
    records.sort_by(|one, other| one.student.key.cmp(&other.student.key));
    let store = Store::open(out, first)?;
    records.iter().try_for_each(|record| store.save(record))?;
    store.finish(Manifest { shard: Shard::WHOLE, ..first.clone() }, records, 0)
}
