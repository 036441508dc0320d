//! Represents marks exactly, so that sums do not depend on rounding.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Points are exact to four decimal places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Points(u64);

const UNIT: u64 = 10_000;
/// This is far inside the range in which a JSON number holds four decimals exactly.
const MAX: f64 = 1e9;

impl Points {
    /// Returns `part` of `whole` equal shares, rounded down, so that only all shares make full marks.
    pub fn share(self, part: usize, whole: usize) -> Points {
        Points((u128::from(self.0) * part as u128).checked_div(whole as u128).unwrap_or(0) as u64)
    }

    pub fn as_f64(self) -> f64 {
        self.0 as f64 / UNIT as f64
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Points>>(points: I) -> Points {
        Points(points.map(|points| points.0).sum())
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:04}", self.0 / UNIT, self.0 % UNIT);
        f.pad(text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl Serialize for Points {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_multiple_of(UNIT) {
            serializer.serialize_u64(self.0 / UNIT)
        } else {
            serializer.serialize_f64(self.as_f64())
        }
    }
}

impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Points, D::Error> {
        let value = f64::deserialize(deserializer)?;
        let points = Points((value * UNIT as f64).round() as u64);
        if points.as_f64() == value && value <= MAX {
            return Ok(points);
        }
        Err(serde::de::Error::custom("points are a number from 0 up, with at most four decimal places"))
    }
}
