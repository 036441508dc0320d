//! `init`, `new` and `validate`.

use crate::support::*;

#[test]
fn a_new_assignment_validates_at_once_in_every_notation() {
    let course = Scratch::sample();
    for notation in ["logic", "prolog", "ailog", "aima"] {
        course.run(&["new", notation, "--notation", notation]).exits(0);
        course.run(&["validate", notation]).exits(0).says("the starter gets 0");
    }
}

#[test]
fn nothing_that_exists_is_overwritten() {
    let course = Scratch::sample();
    let before = course.write("solutions/mine/mine.logic", "; my work").tree("");
    for call in [["init", "."], ["new", "hw10"], ["new", "mine"], ["new", "../outside"]] {
        course.run(&call).exits(2);
    }
    assert_eq!(course.tree(""), before);
}

#[test]
fn weak_tests_are_shown_a_mutant_and_a_query_that_would_catch_it() {
    let tests = ["(add 0 (s 0) ?z)", "(add (s 0) 0 ?z)", "(add (s (s 0)) 0 ?z)"].iter().enumerate();
    let tests: String =
        tests.map(|(at, query)| format!("[[question.test]]\nname = \"t{at}\"\nquery = \"{query}\"\n")).collect();
    let solution = "(fact (add 0 ?y ?y))\n(fact (add (s ?x) ?y (s ?z)) (add ?x ?y ?z))";
    let course = Scratch::course("a.logic", &format!("[[question]]\nname = \"add\"\npoints = 1\n{tests}"), solution);
    course
        .run(&["validate"])
        .exits(1)
        .says("still pass if line 2 becomes (fact (add (s ?x) ?y (s ?x)) (add ?x ?y ?z))")
        .says("from the solution: (add (s 0) (s 0) ?z)");
}

#[test]
fn validate_notices_stale_snapshots_a_generous_starter_and_a_tight_budget() {
    let course = Scratch::sample();
    course
        .write("assignments/hw12/hw12.fol", "Parent(x, y) & Female(x) ==> Mother(x, y)")
        .run(&["validate", "hw12"])
        .exits(1)
        .says("the starter earns points for mother");
    course
        .edit("solutions/hw11/hw11.pl", "factorial(0, 1)", "factorial(0, 2)")
        .run(&["validate", "hw11"])
        .exits(1)
        .says("out of date")
        .says("the solution fails factorial");
    course
        .edit("assignments/hw10/assignment.toml", "1_000_000", "4_000")
        .run(&["validate", "hw10"])
        .says("over a tenth of its `steps`");
}

#[test]
fn validate_tries_the_faults_that_people_make_and_leaves_the_starter_alone() {
    let given = "sign(X, plus) :- X > 0.\n";
    let solution = format!(
        "{given}larger(X, Y, M) :- ( X >= Y -> M = X ; M = Y ).\ncount([], 0).\ncount([_|T], N) :- count(T, M), N is M + 1."
    );
    let tests =
        ["larger(5, 2, M)", "larger(2, 5, M)", "count([], N)", "count([b,a], N)", "count([a], 0)", "sign(1, S)"];
    let tests =
        tests.iter().enumerate().map(|(at, query)| format!("[[question.test]]\nname = 't{at}'\nquery = '{query}'\n"));
    let course = Scratch::course(
        "a.pl",
        &format!("[[question]]\nname = 'q'\npoints = 1\n{}", tests.collect::<String>()),
        &solution,
    );
    let ran = course.write("assignments/a/a.pl", given).run(&["validate"]).exits(1);
    let ran = ran
        .says("FAIL  the tests still pass if the recursion at line 3 stops after 3 levels")
        .says("warn  the tests still pass if line 2 becomes larger(X,Y,X) :- X>=Y, !. larger(X,Y,M) :- M=Y.")
        .says("`larger` is never given a guess");
    assert!(!ran.out.contains("`count` is never") && !ran.out.contains("line 1 "), "{}", ran.out);
}
