//! Which file of a submission is graded, and when its mark is doubted.

use super::*;
use crate::gradebook::fill;

fn starter() -> Vec<u8> {
    repository_file("assignments/hw10/hw10.logic").into()
}

#[test]
fn the_work_is_graded_and_not_the_starter_beside_it() {
    let signed = format!("; by Ada\n{}", repository_file("assignments/hw10/hw10.logic")).replace('\n', "\r\n");
    let course = with_class(&[
        ("a/hw10.logic", starter()),
        ("a/mine.logic", right()),
        ("a/lecture.logic", b"(fact (likes cat milk))".into()),
        ("b/hw10.logic", signed.into()),
        ("b/more.zip", zip(&[("hw10_final.logic", wrong())])),
        ("c/hw10.logic", starter()),
        ("c/one.logic", right()),
        ("c/other.logic", wrong()),
        ("d/hw10.logic", starter()),
        ("d/answers.pdf", b"%PDF-".into()),
        ("e/hw10.logic", wrong()),
        ("e/solution.logic", right()),
        ("f/hw10.logic", starter()),
        ("f/hw9.logic", right()),
    ]);
    batch(&course, &[])
        .exits(0)
        .says("a: mine.logic was graded, since hw10.logic holds no work")
        .says("d: hw10.logic adds nothing to the starter; beside it: answers.pdf");
    let expected = ["a|10|graded", "b|8|graded", "c||ambiguous", "d|0|unrelated", "e|8|graded", "f|0|unrelated"];
    assert_eq!(rows(&course, &["student", "score", "status"]), expected);
    course.run(&["check", "hw10", "class/a"]).exits(0).says("mine.logic");
}

#[test]
fn another_homework_is_flagged_and_a_poor_attempt_is_not() {
    let files = [
        ("a.logic", "(fact (likes cat milk))"),
        ("b.logic", "(fact (num 0))"),
        ("c.logic", "(fact (num 0)"),
        ("d.logic", ""),
    ];
    let course = with_class(&files.map(|(name, text)| (name, text.into())));
    let sheet = "Student,ID,hw10 (1)\na,1,\nb,2,\nc,3,\nd,4,\n";
    fill(&course, sheet, &[]).exits(0).says("a: a.logic defines nothing that is asked for");
    assert_eq!(course.read("out/gradebook.csv"), "Student,ID,hw10 (1)\na,1,\nb,2,0\nc,3,0\nd,4,\n");
    assert_has(course.read("out/feedback/a.txt"), "This mark is not final");
}

#[test]
fn what_is_unsupported_fills_no_cell_and_is_tried_again() {
    let (course, solution) = (Scratch::sample(), repository_file("solutions/hw11/hw11.pl"));
    course.write("class/a.pl", format!("total(_, _) :- open(x, read, _).\n{solution}")).write("class/b.pl", &solution);
    course.write("sheet.csv", "Student,ID,hw11 (1)\na,1,\nb,2,\n");
    let run = |options: &[&str]| {
        course.run(&[&["batch", "hw11", "class", "--out", "out", "--gradebook", "sheet.csv"], options].concat())
    };
    run(&[]).exits(0);
    assert_eq!(rows(&course, &["status"]), ["unsupported", "graded"]);
    course.write("marks.csv", "student,question,points,comment\na,,1,\n");
    run(&["--adjust", "marks.csv"]).exits(0).says("1 graded, 1 unchanged");
    assert_eq!(cells(&course, "out/gradebook.csv", &["hw11 (1)"]), ["", "10"]);
    course.write("marks.csv", "student,question,points,comment\na,total,0.5,\n");
    run(&["--adjust", "marks.csv"]).exits(0);
    assert_eq!(cells(&course, "out/gradebook.csv", &["hw11 (1)"]), rows(&course, &["score"]));
}
