//! Chooses the changes to one clause that imitate a student's mistakes.

use super::editor::{Editor, SiteRole};
use super::fault::FaultKind;
use crate::engine::Search;
use crate::logic::{Clause, Term};
use crate::syntax::Notation;

/// Students write the second operator of each pair when they mean the first.
const CONFUSIONS: [(&str, &str); 8] =
    [("<", "=<"), ("=<", "<"), (">", ">="), (">=", ">"), ("is", "="), ("+", "-"), ("-", "+"), ("*", "+")];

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
