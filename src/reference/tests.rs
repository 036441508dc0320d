use proptest::prelude::*;

use super::*;
use crate::engine::canonical;
use crate::logic::{BackwardChainer, Clause, ForwardChainer, Substitution, Term, Unifier};
use crate::proof;
use crate::syntax::Notation::Prolog;
use crate::testing::{goal, program, seeded, term};

fn pair(x: &Term, y: &Term) -> Term {
    Term::compound("-", [x.clone(), y.clone()])
}

/// Makes each rule call only relations that come before its own, so that both chainers finish.
fn without_recursion(mut clauses: Vec<Clause>) -> Vec<Clause> {
    clauses.iter_mut().for_each(|Clause { head, body }| body.retain(|goal| goal.name() < head.name()));
    clauses
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn a_unifier_unifies(x in term(Prolog, 3), y in term(Prolog, 3)) {
        let theta = Unify.unify(&x, &y, &Substitution::new());
        prop_assert_eq!(theta.is_some(), proof::unify(&x, &y).is_some());
        if let Some(theta) = theta {
            prop_assert_eq!(theta.apply(&x), theta.apply(&y));
        }
    }

    /// Any common instance, made here by filling in one pattern's variables in two halves, is an instance of the unifier's.
    #[test]
    fn a_unifier_is_most_general(pattern in term(Prolog, 3), values in proptest::collection::vec(term(Prolog, 1), 4), split in 0..16_usize) {
        let place = |name: &str| "xyzw".find(name).unwrap();
        let value = |name: &str| values[place(name)].map_vars(|var| Term::Var(var.numbered(1)));
        let half = |side| pattern.map_vars(|var| if split >> place(var.name()) & 1 == side { value(var.name()) } else { Term::Var(var.clone()) });
        let (x, y, common) = (half(0), half(1), pattern.map_vars(|var| value(var.name())));
        let theta = Unify.unify(&x, &y, &Substitution::new()).expect("they have a common instance");
        prop_assert!(subsumes(&theta.apply(&pair(&x, &y)), &pair(&common, &common)));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn forward_and_backward_chaining_agree(clauses in program(Prolog, 1), query in goal(Prolog, 1)) {
        let (clauses, goals) = (without_recursion(clauses), [query.clone()]);
        let instance = |theta: Substitution| canonical(&[theta.apply(&query)]).remove(0);
        let backward: Vec<Term> = Backward::default().ask(&Unify, &clauses, &goals).map(instance).collect();
        let facts = Forward.rounds(&Unify, &clauses).flatten();
        let forward: Vec<Term> = facts.filter_map(|fact| Unify.unify(&fact, &query, &Substitution::new())).map(instance).collect();
        let covers = |some: &[Term], others: &[Term]| others.iter().all(|other| some.iter().any(|one| subsumes(one, other)));
        prop_assert!(covers(&forward, &backward) && covers(&backward, &forward), "{forward:?} and {backward:?}");
        prop_assert_eq!(Forward.ask(&Unify, &clauses, &query).is_some(), !backward.is_empty());
    }
}

#[test]
fn a_term_a_million_deep_is_compared_rebuilt_printed_and_dropped() {
    let deep = || (0..1_000_000).fold(Term::var("X"), |inner, _| Term::compound("s", [inner]));
    let term = deep();
    assert!(term == deep() && term.map_vars(|_| Term::int(0)) != term);
    assert_eq!(term.to_string().len(), 3_000_001);
}
