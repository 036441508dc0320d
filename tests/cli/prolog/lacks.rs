//! What a report says of a program that needs SWI-Prolog where there is none.

use serde_json::Value;

use super::exercise;
use crate::support::*;

fn check_alone(course: &Scratch, text: &str) -> Value {
    let mut command = course.write("a.pl", text).command(&["check", "a", "a.pl", "--format", "json"]);
    Ran::of(command.env("GRADER_SWIPL", course.path("no-such-program"))).json()
}

#[test]
fn what_the_grader_lacks_is_named_and_is_no_wrong_answer() {
    let course = exercise("", "p(X)", "p(3).");
    for (text, lack) in [("p(X) :- open(file, read, X).", "`open/3`"), ("p(X) :- X is erf(3).", "`erf/1`")] {
        let report = check_alone(&course, text);
        let test = lead(&report, "q");
        assert_eq!((&test["status"], &test["unsupported"]), (&"error".into(), &true.into()));
        assert_has(&test["feedback"], lack);
        assert!(!report["diagnostics"].to_string().contains("no clause defines"), "{report}");
    }
}

#[test]
fn a_name_that_only_swi_prolog_has_can_be_forbidden_or_defined() {
    let course = exercise("forbid = ['rb_new/1', 'label/1']", "shell(X)", "shell(egg).");
    assert_eq!(check_alone(&course, "shell(X) :- open(door, key, X).\nopen(door, key, egg).")["score"], 1);
    let report = check_alone(&course, "shell(egg) :- atom_concat(rb_, new, Name), call(Name, _).");
    assert_has(&lead(&report, "q")["feedback"], "`rb_new/1` is not allowed in this exercise");
}
