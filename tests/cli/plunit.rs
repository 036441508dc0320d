//! The options of plunit that decide a verdict. Each verdict here is the one that plunit 9.2 gives.

use crate::support::*;

const PROGRAM: &str = "same(X, X).\npair(1, 2).\nquiet(G) :- catch(assertion(G), _, true).\n";

/// A test that should fail has a name that starts with `bad`.
fn assert_verdicts(engines: &[[&str; 2]], unit_options: &str, tests: &[&str]) {
    let suite = format!(":- begin_tests(u, [{unit_options}]).\n{}\n:- end_tests(u).\n", tests.join("\n"));
    let scratch = Scratch::new();
    scratch.write("a.pl", PROGRAM).write("a.plt", suite);
    for engine in engines {
        let report =
            scratch.run(&[&["run", "a.pl", "a.plt", "--test", "--format", "json"], &engine[..]].concat()).json();
        let verdicts = report["questions"][0]["tests"].as_array().unwrap();
        assert_eq!(verdicts.len(), tests.len());
        for test in verdicts {
            let is_bad = test["name"].as_str().unwrap().starts_with("bad");
            assert!((test["status"] != "pass") == is_bad && test["unsupported"] != true, "{engine:?}: {test}");
        }
    }
}

#[test]
fn every_comparison_counts() {
    let tests = [
        "test(both, [A == 1, true(B == 2)]) :- pair(A, B).",
        "test(bad_second, [A == 1, B == 99]) :- pair(A, B).",
        "test(bad_after_true, [true, B == 99]) :- pair(_, B).",
    ];
    assert_verdicts(&engines(), "", &tests);
}

#[test]
fn a_test_or_its_unit_sets_the_occurs_check() {
    let own = [
        "test(off) :- same(X, f(X)).",
        "test(on, [occurs_check(true), fail]) :- same(X, f(X)).",
        "test(bad_finite, [sto(finite_trees)]) :- same(X, f(X)).",
    ];
    assert_verdicts(&engines(), "", &own);
    let inherited = [
        "test(on, [fail]) :- same(X, f(X)).",
        "test(off, [occurs_check(false)]) :- same(X, f(X)).",
        "test(rational, [sto(rational_trees)]) :- same(X, f(X)).",
    ];
    assert_verdicts(&engines(), "occurs_check(true)", &inherited);
    assert_verdicts(&engines(), "sto(finite_trees)", &inherited);
    needs_swipl!();
    let raising = [
        "test(raises, [occurs_check(error), error(occurs_check(_, _))]) :- same(X, f(X)).",
        "test(off_again) :- same(X, f(X)).",
    ];
    assert_verdicts(&[["--prolog", "auto"]], "", &raising);
}

#[test]
fn a_failed_assertion_fails_the_test_though_it_is_caught() {
    let tests = [
        "test(bad_caught) :- catch(assertion(pair(2, _)), _, true).",
        "test(bad_in_the_program) :- quiet(fail).",
        "test(bad_thrower) :- quiet(throw(ball)).",
        "test(bad_expected, [throws(_)]) :- assertion(fail).",
        "test(holds) :- quiet(pair(1, _)), catch(throw(ball), ball, true).",
    ];
    assert_verdicts(&engines(), "", &tests);
}

#[test]
fn a_snapshot_that_records_only_the_first_comparison_still_serves() {
    let suite = |options: &str| {
        format!(":- begin_tests(u).\ntest(t, [{options}]) :- pair(A, B), \\+ same(B, f(B)).\n:- end_tests(u).")
    };
    let course = Scratch::unblessed("a.pl", "[[question]]\nname = 'q'\npoints = 1\nplunit = 'a.plt'", PROGRAM);
    // These are the options that the first release heeded of the later ones.
    course.write("assignments/a/a.plt", suite("A == 1")).run(&["bless"]).exits(0);
    course.write("assignments/a/a.plt", suite("A == 1, B == 2, occurs_check(true)"));
    assert_eq!(course.check("a", "a.pl", PROGRAM)["score"], 1);
    assert_eq!(course.check("a", "a.pl", edited(PROGRAM, "2)", "3)"))["score"], 0);
    course.write("assignments/a/a.plt", suite("A == 2, B == 2")).run(&["check", "a"]).exits(2).says("have changed");
}
