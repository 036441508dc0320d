//! One adjustment of a TA's, as it is stored.

use serde::{Deserialize, Serialize};

use crate::batch::record::Record;
use crate::course::Points;
use crate::files::digest;
use crate::report::{Adjustment, Authorship};
use crate::syntax::{Diagnostic, clip};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HandMark {
    pub student: String,
    pub identity: String,
    #[serde(flatten)]
    pub adjustment: Adjustment,
    /// The file may state which version of the submission the adjustment is for.
    pub stated: Option<String>,
    /// Otherwise the TA is taken to have seen the version that was stored when the adjustment was first read.
    pub first_met: Option<String>,
    /// The tests gave the question this much when the adjustment was made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tested: Option<Points>,
    /// Whether the marker means to go above the maximum.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub above_max: bool,
    /// A row of a hand-written file has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Authorship>,
    /// These are the ids of all that it replaces, directly or not.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replaces: Vec<String>,
    /// An error about a row that this run has read points here.
    #[serde(skip)]
    pub row: Option<Box<Diagnostic>>,
}

impl HandMark {
    /// An id need only differ from those of the same student and question. A hand-written row gets one from its text.
    pub fn id(&self) -> String {
        self.change.as_ref().map_or_else(|| format!("h{}", self.text_digest()), |change| change.id.clone())
    }

    pub fn text_digest(&self) -> String {
        let Adjustment { points, comment, .. } = &self.adjustment;
        let points = points.map(|points| points.to_string()).unwrap_or_default();
        digest([&points, comment, self.stated.as_deref().unwrap_or(""), &self.above_max.to_string()])[..12].to_owned()
    }

    pub fn is_handwritten(&self) -> bool {
        self.change.is_none()
    }

    /// Whether it was typed into a file, so that it cannot list all that it replaces.
    pub fn is_typed(&self) -> bool {
        self.change.as_ref().is_none_or(|change| change.id.contains('-'))
    }

    pub fn is_removal(&self) -> bool {
        self.adjustment.points.is_none() && self.adjustment.comment.is_empty()
    }

    pub fn made_for(&self) -> Option<&str> {
        self.stated.as_deref().or(self.first_met.as_deref())
    }

    pub fn has_yet_to_meet(&self) -> bool {
        self.made_for().is_none() || (self.tested.is_none() && self.adjustment.question.is_some())
    }

    /// Takes `record` for what the marker saw, as far as that is not known yet.
    pub fn meet(&mut self, record: &Record) {
        self.first_met = self.first_met.take().or_else(|| self.stated.is_none().then(|| record.version()));
        let mut questions = record.report.iter().flat_map(|report| &report.questions);
        let own = questions.find(|question| Some(&question.name) == self.adjustment.question.as_ref());
        self.tested = self.tested.or(own.map(|question| question.score));
    }

    pub fn subject(&self) -> String {
        self.adjustment.question.as_ref().map_or("the total".into(), |question| format!("`{question}`"))
    }

    /// Says what it gives and where it comes from, as in `1.5 "Close" (by Kim at 2026-03-01T10:00:00Z)`.
    pub fn described(&self) -> String {
        let Adjustment { points, comment, .. } = &self.adjustment;
        let points = points.map_or("no points".to_owned(), |points| points.to_string());
        let comment = if comment.is_empty() { String::new() } else { format!(" \"{}\"", clip(comment, 60)) };
        let author = self.change.as_ref().filter(|change| !change.by.is_empty());
        let author = author.map_or("written by hand".into(), |change| format!("by {} at {}", change.by, change.at));
        let place = self.row.as_ref().map_or("applied earlier".into(), |row| format!("{}:{}", row.file, row.line));
        format!("{points}{comment} ({author}, {place})")
    }
}
