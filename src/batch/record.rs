//! What is stored about one submission.

use serde::{Deserialize, Serialize};

use super::layout::Platform;
use crate::course::Points;
use crate::files::digest;
use crate::report::Report;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Student {
    /// The name of this student's files in the output.
    pub key: String,
    pub name: String,
    pub id: String,
    pub platform: Platform,
    pub is_late: bool,
    /// For each person behind the submission, the ids and names by which a gradebook may know them.
    pub members: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub section: String,
    /// Canvas's number for a file of the submission, without which it takes no feedback.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub attachment: String,
    /// What else `id` may be, where the download's name for it can be read in more than one way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_ids: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    #[serde(default)]
    pub format: Option<i64>,
    pub student: Student,
    pub standing: Standing,
    /// Why a person should look, if one should.
    pub note: String,
    /// Changes with the submission, the assignment or the grader.
    pub fingerprint: String,
    /// Changes with the submission alone. Early results have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// The start of the file that was graded.
    pub source: String,
    /// With hidden tests in full.
    pub report: Option<Report>,
}

/// Any but `Graded` keeps a row out of the gradebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Graded,
    /// No file fits, so it scores 0.
    Missing,
    /// The same, for a file that is not text or is too large.
    Unreadable,
    /// The file is the starter, or defines nothing that is asked for.
    Unrelated,
    /// Several files could be the one, so there is no score.
    Ambiguous,
    /// It needs something that the grader lacks, so its score may be too low.
    Unsupported,
    /// A question waits for a person.
    Unmarked,
    /// The grader failed, so there is no score.
    Error,
}

impl Standing {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Student {
    /// The name as the download has it, without what tells it from a namesake's.
    pub fn own_name(&self) -> &str {
        self.members.first().and_then(|names| names.first()).unwrap_or(&self.name)
    }

    /// The same from run to run, even if a namesake appears.
    pub fn identity(&self) -> String {
        // Gradescope numbers submissions, not students.
        let mark = match self.platform {
            Platform::Gradescope => "",
            _ if self.id.is_empty() => &self.section,
            _ => &self.id,
        };
        let names = self.members.iter().filter_map(|names| names.first());
        names.fold(mark.to_owned(), |identity, name| format!("{identity}/{name}"))
    }
}

/// Short enough for a cell, and never taken for a number by a spreadsheet.
pub fn version_of(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    format!("v{}", &digest(parts)[..10])
}

impl Record {
    pub fn score(&self) -> Option<Points> {
        self.report.as_ref().map(|report| report.score)
    }

    pub fn flag(&self) -> Option<&str> {
        (self.standing != Standing::Graded).then_some(&self.note)
    }

    pub fn version(&self) -> String {
        self.version.clone().unwrap_or_else(|| version_of([&self.source]))
    }

    pub fn add_note(&mut self, note: &str) {
        self.note = if self.note.is_empty() { note.to_owned() } else { format!("{}; {note}", self.note) };
    }
}
