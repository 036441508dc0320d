//! Grading a class.

mod accounting;
mod adjustments;
mod browser;
mod choice;
mod downloads;
mod layouts;
mod markers;
mod output;
mod teams;

use std::collections::BTreeMap;
use std::io::Read;

use crate::support::*;

/// The cells of these columns of `out/grades.csv`, a row a line.
pub fn rows(course: &Scratch, columns: &[&str]) -> Vec<String> {
    cells(course, "out/grades.csv", columns)
}

fn cells(course: &Scratch, file: &str, columns: &[&str]) -> Vec<String> {
    let text = course.read(file);
    let rows =
        csv::Reader::from_reader(text.as_bytes()).into_deserialize::<BTreeMap<String, String>>().map(Result::unwrap);
    rows.map(|row| columns.iter().map(|column| row[*column].as_str()).collect::<Vec<_>>().join("|")).collect()
}

/// The sample course, with a question for a person at the end of `hw10`.
pub fn with_an_essay() -> Scratch {
    let (course, settings) = (Scratch::sample(), "assignments/hw10/assignment.toml");
    course.write(settings, course.read(settings) + "\n[[question]]\nname = \"essay\"\npoints = 3\nmanual = true\n");
    course
}

fn right() -> Vec<u8> {
    case("right-plain").into()
}

fn wrong() -> Vec<u8> {
    case("wrong-typo").into()
}

/// Grades the folder `class` into `out`.
fn batch(course: &Scratch, options: &[&str]) -> Ran {
    course.run(&[&["batch", "hw10", "class", "--out", "out"], options].concat())
}

/// The sample course, with these files in the folder `class`.
fn with_class(files: &[(&str, Vec<u8>)]) -> Scratch {
    let course = Scratch::sample();
    files.iter().for_each(|(name, bytes)| _ = course.write(&format!("class/{name}"), bytes));
    course
}

/// The name of each file of `feedback.zip`, with the last line of its text.
fn upload(course: &Scratch) -> Vec<String> {
    let mut zip = zip::ZipArchive::new(std::fs::File::open(course.path("out/feedback.zip")).unwrap()).unwrap();
    let count = zip.len();
    let member = |at| {
        let (mut file, mut text) = (zip.by_index(at).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        format!("{}|{}", file.name().unwrap(), text.lines().last().unwrap())
    };
    (0..count).map(member).collect()
}

fn class_of(size: usize) -> Scratch {
    let course = Scratch::sample();
    for student in 0..size {
        course.write(&format!("class/s{student:03}.logic"), case(crate::hw10::CASES[student % 14].0));
    }
    course
}

#[test]
fn a_rerun_regrades_only_what_changed_and_lists_the_scores_that_moved() {
    let course = class_of(14);
    let batch = || course.run(&["batch", "hw10", "class", "--out", "out"]).exits(0);
    batch().says("14 graded, 0 unchanged");
    batch().says("0 graded, 14 unchanged");
    course.write("class/s013.logic", right()).write("out/results/s000.json", "{ damaged");
    assert_eq!(batch().says("2 graded, 12 unchanged").says("s013: 8 -> 10").out.matches("->").count(), 1);
    course.edit("assignments/hw10/assignment.toml", "\"num\"\npoints = 1", "\"num\"\npoints = 1.5");
    batch().says("14 graded").says("s000: 10 -> 10.5");
    course.run(&["batch", "hw11", "class", "--out", "out"]).exits(2).says("holds the results of `hw10`");
}

#[test]
fn a_run_that_is_killed_resumes_to_the_same_result() {
    let course = class_of(300);
    let mut child = course.command(&["batch", "hw10", "class", "--out", "out", "--jobs", "1"]).spawn().unwrap();
    while !course.path("out/results/s005.json").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let _ = (child.kill(), child.wait());
    assert!(!course.path("out/grades.csv").exists());
    let resumed = course.run(&["batch", "hw10", "class", "--out", "out"]).exits(0).out;
    assert!(!resumed.contains("300 graded") && !resumed.contains(", 0 graded"), "{resumed}");
    course.run(&["batch", "hw10", "class", "--out", "whole"]).exits(0);
    assert_eq!(course.tree("out"), course.tree("whole"));
}

#[test]
fn merged_shards_equal_one_run_and_a_missing_one_is_an_error() {
    let course = class_of(20);
    course.run(&["batch", "hw10", "class", "--out", "whole"]).exits(0);
    for shard in ["1", "2", "3"] {
        course.run(&["batch", "hw10", "class", "--out", shard, "--shard", &format!("{shard}/3")]).exits(0);
    }
    course.run(&["merge", "1", "3", "--out", "out"]).exits(2).says("a shard is missing: 2/3");
    course.run(&["merge", "1", "2", "2", "3", "--out", "out"]).exits(2).says("given twice");
    course.run(&["merge", "1", "2", "whole", "--out", "out"]).exits(2).says("not from the same run");
    course.run(&["merge", "3", "1", "2", "--out", "out"]).exits(0);
    assert_eq!(course.tree("out"), course.tree("whole"));
    course.run(&["batch", "hw10", "class", "--out", "x", "--shard", "0/3"]).exits(2);
}

#[test]
fn the_staffs_report_groups_mistakes_and_marks_blamed_lines() {
    let course = class_of(28);
    course.write("class/renamed.logic", format!("\n\n{}", case("wrong-less-or-equal").replace("?x", "?n")));
    course.run(&["batch", "hw10", "class", "--out", "out"]).exits(0);
    let page = course.read("out/report.html");
    assert_has(&page, "<b>3</b>lt: <code>(lt 0 0) is proved, and should not be.</code>");
    assert_has(&page, "<mark>  14  (fact (lt ?n ?n))\n</mark>");
    assert!(!page.contains("http:") && !page.contains("https:"));
}

#[test]
fn a_students_text_stays_text_in_the_sheet_and_the_report() {
    let (course, script) = (Scratch::sample(), "<script>alert(1)</script>");
    let files = [
        ("=HYPERLINK(1).logic", format!("(fact (num {script}))")),
        ("<img src=x>\u{1B}[31m.logic", format!("(fact (num ?n) ({script}))")),
        ("=hyperlink(1).logic", String::new()),
    ];
    let ran = course.write("class.zip", zip(&files)).run(&["batch", "hw10", "class.zip", "--out", "out"]).exits(0);
    assert_eq!(rows(&course, &["student"]), ["<img src=x>\\u{1b}[31m", "'=HYPERLINK(1)", "'=hyperlink(1)"]);
    let page = course.read("out/report.html");
    assert!(!page.contains("<script>alert") && !page.contains("<img") && !ran.out.contains('\u{1B}'));
    let feedback: std::collections::BTreeSet<String> =
        course.tree("out/feedback").into_keys().map(|name| name.to_lowercase()).collect();
    assert_eq!(feedback.len(), 3);
}
