//! Lets a person overrule the points that the tests gave.

use serde::Deserialize;
use serde::de::value::{Error, F64Deserializer};

use crate::course::Points;
use crate::report::{Adjustment, Report};

/// Gives `None` for a number that is negative, is too large, or has more than four decimal places.
fn exactly(value: f64) -> Option<Points> {
    Points::deserialize(F64Deserializer::<Error>::new(value)).ok()
}

impl Adjustment {
    pub fn can_hold(points: f64) -> bool {
        points.abs() <= 1e6 && exactly(points.abs()).is_some()
    }
}

impl Report {
    /// The report must be as the tests left it. The total may pass the maximum, but stops at 0.
    pub fn adjust(&mut self, adjustments: Vec<Adjustment>) {
        let points_for = |question: Option<&str>| -> Vec<f64> {
            adjustments.iter().filter(|own| own.question.as_deref() == question).filter_map(|own| own.points).collect()
        };
        for question in &mut self.questions {
            if let Some(mark) = points_for(Some(&question.name)).pop().and_then(exactly) {
                question.tested_score = Some(std::mem::replace(&mut question.score, mark));
                question.max_score = question.manual_points.unwrap_or(question.max_score);
            }
        }
        let marks: Points = self.questions.iter().map(|question| question.score).sum();
        let total = marks.as_f64() + points_for(None).iter().sum::<f64>();
        self.score = exactly((total.max(0.0) * 1e4).round() / 1e4).unwrap_or(marks);
        self.max_score = self.questions.iter().map(|question| question.max_score).sum();
        self.adjustments = adjustments;
    }
}
