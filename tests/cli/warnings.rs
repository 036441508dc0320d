//! Warnings come in order of use, and the staff's own lines draw neither those nor blame.

use crate::support::*;

const STARTER: &str =
    "(fact (route a b c))\n(fact (has ?x (?x . ?tail)))\n(fact (has ?x (?other . ?tail)) (has ?x ?tail))\n";

fn course() -> Scratch {
    let test = |name, query| format!("[[question.test]]\nname = '{name}'\nquery = '{query}'\n");
    let settings = "[[question]]\nname = 'q'\npoints = 1\n".to_owned()
        + &test("all", "(on-route ?x)")
        + &test("no", "(on-route z)");
    let course =
        Scratch::course("a.logic", &settings, &format!("{STARTER}(fact (on-route ?x) (route . ?all) (has ?x ?all))"));
    course.write("assignments/a/a.logic", STARTER);
    course
}

#[test]
fn untouched_starter_lines_draw_no_warning_even_where_students_write_in_the_starter() {
    let (course, work) =
        (course(), format!("{STARTER}(fact (on-route ?x) (route . ?all) (has ?x ?all))\n(fact (spare ?y))\n"));
    let warned = |report: serde_json::Value| {
        report["diagnostics"].as_array().unwrap().iter().map(|own| own["line"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(warned(course.check("a", "work.logic", &work)), [5]);
    course.run(&["handout", "a", "--out", "handout"]).exits(0);
    course.write("handout/assignments/a/a.logic", &work);
    assert_eq!(warned(course.run(&["--course", "handout", "check", "a", "--format", "json"]).json()), [5]);
}

#[test]
fn the_warning_that_explains_the_failure_comes_first() {
    let noise: String = (0..6).map(|n| format!("(fact (spare{n} ?y) (nowhere{n}))\n")).collect();
    let faults = [
        ("(fact (on-route ?x) (route . ?all) (has ?all))", "`has` takes 2, and is given 1"),
        ("(fact (on-route ?x) (route . ?all) (among ?x ?all))", "nothing defines `among`"),
        ("(fact (on_route ?x) (route . ?all) (has ?x ?all))", "spells the name `on_route`"),
    ];
    for (clause, words) in faults {
        let course = course();
        let report = course.check("a", "work.logic", format!("{STARTER}{noise}{clause}"));
        assert_eq!([&report["diagnostics"][0]["line"], &lead(&report, "q")["lines"][0]], [10, 10], "{clause}");
        course.run(&["check", "a", "work.logic"]).says(words).says("… and 4 more warnings, at lines 6, 7, 8 and 9");
    }
}

#[test]
fn an_error_is_never_hidden_behind_warnings() {
    let rules: String = (0..25).map(|n| format!("p{n} <- a{n}.\n")).collect();
    let scratch = Scratch::new();
    let ran = scratch.write("a.ail", rules + "assumable a1.\n").run(&["run", "a.ail", "--query", "p1"]).exits(1);
    assert!(ran.err.starts_with("error: `assumable` is not supported"), "{}", ran.err);
    ran.says("… and 6 more warnings");
}

#[test]
fn a_broken_clause_costs_only_itself() {
    let right = format!("{STARTER}(fact (on-route ?x) (route . ?all) (has ?x ?all))\n");
    let course = course();
    assert_eq!(course.check("a", "work.logic", right + "(fact > () ()))\n      (fact ?a ?b)\n")["score"], 1);
    course.run(&["check", "a", "work.logic"]).says("put the relation in parentheses");
}

#[test]
fn a_short_name_is_not_taken_for_any_other() {
    let settings = "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = '(> a b)'";
    let report = Scratch::course("a.logic", settings, "(fact (> a b))").check("a", "work.logic", "(fact (k a b))");
    assert_eq!(report["diagnostics"], serde_json::json!([]));
}

#[test]
fn an_expectation_needs_a_query_and_a_retyped_prompt_is_dropped() {
    let scratch = Scratch::new();
    scratch.write("a.logic", "(fact (a))\n; (query (a))\n; expect Success!\n");
    scratch.run(&["run", "a.logic", "--test"]).exits(1).says("this expectation has no query");
    let ran = scratch.write("b.logic", "logic > (fact (a))\n(query (a))").run(&["run", "b.logic"]).exits(0);
    assert_eq!((&*ran.out, &*ran.err), ("Success!\n", ""));
}

#[test]
fn work_that_is_written_in_the_staffs_own_starter_is_not_taken_for_the_starter() {
    let course = course();
    course.write("assignments/a/a.logic", format!("{STARTER}(fact (on-route ?x) (route . ?all) (has ?all ?x))\n"));
    course.run(&["check", "a"]).exits(1).says("The fault is in line 4");
}

#[test]
fn a_starter_line_is_not_blamed_for_calling_what_is_yet_to_be_written() {
    let (course, starter) = (course(), "(fact (on-route ?x) (stop ?x))\n");
    let report = course.write("assignments/a/a.logic", starter).check("a", "work.logic", starter);
    assert_eq!([&report["diagnostics"], &lead(&report, "q")["lines"]], [&serde_json::json!([]); 2]);
    assert_has(&lead(&report, "q")["feedback"], "There is no clause for `stop` yet");
}
