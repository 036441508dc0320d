//! The results that a rerun and `merge` work from. They hold the tests' marks, before any adjustment.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::adjustments::HandMark;
use super::gradebook::SheetRequest;
use super::roster::FileFate;
use super::{Record, Shard};
use crate::course::{Points, check_format};
use crate::files::{entries, io_error, remove, sweep_drafts, write_atomically};
use crate::syntax::Diagnostic;

/// `batch.json`, which is written last, so that it marks a complete run. Early ones end at `scores`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    #[serde(default)]
    pub format: Option<i64>,
    pub assignment: String,
    pub title: String,
    pub questions: Vec<String>,
    pub max_score: Points,
    /// `exam` digests the assignment and the grader, and `roster` the list of students. Shards must agree on both.
    pub exam: String,
    pub roster: String,
    pub shard: Shard,
    /// Scores are as adjusted, by each student's key.
    pub scores: BTreeMap<String, Option<Points>>,
    #[serde(default)]
    pub points: Vec<Points>,
    #[serde(default)]
    pub layout: Option<String>,
    /// `files` and `adjustments` cover the whole class, even in a shard.
    #[serde(default)]
    pub files: Vec<FileFate>,
    #[serde(default)]
    pub adjustments: Vec<HandMark>,
    /// Later changes have replaced these adjustments.
    #[serde(default)]
    pub replaced: Vec<HandMark>,
    /// Each name in the whole class is here by its identity, so that a later run can say who has gone.
    #[serde(default)]
    pub students: BTreeMap<String, String>,
    /// This is the last `--gradebook` that was given, with its options.
    #[serde(default)]
    pub sheet: Option<SheetRequest>,
    /// Whether a sheet has shown that the download is of teams.
    #[serde(default)]
    pub has_teams: bool,
    /// Each file written for people has its digest here, so that a later edit by hand is noticed.
    #[serde(default)]
    pub written: Option<BTreeMap<String, String>>,
}

pub struct ResultStore<'a> {
    pub folder: &'a Path,
}

const MANIFEST: &str = "batch.json";

/// Gives `None` if the file is absent or damaged. A newer format is an error, so that it is not overwritten.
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

impl ResultStore<'_> {
    pub fn manifest(&self) -> Result<Option<Manifest>, Diagnostic> {
        read_json(&self.folder.join(MANIFEST))
    }

    /// Reads the last run's manifest, and refuses a folder that holds another assignment's results.
    pub fn reopen(&self, assignment: &str) -> Result<Option<Manifest>, Diagnostic> {
        let previous = self.manifest()?;
        if let Some(other) = previous.as_ref().filter(|previous| previous.assignment != assignment) {
            let message = format!("this folder holds the results of `{}`", other.assignment);
            return Err(Diagnostic::about_path(self.folder, message).help("give each assignment its own `--out`"));
        }
        let path = self.folder.join(MANIFEST);
        if previous.is_none() && path.is_file() {
            let help = "it may hold marks that were given by hand. Restore it; or move it away, and give every file of adjustments again";
            return Err(Diagnostic::about_path(&path, "this file is damaged, so nothing was changed").help(help));
        }
        ["", "results", "results/files", "feedback"].iter().for_each(|part| sweep_drafts(&self.folder.join(part)));
        Ok(previous)
    }

    pub fn finish(&self, manifest: &Manifest) -> Result<(), Diagnostic> {
        write_json(&self.folder.join(MANIFEST), manifest)
    }

    fn result_path(&self, key: &str) -> PathBuf {
        self.folder.join("results").join(format!("{key}.json"))
    }

    pub fn stored(&self, key: &str) -> Result<Option<Record>, Diagnostic> {
        let record: Option<Record> = read_json(&self.result_path(key))?;
        Ok(record.filter(|record| record.student.key == key && !key.contains(['/', '\\'])))
    }

    pub fn save(&self, record: &Record) -> Result<(), Diagnostic> {
        write_json(&self.result_path(&record.student.key), record)
    }

    /// Removes the results of everyone but `records`, and gives their keys. Files that are not results stay.
    pub fn keep_only(&self, records: &[Record]) -> Result<Vec<String>, Diagnostic> {
        let current: HashSet<&str> = records.iter().map(|record| &*record.student.key).collect();
        let files = entries(&self.folder.join("results"));
        let keys = files.filter_map(|file| Some(file.file_name()?.to_str()?.strip_suffix(".json")?.to_owned()));
        let is_stale = |key: &String| !current.contains(&**key) && matches!(self.stored(key), Ok(Some(_)));
        let stale: Vec<String> = keys.filter(is_stale).collect();
        stale.iter().try_for_each(|key| remove(&self.result_path(key)))?;
        Ok(stale)
    }
}
