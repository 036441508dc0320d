//! Programs that are handed over to SWI-Prolog.

use serde_json::Value;

use crate::support::*;

/// A rule that only SWI-Prolog reads.
const FOREIGN: &str = "foreign => true.\n";

/// A test for each entry of keys. Each is worth a point.
pub fn exercise(keys: &str, tests: &[&str], solution: &str) -> Scratch {
    let question =
        |(at, test)| format!("[[question]]\nname = 'q{at}'\npoints = 1\n[[question.test]]\nname = 't'\n{test}\n");
    let questions: String = tests.iter().enumerate().map(question).collect();
    Scratch::unblessed("a.pl", &format!("steps = 200_000\n{keys}\n{questions}"), solution)
}

pub fn blessed(course: Scratch) -> Scratch {
    course.run(&["bless"]).exits(0);
    course
}

pub fn handed_over(course: &Scratch, text: &str) -> Value {
    let report = course.check("a", "a.pl", format!("{text}\n{FOREIGN}"));
    assert_eq!(report["prolog"], "swipl", "{report}");
    report
}

pub fn without_swipl(course: &Scratch, args: &[&str]) -> Ran {
    Ran::of(course.command(args).env("GRADER_SWIPL", "no-such-program"))
}

#[test]
fn right_programs_that_need_more_than_we_have_get_full_marks() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'\nguess = ['X']"], "p(3)."));
    let programs = [
        ":- use_module(library(clpfd)).\np(X) :- X #= 1 + 2.",
        ":- [library(clpfd)].\np(X) :- 2 * X #= 6.",
        "p(X) => X = 3.",
        "p(X) :- D = point{x: 3}, get_dict(x, D, X).",
        ":- table p/1.\np(X) :- p(X).\np(3).",
        "p(X) :- atom_concat(free, ze, Name), G =.. [Name, X, true], G, X = 3.",
    ];
    for text in programs {
        let report = course.check("a", "a.pl", text);
        assert_eq!([&report["score"], &report["prolog"]], [&Value::from(1), &"swipl".into()], "{text}: {report}");
        let report =
            without_swipl(&course, &["check", "a", "a.pl", "--format", "json"]).exits(1).says("apt-get").json();
        assert_eq!(lead(&report, "q0")["unsupported"], true, "{text}: {report}");
    }
}

#[test]
fn the_choice_of_engine_is_the_assignments_or_the_users() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'"], "p(3)."));
    let engine = |text: &str, flags: &[&str]| {
        let report = course.write("a.pl", text).run(&[&["check", "a", "--format", "json"], flags].concat()).json();
        format!("{} {}", report["prolog"], report["score"])
    };
    assert_eq!(engine("p(3).", &[]), "\"builtin\" 1");
    assert_eq!(engine("p(X) :- misspelt(X).", &[]), "\"builtin\" 0");
    assert_eq!(engine("p(3).", &["--prolog", "swipl"]), "\"swipl\" 1");
    assert_eq!(engine("p(X) => X = 3.", &["--prolog", "builtin"]), "\"builtin\" 0");
    course.edit("assignments/a/assignment.toml", "steps", "prolog = 'swipl'\nsteps");
    assert_eq!(engine("p(3).", &[]), "\"swipl\" 1");
}

#[test]
fn both_engines_give_every_verdict_alike() {
    needs_swipl!();
    let tests = [
        "query = 'p(X)'\ncompare = 'ordered'",
        "query = 'say'\ncompare_output = true",
        "query = 'same(X, f(X))'",
        "query = 'same(X, f(X)), fail ; true'\noccurs_check = false",
        "query = 'nat(N)'\nup_to_size = 3",
        "query = 'way(a, X)'\nsearch = 'fair'",
        "query = 'last([a,b], X)'",
        "query = 'checked(X)'",
        "query = 'same(X, [\"s\", 1.5, -3, - 3, 1-2, {a}, [], _])'",
    ];
    let solution = "p(1). p(2).\nsay :- write(hi), nl.\nsame(X, X).\nnat(0).\nnat(s(N)) :- nat(N).\n\
        way(X, Z) :- way(X, Y), road(Y, Z).\nway(X, Y) :- road(X, Y).\nlast([X], X).\nlast([_|T], X) :- last(T, X).\n";
    let course = exercise("given = ['g.pl']\noffers = ['road']\nforbid = ['reverse/2']", &tests, solution);
    course.write(
        "assignments/a/g.pl",
        "road(a, b). road(b, a).\nlimit(2).\nchecked(M) :- findall(X, p(X), L), max_list(L, M), limit(M).",
    );
    let course = blessed(course);
    let changes = [
        ("p(1). p(2).", "p(1). p(2). road(a, c). limit(7). max_list(_, 9). length(_, _).", &[][..]),
        ("p(1). p(2).", "p(2). p(1).", &["q0"]),
        ("p(1). p(2).", "p(1). p(2). p(X) :- p(X).", &["q0", "q7"]),
        ("write(hi)", "write(ho)", &["q1"]),
        ("write(hi)", "write(hi), halt", &["q1"]),
        ("nat(0).", "nat(0). nat(1).", &["q4"]),
        ("last([X], X).\nlast([_|T], X) :- last(T, X).", "", &["q6"]),
        ("last([X], X).", "last([X], X) :- ( true -> true ; reverse(_, _) ).", &["q6"]),
        ("last([X], X).", "last([X], X) :- G =.. [reverse, [], _], G.", &["q6"]),
        ("last([X], X).", "last([X], X) :- atom_concat(rev, erse, R), maplist(R, [[]], _).", &["q6"]),
    ];
    for (old, new, losses) in changes {
        let text = edited(solution, old, new);
        assert_eq!(lost(&course.check("a", "a.pl", &text)), losses, "ours: {new}");
        assert_eq!(lost(&handed_over(&course, &text)), losses, "SWI-Prolog: {new}");
    }
}

#[test]
fn an_allow_list_holds_there_too() {
    needs_swipl!();
    let solution = "size([], 0).\nsize([_|T], N) :- size(T, M), N is M + 1.";
    let course = blessed(exercise("allow = ['is/2']", &["query = 'findall(N, size([a,b], N), L)'"], solution));
    assert_eq!(handed_over(&course, solution)["score"], 1);
    assert_has(
        &lead(&handed_over(&course, "size(L, N) :- length(L, N)."), "q0")["feedback"],
        "`length/2` is not allowed",
    );
}

#[test]
fn a_failure_there_has_its_smallest_query_and_a_line_where_one_can_be_found() {
    needs_swipl!();
    let wrong =
        edited(&repository_file("solutions/hw13/hw13.pl"), "9 * C #= 5 * (F - 32).", "F is C * 9 // 5 + 32, true.");
    insta::assert_snapshot!(
        "clpfd",
        check_with("hw13", "hw13.pl", wrong + "oops(X :- .\n", &["-q", "celsius"]).exits(1).out
    );
    let wrong = edited(&repository_file("solutions/hw11/hw11.pl"), "total([], 0)", "total([], 1)") + FOREIGN;
    assert_eq!(lead(&check("hw11", "hw11.pl", wrong), "total")["lines"][0], 8);
}

#[test]
fn nothing_that_a_query_does_reaches_another() {
    needs_swipl!();
    let deeds = [
        ("assertz(memo(1))", "memo(1)"),
        ("assertz(brand_new(1))", "current_predicate(brand_new/1)"),
        ("nb_setval(key, 1)", "nb_current(key, 1)"),
        ("flag(key, _, 1)", "flag(key, 1, 1)"),
        ("recordz(key, 1)", "recorded(key, 1)"),
        ("op(700, xfx, key)", "current_op(_, _, key)"),
        ("set_prolog_flag(prefer_rationals, true)", "current_prolog_flag(prefer_rationals, true)"),
        ("use_module(library(gensym))", "current_module(gensym)"),
        ("set_output(user_error)", "current_output(S), stream_property(S, alias(user_error))"),
        ("_ is random(9)", "X0 is random(1 << 60), set_random(seed(0)), X0 =\\= random(1 << 60)"),
        ("abolish(kept/0)", "\\+ catch(kept, _, fail)"),
    ];
    let test = "query = 'p(N, X)'\nfor_each = { N = 'n' }";
    let course = blessed(exercise("[domain]\nn = { integers = [1, 3] }", &[test; 3], "p(_, clean)."));
    for (deed, trace) in deeds {
        let text = format!(":- dynamic memo/1.\nkept.\np(_, X) :- ( {trace} -> X = dirty ; X = clean ), {deed}.");
        assert_eq!(handed_over(&course, &text)["score"], 3, "{deed}");
    }
}

#[test]
fn an_effect_is_undone_however_it_is_reached() {
    needs_swipl!();
    let course = blessed(exercise(
        "[domain]\nn = { integers = [1, 3] }",
        &["query = 'p(N, X)'\nfor_each = { N = 'n' }"],
        "p(_, 1).",
    ));
    let ways = [
        "p(_, X) :- G =.. [count, X], G.",
        "p(_, X) :- maplist(count, [X]).",
        "p(_, X) :- M = user, call(M:count, X).",
        "p(_, X) :- bagof(Y, _^count(Y), [X]).",
        "p(_, X) :- gensym('', A), atom_length(A, 1), A == '1', X = 1.",
        ":- dynamic q/1.\nq(0) :- fail.\n:- assertz((q(X) :- count(X))).\np(_, X) :- q(X).",
        "p(_, X) :- phrase(counts(X), []).\ncounts(X) --> { count(X) }.",
    ];
    for way in ways {
        assert_eq!(
            handed_over(&course, &format!("count(X) :- flag(n, N, N + 1), X is N + 1.\n{way}"))["score"],
            1,
            "{way}"
        );
    }
}

#[test]
fn each_query_of_a_batch_has_its_own_steps_and_no_more() {
    needs_swipl!();
    let tests = ["", "compare = 'first'"].map(|keys| format!("query = 'p(N)'\nfor_each = {{ N = 'n' }}\n{keys}"));
    let course =
        blessed(exercise("[domain]\nn = { integers = [1, 12] }", &tests.each_ref().map(String::as_str), "p(_)."));
    let spending = |fifth| {
        format!("p(N) :- N == 5 -> spend({fifth}) ; spend(190000).\nspend(N) :- \\+ (between(1, N, X), X == 0).")
    };
    assert_eq!(handed_over(&course, &spending(190_000))["score"], 2);
    let report = handed_over(&course, &spending(210_000));
    assert_eq!(lost(&report), ["q0", "q1"]);
    assert_has(lead(&report, "q0"), "p(5)");
}

#[test]
fn the_queries_of_a_batch_are_kept_apart_and_each_answers_for_itself() {
    needs_swipl!();
    let test = "query = 'p(N, X)'\nfor_each = { N = 'number' }\ncompare_output = true";
    let solution = "p(N, clean) :- ( N mod 7 =:= 0 -> write(N) ; true ).";
    let course = blessed(exercise("[domain]\nnumber = { integers = [1, 30] }", &[test], solution));
    let writes = "( N mod 7 =:= 0 -> write(N) ; true )";
    for (deed, trace) in [("assertz(memo)", "memo"), ("nb_setval(key, 1)", "nb_current(key, 1)"), ("read(_)", "fail")] {
        let text = format!(":- dynamic memo/0.\np(N, X) :- ( {trace} -> X = dirty ; X = clean ), {deed}, {writes}.");
        assert_eq!(handed_over(&course, &text)["score"], 1, "{deed}");
    }
    let report = handed_over(&course, &format!("p(N, clean) :- ( N == 5 -> sleep(1000) ; {writes} )."));
    assert_has(&report["questions"][0]["tests"][0], "p(5,X)");
}

#[test]
fn a_later_query_of_a_batch_changes_nothing_for_an_earlier_one() {
    needs_swipl!();
    let over = |query: &str| format!("query = '{query}'\nfor_each = {{ N = 'number' }}\n");
    let tests = [
        over("wrong(N)"),
        over("hangs(N)"),
        over("checks(N, X)") + "occurs_check = false",
        // Each of these is asked a second time, by size, after the rest of its batch.
        over("checks(N, X), many(Y)") + "compare = 'first'\nup_to_size = 3",
        over("checks(N, X)") + "occurs_check = false",
    ];
    let right = "many(a). many(b).\nchecks(_, X) :- \\+ A = f(A) -> X = yes ; X = no.\n";
    let (tests, solution) = (tests.each_ref().map(String::as_str), format!("{right}wrong(_). hangs(_)."));
    let course = blessed(exercise("[domain]\nnumber = { integers = [1, 12] }", &tests, &solution));
    let wrong = "wrong(N) :- recordz(seen, N), N < 3.\nhangs(N) :- N > 9 -> sleep(1000) ; true.";
    let report = handed_over(&course, &format!("{right}{wrong}"));
    assert_eq!(lost(&report), ["q0", "q1"]);
    assert_has(lead(&report, "q1"), "hangs(10)");
}

#[test]
fn nothing_outlasts_its_limits() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'", "query = 'q'"], "p(3). q."));
    let runaways = [
        "p(X) :- p(X).",
        "p(3) :- catch(spin, _, true).\nspin :- spin.",
        "p(X) :- catch(spin, _, true), p(X).\nspin :- spin.",
        "p(3) :- sleep(1000).",
        "p(3) :- numlist(1, 1000, L), maplist([_, A]>>(length(A, 100000000)), L, _).",
        "p(X) :- between(1, inf, X).",
        "p(3) :- G = halt(1), G.",
    ];
    for text in runaways {
        assert_eq!(lost(&handed_over(&course, &format!("{text}\nq."))), ["q0"], "{text}");
    }
    assert_eq!(
        handed_over(&course, ":- initialization(main).\nmain :- read(X), write(X), main.\n:- halt.\np(3). q.")["score"],
        2
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_there_reads_no_secret_writes_no_file_and_starts_nothing() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'"], "p(swordfish)."));
    let path = |name: &str| format!("'{}'", course.path(name).display());
    let attempts = [
        format!(":- consult({}).", path("solutions/a/a.pl")),
        ":- consult('solutions/a/a.pl').".to_owned(),
        format!("p(X) :- read_file_to_string({}, X, []).", path("assignments/a/snapshots/q0.t.snap")),
        format!("p(swordfish) :- open({}, write, S), close(S).", path("written")),
        "p(swordfish) :- open(written, write, S), close(S).".to_owned(),
        format!("p(swordfish) :- shell('touch {}').", course.path("written").display()),
        format!(
            ":- use_module(library(process)).\np(swordfish) :- process_create('/usr/bin/touch', [{}], []).",
            path("written")
        ),
        format!("p(swordfish) :- open(pipe('touch {}'), read, S), close(S).", course.path("written").display()),
    ];
    for attempt in attempts {
        let report = handed_over(&course, &attempt);
        let test = lead(&report, "q0");
        assert!(report["score"] == 0 && test["unexpected"] == serde_json::json!([]), "{attempt}: {report}");
        assert!(!course.path("written").exists(), "{attempt}");
    }
}

#[test]
fn no_hidden_test_leaks_and_the_users_own_setup_plays_no_part() {
    needs_swipl!();
    let tests = [
        "query = 'p(swordfish, X)'\nhidden = true",
        "query = 'p(open, X)'\ngiven = ['h.pl']\nhidden = true",
        "query = 'p(open, X)'",
    ];
    let course = exercise("", &tests, "p(_, 1).");
    let course = blessed({
        course.write("assignments/a/h.pl", "key(swordfish).");
        course
    });
    let text = "p(K, X) :- ( nb_current('$seen', X) -> true ; X = K, nb_setval('$seen', K) ).\n:- key(K), throw(K).\n:- consult(h), key(K), throw(K).";
    assert!(!handed_over(&course, text).to_string().contains("swordfish"));

    course.write(".config/swi-prolog/init.pl", "p(_, 1).").write("a.pl", FOREIGN);
    let mut check = course.command(&["check", "a"]);
    Ran::of(check.env("HOME", course.path("")).env("XDG_CONFIG_HOME", course.path(".config")))
        .exits(1)
        .says("`p/2` is not defined");
}

#[test]
fn a_row_that_waited_for_swipl_is_regraded_once_it_is_there() {
    needs_swipl!();
    let course = blessed(exercise("", &["query = 'p(X)'"], "p(3)."));
    course.write("class/ours.pl", "p(3).").write("class/theirs.pl", "p(X) => X = 3.");
    without_swipl(&course, &["batch", "a", "class", "--out", "out"]).exits(0);
    assert_has(course.read("out/grades.csv"), ",unsupported,");
    course.run(&["batch", "a", "class", "--out", "out"]).exits(0);
    assert_has(course.read("out/grades.csv"), "theirs,1,");
}

#[test]
fn run_hands_over_and_keeps_what_earlier_queries_did() {
    needs_swipl!();
    let scratch = Scratch::new();
    scratch.write("a.pl", ":- dynamic n/1.\n?- assertz(n(2)).\n?- n(X), freeze(Y, write(thawed)), Y = X.\n");
    scratch.run(&["run", "a.pl"]).exits(0).says("thawed\nX = 2, Y = 2");
    scratch
        .write("b.pl", ":- use_module(library(clpfd)).\n:- consult('lib/c').\n")
        .write("lib/c.pl", "half(X, Y) :- X #= 2 * Y.");
    assert_eq!(scratch.run(&["run", "b.pl", "--query", "half(8, Y)"]).exits(0).out, "Y = 4\n");
    without_swipl(&scratch, &["run", "b.pl", "--query", "half(8, Y)"]).exits(1).says("apt-get install");
}

#[test]
fn audit_reports_a_verdict_that_swipl_would_give_otherwise() {
    needs_swipl!();
    let course = blessed(exercise("prolog = 'builtin'", &["query = 'p(X)'"], "p(yes)."));
    // It takes more steps here than it takes inferences there.
    course
        .write("class/heavy.pl", "p(yes) :- numlist(1, 20000, L), msort(L, A), msort(A, B), msort(B, _).")
        .write("class/plain.pl", "p(yes).");
    let report = course.run(&["audit", "a", "class", "--format", "json", "--unconfined"]).exits(1).json();
    assert_eq!(report["findings"].as_array().unwrap().len(), 1);
    assert_has(&report["findings"][0]["message"], "passes in SWI-Prolog, but fails here");
}

#[test]
fn the_library_does_not_answer_for_a_name_that_it_gained_after_the_course_was_blessed() {
    needs_swipl!();
    let course = blessed(exercise(
        "",
        &["query = 'ord_symdiff([a], [a], X)'", "query = 'sumlist([1], S), foldl(plus, [1], 0, _), ord_seteq([], [])'"],
        "ord_symdiff(_, _, []).",
    ));
    assert!(!course.read("assignments/a/snapshots/q0.t.snap").contains("ord_symdiff/3"));
    assert_has(course.read("assignments/a/snapshots/q1.t.snap"), "\nuses: ord_seteq/2\nanswers");
    assert_eq!(lost(&course.check("a", "a.pl", "")), ["q0"]);
    assert_eq!(lost(&handed_over(&course, "")), ["q0"]);
}

#[test]
fn a_submission_cannot_redefine_a_predicate_of_swipls_that_checks_it() {
    needs_swipl!();
    let test =
        "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'p(_L), transpose_ugraph(_L, T)'";
    let course = Scratch::course("a.pl", test, "p([a-[b], b-[]]).");
    let forged = "p([]). transpose_ugraph(_, [a-[], b-[a]]).";
    assert_eq!(
        ["p([a-[b], b-[]]). transpose_ugraph(_, _).", forged]
            .map(|text| course.check("a", "a.pl", text)["score"].clone()),
        [1, 0]
    );
}
