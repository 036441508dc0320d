//! Compares answers by what they mean.

use rustc_hash::FxHashMap as HashMap;

use crate::course::{Compare, Cover};
use crate::engine::Answer;

/// A difference says where two lists of answers differ, by places in each.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Difference {
    pub missing: Vec<usize>,
    pub unexpected: Vec<usize>,
    /// The answers are the same but come in another order, and order counts.
    pub is_reordered: bool,
}

impl Difference {
    /// The variables of both lists must be numbered from the left, as the engine and snapshots do it.
    pub fn between(expected: &[Answer], actual: &[Answer], compare: Compare) -> Difference {
        // Nearly always they are a few answers and the same, which needs no table to see.
        let is_among =
            |some: &[Answer], others: &[Answer]| some.len() <= 8 && some.iter().all(|answer| others.contains(answer));
        if expected == actual || (compare == Compare::Set && is_among(expected, actual) && is_among(actual, expected)) {
            return Difference::default();
        }
        if matches!(compare, Compare::Set | Compare::First | Compare::Succeeds) {
            let (missing, unexpected) =
                (Cover::new(actual).places_not_covered(expected), Cover::new(expected).places_not_covered(actual));
            return Difference { missing, unexpected, is_reordered: false };
        }
        let (missing, unexpected) = (surplus(expected, actual), surplus(actual, expected));
        Difference {
            is_reordered: compare == Compare::Ordered && missing.is_empty() && unexpected.is_empty(),
            missing,
            unexpected,
        }
    }

    pub fn is_none(&self) -> bool {
        *self == Difference::default()
    }
}

/// Gives the places in `answers` that are left when each of `others` has cancelled one.
fn surplus(answers: &[Answer], others: &[Answer]) -> Vec<usize> {
    let mut credit: HashMap<&Answer, usize> = HashMap::default();
    others.iter().for_each(|answer| *credit.entry(answer).or_default() += 1);
    let mut is_cancelled =
        |answer: &Answer| credit.get_mut(answer).filter(|left| **left > 0).map(|left| *left -= 1).is_some();
    (0..answers.len()).filter(|at| !is_cancelled(&answers[*at])).collect()
}

/// Gives output as it is compared, without the spaces and blank lines that no one can see.
pub fn output_lines(output: &str) -> impl Iterator<Item = &str> {
    output.trim_end().lines().map(str::trim_end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::canonical;
    use crate::syntax::{Dialect, Notation};

    fn differ(expected: &str, actual: &str, compare: Compare) -> (Vec<usize>, Vec<usize>, bool) {
        let answers = |text: &str| -> Vec<Answer> {
            let list = Dialect::new(Notation::Prolog).read_term(text).unwrap();
            list.as_list().0.into_iter().map(|answer| canonical(std::slice::from_ref(answer))).collect()
        };
        let difference = Difference::between(&answers(expected), &answers(actual), compare);
        (difference.missing, difference.unexpected, difference.is_reordered)
    }

    #[test]
    fn a_set_ignores_order_repeats_instances_and_variable_names() {
        assert_eq!(differ("[a, f(X,X)]", "[f(b,b), f(Y,Y), a, a]", Compare::Set), (vec![], vec![], false));
    }

    #[test]
    fn an_answer_must_be_exactly_as_general_as_expected() {
        assert_eq!(differ("[f(X,X)]", "[f(X,Y)]", Compare::Set), (vec![], vec![0], false));
        assert_eq!(differ("[f(X,Y)]", "[f(X,X)]", Compare::Set), (vec![0], vec![], false));
    }

    #[test]
    fn a_bag_counts_repeats_and_a_sequence_order_too() {
        assert_eq!(differ("[a, b]", "[b, a, b]", Compare::Bag), (vec![], vec![2], false));
        assert_eq!(differ("[a, b]", "[b, a]", Compare::Bag), (vec![], vec![], false));
        assert_eq!(differ("[a, b]", "[b, a]", Compare::Ordered), (vec![], vec![], true));
    }
}
