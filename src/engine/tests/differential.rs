//! Compares the engine with the reference, on random programs.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::course::Compare;
use crate::engine::*;
use crate::judge::Difference;
use crate::logic::{BackwardChainer, Clause, Renamer, Substitution, Term, Unifier};
use crate::reference::{Backward, Forward, Unify};
use crate::syntax::{Dialect, Item, Notation, Origin, Query, Source};
use crate::testing::{goal, program, seeded};

const DEPTH_LIMIT: u16 = 5;

fn solve(notation: Notation, clauses: &[Clause], query: &Query, search: Search, steps: u64) -> Outcome {
    let mut program = Dialect::new(notation).read(&Source::new("random", ""));
    program.items =
        clauses.iter().map(|clause| (Item::Clause(clause.clone()), Origin { line: 1, span: 0..0 })).collect();
    let mut engine = Engine::new(
        Dialect::new(notation),
        Settings { depth_limit: DEPTH_LIMIT, ..Settings::default() },
        Policy::default(),
    );
    engine.load(&program, Role::Submission, Limits::TEST);
    engine.solve(QueryRequest::new(query, search, Limits { steps, ..Limits::TEST }))
}

fn values(query: &Query, theta: &Substitution) -> Answer {
    canonical(&query.vars.iter().map(|var| theta.apply(&Term::Var(var.clone()))).collect::<Vec<_>>())
}

fn case(depth: u32) -> impl Strategy<Value = (Notation, Vec<Clause>, Query)> {
    prop_oneof![Just(Notation::Logic), Just(Notation::Aima)].prop_flat_map(move |notation| {
        (Just(notation), program(notation, depth), vec(goal(notation, depth), 1..=2).prop_map(Query::new))
    })
}

fn bottom_up(clauses: &[Clause], query: &Query) -> Vec<Answer> {
    let (facts, renamer): (Vec<Term>, _) = (Forward.rounds(&Unify, clauses).flatten().collect(), Renamer::new());
    let extend = |thetas: Vec<Substitution>, goal: &Term| {
        let pairs = thetas.iter().flat_map(|theta| facts.iter().map(move |fact| (theta, fact)));
        pairs
            .filter_map(|(theta, fact)| Unify.unify(goal, &renamer.rename(&Clause::fact(fact.clone())).head, theta))
            .collect()
    };
    query.goals.iter().fold(vec![Substitution::new()], extend).iter().map(|theta| values(query, theta)).collect()
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn depth_first_searches_give_the_references_answers_in_its_order((notation, clauses, query) in case(1)) {
        for (search, reference) in [(Search::Dfs, Backward::default()), (Search::Classic, Backward::bounded(DEPTH_LIMIT.into()))] {
            let outcome = solve(notation, &clauses, &query, search, 5_000);
            // The reference has no budget, so where the search goes on it is asked only for the answers that came.
            let wanted = if outcome.ending == Ending::Finished { usize::MAX } else { outcome.answers.len().min(5) };
            let expected: Vec<Answer> = reference.ask(&Unify, &clauses, &query.goals).take(wanted).map(|theta| values(&query, &theta)).collect();
            prop_assert_eq!(&outcome.answers[..wanted.min(outcome.answers.len())], expected, "{}", search);
        }
    }

    /// With no function symbols there are finitely many facts, so both must finish, whatever the recursion.
    #[test]
    fn order_free_searches_finish_with_the_references_fixed_point((notation, clauses, query) in case(0), reversed in any::<bool>()) {
        let expected = bottom_up(&clauses, &query);
        let shuffled: Vec<Clause> = clauses.iter().rev().map(|clause| Clause { head: clause.head.clone(), body: clause.body.iter().rev().cloned().collect() }).collect();
        for search in [Search::Fair, Search::Forward] {
            let outcome = solve(notation, if reversed { &shuffled } else { &clauses }, &query, search, 5_000_000);
            prop_assert_eq!(outcome.ending, Ending::Finished);
            prop_assert!(Difference::between(&expected, &outcome.answers, Compare::Set).is_none(), "{search}: {expected:?} but {:?}", outcome.answers);
            prop_assert_eq!(crate::course::general_set(&outcome.answers), outcome.answers);
        }
    }

    #[test]
    fn fair_finds_all_that_any_other_search_does_and_nothing_else((notation, clauses, query) in case(1)) {
        let fair = solve(notation, &clauses, &query, Search::Fair, 20_000);
        for search in [Search::Dfs, Search::Classic, Search::Forward] {
            let other = solve(notation, &clauses, &query, search, 2_000);
            let difference = Difference::between(&other.answers, &fair.answers, Compare::Set);
            if fair.ending == Ending::Finished || search != Search::Forward {
                prop_assert!(difference.missing.is_empty() || fair.ending == Ending::Stopped(Stop::TooLarge), "{search}: {:?} but {:?}", other.answers, fair.answers);
            }
            if other.ending == Ending::Finished && search != Search::Classic {
                prop_assert!(difference.is_none() && fair.ending == Ending::Finished, "{search}: {:?} but {:?}", other.answers, fair.answers);
            }
        }
    }
}
