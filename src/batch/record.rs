//! What is stored about one submission.

use serde::{Deserialize, Serialize};

use super::platform::Platform;
use crate::course::Points;
use crate::grade::Report;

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
    /// The start of the file that was graded.
    pub source: String,
    /// With hidden tests in full.
    pub report: Option<Report>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Graded,
    /// It scores 0 in `grades.csv`, and is left out of a gradebook until a person has looked.
    Missing,
    /// The same, for a file that is not text or is too large.
    Unreadable,
    /// Several files could be the one, so there is no score.
    Ambiguous,
    /// It needs something that the grader lacks, so its score may be too low.
    Unsupported,
    /// The grader failed, so there is no score.
    Error,
}

impl Standing {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Record {
    pub fn score(&self) -> Option<Points> {
        self.report.as_ref().map(|report| report.score)
    }

    pub fn flag(&self) -> Option<&str> {
        (self.standing != Standing::Graded).then_some(&self.note)
    }
}
