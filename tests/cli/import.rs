//! Tests that a course already has: plunit files as they stand, and Logic files with `; expect` lines.

use serde_json::Value;

use crate::support::*;

fn with_lists() -> (Scratch, String) {
    let (scratch, solution) = (Scratch::new(), repository_file("tests/cases/plunit/lists.pl"));
    scratch.write("old/lists.pl", &solution).write("old/lists.plt", repository_file("tests/cases/plunit/lists.plt"));
    (scratch, solution)
}

fn imported() -> (Scratch, String, Ran) {
    let (scratch, solution) = with_lists();
    let ran = scratch.run(&["import", "old/lists.plt", "--name", "lists", "--solution", "old/lists.pl"]).exits(0);
    (scratch, solution, ran)
}

fn failed(report: &Value) -> Vec<&str> {
    let tests =
        report["questions"].as_array().unwrap().iter().flat_map(|question| question["tests"].as_array().unwrap());
    tests.filter(|test| test["status"] != "pass").map(|test| test["name"].as_str().unwrap()).collect()
}

#[test]
fn import_starts_a_course_says_what_is_no_test_and_suggests_stronger_ones() {
    let (course, _, ran) = imported();
    let settings = course.read("assignments/lists/assignment.toml");
    insta::assert_snapshot!("plunit", format!("{}\n{settings}", ran.out));
    assert_eq!(course.read("assignments/lists/lists.plt"), course.read("old/lists.plt"));
    course
        .run(&["check", "lists", "old/lists.pl"])
        .exits(0)
        .says("Score: 14/14")
        .says("a choice point is left in `first`");
    course.run(&["check", "lists"]).exits(1).says("Score: 0/14");
    course.run(&["bless"]).says("0 changed");
    course
        .run(&["import", "old/lists.plt", "--name", "lists", "--solution", "old/lists.pl"])
        .exits(2)
        .says("there already");

    let uncommented: String =
        settings.lines().map(|line| format!("{}\n", line.strip_prefix("# ").unwrap_or(line))).collect();
    course
        .write("assignments/lists/assignment.toml", uncommented.split("[domain.\"half").next().unwrap())
        .run(&["bless"])
        .exits(0);
}

#[test]
fn each_option_gives_plunits_verdict_on_both_engines() {
    let (course, solution, _) = imported();
    let changes: [(&str, &str, &[&str]); 7] = [
        ("size([], 0).", "sample(_). has_size(_, _) :- fail.\nsize([], 0).", &[]),
        ("size([], 0).", "size([], 0).\nsize([_], 2).", &["three", "in words", "wrong", "counted"]),
        ("M + 1", "M + 0", &["three", "in words", "three (2)", "each", "asserted", "counted"]),
        ("item(X, [X|_]).", "item(X, [X|_]) :- !.", &["every", "distinct"]),
        ("item(X, [X|_]).\nitem(X, [_|Rest]) :- item(X, Rest).", "item(X, L) :- sort(L, S), member(X, S).", &["every"]),
        ("must_be(integer, X),", "", &["swordfish"]),
        ("must_be(integer, X),", "integer(X),", &["swordfish", "ball"]),
    ];
    for (engine, (old, new, failures)) in
        engines().into_iter().flat_map(|engine| changes.map(|change| (engine, change)))
    {
        course.write("lists.pl", edited(&solution, old, new));
        let report = course.run(&[&["check", "lists", "--format", "json"], &engine[..]].concat()).json();
        assert_eq!(failed(&report), failures, "{engine:?}: {new}");
    }
}

#[test]
fn a_failed_plunit_test_shows_the_students_own_call() {
    let (course, solution, _) = imported();
    let wrong = edited(&edited(&solution, "M + 1", "M + 2"), "item(X, [X|_]).", "item(X, [X|_]) :- !.");
    course.write("lists.pl", edited(&wrong, "must_be(integer, X),", "integer(X),"));
    let report = course.run(&["check", "lists", "--format", "json"]).json();
    let tests =
        report["questions"].as_array().unwrap().iter().flat_map(|question| question["tests"].as_array().unwrap());
    let mistakes: String =
        tests.filter_map(|test| Some(format!("{}: {}\n", test["name"], test["mistake"].as_str()?))).collect();
    insta::assert_snapshot!("plunit-feedback", format!("{mistakes}\n{}", course.run(&["check", "lists"]).out));
}

#[test]
fn a_hidden_unit_leaves_no_trace_in_a_handout() {
    let (course, _, _) = imported();
    let by_question = edited(
        &course.read("assignments/lists/assignment.toml"),
        "name = \"secret_half\"",
        "name = \"more\"\nhidden = true",
    );
    let whole = "title = 'A'\nfile = 'lists.pl'\n[[question]]\nname = 'all'\npoints = 1\nplunit = 'lists.plt'\nhidden_units = ['secret_half']";
    for (at, settings) in [&*by_question, whole].into_iter().enumerate() {
        let out = format!("students{at}");
        course.write("assignments/lists/assignment.toml", settings).run(&["bless"]).exits(0);
        course.run(&["handout", "lists", "--out", &out]).exits(0);
        for (path, text) in course.tree(&out) {
            assert!(
                ["secret", "swordfish", "type_error"].iter().all(|word| !text.contains(word) && !path.contains(word)),
                "{path}: {text}"
            );
        }
        course.run(&["--course", &out, "check", "lists", "old/lists.pl"]).exits(0).says("2 hidden tests not run");
    }
}

#[test]
fn a_solution_brings_the_files_that_it_loads_and_students_do_not_get_them() {
    let (scratch, solution) = with_lists();
    scratch.write("old/lists.pl", ":- [parts/first].").write("old/parts/first.pl", ":- consult(second).");
    scratch.write("old/parts/second.pl", solution);
    let ran = scratch.run(&["import", "old/lists.plt", "--name", "lists", "--solution", "old/lists.pl"]);
    ran.exits(0).says("14 tests").says("The solution loads parts/second.pl");
    assert!(scratch.tree("assignments").into_iter().all(|(_, text)| !text.contains("must_be")));
}

#[test]
fn run_tests_needs_no_course() {
    let (scratch, solution) = with_lists();
    scratch.run(&["run", "old/lists.pl", "old/lists.plt", "--test"]).exits(0).says("14 of 14 tests passed.");
    scratch.run(&["run", "old/lists.plt", "--test"]).exits(0).says("14 of 14 tests passed.");
    let units = ":- begin_tests(own).\ntest(two, N == 3) :- size([a,b], N).\n:- end_tests(own).";
    scratch
        .write("one.pl", format!("{solution}{units}"))
        .run(&["run", "one.pl", "--test"])
        .exits(1)
        .says("FAIL own:two")
        .says("+ N = 2");
}

#[test]
fn a_test_that_only_swipl_reads_is_carried_over_too() {
    needs_swipl!();
    let scratch = Scratch::new();
    scratch.write("p.pl", "x_of(D, X) :- get_dict(x, D, X).");
    scratch.write(
        "p.plt",
        ":- begin_tests(p).\ntest(dict, X == 1) :- x_of(_{x: 1}, X).\ntest(failing) :- x_of(_{}, _).\n:- end_tests(p).",
    );
    scratch
        .run(&["import", "p.plt", "--name", "p", "--solution", "p.pl"])
        .exits(0)
        .says("Left out, under `skip`: p/failing");
    assert_eq!(["x_of(D, D.x).", "x_of(_, 2)."].map(|text| scratch.check("p", "p.pl", text)["score"].clone()), [1, 0]);
}

#[test]
fn a_logic_file_brings_its_expectations_and_its_facts() {
    let tests = "(fact (parent a b))\n(fact (parent b c))\n(query (parent a ?x))\n; expect Success! ; x: b\n\
        (fact (above ?x ?y) YOUR-CODE-HERE)\n(query (above a ?y))\n; expect Success! ; y: b ; y: c\n\
        (query (above c ?y))\n; expect Failed.\n(query (above ?x c))\n(query (above b ?y))\n; expect Success! ; y: a\n";
    let solution = "(fact (above ?x ?y) (parent ?x ?y))\n(fact (above ?x ?z) (parent ?x ?y) (above ?y ?z))";
    let course = Scratch::sample();
    course.write("hw.logic", tests).write("mine.logic", solution);
    let ran = course.run(&["import", "hw.logic", "--name", "family", "--solution", "mine.logic"]).exits(0);
    insta::assert_snapshot!("logic", format!("{}\n{}", ran.out, course.read("assignments/family/assignment.toml")));
    let score = |text: &str| course.check("family", "hw.logic", text)["score"].clone();
    let listed = "(fact (above a b)) (fact (above a c)) (fact (above c a))";
    assert_eq!([score(solution), score(listed), score(tests)], [2, 1, 0]);
}

#[test]
fn an_import_that_fails_leaves_nothing() {
    let scratch = Scratch::new();
    let before = scratch
        .write("t.plt", ":- begin_tests(t).\ntest(a, [sideways]) :- p.\n:- end_tests(t).")
        .write("p.pl", "p.")
        .tree("");
    scratch
        .run(&["import", "t.plt", "--name", "t", "--solution", "p.pl"])
        .exits(2)
        .says("no option `sideways`")
        .says("t.plt:2");
    scratch.run(&["import", "p.pl", "--name", "t", "--solution", "p.pl"]).exits(2).says("no plunit tests");
    assert_eq!(scratch.tree(""), before);
}
