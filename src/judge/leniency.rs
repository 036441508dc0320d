//! Accepts answers that differ from the expected ones only as far as `any_order` and `tolerance` allow.

use super::pairing::pair_off;
use crate::course::Judging;
use crate::engine::Answer;
use crate::logic::{Const, Term};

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
            // Variables are numbered from the left, so another order renumbers them. `pair_off` tells them apart.
            ((Term::Var(_), Term::Var(_)), _) if !self.any_order.is_empty() => true,
            ((x, y), Some(tolerance)) if let (Some(x), Some(y)) = (number(x), number(y)) => {
                x == y || (x.is_finite() && (x - y).abs() <= tolerance * x.abs().max(1.0))
            }
            ((x, y), _) => x == y,
        })
    }

    fn accepts(&self, expected: &Answer, actual: &Answer, effort: &mut usize) -> bool {
        let is_free = |at: &usize| self.any_order.contains(at);
        (0..expected.len()).zip(actual).all(|(at, value)| is_free(&at) || self.is_close(&expected[at], value))
            && (self.any_order.is_empty() || self.is_rearrangement(expected, actual, effort))
    }

    /// Says whether one renaming of the variables, and some order of each free list, makes the answers close.
    fn is_rearrangement(&self, expected: &Answer, actual: &Answer, effort: &mut usize) -> bool {
        // An answer may be far larger as a tree than in memory, so it is measured only as far as it should go.
        let size = expected.iter().flat_map(Term::subterms).count();
        actual.iter().flat_map(Term::subterms).take(size + 1).count() == size
            && pair_off(self.bags(expected), self.bags(actual), |one, other| self.is_close(one, other), effort)
    }

    /// Takes an answer apart. A free list gives a bag of its items and a bag of its end, and any other value is alone.
    fn bags<'a>(&self, answer: &'a Answer) -> Vec<Vec<&'a Term>> {
        let split = |(at, value): (usize, &'a Term)| {
            let (mut items, end) = if self.any_order.contains(&at) { value.as_list() } else { (Vec::new(), value) };
            // In order of size, numbers that are close pair off, and most other items find their partner at once.
            items.sort_by_cached_key(|item| item.to_string());
            items.sort_by(|one, other| number(one).unwrap_or(f64::MAX).total_cmp(&number(other).unwrap_or(f64::MAX)));
            [items, vec![end]]
        };
        answer.iter().enumerate().flat_map(split).collect()
    }

    /// Writes each answer that may stand for an expected one as that one, so that they compare as equal.
    pub fn align(&self, expected: &[Answer], actual: &mut [Answer]) {
        self.align_within(expected, actual, &mut { MOST_PAIRS });
    }

    /// Writes each answer that may stand for an earlier one as that one.
    pub fn align_among(&self, answers: &mut [Answer]) {
        let mut effort = MOST_PAIRS;
        for at in 1..answers.len().min(MOST_PAIRS.isqrt()) {
            let (earlier, later) = answers.split_at_mut(at);
            self.align_within(earlier, &mut later[..1], &mut effort);
        }
    }

    fn align_within(&self, expected: &[Answer], actual: &mut [Answer], effort: &mut usize) {
        for answer in
            actual.iter_mut().take(MOST_PAIRS / expected.len().max(1)).filter(|answer| !expected.contains(answer))
        {
            if let Some(same) = expected.iter().find(|known| self.accepts(known, answer, effort)) {
                answer.clone_from(same);
            }
        }
    }
}
