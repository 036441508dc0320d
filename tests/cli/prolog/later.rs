//! Names that SWI-Prolog gained after version 9.0.4.

use serde_json::Value;

use super::exercise;
use crate::support::*;

const LATER: [&str; 3] = [
    "p(X) :- subseq([1], [X], _).",
    "p(X) :- X is maxr(0, 1).",
    ":- use_module(library(macros)).\np(1) :- current_module(macros).",
];

fn check_with_swipl(course: &Scratch, swipl: &str, text: &str) -> Value {
    let mut command = course.write("a.pl", text).command(&["check", "a", "a.pl", "--format", "json"]);
    Ran::of(command.env("GRADER_SWIPL", course.path(swipl)).env("GRADER_CACHE", course.path("cache"))).json()
}

#[test]
fn without_swi_prolog_a_later_name_is_unsupported_unless_the_test_asks_for_it() {
    let course = exercise("", "p(X)", "p(1).");
    for text in LATER {
        assert_eq!(lead(&check_with_swipl(&course, "none", text), "q")["unsupported"], true, "{text}");
    }
    let course = exercise("", "subseq([], X, _)", "subseq([], [], []).");
    assert_ne!(lead(&check_with_swipl(&course, "none", ""), "q")["unsupported"], true);
}

#[test]
fn a_program_gets_what_the_installed_prolog_has() {
    needs_swipl!();
    let (course, swipl) = (exercise("", "p(X)", "p(1)."), std::env::var_os("GRADER_SWIPL").unwrap_or("swipl".into()));
    for text in LATER {
        let report = course.check("a", "a.pl", text);
        let holds = Ran::of(course.program(&swipl).args(["-g", "p(1)", "-t", "halt", "a.pl"])).code == 0;
        assert_eq!(report["score"] == 1, holds, "{text}\n{report}");
        assert!(!holds || report["diagnostics"] == serde_json::json!([]), "{report}");
    }
}

#[test]
fn a_later_library_does_not_answer_a_test_for_an_empty_file() {
    let course = exercise("", "subseq([], X, _)", "subseq([], [], []).");
    for engine in engines() {
        let check = |text| course.write("a.pl", text).run(&[&["check", "a", "a.pl"], &engine[..]].concat());
        check("other.").exits(1).says("Score: 0/1");
        check("subseq([], [], []).").exits(0);
    }
}

#[cfg(unix)]
#[test]
fn the_installed_prolog_is_asked_once_and_only_about_a_name_that_is_reached() {
    let course = exercise("", "p(X)", "p(1).");
    let script = format!("#!/bin/sh\ncat >/dev/null\necho asked >> '{}'\necho novel/1\n", course.path("log").display());
    course.write("prolog/swipl", script).write("prolog/boot.prc", "").write("log", "");
    course.shell("chmod +x prolog/swipl").exits(0);
    assert_eq!(check_with_swipl(&course, "prolog/swipl", "p(1) :- true ; fail, novel(_).")["score"], 1);
    assert_eq!(course.read("log"), "");
    for text in ["p(X) :- typo(X).", LATER[0]] {
        assert_ne!(lead(&check_with_swipl(&course, "prolog/swipl", text), "q")["unsupported"], true);
    }
    // This Prolog cannot run a program, so a rule of the exercise shows that the name is taken to be its own.
    course.edit("assignments/a/assignment.toml", "points = 1", "points = 1\nallow = []");
    let report = check_with_swipl(&course, "prolog/swipl", "p(X) :- novel(X).");
    assert_has(&lead(&report, "q")["feedback"], "`novel/1` is not allowed");
    assert_eq!(course.read("log"), "asked\n");
}
