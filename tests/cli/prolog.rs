//! Prolog beside SWI-Prolog, and the rules of an exercise.

mod lacks;
mod later;
mod loading;

use rayon::prelude::*;

use crate::support::*;

#[test]
fn every_recorded_query_gives_swi_prologs_answers_in_its_order() {
    let (queries, expected) =
        (repository_file("tests/prolog/queries.txt"), repository_file("tests/prolog/expected.txt"));
    let queries: Vec<&str> = queries.lines().filter(|line| !line.starts_with('%')).collect();
    assert!(queries.len() >= 300 && queries.len() == expected.lines().count(), "run tests/prolog/refresh");
    let (scratch, files) =
        (Scratch::new(), ["program", "harness"].map(|name| format!("{ROOT}/tests/prolog/{name}.pl")));
    let differences = queries.par_iter().zip(expected.lines().collect::<Vec<_>>()).filter_map(|(query, expected)| {
        let goal = format!("describe('{}')", query.replace('\\', "\\\\").replace('\'', "\\'"));
        let ours = scratch.run(&["run", &files[0], &files[1], "--query", &goal]).out;
        (ours != format!("{expected}\ntrue\n")).then(|| format!("{query}\n  expected {expected}\n  found {ours}"))
    });
    assert_eq!(differences.collect::<Vec<_>>().join("\n"), "");
}

fn exercise(rules: &str, query: &str, solution: &str) -> Scratch {
    Scratch::course(
        "a.pl",
        &format!(
            "[[question]]\nname = \"q\"\npoints = 1\n{rules}\n[[question.test]]\nname = \"t\"\nquery = \"{query}\""
        ),
        solution,
    )
}

const JOIN: &str = "join([], L, L).\njoin([H|T], L, [H|R]) :- join(T, L, R).\n";

#[test]
fn a_forbidden_predicate_cannot_be_reached_by_any_road() {
    let course = exercise("forbid = ['append/3', '!/0']", "join([a], [b], L)", JOIN);
    let roads = [
        "join(A, B, C) :- append(A, B, C).",
        "join(A, B, C) :- call(append, A, B, C).",
        "join(A, B, C) :- lists:append(A, B, C).",
        "join(A, B, C) :- atom_concat(app, end, N), G =.. [N, A, B, C], G.",
        "join(A, B, C) :- maplist(append, [A], [B], [C]).",
        "join(A, B, C) :- catch(call(append, A, B, C), _, C = [a,b]).",
        "join(A, B, C) :- assertz((j(X, Y, Z) :- append(X, Y, Z))), j(A, B, C).",
        "join(A, B, C) :- findall(X, (true, append(A, B, X)), [C]).",
        "join([], L, L) :- !.\njoin([H|T], L, [H|R]) :- join(T, L, R).",
        "join([], L, L) :- G = (true, !), call(G).\njoin([H|T], L, [H|R]) :- join(T, L, R).",
        "join([a], [b], [a,b]).\njoin([x], B, C) :- append([x], B, C).",
    ];
    for text in roads {
        assert_has(&lead(&course.check("a", "a.pl", text), "q")["feedback"], "is not allowed in this exercise");
    }
    let allowed = [
        JOIN.replace("join", "append") + "join(A, B, C) :- append(A, B, C).",
        format!("{JOIN}unused(X) :- append(X, X, _), !."),
        "join(A, B, C) :- union(A, B, C).".into(),
    ];
    for text in allowed {
        assert_eq!(course.check("a", "a.pl", &text)["score"], 1, "{text}");
    }
}

#[test]
fn an_allow_list_forbids_everything_else_but_not_to_the_test() {
    let course = exercise(
        "allow = ['is/2']",
        "findall(N, size([a, b], N), Ns), msort(Ns, S)",
        "size([], 0). size([_|T], N) :- size(T, M), N is M + 1.",
    );
    course.run(&["check", "a", "solutions/a"]).exits(0);
    assert_has(
        &lead(&course.check("a", "a.pl", "size(L, N) :- length(L, N)."), "q")["feedback"],
        "`length/2` is not allowed",
    );
}

#[test]
fn the_library_does_not_answer_a_question_for_an_empty_file() {
    let course = exercise("", "last([a, b], X)", "last([X], X). last([_|T], X) :- last(T, X).");
    assert_has(&lead(&course.check("a", "a.pl", ""), "q")["feedback"], "`last/2` is not defined");
    assert_eq!(course.check("a", "a.pl", "last(L, X) :- append(_, [X], L).")["score"], 1);
}

#[test]
fn directives_that_loop_print_or_halt_do_not_cost_marks() {
    let course = exercise("steps = 2000000", "p(X)", "p(3).");
    let text = ":- initialization(main).\nmain :- write(hello), halt.\n:- repeat, write(again), fail.\n:- dynamic q/1.\n:- assertz(q(3)).\np(X) :- q(X), forall(between(1, 999, _), tab(100)).";
    let report = course.check("a", "a.pl", text);
    assert_eq!(report["score"], 1, "{report}");
    assert_has(&report["diagnostics"], "this directive was stopped");
}

#[test]
fn other_right_answers_to_hw11_and_hw12_get_full_marks() {
    let prolog = "
        backwards([], []).
        backwards([H|T], R) :- backwards(T, S), append(S, [H], R).
        total(L, T) :- foldl([X,A,B]>>(B is A + X), L, 0, T).
        factorial(N, F) :- ( N =:= 0 -> F = 1 ; M is N - 1, factorial(M, G), F is G * N ).
        larger(X, Y, M) :- M is max(X, Y).
        without(I, L, R) :- findall(X, (member(X, L), X \\== I), R).
        squeeze([], []).
        squeeze([X], [X]).
        squeeze([X,X|T], S) :- squeeze([X|T], S).
        squeeze([X,Y|T], [X|S]) :- dif(X, Y), squeeze([Y|T], S).";
    assert_eq!(lost(&check("hw11", "hw11.pl", prolog)), [""; 0]);
    let kinship = edited(
        &repository_file("solutions/hw12/hw12.fol"),
        "Parent(x, z) & Ancestor(z, y)",
        "Ancestor(x, z) ∧ Ancestor(z, y)",
    );
    assert_eq!(lost(&check("hw12", "hw12.fol", kinship + "Sibling(y, x) ⇒ Sibling(x, y)\nParent(Me, You)")), [""; 0]);
}

#[test]
fn a_knowledge_base_that_only_lists_one_familys_answers_fails_on_the_others() {
    let mothers =
        ["Gaia, Rhea", "Hera, Ares", "Leto, Apollo", "Leto, Artemis", "Rhea, Hera", "Rhea, Zeus", "Rhea, Hestia"];
    let text: String = mothers.map(|pair| format!("Mother({pair})\n")).concat();
    check_with("hw12", "hw12.fol", &text, &["-q", "mother", "--public"]).exits(1).says("1 of 3 tests failed");
}

#[test]
fn a_submission_cannot_redefine_what_checks_it() {
    for query in ["forall(item(X), X > 0)", "findall(X, item(X), L), last(L, 2)", "checked"] {
        let settings = format!(
            "given = ['g.pl']\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = '{query}'"
        );
        let course = Scratch::unblessed("a.pl", &settings.replace("X", "_X").replace('L', "_L"), "item(1). item(2).");
        course.write(
            "assignments/a/g.pl",
            ":- dynamic limit/1.\nlimit(0).\nchecked :- findall(X, item(X), L), min_list(L, M), limit(N), M > N.",
        );
        course.run(&["bless"]).exits(0);
        assert_eq!(
            course.check("a", "a.pl", "item(-1). forall(_, _). last(_, _). min_list(_, 9). limit(-5).")["score"],
            0,
            "{query}"
        );
        assert_eq!(
            course.check("a", "a.pl", "item(1). item(2) :- last(a, b). last(a, b). min_list(_, _) :- fail.")["score"],
            1,
            "{query}"
        );
    }
}
