//! Grading a class.

use std::collections::BTreeMap;

use crate::support::*;

/// The cells of these columns of `out/grades.csv`, a row a line.
pub fn rows(course: &Scratch, columns: &[&str]) -> Vec<String> {
    let text = course.read("out/grades.csv");
    let rows =
        csv::Reader::from_reader(text.as_bytes()).into_deserialize::<BTreeMap<String, String>>().map(Result::unwrap);
    rows.map(|row| columns.iter().map(|column| row[*column].as_str()).collect::<Vec<_>>().join("|")).collect()
}

/// Grades the files from a folder and from a zip, which must agree, and gives the rows.
fn graded(files: &[(&str, Vec<u8>)], columns: &[&str]) -> Vec<String> {
    let course = Scratch::sample();
    files.iter().for_each(|(name, bytes)| _ = course.write(&format!("class/{name}"), bytes));
    course.run(&["batch", "hw10", "class", "--out", "out"]).exits(0);
    course.write("class.zip", zip(files)).run(&["batch", "hw10", "class.zip", "--out", "zipped"]).exits(0);
    assert_eq!(course.tree("out"), course.tree("zipped"));
    rows(&course, columns)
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

#[test]
fn a_file_or_folder_a_student() {
    let files = [
        ("all/a.logic", right()),
        ("all/a.pdf", b"%PDF-".into()),
        ("all/b.c.LOGIC.txt", wrong()),
        ("all/c/deep/er/HW10.LOGIC", right()),
        ("all/d/hw10 (2).logic", wrong()),
        ("all/d/notes.txt", vec![]),
        ("all/e.zip", zip(&[("x/inner.zip", zip(&[("hw10-1.logic", right()), ("__MACOSX/._hw10-1.logic", wrong())]))])),
        ("all/f/hw10.logic", right()),
        ("all/f/hw10-1.logic", wrong()),
        ("all/g/hw10.logic", wrong()),
        ("all/g/backup/hw10.logic.txt", wrong()),
        ("all/h/.git/hw10.logic", right()),
        ("all/h/assignments/hw10/hw10.logic", repository_file("assignments/hw10/hw10.logic").into()),
        ("all/h/hw10.logic", wrong()),
        ("all/i/hw9.logic", right()),
        ("all/i/essay.pdf", vec![]),
        ("all/j.logic", b"%PDF-1.7".into()),
        ("all/k.zip", b"not a zip".into()),
        ("all/Zoe\u{308} 李/hw10.logic", right()),
        ("all/.DS_Store", vec![0]),
        ("all/README.md", vec![]),
    ];
    let expected = [
        "Zoë 李|10|graded",
        "a|10|graded",
        "b.c|8|graded",
        "c|10|graded",
        "d|8|graded",
        "e|10|graded",
        "f||ambiguous",
        "g|8|graded",
        "h|8|graded",
        "i|0|missing",
        "j|0|unreadable",
        "k|0|missing",
    ];
    assert_eq!(graded(&files, &["student", "score", "status"]), expected);
    assert_eq!(graded(&[("only/src/hw10.logic", right())], &["student", "score"]), ["only|10"]);
}

#[test]
fn a_canvas_export() {
    let files = [
        ("lovelaceada_LATE_5120_88431_hw10-1.logic", wrong()),
        ("lovelaceada_5121_88432_homework.logic", right()),
        ("gödelkurt_7_90_hw10.logic", right()),
        ("gödelkurt_7_91_notes.pdf", vec![]),
        ("turingalan_8_text.html", vec![]),
        ("LATE_anon_x9Kq2_93_work.zip", zip(&[("hw10.logic", right())])),
    ];
    let expected = [
        "anon|x9Kq2|10|late",
        "gödelkurt|7|10|",
        "lovelaceada (5120)|5120|8|late",
        "lovelaceada (5121)|5121|10|",
        "turingalan|8|0|",
    ];
    assert_eq!(graded(&files, &["student", "id", "score", "late"]), expected);
}

#[test]
fn a_moodle_export() {
    let files = [
        ("Ada Lovelace_481_assignsubmission_file/hw10.logic", right()),
        ("Ada Lovelace_481_assignsubmission_onlinetext/onlinetext.html", vec![]),
        ("Alan Turing_482_assignsubmission_file_/src/hw10.logic", wrong()),
        ("Kurt Gödel_483_assignsubmission_file_hw10.logic", right()),
    ];
    assert_eq!(
        graded(&files, &["student", "id", "score"]),
        ["Ada Lovelace|481|10", "Alan Turing|482|8", "Kurt Gödel|483|10"]
    );
}

#[test]
fn a_gradescope_export() {
    let metadata = "---\nsubmission_1:\n  :submitters:\n  - :name: Ada Lovelace\n    :sid: '007'\n  - :name: Alan Turing\n    :sid: 12\n  \
        :created_at: 2026-01-01 10:00:00.000000000 Z\nsubmission_3:\n  :submitters:\n  - :name: Kurt Gödel\n    :sid:\n";
    let files = [
        ("export/submission_metadata.yml", metadata.into()),
        ("export/submission_1/hw10.logic", wrong()),
        ("export/submission_2/hw10.logic", right()),
    ];
    assert_eq!(
        graded(&files, &["student", "id", "score"]),
        ["Ada Lovelace; Alan Turing|007; 12|8", "Kurt Gödel|3|0", "submission_2|2|10"]
    );
}

#[test]
fn archives_and_links_cannot_reach_outside_or_grow_without_limit() {
    let course = Scratch::sample();
    let nested = |depth| (0..depth).fold(zip(&[("hw10.logic", right())]), |inner, _| zip(&[("inner.zip", inner)]));
    course.write("class/climber.zip", zip(&[("../../escaped/hw10.logic", right())]));
    course
        .write("class/bomb.zip", zip(&[("hw10.logic", vec![b' '; 30 << 20])]))
        .write("class/deep.zip", nested(3))
        .write("class/fine.zip", nested(2));
    #[cfg(unix)]
    for (link, target) in
        [("class/file-link.logic", "solutions/hw10/hw10.logic"), ("class/folder-link", "solutions/hw10")]
    {
        std::os::unix::fs::symlink(course.path(target), course.path(link)).unwrap();
    }
    course
        .run(&["batch", "hw10", "class", "--out", "out"])
        .exits(0)
        .says("larger than the limit of 1 MB")
        .says("more than 3 archives deep");
    let links = if cfg!(unix) { &["file-link|0", "folder-link|0"][..] } else { &[] };
    assert_eq!(
        rows(&course, &["student", "score"]),
        [&["bomb|0", "climber|10", "deep|0"], &links[..links.len().min(1)], &["fine|10"], &links[links.len().min(1)..]]
            .concat()
    );
    assert!(course.tree("").keys().all(|name| !name.contains("escaped")));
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
    assert_has(&page, "<b>5</b>lt: <code>(lt 0 0) is proved, and should not be.</code>");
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
