//! `repl` and `check --watch`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::support::*;

fn repl(scratch: &Scratch, args: &[&str], input: &str) -> String {
    let output = assert_cmd::Command::from_std(scratch.command(&[&["repl"], args].concat()))
        .write_stdin(input)
        .assert()
        .success();
    String::from_utf8(output.get_output().stdout.clone()).unwrap()
}

/// Reads the child's lines up to one that holds `text`.
fn lines_of(stream: impl std::io::Read) -> impl FnMut(&str) {
    let mut lines = BufReader::new(stream).lines();
    move |text| assert!(lines.any(|line| line.unwrap().contains(text)), "the output ended before {text:?}")
}

/// Ends the child even if the test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

#[test]
fn the_repl_takes_facts_over_several_lines_and_explains_itself() {
    let scratch = Scratch::new();
    scratch.write("a.logic", "(fact (num 0))\n");
    let input = "(fact (num (s ?n))\n      (num ?n))\n(query (num (s 0)))\n(oops . . .)\nhow (num (s 0))\n(whynot (num (s a)))\n(num b)\n";
    let expected = "Success!\n  (num (s 0))   by line 2\n    (num 0)     by line 1\nNothing proves (num (s a)).\n  \
        line 1: its conclusion does not match\n  line 2: it needs (num a), which fails\nFailed.\n";
    assert_eq!(repl(&scratch, &["a.logic"], input), expected);
    assert_eq!(repl(&scratch, &["a.logic"], "(query (num ?n))\nhow\n"), "Success!\nn: 0\n  (num 0)   by line 1\n");
    assert_eq!(
        repl(
            &scratch,
            &["--notation", "prolog"],
            "tell p(1).\nq(X) :-\n  p(X).\nassertz(r(2)).\nq(X), r(Y).\nquit\np(1).\n"
        ),
        "true\nX = 1, Y = 2\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_stops_only_the_query() {
    use rustix::process::{Pid, Signal, kill_process};
    let scratch = Scratch::new();
    let mut command = scratch.command(&["repl", "--notation", "prolog", "--steps", "1000000000000"]);
    let mut child =
        Running(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    let (mut out, mut err) = (lines_of(child.0.stdout.take().unwrap()), lines_of(child.0.stderr.take().unwrap()));
    let (mut input, pid) = (child.0.stdin.take().unwrap(), Pid::from_child(&child.0));
    input.write_all(b"X = started.\nrepeat, fail.\n").unwrap();
    out("X = started");
    std::thread::scope(|scope| {
        // The signal is repeated because nothing shows when the query has begun.
        let waiting = scope.spawn(|| err("it was interrupted"));
        while !waiting.is_finished() {
            kill_process(pid, Signal::INT).unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
    });
    input.write_all(b"X = alive.\n").unwrap();
    out("X = alive");
}

#[test]
fn watch_grades_again_when_the_file_is_saved() {
    let course = Scratch::sample();
    course.write("hw10.logic", "");
    let mut child = Running(
        course.command(&["check", "hw10", "--watch"]).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(),
    );
    let mut out = lines_of(child.0.stdout.take().unwrap());
    out("Score: 0/10");
    course.write("hw10.logic", case("wrong-typo"));
    out("Score: 8/10");
    std::fs::rename(course.write("draft", case("right-plain")).path("draft"), course.path("hw10.logic")).unwrap();
    out("Score: 10/10");
}
