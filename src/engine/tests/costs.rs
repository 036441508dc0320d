//! Work that is linear in SWI-Prolog is linear here, and the occurs check that makes it so stays sound.

use crate::engine::store::{Cell, Meter, Store, Tag, names};
use crate::engine::{Ending, Engine, Limits, Policy, QueryRequest, Role, Search, Settings};
use crate::syntax::{Dialect, Notation, Source};

fn steps(notation: Notation, program: &str, query: &str) -> u64 {
    let mut dialect = Dialect::new(notation);
    let (program, query) = (dialect.read(&Source::new("program", program)), dialect.read_query(query).unwrap());
    let mut engine = Engine::new(dialect, Settings::default(), Policy::default());
    engine.load(&program, Role::Submission, Limits::TEST);
    let outcome = engine.solve(QueryRequest::new(&query, Search::default_for(notation), Limits::TEST));
    assert_eq!((outcome.count, outcome.ending), (1, Ending::Finished));
    outcome.steps
}

#[test]
fn ten_times_the_size_costs_at_most_twelve_times_the_steps() {
    let pushes = "push(X, S, [X|S]).  fill(0, S, S) :- !.";
    let programs = [
        format!("{pushes} fill(N, S, R) :- push(N, S, T), M is N - 1, fill(M, T, R).  ok(N) :- fill(N, [], _)."),
        format!("{pushes} fill(N, S, R) :- push(_, S, T), M is N - 1, fill(M, T, R).  ok(N) :- fill(N, [], _)."),
        "ok(N) :- numlist(1, N, L), phrase(all(f(_)), L), !.  all(_) --> [].  \
         all(f(_)) --> ( one(X), { X < 0 } ; one(_) ), all(f(_)).  one(X) --> [X]."
            .into(),
        "ok(N) :- forall(between(1, N, I), assertz(job(I))), drain.  drain :- retract(job(_)), !, drain.  drain."
            .into(),
        "ok(N) :- forall(between(1, N, I), assertz(job(I))), \\+ ( retract(job(_)), fail ), \\+ job(_).".into(),
    ];
    for program in programs {
        let [small, large] = [2_000, 20_000].map(|size| steps(Notation::Prolog, &program, &format!("ok({size})")));
        assert!(large <= 12 * small, "{small} and {large}: {program}");
    }
}

#[test]
fn trees_and_searches_of_lists_fit_the_budget() {
    let store = "store(K, Old, New) :- put_assoc(K, Old, K, New).";
    for query in [
        "numlist(1, 5000, _Ks), empty_assoc(_E), foldl(store, _Ks, _E, _)",
        "numlist(1, 2000, _L), forall(between(1, 2000, _I), memberchk(_I, _L))",
    ] {
        assert!(steps(Notation::Prolog, store, query) < Limits::TEST.steps / 2);
    }
}

#[test]
fn a_relation_that_ends_only_upwards_serves_one_that_ends_only_downwards() {
    let program = "(fact (suffix a b c d)) (fact (suffix . ?rest) (suffix ?first . ?rest))
        (fact (prefix () ?any)) (fact (prefix (?x . ?xs) (?x . ?ys)) (prefix ?xs ?ys))
        (fact (before-d ?part) (suffix b . ?rest) (suffix ?last d . ?more) (prefix ?part ?rest) (prefix (?last d) ?part))";
    assert!(steps(Notation::Logic, program, "(before-d ?part)") < Limits::TEST.steps / 10);
}

#[test]
fn the_occurs_check_agrees_with_a_plain_walk_through_bindings_and_backtracking() {
    let mut verdicts = [0, 0];
    for seed in 0..200 {
        let (mut random, mut store) = (fastrand::Rng::with_seed(seed), Store::new(true));
        store.meter = Meter::unlimited();
        let (mut terms, mut marks) = (vec![names::NIL], Vec::new());
        for _ in 0..400 {
            let [near, any] =
                [terms.len() - 1 - random.usize(..terms.len().min(3)), random.usize(..terms.len())].map(|at| terms[at]);
            let variables = store.occurrences(any).unwrap();
            match random.u8(..20) {
                0 => marks.push((store.mark(), terms.len())),
                1 if let Some((mark, count)) = marks.pop() => {
                    store.undo(mark);
                    terms.truncate(count);
                }
                2 | 3 => terms.push(store.fresh()),
                4..8 if let Some(var) = random.choice(variables) => {
                    let (part, is_inside) = (store.deref(near), store.occurrences(near).unwrap().contains(&var));
                    assert_eq!(store.would_loop(var, part), Ok(is_inside), "seed {seed}");
                    verdicts[usize::from(is_inside)] += usize::from(part.tag() == Tag::Struct);
                    store.unify(var, if random.bool() { part } else { names::NIL }).unwrap();
                }
                8 | 9 => {
                    assert_eq!(store.is_ground(any), Ok(store.occurrences(any).unwrap().is_empty()), "seed {seed}")
                }
                kind if !store.exceed(&[near, any], 150).unwrap() => {
                    let first = if kind < 13 { any } else { Cell::number(0) };
                    let term = store.begin(names::CONS);
                    if kind == 19 {
                        _ = store.fresh()
                    } else {
                        store.push(first)
                    }
                    store.push(near);
                    terms.push(term);
                }
                _ => terms.push(names::NIL),
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
}
