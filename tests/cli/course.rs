//! Writing a course: its settings, its snapshots, and how points are given.

use crate::support::*;

const SETTINGS: &str = r#"
[[question]]
name = "q"
points = 0.3
[[question.test]]
name = "all"
query = "(p ?x)"
"#;
const SOLUTION: &str = "(fact (p 1)) (fact (p 2))";

fn question(keys: &str, tests: &[&str]) -> String {
    let tests = tests.iter().enumerate().map(|(at, test)| format!("[[question.test]]\nname = \"t{at}\"\n{test}\n"));
    format!("[[question]]\nname = \"q\"\n{keys}\n{}", tests.collect::<String>())
}

#[test]
fn check_needs_the_snapshots_and_not_the_solution() {
    let course = Scratch::unblessed("a.logic", SETTINGS, SOLUTION);
    course.run(&["check", "a"]).exits(2).says("grader bless a");
    course.run(&["bless", "a"]).exits(0).says("+ x: 2");
    course.run(&["bless"]).exits(0).says("0 changed");
    std::fs::remove_dir_all(course.path("solutions")).unwrap();
    assert_eq!(course.check("a", "a.logic", SOLUTION)["score"], 0.3);
    Ran::of(course.command(&["check", "a", "../../a.logic"]).current_dir(course.path("assignments/a"))).exits(0);
}

#[test]
fn a_snapshot_that_no_longer_fits_its_test_is_a_course_error() {
    let changes = [
        ("(p ?x)", "(p ?y)"),
        ("?x)\"", "?x)\"\nup_to_size = 3"),
        ("?x)\"", "?x)\"\nmust_finish = true"),
        ("0.3", "0.3\nsearch = \"dfs\""),
        ("0.3", "0.3\noccurs_check = false"),
    ];
    for (old, new) in changes {
        let course = Scratch::course("a.logic", SETTINGS, SOLUTION);
        course
            .edit("assignments/a/assignment.toml", old, new)
            .run(&["check", "a"])
            .exits(2)
            .says("have changed")
            .says("grader bless a");
    }
    let course = Scratch::course("a.logic", SETTINGS, SOLUTION);
    course.edit("assignments/a/snapshots/q.all.snap", "x: 2\n", "").run(&["check", "a"]).exits(2).says("damaged");
}

#[test]
fn bless_shows_what_changed_and_removes_what_no_test_needs() {
    let course = Scratch::course("a.logic", SETTINGS, SOLUTION);
    course.write("solutions/a/a.logic", "(fact (p 3)) (fact (p 1))").run(&["bless"]).says("- x: 2").says("+ x: 3");
    course.edit("assignments/a/assignment.toml", "\"all\"", "\"any/all\"").run(&["bless"]).says("removed");
    assert_eq!(course.tree("assignments/a/snapshots").into_keys().collect::<Vec<_>>(), ["q.any%2Fall.snap"]);
}

#[test]
fn bless_refuses_what_it_cannot_vouch_for() {
    Scratch::unblessed("a.logic", SETTINGS, "(fact (p 0)) (fact (p (s ?x)) (p ?x))")
        .run(&["bless"])
        .exits(2)
        .says("up_to_size");
    Scratch::unblessed("a.logic", SETTINGS, "(fact (p 0)").run(&["bless"]).exits(2).says("never closed");
    Scratch::unblessed("a.pl", &edited(SETTINGS, "(p ?x)", "p(X)"), "p(X) :- X is foo.")
        .run(&["bless"])
        .exits(2)
        .says("type error");
}

#[test]
fn a_wrong_setting_is_named_with_its_place_and_mend() {
    let mistakes = [
        ("points", "pionts", "did you mean `points`?"),
        ("name = \"all\"", "name = \"all\"\nhiden = true", "did you mean `hidden`?"),
        ("0.3", "-1", "points are a number from 0 up"),
        ("0.3", "1\nsearch = \"fiar\"", "did you mean `fair`?"),
        ("(p ?x)", "(p ?x", "never closed"),
        ("query = \"(p ?x)\"", "", "has no `query`"),
        ("?x)\"", "?x)\"\ncompare = \"bag\"", "add `search = \"dfs\"`"),
        ("?x)\"", "?x)\"\nfor_each = { x = \"lists\" }", "no such domain"),
        ("?x)\"", "?x)\"\ntake = 3", "means nothing in a test of a rule file"),
        ("?x)\"", "?x)\"\n[[question.test]]\nname = \"ALL\"", "used twice"),
        ("0.3", "1\nforbid = [\"apend/3\"]", "not a built-in"),
        ("0.3", "1\ngiven = [\"../../solutions/a/a.logic\"]", "inside the assignment's folder"),
    ];
    for (old, new, message) in mistakes {
        Scratch::unblessed("a.logic", &edited(SETTINGS, old, new), SOLUTION)
            .run(&["bless"])
            .exits(2)
            .says(message)
            .says("assignment.toml:");
    }
    Scratch::new().run(&["check", "hw10"]).exits(2).says("no course");
    Scratch::sample().run(&["check", "hw10.logic"]).exits(2).says("did you mean `hw10`?");
}

#[test]
fn points_are_exact_and_a_test_with_no_answer_earns_nothing_alone() {
    let tests = ["query = '(p 1)'", "query = '(p 2)'", "query = '(p 3)'"];
    let course = Scratch::course("a.logic", &question("points = 1\npartial = true", &tests), SOLUTION);
    let score = |text| course.check("a", "a.logic", text)["score"].to_string();
    assert_eq!(
        [score(""), score("(fact (p 1))"), score("(fact (p 1)) (fact (p 3))"), score(SOLUTION)],
        ["0", "0.6666", "0.3333", "1"]
    );
    let tenths: String =
        (0..3).map(|n| question("points = 0.1", &tests[..1]).replace("\"q\"", &format!("\"q{n}\""))).collect();
    Scratch::course("a.logic", &tenths, SOLUTION).run(&["check", "a", "solutions/a"]).says("Score: 0.3/0.3");
}

#[test]
fn order_duplicates_output_and_finishing_count_where_a_test_says_so() {
    let tests = [
        "",
        "compare = 'bag'",
        "compare = 'ordered'",
        "compare_output = true",
        "search = 'fair'",
        "search = 'fair'\nmust_finish = true",
    ];
    let tests = tests.map(|keys| format!("query = 'p(X)'\nsteps = 100000\n{keys}"));
    let course = Scratch::course(
        "a.pl",
        &question("points = 6\npartial = true", &tests.each_ref().map(String::as_str)),
        "p(1). p(2).",
    );
    let statuses = |text| {
        let report = course.check("a", "a.pl", text);
        report["questions"][0]["tests"]
            .as_array()
            .unwrap()
            .iter()
            .map(|test| test["status"].as_str().unwrap()[..1].to_owned())
            .collect::<String>()
    };
    assert_eq!(statuses("p(2). p(1)."), "ppfppp");
    assert_eq!(statuses("p(1). p(2). p(2)."), "pffppp");
    assert_eq!(statuses("p(1) :- write(hi). p(2)."), "pppfpp");
    assert_eq!(statuses("p(1). p(2). p(X) :- p(f(X)). p(g(X)) :- p(X), p(h)."), "ffffpp");
    assert_eq!(
        statuses("p(1). p(2). p(X) :- q(0, X). q(N, X) :- q(s(N), X). q(a, a). q(f(X), X) :- q(X, _)."),
        "ffffpf"
    );
    assert_eq!(statuses("p(_)."), "ffffff");
    assert_eq!(statuses("p(1). p(2). p(_) :- halt."), "eeeeee");
}

#[test]
fn given_clauses_cannot_be_overridden_and_changing_them_needs_a_new_bless() {
    let course = Scratch::unblessed("a.logic", &format!("given = [\"g.logic\"]\n{SETTINGS}"), "(fact (p ?x) (g ?x))");
    course.write("assignments/a/g.logic", "(fact (g 1))").run(&["bless"]).exits(0);
    let report = course.check("a", "a.logic", "(fact (g 2))\n(fact (p ?x) (g ?x))");
    assert_eq!(report["score"], 0.3);
    assert_has(&report["diagnostics"][0]["message"], "`g` is given by the assignment");
    course.write("assignments/a/g.logic", "(fact (g 2))").run(&["check", "a"]).exits(2).says("grader bless a");
}

#[test]
fn a_notation_key_overrides_a_misleading_extension() {
    let settings = format!("notation = \"ailog\"\n{}", edited(SETTINGS, "(p ?x)", "p(X)"));
    Scratch::course("a.pl", &settings, "p(X) <- q(X) & X > 1. q(1). q(2).")
        .run(&["check", "a", "solutions/a"])
        .exits(0);
}
