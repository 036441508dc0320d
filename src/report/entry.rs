//! What a page is told of one submission.

use serde::{Deserialize, Serialize};

use crate::course::Points;

use super::data::{Adjustment, Report};

#[derive(Default)]
pub struct ClassEntry<'a> {
    pub student: &'a str,
    /// The adjustments file calls the student this.
    pub handle: &'a str,
    /// The browser keeps unsaved marks under this key, from run to run.
    pub identity: String,
    pub version: String,
    /// The gradebook has these names for the people behind the submission.
    pub listed_names: Vec<&'a str>,
    /// A search also finds the student by these ids and logins.
    pub aliases: Vec<&'a str>,
    pub is_late: bool,
    pub flag: Option<&'a str>,
    pub remedy: &'a str,
    pub is_unmarked: bool,
    pub source: &'a str,
    pub report: Option<&'a Report>,
    pub files: &'a [HandedFile],
}

/// A file that was handed in beside the one that was graded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HandedFile {
    pub name: String,
    /// If the output folder has a copy, this is its path there.
    pub copy: Option<String>,
}

/// Says which change in the class report an adjustment comes from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Authorship {
    pub id: String,
    pub by: String,
    pub at: String,
    /// This lists the fields, of `points` and `comment`, that were given to a whole group at once.
    pub group: String,
}

/// An adjustment that nothing has replaced, as the page's script gets it.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AdjustmentRow<'a> {
    pub student: &'a str,
    pub identity: &'a str,
    #[serde(flatten)]
    pub adjustment: &'a Adjustment,
    pub submission: &'a str,
    pub tested: Option<Points>,
    pub above_max: bool,
    #[serde(flatten)]
    pub authorship: Authorship,
    pub replaces: &'a [String],
}
