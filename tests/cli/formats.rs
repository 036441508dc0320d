//! The formats of `check`.

use serde_json::json;

use crate::support::*;

const HOSTILE: &str =
    "(fact (num \"</failure>]]><b>&\u{1B}[31m\u{7}```\\n::error::x ##[error]y %0A\"))\n(fact (\u{1B}]0;title\u{7}";

#[test]
fn json_has_the_promised_keys() {
    let report = check("hw10", "hw10.logic", case("wrong-typo"));
    assert_eq!([&report["format"], &report["score"], &report["max_score"]], [1, 8, 10]);
    let (warning, test) = (&report["diagnostics"][0], &report["questions"][0]["tests"][2]);
    assert_eq!(
        [&warning["severity"], &warning["file"], &warning["line"]],
        [&json!("warning"), &json!("hw10.logic"), &json!(3)]
    );
    let keys = ["name", "status", "finished", "missing", "unexpected", "lines"].map(|key| test[key].clone());
    assert_eq!(keys, [json!("left"), json!("fail"), json!(true), json!([{"left": "(e b)"}]), json!([]), json!([3])]);
}

#[test]
fn colour_goes_only_to_a_terminal_that_wants_it() {
    let course = Scratch::sample();
    assert!(!course.run(&["check", "hw10"]).out.contains('\u{1B}'));
    if cfg!(target_os = "linux") {
        let on_terminal = |setting| {
            course
                .shell(&format!("env -u CI TERM=xterm {setting} script -qec 'grader check hw10' /dev/null"))
                .exits(1)
                .out
        };
        assert!(on_terminal("").contains("\u{1B}[31m") && !on_terminal("NO_COLOR=1").contains('\u{1B}'));
    }
}

#[test]
fn a_report_is_never_a_flood() {
    let noise: String = (0..2_000).map(|n| format!("(fact (num {n}) (x{n} ?y)\n(fact (insert ?a ?b {n}))\n")).collect();
    for text in ["", "(fact ?anything)", &noise] {
        assert!(check_with("hw10", "hw10.logic", text, &[]).out.lines().count() < 75);
    }
}

#[test]
fn a_students_text_means_nothing_in_any_format() {
    let shown = |format| check_with("hw10", "a,b:c.logic", HOSTILE, &["-q", "num", "--format", format]).exits(1).out;
    for format in ["text", "json", "junit", "github", "gradescope", "html"] {
        assert!(!shown(format).contains(['\u{1B}', '\u{7}']), "{format}");
    }
    assert!(!shown("html").contains("<b>") && shown("html").contains("&lt;b&gt;"));
    assert!(!shown("junit").contains("<b>") && !shown("junit").contains("]]>"));
    let commands = shown("github");
    assert!(
        commands.lines().all(|line| ["::error file=a%2Cb%3Ac.logic,", "::warning file=", "::notice "]
            .iter()
            .any(|start| line.starts_with(start))),
        "{commands}"
    );
    assert!(!commands.contains("##[") && commands.contains("%250A"));
}

#[test]
fn ci_formats_are_as_reviewed() {
    let course = Scratch::sample();
    course.write("hw10.logic", case("wrong-less-or-equal"));
    for format in ["junit", "github", "gradescope"] {
        let mut command = course.command(&["check", "hw10", "-q", "lt", "-q", "num", "--public", "--format", format]);
        insta::assert_snapshot!(format, Ran::of(command.env("GITHUB_STEP_SUMMARY", "summary.md")).exits(1).out);
    }
    insta::assert_snapshot!("step-summary", course.read("summary.md"));
}

#[test]
fn a_manual_question_is_neither_passed_nor_failed_in_any_format() {
    let course = crate::batch::with_an_essay();
    let check = |format| course.run(&["check", "hw10", "solutions/hw10", "--format", format]).exits(0);
    let wait = "to be marked by a person, out of 3";
    check("text").says(&format!("hand  essay    {wait}")).says("Score: 10/10; a person has yet to mark 3 more");
    let report = check("json").json();
    assert_eq!([&report["score"], &report["max_score"], &report["questions"][6]["manual_points"]], [10, 10, 3]);
    check("junit").says(&format!("<skipped>{wait}</skipped>"));
    check("github").says("yet to mark 3 more");
    check("html").says(wait);
    assert_eq!(check("gradescope").says(wait).json()["tests"].as_array().unwrap().len(), 6);
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_each_answer_as_it_is_found_and_once() {
    let scratch = Scratch::new();
    scratch.write("p.pl", "p(1) :- write(one), nl.\np(1).\np(2) :- repeat, fail.");
    scratch.write("p.logic", "(fact (p 1)) (fact (p 2))");
    let on_terminal =
        |command: &str| scratch.shell(&format!("script -qec \"{command}\" /dev/null")).out.replace('\r', "");
    // Killed in the middle of its search, it has shown what it found.
    let endless = "timeout --foreground -s KILL 3 grader run p.pl --query 'p(X)' --steps 1000000000000";
    assert!(on_terminal(endless).starts_with("one\nX = 1\nX = 1\n"));
    for command in [
        "grader run p.pl --query 'p(X)' --take 2",
        "grader run p.logic --query '(p ?x)'",
        "grader run p.logic --query '(p 3)'",
    ] {
        assert_eq!(on_terminal(command), scratch.shell(command).out);
    }
}
