//! Submissions of several files.

use crate::support::*;

const TEST: &str = "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = 'p(X)'\n";

fn check(course: &Scratch, path: &str, flags: &[&str]) -> serde_json::Value {
    course.run(&[&["check", "a", path, "--format", "json"], flags].concat()).json()
}

#[test]
fn a_file_is_loaded_from_inside_the_submission_in_every_way_and_never_from_outside() {
    let course = Scratch::course("a.pl", TEST, "p(3).");
    course.write("class/s/lib/more.pl", ":- op(700, xfx, equals).\nX equals X.").write("class/other/more.pl", "p(3).");
    let loads = ["consult('lib/more')", "ensure_loaded('lib/more.pl')", "include('lib/more')", "['./lib/more']"];
    for engine in engines() {
        for load in loads {
            course.write("class/s/a.pl", format!(":- {load}.\np(X) :- X equals 3."));
            for path in ["class/s", "class/s/a.pl"] {
                let report = check(&course, path, &engine);
                assert_eq!(
                    (&report["score"], &report["diagnostics"]),
                    (&1.into(), &serde_json::json!([])),
                    "{load}: {report}"
                );
            }
        }
        course.write("class/s/a.pl", ":- consult('../other/more').");
        let report = check(&course, "class/s", &engine);
        assert_eq!((&report["score"], &report["diagnostics"][0]["line"]), (&0.into(), &1.into()), "{report}");
    }
}

#[test]
fn a_later_file_takes_a_predicate_over_unless_it_is_included() {
    let course = Scratch::course("a.pl", TEST, "p(3).");
    course.write("s/more.pl", "p(4).");
    for engine in engines() {
        for (load, score) in [("consult", 1), ("include", 0)] {
            assert_eq!(check(course.write("s/a.pl", format!(":- {load}(more).\np(3).")), "s", &engine)["score"], score);
        }
    }
}

#[test]
fn modules_whose_names_collide_are_kept_apart() {
    needs_swipl!();
    let course = Scratch::course("a.pl", TEST, "p(3).");
    course.write("s/more.pl", ":- module(more, [one/1]).\none(X) :- own(X).\nown(1).");
    course.write("s/a.pl", ":- use_module(more).\nown(2).\np(X) :- one(A), own(B), X is A + B.");
    let report = check(&course, "s", &[]);
    assert_eq!((&report["score"], &report["prolog"]), (&1.into(), &"swipl".into()));
}

#[test]
fn listed_files_are_graded_together_and_named_in_reports() {
    let course = Scratch::unblessed("a.logic", &TEST.replace("p(X)", "(p ?x)"), "(fact (p ?x) (base ?x))");
    course.edit("assignments/a/assignment.toml", "file = \"a.logic\"", "files = ['a.logic', 'b.logic']");
    course.run(&["bless"]).exits(2).says("b.logic");
    course
        .write("solutions/a/b.logic", "(fact (base 3))")
        .write("assignments/a/b.logic", "; Yours.")
        .run(&["bless"])
        .exits(0);
    course.run(&["validate"]).says("the solution gets 1/1").says("the starter gets 0");

    course.write("class/right/a.logic", "(fact (p ?x) (base ?x))").write("class/right/b-1.logic", "(fact (base 3))");
    course.write("class/wrong/a.logic", "(fact (p 3))").write("class/wrong/b.logic", "\n(fact (p 4))\n(fact (oops");
    course.write("class/half/b.logic", "(fact (p 3))");
    course
        .run(&["check", "a", "class/wrong"])
        .exits(1)
        .says("class/wrong/b.logic:3:")
        .says("Line 2 of b.logic says too much");
    let report = check(&course, "class/wrong", &[]);
    assert_eq!(lead(&report, "q")["places"], serde_json::json!([{ "file": "class/wrong/b.logic", "line": 2 }]));
    course.run(&["check", "a", "class/half"]).exits(1).says("this file was not handed in").says("Score: 1/1");
    course.run(&["batch", "a", "class", "--out", "out"]).exits(0);
    assert_has(course.read("out/grades.csv"), "right,1,");
    course.run(&["handout", "a", "--out", "students"]).exits(0);
    assert_eq!(course.read("students/assignments/a/b.logic"), "; Yours.");
}
