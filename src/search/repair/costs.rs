//! These are the costs of changes, and the budgets of a search.
//!
//! The search tries cheaper changes first. A change costs more the larger it is and the rarer its fault.

use std::ops::RangeInclusive;

use super::problem::{Breadth, Effort, RepairProblem};
use crate::search::mutation::{Edit, Editor, SiteRole, Vocabulary};

pub const RENAME: usize = 0;
/// A clause of a kind that a relation lacks altogether comes first, so that no sound clause is bent to stand in for it.
pub const ADD_URGENT_CASE: usize = 0;
pub const DROP_CLAUSE: usize = 1;
pub const DEFINE_BY_FACT: usize = 2;
/// Replacing a base case by a rule costs one more.
pub const REPLACE_BASE_CASE: usize = 3;
pub const MOVE_CLAUSE: usize = 4;
pub const ADD_BASE_CASE: usize = 4;
/// This costs one more if the program is unsound, since another clause cannot take a wrong answer away.
pub const ADD_OTHER_CASE: usize = 4;
pub const ADD_RECURSIVE_CASE: usize = 5;
/// Dropping one of a table of facts is dear, because it often gets past a few tests by chance.
pub const DROP_DATA: usize = 5;
/// This is added for a change that a student is unlikely to have meant, such as one that leaves a singleton variable.
pub const UNLIKELY: usize = 2;

/// The search tries small changes, then follows up the best few of those that helped, and only then tries large ones.
pub const SMALL: RangeInclusive<usize> = 0..=5;
pub const EARLY_FOLLOW_UPS: usize = 3;
pub const EARLY_FOLLOW_UP: RangeInclusive<usize> = 0..=4;
pub const LARGE: RangeInclusive<usize> = 6..=10;
pub const LARGE_CALLS: RangeInclusive<usize> = 6..=8;
pub const MOST_CHANGES: usize = 3;

/// A change costs this much more in a tested clause that is not the first suspect.
pub const UNSUSPECTED: usize = 1;
/// A change costs this much more in a clause that a passing question uses.
pub const CLEARED: usize = 5;

/// Making a change, loading a program and judging a query are charged to the budget as this many steps.
pub const MAKING_STEPS: u64 = 400;
pub const LOADING_STEPS: u64 = 1_500;
pub const LOADING_STEPS_A_SYMBOL: u64 = 40;
pub const JUDGING_STEPS: u64 = 1_000;
/// A program that is well on its way through the tests may overdraw the budget by this much to finish them.
pub const GRACE_STEPS: u64 = 30_000_000;

/// Lists the edits within one clause that cost exactly `cost`.
pub fn edits(editor: &Editor, vocabulary: &Vocabulary, breadth: Breadth, cost: usize) -> Vec<Vec<Edit>> {
    match (cost, breadth) {
        (1, Breadth::Own) => vec![
            editor.evaluations(),
            editor.computed_first(vocabulary),
            editor.dotted(),
            editor.later_tests(),
            editor.bracketed(),
            editor.other_arities(vocabulary),
        ],
        (2, Breadth::Own) => vec![
            editor.tags_for_variables(vocabulary),
            editor.moved_goals(),
            editor.dropped_goals(),
            editor.narrowed(vocabulary),
            editor.other_variables(),
            editor.other_operators(),
            editor.swapped_arguments(),
            editor.swapped_parts(),
            editor.shifted_numbers(1),
            editor.shifted_numbers(-1),
            editor.other_constants(vocabulary),
            editor.unwrapped(vocabulary),
            editor.variables_for_values(),
            editor.other_relations(vocabulary),
            editor.generalised(vocabulary),
            editor.conversed(),
        ],
        (2, Breadth::Calls) => vec![editor.other_relations(vocabulary)],
        (3, Breadth::Own) => vec![
            editor.reversed(vocabulary),
            editor.split(),
            editor.fresh_variables(SiteRole::Value),
            editor.constants_for_others(vocabulary),
            editor.negated(),
            editor.appended(),
            editor.recursed(),
            editor.added_tests(vocabulary),
            editor.added_cuts(),
            editor.later_results(),
            editor.wrapped(vocabulary),
        ],
        (4, Breadth::Own) => vec![editor.swapped_anywhere()],
        (5, _) => vec![editor.added_goals(vocabulary)],
        (7, Breadth::Own) => vec![editor.replaced_goals(vocabulary), editor.added_negations(vocabulary)],
        (7, Breadth::Calls) => vec![editor.replaced_goals(vocabulary)],
        _ => Vec::new(),
    }
}

impl RepairProblem {
    /// Gives the search's budget in the engine's steps. Loading and judging are charged in steps too.
    pub fn steps(&self) -> u64 {
        match self.effort {
            Effort::Quick => 12_000_000,
            Effort::Thorough => 400_000_000,
        }
    }
}
