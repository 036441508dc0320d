//! A mark depends on the work and the tests, and not on how SWI-Prolog comes to run them.

use serde_json::Value;

use crate::support::*;
use crate::swipl::{blessed, exercise, handed_over, without_swipl};

fn is_unsupported(report: &Value) -> bool {
    lead(report, "q0")["unsupported"] == true
}

#[test]
fn nothing_that_a_file_does_as_it_loads_costs_a_mark() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X), numlist(1, X, L)'"], "p(3)."));
    let openings = [
        ":- initialization(main).\nmain :- repeat, write('Size, or quit: '), read(N), N == quit, !.",
        ":- shell(clear).",
        ":- initialization(main).\nmain :- tell(user), print(hello), nl, told, see(user), read(_), seen, read(_).",
        ":- close(user_input), close(user_output), read(_).",
        ":- open_null_stream(S), set_output(S).",
        "main :- print(hello).\n:- main, halt.",
        ":- G = halt(2), G.",
        ":- throw(up).\n:- fail.\n:- abort.",
        ":- between(1, inf, _), catch(sleep(0.5), _, true), fail.",
        ":- forall(between(1, 99, _), format('~*c~n', [100000, 0'x])).",
        ":- trace.\n:- debug.\n:- gtrace.",
        ":- module(lists, [p/1]).\nq :- lists:p(_).",
    ];
    for opening in openings {
        let report = handed_over(&course, &format!("{opening}\np(3)."));
        assert_eq!(report["score"], 1, "{opening}: {report}");
    }
}

#[test]
fn a_right_predicate_may_print_trace_sleep_and_use_threads() {
    needs_swipl!();
    let course = blessed(exercise(
        "[domain]\nn = { integers = [1, 3] }",
        &["query = 'p(N, X)'\nfor_each = { N = 'n' }"],
        "p(_, 3).",
    ));
    let bodies = [
        "forall(between(1, 99, _), format('~*c~n', [100000, 0'x])), X = 3",
        "forall(in_range(C), put_char(C)), write('a\\t4\\n'), X = 3",
        "tell(user), write(hi), told, X = 3",
        "trace, X = 3",
        "sleep(1), X = 3",
        "thread_create(true, T), thread_join(T), X = 3",
        "engine_create(Y, member(Y, [3]), E), engine_next(E, X)",
        "exists_source(library(time)) -> call_with_time_limit(10, X = 3) ; X = 3",
        "exists_source(library(time)) -> catch(call_with_time_limit(0.05, sleep(60)), time_limit_exceeded, X = 3) ; X = 3",
        "current_predicate(rate/1) -> rate(X) ; assertz(rate(3)), rate(X)",
    ];
    for body in bodies {
        let report =
            handed_over(&course, &format!("p(_, X) :- {body}.\nin_range(C) :- between(1, 30, N), char_code(C, N)."));
        assert_eq!(report["score"], 1, "{body}: {report}");
    }
}

#[test]
fn a_program_with_a_thread_of_its_own_gets_a_new_process_for_each_query() {
    needs_swipl!();
    let course = blessed(exercise(
        "[domain]\nn = { integers = [1, 3] }",
        &["query = 'p(N, X)'\nfor_each = { N = 'n' }"],
        "p(_, 0).",
    ));
    let text = ":- thread_create(thread_get_message(_), _).\np(_, X) :- flag(n, X, X + 1).";
    assert_eq!(handed_over(&course, text)["score"], 1);
}

#[test]
fn an_end_that_cannot_be_explained_is_unsupported() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'", "query = 'q'"], "p(3). q."));
    let ends = [
        ("thread_create(thread_get_message(_), T), thread_join(T)", "ran out of time"),
        (
            "repeat, format(atom(A), '~*c', [50000000, 0'x]), gensym(A, B), assertz(held(B)), fail",
            "so the program may be right",
        ),
    ];
    for (body, reason) in ends {
        let report = handed_over(&course, &format!("p(3) :- {body}.\nq."));
        assert!(is_unsupported(&report) && lost(&report) == ["q0"], "{body}: {report}");
        assert_has(lead(&report, "q0"), reason);
    }
    let caught = handed_over(&course, "p(X) :- catch(spin, _, true), p(X).\nspin :- spin.\nq.");
    assert!(!is_unsupported(&caught), "{caught}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_that_forks_again_and_again_is_ended() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'", "query = 'q'"], "p(3). q."));
    // A build of SWI-Prolog without its packages cannot fork.
    if course.run(&["run", "--prolog", "swipl", "--query", "exists_source(library(unix))"]).out.contains("false") {
        return;
    }
    let forks = "between(1, 30, _), fork(Child), Child == child, thread_get_message(_)";
    let report =
        handed_over(&course, &format!(":- use_module(library(unix)).\np(3) :- {forks} ; thread_get_message(_).\nq."));
    assert!(is_unsupported(&report) && lost(&report) == ["q0"], "{report}");
    assert_has(lead(&report, "q0"), "cannot explain");
}

#[test]
fn forbid_follows_the_predicate() {
    needs_swipl!();
    let solution = "back([], []). back([A, B], [B, A]).";
    let course = blessed(exercise("forbid = ['reverse/2']", &["query = 'back([a, b], L)'"], solution));
    let routes = [
        ":- use_module(library(lists), [reverse/2 as back]).",
        ":- use_module(library(lists), except([reverse/2 as other])).\nback(A, B) :- other(A, B).",
        "back(A, B) :- lists:reverse(A, B).\nreverse(_, _) :- fail.",
        "back(A, B) :- system:reverse(A, B).\nreverse(_, _) :- fail.",
        "back(A, B) :- atom_concat(li, sts, M), call(M:reverse, A, B).",
        "back(A, B) :- apply(reverse, [A, B]).",
        "back(A, B) :- call([X]>>reverse(X), A, B).",
        ":- atom_concat(rev, erse, N), G =.. [N, A, B], assertz((back(A, B) :- G)).",
        "goal_expansion(other(A, B), reverse(A, B)).\nback(A, B) :- other(A, B).",
    ];
    for route in routes {
        let report = handed_over(&course, route);
        assert_eq!(report["score"], 0, "{route}");
        assert_has(&report, "`reverse/2` is not allowed");
    }
    assert_eq!(handed_over(&course, "back(A, B) :- reverse(A, B).\nreverse([A, B], [B, A]).")["score"], 1);
}

#[test]
fn the_occurs_check_does_not_make_a_linear_program_lose_its_marks() {
    needs_swipl!();
    let tests = ["query = 'size(60000, S)'\nsteps = 1_000_000", "query = 'same(X, f(X))'"];
    let course = blessed(exercise("", &tests, "size(N, N). same(X, X)."));
    let text = "size(N, S) :- build(N, [], L), length(L, S).\nbuild(0, L, L) :- !.\n\
        build(N, A, L) :- push(N, A, B), M is N - 1, build(M, B, L).\npush(N, A, [N|A]).\nsame(X, X).";
    assert_eq!(handed_over(&course, text)["score"], 2);
}

#[test]
fn swipl_has_the_last_word_on_a_search_that_is_not_proved_endless() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'fib(20, F)'"], "fib(20, 6765)."));
    let textbook =
        "fib(0, 0). fib(1, 1).\nfib(N, F) :- N > 1, A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H.";
    let report = course.check("a", "a.pl", textbook);
    assert_eq!([&report["score"], &report["prolog"]], [&Value::from(1), &"swipl".into()], "{report}");
    let check = |text: &str| without_swipl(course.write("a.pl", text), &["check", "a", "--format", "json"]).exits(1);
    assert!(is_unsupported(&check(textbook).says("may be right").json()));
    assert!(!is_unsupported(&check("fib(N, F) :- fib(N, F).").json()));

    let runaway = course.check("a", "a.pl", "fib(N, F) :- M is N + 1, fib(M, F).");
    assert!(runaway["score"] == 0 && runaway["prolog"] == "builtin" && !is_unsupported(&runaway), "{runaway}");
}

#[test]
fn an_error_in_a_last_goal_is_put_in_its_own_clause() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'"], "p([1])."));
    let text = ":- use_module(library(clpfd)).\np(L) :- length(L, 2), solve(L), done.\nsolve(L) :- all_different(L), label(L).\ndone.";
    assert_eq!(lead(&handed_over(&course, text), "q0")["lines"][0], 3);
}

#[test]
fn a_line_that_the_engine_cannot_run_is_not_called_a_fault() {
    let course = blessed(exercise("", &["query = 'p(X)'"], "p(3)."));
    course.write("a.pl", "p(X) :- X = 3, thread_self(_).");
    let ran = without_swipl(&course, &["check", "a", "a.pl"]);
    assert!(ran.out.contains("thread_self") && !ran.out.contains("fault is in"), "{}", ran.out);
}
