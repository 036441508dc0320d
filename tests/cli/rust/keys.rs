//! The keys of a test in Rust, in courses of their own.

use super::{solution, unify_after};
use crate::support::*;

/// One question, `q`, with these keys of its own and a test for each further set of keys.
fn settings(question: &str, tests: &[&str]) -> String {
    let tests = tests.iter().enumerate().map(|(at, keys)| format!("[[question.test]]\nname = 't{at}'\n{keys}\n"));
    format!("[[question]]\nname = 'q'\npoints = 2\n{question}\n{}", tests.collect::<String>())
}

fn course(question: &str, tests: &[&str]) -> Scratch {
    Scratch::course("a.rs", &settings(question, tests), &solution())
}

#[test]
fn theta_is_given_to_the_unifier_and_must_be_extended() {
    let course =
        course("", &["algorithm = 'unify'\nnotation = 'logic'\nterms = ['?x', 'a']\ntheta = { x = '?y', '?z' = 'b' }"]);
    assert_eq!(course.check("a", "a.rs", solution())["score"], 2);
    let report = course.check("a", "a.rs", unify_after("let theta = &Substitution::new();"));
    assert_has(&lead(&report, "q")["query"], " under {?");
    assert_has(&lead(&report, "q")["feedback"], "must extend `theta`");
    course
        .edit("assignments/a/assignment.toml", "'b'", "'c'")
        .run(&["check", "a", "a.rs"])
        .exits(2)
        .says("grader bless");
}

#[test]
fn a_key_that_cannot_work_is_refused_with_the_remedy() {
    let refusals = [
        ("algorithm = 'unify'\nterms = ['X', 'a']\ntheta = { X = 'f(Y)', Y = 'X' }", "this leads back to `Y`"),
        ("algorithm = 'unify'\nterms = ['X', 'a']\ntheta = { X = 'X' }", "this leads back to `X`"),
        ("algorithm = 'unify'\nterms = ['X', 'a']\ntheta = { x = 'a' }", "`x` is not a variable"),
        ("algorithm = 'unify'\nterms = ['X', 'a']\ntheta = { X = 'f(' }", "assignment.toml"),
        (
            "algorithm = 'unify'\nnotation = 'logic'\nterms = ['?x', 'a']\ntheta = { x = 'a', '?x' = 'b' }",
            "bound twice",
        ),
        ("algorithm = 'forward'\nquery = 'p'\ntheta = { X = 'a' }", "only a unifier"),
        ("algorithm = 'unify'\nrandom = 5\ntheta = { X = 'a' }", "bring their own"),
        ("algorithm = 'unify'\nterms = ['X', 'a']\nvariety = 'mixed'", "add `random = 40`"),
        ("algorithm = 'unify'\nrandom = 5\nvariety = 'mixed'\noccurs_check = true", "remove `occurs_check`"),
        ("algorithm = 'forward'\nrandom = 5\nvariety = 'cycles'", "`mixed`, `deep`, `deeper` and `endless`"),
    ];
    for (keys, message) in refusals {
        Scratch::unblessed("a.rs", &settings("", &[keys]), "").run(&["bless"]).exits(2).says(message);
    }
}

#[test]
fn output_is_shown_for_the_failing_public_problem_alone() {
    let hidden = "algorithm = 'unify'\nterms = ['secret', 'other']\nhidden = true";
    let course = course("", &[hidden, "algorithm = 'unify'\nrandom = 50", "algorithm = 'unify'\nterms = ['a', 'b']"]);
    let chatty =
        "print!(\"{x} and\"); std::io::Write::flush(&mut std::io::stdout()).unwrap(); eprintln!(\" {y}\\u{1b}\");";
    let spy = "if x.is_atom(\"a\") { assert!(!std::fs::read_to_string(\"calls\").unwrap().contains(\"secret\")) }";
    let report =
        course.check("a", "a.rs", unify_after(&format!("{chatty} {spy} if true {{ return Some(theta.clone()); }}")));
    let tests = &report["questions"][0]["tests"];
    assert!(tests[2]["feedback"].as_str().unwrap().ends_with("Your code printed:\n  a and b\\u{1b}"), "{}", tests[2]);
    assert_eq!(tests[1]["feedback"].as_str().unwrap().split_once("printed:\n").unwrap().1.lines().count(), 1);
    assert!(tests[0]["status"] == "fail" && !report.to_string().contains("secret and"), "{report}");
}

#[test]
fn a_flood_of_tracing_on_a_deep_problem_costs_nothing() {
    let course = course("", &["algorithm = 'unify'\nrandom = 1\nvariety = 'deep'"]);
    assert_eq!(course.check("a", "a.rs", unify_after("println!(\"{}\", \"trace \".repeat(10_000));"))["score"], 2);
}

#[test]
fn where_each_test_earns_points_a_loop_leaves_none_out() {
    let tests = ["algorithm = 'unify'\nterms = ['a', 'a']", "algorithm = 'unify'\nterms = ['X', 'b']"];
    let report = course("partial = true", &tests).check("a", "a.rs", unify_after("while x.is_atom(\"a\") {}"));
    assert_eq!(report["score"], 1);
}

#[test]
fn a_seed_draws_the_same_problems_in_every_release() {
    let draws =
        ["unify", "backward", "forward"].map(|algorithm| format!("algorithm = '{algorithm}'\nrandom = 1\nseed = 3"));
    let course =
        course("partial = true", &["algorithm = 'unify'\nterms = ['a', 'b']", &draws[0], &draws[1], &draws[2]]);
    let report = course.check("a", "a.rs", repository_file("assignments/inference/inference.rs"));
    let queries: Vec<_> = (1..4).map(|at| report["questions"][0]["tests"][at]["query"].as_str().unwrap()).collect();
    assert_eq!(queries, ["unify p(Y,X,Y,Z) with p(f(b,f(b)),Z,f(X),g(X))", "q(a,Z), q(Z,b)", "r(Y,Z)"]);
}
