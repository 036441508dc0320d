//! These mutations can change several clauses of a relation at once.

use super::editor::is_test;
use crate::course::replacing;
use crate::logic::{Clause, Term};
use crate::syntax::{Notation, Origin, flatten};

type Placed<'p> = (&'p Clause, &'p Origin);

/// A replacement is the origin of a clause, and the clauses that take its place.
pub type Replacement<'p> = (&'p Origin, Vec<Clause>);

/// Tells whether two goals have the same relation name and arity.
pub fn is_same(notation: Notation, one: &Term, other: &Term) -> bool {
    let relation = |goal| (notation.relation_of(goal), notation.arguments_of(goal).len());
    relation(one) == relation(other) && notation.relation_of(one).is_some()
}

pub fn is_recursive(notation: Notation, clause: &Clause) -> bool {
    notation.calls(&clause.body).iter().any(|call| is_same(notation, &clause.head, &call.goal))
}

/// Substitutes away the `=` goal at `at`, so that its result is bound in the head, before any cut.
fn bound_early(clause: &Clause, at: usize) -> Option<Clause> {
    let goal = clause.body.get(at)?;
    let (Some("="), [Term::Var(result), value] | [value, Term::Var(result)]) = (goal.name(), goal.args()) else {
        return None;
    };
    let rest = Clause { head: clause.head.clone(), body: replacing(&clause.body, at, []) };
    Some(rest.map(|term| term.map_vars(|var| if var == result { value.clone() } else { Term::Var(var.clone()) })))
}

/// Makes red cuts, which stand in for a test and so go wrong when the result is already bound.
pub fn red_cuts<'p>(
    (clause, origin): Placed<'p>,
    next: Option<Placed<'p>>,
    notation: Notation,
) -> Vec<Vec<Replacement<'p>>> {
    let (mut edits, cut) = (Vec::new(), Term::atom("!"));
    let with_body = |body: Vec<Term>| Clause { head: clause.head.clone(), body };
    if notation != Notation::Prolog {
        return edits;
    }
    if let Some(at) = clause.body.iter().position(|goal| *goal == cut) {
        edits.extend(bound_early(clause, at + 1).map(|clause| vec![(origin, vec![clause])]));
    }
    if let [choice] = &clause.body[..]
        && let (Some(";"), [branch, otherwise]) = (choice.name(), choice.args())
        && let (Some("->"), [condition, then]) = (branch.name(), branch.args())
    {
        let goals = |body| flatten(body, ",");
        let first = with_body([goals(condition), vec![cut.clone()], goals(then)].concat());
        let first = bound_early(&first, goals(condition).len() + 1);
        edits.extend(first.map(|first| vec![(origin, vec![first, with_body(goals(otherwise))])]));
    }
    if let Some((next, next_origin)) = next
        && let Some(test) = next.body.iter().position(is_test)
    {
        let untested = Clause { head: next.head.clone(), body: replacing(&next.body, test, []) };
        let mut places = vec![clause.body.iter().take_while(|goal| is_test(goal)).count(), clause.body.len()];
        places.dedup();
        for at in places.into_iter().filter(|_| !clause.body.contains(&cut)) {
            let cutting = with_body([&clause.body[..at], std::slice::from_ref(&cut), &clause.body[at..]].concat());
            edits.push(vec![(origin, vec![cutting]), (next_origin, vec![untested.clone()])]);
        }
    }
    edits
}

/// Unrolls a recursive relation `levels` deep, so that it fails on any input that needs more.
pub fn unrolled<'p>(clauses: &[Placed<'p>], levels: usize, notation: Notation) -> Option<Vec<Replacement<'p>>> {
    let head = &clauses.first()?.0.head;
    let at_level = |goal: &Term, level: usize| match notation.relation_of(goal) {
        Some(name) if level > 0 && is_same(notation, head, goal) => {
            notation.with_relation(goal, &format!("{name}_{level}"))
        }
        _ => goal.clone(),
    };
    let recurses = |clause: &Clause| is_recursive(notation, clause);
    let copy = |clause: &Clause, level: usize| {
        let deeper = |goal| notation.map_calls(goal, &mut |call| at_level(&call.goal, level + 1));
        Clause { head: at_level(&clause.head, level), body: clause.body.iter().map(deeper).collect() }
    };
    let copies =
        |clause: &Clause| (0..levels + usize::from(!recurses(clause))).map(|level| copy(clause, level)).collect();
    let edits = clauses.iter().map(|(clause, origin)| (*origin, copies(clause)));
    clauses.iter().any(|(clause, _)| recurses(clause)).then(|| edits.collect())
}
