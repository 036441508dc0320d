//! What is stored about one submission.

use serde::{Deserialize, Serialize};

use super::layout::Platform;
use crate::course::Points;
use crate::files::digest;
use crate::report::{HandedFile, Report};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Student {
    /// The student's files in the output have this name.
    pub key: String,
    pub name: String,
    pub id: String,
    pub platform: Platform,
    pub is_late: bool,
    /// Each person behind the submission has a list of the ids and names that a gradebook may use.
    pub members: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub section: String,
    /// Canvas takes feedback only with its number for a file of the submission.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub attachment: String,
    /// A file's name may have several readings, which give these other ids.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_ids: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    #[serde(default)]
    pub format: Option<i64>,
    pub student: Student,
    pub standing: Standing,
    /// The note says why a person should look, if one should.
    pub note: String,
    /// The fingerprint changes with the submission, the assignment or the grader.
    pub fingerprint: String,
    /// The version changes with the submission alone. Early results have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    pub source: String,
    pub report: Option<Report>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<HandedFile>,
}

/// Whether a mark can be trusted. Any standing but `Graded` keeps it out of the gradebook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Graded,
    /// No file fits, so it scores 0.
    Missing,
    /// The file is not text or is too large, so it scores 0.
    Unreadable,
    /// The file is the starter, or defines nothing that is asked for.
    Unrelated,
    /// Several files could be the one, so there is no score.
    Ambiguous,
    /// The work needs an unsupported feature, so its score may be too low.
    Unsupported,
    /// A question waits for a person.
    Unmarked,
    /// A mark by hand is above the maximum, or the work or its tests have changed since it was given.
    Review,
    /// The grader failed, so there is no score.
    Error,
}

impl Standing {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Tells a marker in the class report what clears the flag.
    pub fn remedy(self) -> &'static str {
        match self {
            Standing::Graded => "",
            Standing::Missing | Standing::Unreadable | Standing::Unrelated => {
                "To clear this, give the total 0 or more points, or mark every question that fails."
            }
            Standing::Ambiguous => {
                "To clear this, remove the wrong files from the download and run again, or mark every question."
            }
            Standing::Unsupported => "To clear this, mark every question whose tests could not be run.",
            Standing::Unmarked => "To clear this, mark every question that waits for a person.",
            Standing::Review => {
                "To clear this, change the student's mark, or confirm it with the button below that mark."
            }
            Standing::Error => "To clear this, run the batch again, or mark every question.",
        }
    }
}

impl Student {
    /// The name as the download has it, with no id or section added.
    pub fn own_name(&self) -> &str {
        self.members.first().and_then(|names| names.first()).unwrap_or(&self.name)
    }

    /// A key that stays the same from run to run, even if a namesake appears.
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

/// The `v` keeps a spreadsheet from taking the digest for a number.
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
