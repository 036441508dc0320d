//! One adjustment of a TA's, as it is stored.

use serde::{Deserialize, Serialize};

use crate::batch::record::Student;
use crate::report::Adjustment;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HandMark {
    pub student: String,
    pub identity: String,
    #[serde(flatten)]
    pub adjustment: Adjustment,
    /// The file may state which version of the submission the adjustment is for.
    stated: Option<String>,
    /// Otherwise the TA is taken to have seen the version that was stored when the adjustment was first read.
    pub first_met: Option<String>,
}

impl HandMark {
    pub fn new(student: &Student, adjustment: Adjustment, stated: Option<String>) -> HandMark {
        HandMark { student: student.name.clone(), identity: student.identity(), adjustment, stated, first_met: None }
    }

    pub fn is_same_as(&self, other: &HandMark) -> bool {
        (&self.identity, &self.adjustment, &self.stated) == (&other.identity, &other.adjustment, &other.stated)
    }

    pub fn made_for(&self) -> Option<&str> {
        self.stated.as_deref().or(self.first_met.as_deref())
    }

    pub fn subject(&self) -> String {
        self.adjustment.question.as_ref().map_or("the total".into(), |question| format!("`{question}`"))
    }
}
