//! Accepts answers that differ from the expected ones only as far as `any_order` and `tolerance` allow.

use crate::course::Judging;
use crate::engine::Answer;
use crate::logic::{Const, Term};
use crate::proof::is_too_large;

/// No more pairs of answers than this are tried against one another.
const MOST_PAIRS: usize = 4_000_000;

fn number(term: &Term) -> Option<f64> {
    match term {
        Term::Const(Const::Int(value)) => Some(*value as f64),
        Term::Const(Const::BigInt(digits)) => digits.parse().ok(),
        Term::Const(Const::Float(bits)) => Some(f64::from_bits(*bits)),
        _ => None,
    }
}

impl Judging {
    pub fn is_close(&self, expected: &Term, actual: &Term) -> bool {
        expected.subterms().zip(actual.subterms()).all(|pair| match (pair, self.tolerance) {
            ((Term::Compound(f, xs), Term::Compound(g, ys)), _) => f == g && xs.len() == ys.len(),
            // Variables are numbered from the left, so another order renumbers them.
            ((Term::Var(_), Term::Var(_)), _) if !self.any_order.is_empty() => true,
            ((x, y), Some(tolerance)) if let (Some(x), Some(y)) = (number(x), number(y)) => {
                x == y || (x.is_finite() && (x - y).abs() <= tolerance * x.abs().max(1.0))
            }
            ((x, y), _) => x == y,
        })
    }

    fn has_same_items(&self, expected: &Term, actual: &Term) -> bool {
        let ((mut wanted, end), (mut given, own_end)) = (expected.as_list(), actual.as_list());
        if wanted.len() != given.len() || !self.is_close(end, own_end) || given.iter().any(|item| is_too_large(item)) {
            return expected == actual;
        }
        // In order of size, numbers that are close pair off, and most other items find their partner at once.
        for items in [&mut wanted, &mut given] {
            items.sort_by_cached_key(|item| item.to_string());
            items.sort_by(|one, other| number(one).unwrap_or(f64::MAX).total_cmp(&number(other).unwrap_or(f64::MAX)));
        }
        wanted
            .iter()
            .all(|item| given.iter().position(|other| self.is_close(item, other)).map(|at| given.remove(at)).is_some())
    }

    fn accepts(&self, expected: &Answer, actual: &Answer) -> bool {
        let is_same = |(at, (expected, actual))| {
            if self.any_order.contains(&at) {
                self.has_same_items(expected, actual)
            } else {
                self.is_close(expected, actual)
            }
        };
        expected.iter().zip(actual).enumerate().all(is_same)
    }

    /// Writes each answer that may stand for an expected one as that one, so that they compare as equal.
    pub fn align(&self, expected: &[Answer], actual: &mut [Answer]) {
        for answer in
            actual.iter_mut().take(MOST_PAIRS / expected.len().max(1)).filter(|answer| !expected.contains(answer))
        {
            if let Some(same) = expected.iter().find(|known| self.accepts(known, answer)) {
                answer.clone_from(same);
            }
        }
    }

    /// Writes each answer that may stand for an earlier one as that one.
    pub fn align_among(&self, answers: &mut [Answer]) {
        for at in 1..answers.len().min(MOST_PAIRS.isqrt()) {
            let (earlier, later) = answers.split_at_mut(at);
            self.align(earlier, &mut later[..1]);
        }
    }
}
