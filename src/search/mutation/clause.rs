//! Chooses the changes to one clause that imitate a student's mistakes.

use super::editor::{Edit, Editor, SiteRole};
use super::fault::FaultKind;
use super::vocabulary::Vocabulary;
use crate::engine::Search;
use crate::logic::{Clause, Term};
use crate::syntax::Notation;

/// Students write the second operator of each pair when they mean the first.
const CONFUSIONS: [(&str, &str); 8] =
    [("<", "=<"), ("=<", "<"), (">", ">="), (">=", ">"), ("is", "="), ("+", "-"), ("-", "+"), ("*", "+")];

pub type Family = fn(&Editor, &Vocabulary) -> Vec<Edit>;

/// Each kind of mend, with its cost: the higher, the larger the change and the rarer its fault.
pub const REPAIRS: [(usize, Family); 34] = [
    (1, |editor, _| editor.evaluations()),
    (1, |editor, vocabulary| editor.computed_first(vocabulary)),
    (1, |editor, _| editor.dotted()),
    (1, |editor, _| editor.later_tests()),
    (1, |editor, _| editor.bracketed()),
    (1, |editor, vocabulary| editor.other_arities(vocabulary)),
    (2, |editor, vocabulary| editor.tags_for_variables(vocabulary)),
    (2, |editor, _| editor.moved_goals()),
    (2, |editor, _| editor.dropped_goals()),
    (2, |editor, vocabulary| editor.narrowed(vocabulary)),
    (2, |editor, _| editor.other_variables()),
    (2, |editor, _| editor.other_operators()),
    (2, |editor, _| editor.swapped_arguments()),
    (2, |editor, _| editor.swapped_parts()),
    (2, |editor, _| [editor.shifted_numbers(1), editor.shifted_numbers(-1)].concat()),
    (2, |editor, vocabulary| editor.other_constants(vocabulary)),
    (2, |editor, vocabulary| editor.unwrapped(vocabulary)),
    (2, |editor, _| editor.variables_for_values()),
    (2, |editor, vocabulary| editor.other_relations(vocabulary)),
    (2, |editor, vocabulary| editor.generalised(vocabulary)),
    (2, |editor, _| editor.conversed()),
    (3, |editor, vocabulary| editor.reversed(vocabulary)),
    (3, |editor, _| editor.split()),
    (3, |editor, _| editor.fresh_variables(SiteRole::Value)),
    (3, |editor, vocabulary| editor.constants_for_others(vocabulary)),
    (3, |editor, _| [editor.negated(), editor.appended(), editor.recursed()].concat()),
    (3, |editor, vocabulary| editor.added_tests(vocabulary)),
    (3, |editor, _| editor.added_cuts()),
    (3, |editor, _| editor.later_results()),
    (3, |editor, vocabulary| editor.wrapped(vocabulary)),
    (4, |editor, _| editor.swapped_anywhere()),
    (5, |editor, vocabulary| editor.added_goals(vocabulary)),
    (7, |editor, vocabulary| editor.replaced_goals(vocabulary)),
    (7, |editor, vocabulary| editor.added_negations(vocabulary)),
];

/// The mends that bring in another relation.
pub const CALLS: [(usize, Family); 3] = [
    (2, |editor, vocabulary| editor.other_relations(vocabulary)),
    (5, |editor, vocabulary| editor.added_goals(vocabulary)),
    (7, |editor, vocabulary| editor.replaced_goals(vocabulary)),
];

/// Gives the clause with one mistake at a time, from its head to its last goal.
pub fn mutations(clause: &Clause, notation: Notation, search: Search) -> Vec<Clause> {
    let editor = Editor::new(clause, notation);
    let confused =
        |name: &str| CONFUSIONS.iter().filter(|(meant, _)| *meant == name).map(|(_, written)| *written).collect();
    // Moving a goal makes a test come too late, or makes a goal run before its input is bound.
    let last = clause.body.len().saturating_sub(1);
    let moves =
        (0..last).filter(|_| search.is_depth_first()).flat_map(|at| [editor.moved(at, at + 1), editor.moved(at, last)]);
    let mut edits = [
        editor.operators(FaultKind::Operator, confused),
        editor.fresh_variables(SiteRole::Value),
        editor.fresh_variables(SiteRole::Functor),
        editor.other_variables(),
        editor.shifted_numbers(1),
        editor.swapped_arguments(),
        editor.dropped_goals(),
        moves.collect(),
    ]
    .concat();
    edits.sort_by_key(|edit| edit.at[0]);
    // A case goes missing where the rest of a list must not be empty.
    let lists = notation.arguments_of(&clause.head).into_iter().map(Term::as_list);
    let rests = lists.filter(|(items, rest)| !items.is_empty() && matches!(rest, Term::Var(_)));
    let longer = Term::cons(editor.fresh("Second"), editor.fresh("Later"));
    edits.into_iter().map(|edit| edit.clause).chain(rests.map(|(_, rest)| editor.everywhere(rest, &longer))).collect()
}
