//! What a page is told of one submission.

use serde::Serialize;

use super::data::{Adjustment, Report};

#[derive(Default)]
pub struct ClassEntry<'a> {
    pub student: &'a str,
    /// The adjustments file calls the student this.
    pub handle: &'a str,
    /// The browser keeps unsaved marks under this key, from run to run.
    pub identity: String,
    pub version: String,
    pub is_late: bool,
    pub flag: Option<&'a str>,
    pub is_unmarked: bool,
    pub source: &'a str,
    pub report: Option<&'a Report>,
    pub adjustments: Vec<AdjustmentRow<'a>>,
}

#[derive(Serialize)]
pub struct AdjustmentRow<'a> {
    pub student: &'a str,
    #[serde(flatten)]
    pub adjustment: &'a Adjustment,
    pub submission: &'a str,
}
