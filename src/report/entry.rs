//! What a page is told of one submission.

use serde::Serialize;

use super::data::{Adjustment, Report};

/// One submission of a class.
#[derive(Default)]
pub struct ClassEntry<'a> {
    pub student: &'a str,
    /// What the adjustments file calls the student.
    pub handle: &'a str,
    /// What typing that is not yet saved is kept under, from run to run.
    pub identity: String,
    pub version: String,
    pub is_late: bool,
    /// Why a person should look at it.
    pub flag: Option<&'a str>,
    /// Whether that is only to mark a manual question.
    pub is_unmarked: bool,
    pub source: &'a str,
    pub report: Option<&'a Report>,
    pub adjustments: Vec<AdjustmentRow<'a>>,
}

/// A row of the adjustments file.
#[derive(Serialize)]
pub struct AdjustmentRow<'a> {
    pub student: &'a str,
    #[serde(flatten)]
    pub adjustment: &'a Adjustment,
    /// The version that it was made for.
    pub submission: &'a str,
}
