//! Tests what each search promises.

use crate::engine::*;
use crate::syntax::{Dialect, Notation, Source};

const ORDER_FREE: [Search; 2] = [Search::Fair, Search::Forward];
const SMALL: Limits = Limits { steps: 500_000, ..Limits::TEST };

fn load(text: &str) -> Engine {
    let mut dialect = Dialect::new(match text.trim_start() {
        logic if logic.starts_with('(') => Notation::Logic,
        ailog if ailog.contains("<-") => Notation::Ailog,
        _ => Notation::Prolog,
    });
    let program = dialect.read(&Source::new("test", text));
    let mut engine = Engine::new(dialect, Settings::default(), Policy::default());
    assert_eq!([program.diagnostics.clone(), engine.load(&program, Role::Submission, SMALL)].concat(), []);
    engine
}

fn ask_with(text: &str, query: &str, search: Search, adjust: impl Fn(&mut QueryRequest)) -> String {
    let engine = load(text);
    let query = engine.dialect().read_query(query).unwrap();
    let mut request = QueryRequest::new(&query, search, SMALL);
    adjust(&mut request);
    let outcome = engine.solve(request);
    let show = |answer: &Answer| if answer.is_empty() { "yes".into() } else { engine.dialect().print_goals(answer) };
    let mut words: Vec<String> = outcome.answers.iter().map(show).collect();
    words.sort();
    words.extend((outcome.ending != Ending::Finished).then(|| format!("{:?}", outcome.ending)));
    words.join("; ")
}

fn ask(text: &str, query: &str, search: Search) -> String {
    ask_with(text, query, search, |_| {})
}

#[test]
fn left_recursion_symmetry_and_cycles_finish() {
    let text = "path(X,Z) :- path(X,Y), link(Y,Z). path(X,Y) :- link(X,Y). link(X,Y) :- link(Y,X). link(a,b). link(b,c). link(d,e).";
    for search in ORDER_FREE {
        assert_eq!(ask(text, "path(a,X)", search), "a; b; c");
        assert_eq!(ask(text, "path(a,d)", search), "");
    }
    assert!(ask(text, "path(a,X)", Search::Dfs).starts_with("Stopped"));
    for search in ORDER_FREE {
        assert_eq!(ask(&format!(":- table path/2. {text}"), "path(a,X)", search), "a; b; c");
    }
}

#[test]
fn goals_that_only_end_together_are_interleaved() {
    let text = "even(0). even(s(s(X))) :- even(X). short(0). short(s(0)). same(0,0). same(s(X),s(Y)) :- same(X,Y).
                both(X) :- even(X), same(X,Y), wrap(Y). wrap(Y) :- short(Y).";
    assert_eq!(ask(text, "both(X)", Search::Fair), "0");
    let text = "as([a]). as([a|T]) :- as(T). bs([b]). bs([b|T]) :- bs(T).";
    assert_eq!(ask(text, "as(X), bs(X)", Search::Fair), "");
}

#[test]
fn fair_finds_what_only_a_depth_first_search_has_the_steps_for() {
    assert_eq!(ask("down(0). down(N) :- N > 0, M is N - 1, down(M).", "down(50000)", Search::Fair), "yes");
    let text = "d(0). d(1). d(2). d(3). p(X) :- p(s(X)).
                p(0) :- d(A), d(B), d(C), d(D), d(E), d(F), d(G), A+B+C+D+E+F+G =:= 21.";
    assert_eq!(ask(text, "p(0)", Search::Fair), "yes");
}

#[test]
fn what_ends_when_tabled_from_left_to_right_ends() {
    // Starting with the bound goal makes ever larger calls of `num`, and the facts of `add` have no end.
    let text = "add(0,Y,Y). add(s(X),Y,Z) :- add(X,Y,s(Z)). num(0). num(N) :- num(M), add(s(0),M,N).";
    assert_eq!(ask(text, "num(s(0))", Search::Fair), "");
}

#[test]
fn an_endless_branch_does_not_starve_another() {
    let text =
        "p(X) :- q(0,X). p(found). q(N,X) :- q(s(N),X). q(N,X) :- r(N), r(X), no. r(0). r(s(N)) :- r(N). no :- no.";
    assert!(ask(text, "p(X)", Search::Fair).starts_with("found"));
}

#[test]
fn methods_that_fill_the_memory_leave_depth_first_search_its_own() {
    let text = "
        (fact (onto () ?a ?a))
        (fact (onto (?h . ?t) ?a ?r) (onto ?t (?h . ?a) ?r))
        (fact (join ?x ?y ?z) (onto ?x () ?r) (onto ?r ?y ?z))
        (fact (insert ?i ?l ?m) (join ?a (?i . ?b) ?m) (join ?a ?b ?l))
        (fact (within () ?l))
        (fact (within (?a . ?r) ?l) (insert ?a ?m ?l) (within ?r ?m))";
    let cramped = |request: &mut QueryRequest| request.limits.memory_bytes = 200_000;
    let query = "(within (s t a l e) (s t e a l))";
    assert!(ask_with(text, query, Search::Classic, cramped).starts_with("yes"));
    assert_eq!(ask_with(text, query, Search::Fair, cramped), "yes");
}

#[test]
fn an_expected_answer_is_asked_for_directly() {
    // A test is no proof unless `X` is known, and no search can list the numbers that pass it.
    let engine = load("even(X) :- 0 =:= X mod 2.");
    let query = engine.dialect().read_query("even(X)").unwrap();
    let expected = [vec![crate::logic::Term::int(4)]];
    let answers =
        |expected| engine.solve(QueryRequest { expected, ..QueryRequest::new(&query, Search::Fair, SMALL) }).answers;
    assert_eq!((answers(None), answers(Some(&expected))), (vec![], expected.to_vec()));
}

#[test]
fn a_size_limit_makes_endless_queries_finite() {
    let text = "(fact (num (s ?n)) (num ?n)) (fact (num 0)) (fact (lt ?x (s ?y)) (lt ?x ?y)) (fact (lt ?x (s ?x)))";
    for search in [Search::Fair, Search::Dfs] {
        assert_eq!(ask_with(text, "(num ?n)", search, |request| request.up_to_size = Some(3)), "(s (s 0)); (s 0); 0");
        assert_eq!(ask_with(text, "(lt ?y ?y)", search, |request| request.up_to_size = Some(9)), "");
    }
}

#[test]
fn a_relation_may_be_any_term() {
    let text = "(fact (1 + 1 = 2)) (fact (2 + 1 = 3)) (fact (plus 1 2 3)) (fact (apply ?op ?a ?b ?v) (?op ?a ?b ?v))
                (fact (holds ?goal) ?goal) (fact (first ?x ?x . ?rest)) (fact (?any is here)) (fact rain)";
    for search in [Search::Fair, Search::Dfs, Search::Classic] {
        assert_eq!(ask(text, "(?x + 1 = ?y)", search), "1 2; 2 3");
        assert_eq!(ask(text, "(apply plus 1 2 ?v)", search), "3");
        assert_eq!(ask(text, "(holds (first ?x a b c)) (holds rain)", search), "a");
        assert_eq!(ask(text, "(plus is ?where)", search), "here");
    }
}

#[test]
fn negation_waits_until_its_inputs_are_bound() {
    let logic = "(fact (childless ?x) (not (parent ?x ?any)) (person ?x)) (fact (person a)) (fact (person b)) (fact (parent a b))";
    let ailog = "childless(X) <- ~parent(X,Y) & person(X). person(a). person(b). parent(a,b).";
    for search in ORDER_FREE {
        assert_eq!(ask(logic, "(childless ?x)", search), "b");
        assert_eq!(ask(ailog, "childless(X)", search), "b");
        assert_eq!(ask(logic, "(~ (parent ?x b) (person b)) (person ?x)", search), "b");
    }
    assert_eq!(ask(logic, "(childless ?x)", Search::Classic), "");
}

#[test]
fn a_file_that_defines_not_keeps_it() {
    assert_eq!(ask("(fact (flip ?a ?b) (not ?a ?b)) (fact (not true false))", "(flip true ?x)", Search::Fair), "false");
    assert_eq!(ask("flip(X) :- not(X). not(red).", "flip(X)", Search::Dfs), "red");
}

#[test]
fn negation_over_a_stopped_or_circular_search_is_undecided() {
    let endless = "p :- \\+ q(0). q(N) :- q(s(N)). q(f(X)) :- q(X), r(X). r(_). q(g).";
    assert_eq!(ask(endless, "p", Search::Fair), "Stopped(Steps)");
    for search in ORDER_FREE {
        assert_eq!(ask("p :- \\+ q. q :- \\+ p.", "p", search), "Stopped(Undecided)");
        assert_eq!(ask("p(X) :- \\+ q(X). q(a).", "p(X)", search), "Stopped(Undecided)");
        assert_eq!(ask("p :- \\+ q. q :- q.", "p", search), "yes");
    }
}

#[test]
fn a_negated_relation_is_complete_before_it_is_used() {
    let text = "apart(X) :- node(X), \\+ reach(X). reach(a). reach(Y) :- reach(X), edge(X,Y).
                edge(a,b). edge(b,c). edge(c,d). node(d). node(e). close(X) :- node(X), \\+ apart(X).
                win(X) :- edge(X,Y), \\+ win(Y).";
    for search in ORDER_FREE {
        assert_eq!(ask(text, "apart(X)", search), "e");
        assert_eq!(ask(text, "close(X)", search), "d");
        assert_eq!(ask(text, "win(X)", search), "a; c");
    }
}

#[test]
fn arithmetic_and_inequality_wait_for_their_inputs() {
    let text = "big(Y) <- Y is X * 2 & X > 1 & n(X). n(1). n(2). n(3). pair(X,Y) <- X \\= Y & n(X) & n(Y) & X + Y < 4.";
    for search in ORDER_FREE {
        assert_eq!(ask(text, "big(Y)", search), "4; 6");
        assert_eq!(ask(text, "pair(X,Y)", search), "1 & 2; 2 & 1");
    }
    assert_eq!(ask(text, "pair(X,Y)", Search::Dfs), "1 & 2; 2 & 1");
    assert!(ask(text, "X > 1", Search::Fair).contains("instantiation_error"));
}

#[test]
fn a_cut_keeps_its_meaning_beside_left_recursion() {
    let text = "max(X,Y,X) :- X >= Y, !. max(_,Y,Y). top(1). top(M) :- top(N), step(K), max(N,K,M). step(3). step(2).";
    assert_eq!(ask(text, "top(M)", Search::Fair), "1; 2; 3");
    assert_eq!(ask(text, "max(5,1,M), M = 1", Search::Fair), "");
}

#[test]
fn terms_that_double_are_stopped_by_the_budget() {
    let text = "d(X,X,0). d(X,Y,s(N)) :- d(f(X,X),Y,N). n(0,0) :- !. n(K,s(N)) :- J is K-1, n(J,N).";
    for query in [
        "n(80,_N), d(a,Y,_N)",
        "n(80,_N), d(_,_Y,_N), d(_,_Z,_N), _Y = _Z",
        "n(80,_N), d(a,_Y,_N), write(_Y)",
        "X is 9**(9**9)",
    ] {
        assert!(ask(text, query, Search::Dfs).starts_with("Stopped"), "{query}");
    }
}

#[test]
fn a_deterministic_loop_runs_in_constant_memory() {
    // Any choice point or frame left behind would pass this limit long before the end.
    let tight =
        |request: &mut QueryRequest| request.limits = Limits { steps: 50_000_000, memory_bytes: 100_000, ..SMALL };
    let text = "spin(0) :- !. spin(N) :- mark(b), M is N - 1, spin(M). mark(a). mark(b). mark(c).";
    assert_eq!(ask_with(text, "spin(500000)", Search::Dfs, tight), "yes");
    assert_eq!(ask_with("grow(N) :- grow(N), grow(N).", "grow(1)", Search::Dfs, tight), "Stopped(Memory)");
}

#[test]
fn each_query_starts_from_a_fresh_database_and_the_same_random_numbers() {
    let engine = load(
        ":- dynamic seen/1. go(N, R) :- assertz(seen(x)), findall(X, seen(X), L), length(L, N), R is random(1000000).",
    );
    let query = engine.dialect().read_query("go(N, R)").unwrap();
    let mut series = crate::engine::Series::default();
    let mut solve = |request: QueryRequest| engine.solve_in(&mut series, request);
    let [first, second] = [(); 2].map(|()| solve(QueryRequest::new(&query, Search::Dfs, SMALL)).answers);
    assert_eq!((first[0][0].to_string(), &first), ("1".to_owned(), &second));
}

#[test]
fn a_proof_names_the_clause_of_each_step() {
    for cut in ["", ", !"] {
        let engine =
            load(&format!("edge(a,b).\nedge(b,c).\npath(X,Y) :- edge(X,Y){cut}.\npath(X,Z) :- edge(X,Y), path(Y,Z)."));
        let proof = engine.prove(&engine.dialect().read_query("path(a,c)").unwrap(), SMALL).unwrap();
        let tree =
            crate::proof::proof_tree(&proof, &proof.roots, engine.dialect(), |line| line.to_string(), 10, |_| "");
        assert_eq!(
            tree,
            "  path(a,c)       by line 4\n    edge(a,b)     by line 1\n    path(b,c)     by line 3\n      edge(b,c)   by line 2"
        );
    }
}

#[test]
fn the_manual_lists_every_predicate_and_the_recorded_queries_use_it() {
    let (manual, queries) =
        (include_str!("../../../docs/prolog.md"), include_str!("../../../tests/prolog/queries.txt"));
    let untested_on_purpose = manual.split("## Loading and declarations").nth(1).unwrap();
    let mentions = |text: &str, name: &str| {
        text.match_indices(name).any(|(at, _)| {
            !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_') || !name.starts_with(char::is_alphabetic)
        })
    };
    let names =
        builtins::public_indicators().into_iter().map(|indicator| indicator.rsplit_once('/').unwrap().0.to_owned());
    let is_listed = |text: &str, name: &str| text.split([' ', '`', '\n']).any(|word| word == name);
    let neglected: Vec<String> = names
        .filter(|name| !is_listed(manual, name) || !(mentions(queries, name) || is_listed(untested_on_purpose, name)))
        .collect();
    assert_eq!(neglected, [""; 0]);
}
