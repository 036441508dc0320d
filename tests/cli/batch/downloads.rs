//! Several downloads of one class, and what a rerun remembers.

use super::*;
use crate::gradebook::fill;

#[test]
fn several_downloads_make_one_class_and_no_one_is_dropped_in_silence() {
    let course = with_class(&[
        ("ada_5_81_hw10.logic", wrong()),
        ("bo_6_82_hw10.logic", right()),
        ("cy_7_83_hw10.logic", right()),
    ]);
    let late =
        [("ada_LATE_5_91_hw10.logic", right()), ("bo_6_82_hw10.logic", right()), ("di_LATE_8_92_hw10.logic", wrong())];
    course.write("late.zip", zip(&late)).write("mail/class/ed.logic", right());
    let run = |sources: &[&str]| course.run(&[&["batch", "hw10", "--out", "out"], sources].concat());
    run(&["class", "late.zip", "mail/class"])
        .exits(0)
        .says("Layout: canvas and plain.")
        .says("class/hw10.logic and late.zip/hw10.logic differ");
    let expected = ["ada||ambiguous|late", "bo|10|graded|", "cy|10|graded|", "di|8|graded|late", "ed|10|graded|"];
    assert_eq!(rows(&course, &["student", "score", "status", "late"]), expected);
    assert_has(course.read("out/files.csv"), "download 3/ed.logic,ed,\nlate.zip/ada_LATE_5_91_hw10.logic,ada,\n");
    assert_eq!(upload(&course).len(), 4);

    run(&["late.zip"]).exits(0).says("name all the downloads in one command:\n  2 submissions: cy; ed\n");
    // A namesake changes a student's key, which is not their going.
    assert!(!run(&["late.zip", "class"]).exits(0).out.contains("Dropped"));
    assert!(
        !course
            .write("class/cy_9_84_hw10.logic", right())
            .run(&["batch", "hw10", "class", "late.zip", "--out", "out"])
            .out
            .contains("Dropped")
    );
    std::fs::create_dir(course.path("empty")).unwrap();
    run(&["class", "empty"]).exits(2).says("there are no submissions in this");
}

#[test]
fn the_latest_attempt_counts_whichever_download_has_it() {
    let course = with_class(&[("hw10_ada_poging_2025-10-11-09-00-00_hw10.logic", right())]);
    course.write("class/hw10_ada_poging_2025-10-11-09-00-00.txt", "Naam: Ada Okafor (ada)");
    course.write("early/hw10_ada_poging_2025-10-10-10-22-00_hw10.logic", wrong());
    course.run(&["batch", "hw10", "class", "early", "--out", "out"]).exits(0).says("Layout: blackboard.");
    assert_eq!(rows(&course, &["student", "score"]), ["ada|10"]);
    course.write("class/hw10_bo_chen_2025-10-11-09-00-00_hw10.logic", right());
    batch(&course, &[]).exits(2).says("both `chen` and `poging`");
}

#[test]
fn brightspace_may_leave_out_the_space_before_a_dash() {
    let course = with_class(&[
        ("123456-654321 - N0123456 - Ada Okafor- 9 October, 2025 926 PM - hw10.logic", wrong()),
        ("123456-654321 - N0123456 - Ada Okafor - 10 October, 2025 1022 AM - hw10.logic", right()),
        ("123457-654321 - N0123457 - Bo Chen-Li- 10 October, 2025 1022 AM - hw10 - final.logic", right()),
    ]);
    batch(&course, &[]).exits(0);
    let expected = ["N0123456 - Ada Okafor|10|hw10.logic", "N0123457 - Bo Chen-Li|10|hw10 - final.logic"];
    assert_eq!(rows(&course, &["student", "score", "file"]), expected);
}

#[test]
fn a_rerun_fills_in_the_same_gradebook_with_the_same_options() {
    let course = with_class(&[("red.logic", wrong())]);
    course.write("teams.csv", "team,student\nred,ada\n");
    let sheet = "Student,ID,Mine (1)\nPoints Possible,,100\nada,1,\n";
    fill(&course, sheet, &["--column", "Mine", "--scale", "--teams", "teams.csv"]).exits(0);
    course.write("class/red.logic", right()).shell("rm sheet.csv teams.csv && mv out moved").exits(0);
    let rerun = || course.run(&["batch", "hw10", "class", "--out", "moved"]).exits(0);
    rerun().says("the sheet of an earlier run");
    assert_has(course.read("moved/gradebook.csv"), "ada,1,100");
    course.write("class/red.logic", wrong()).shell("rm moved/results/sheet.csv").exits(0);
    rerun().says("gradebook.csv was out of date");
}

#[test]
fn documents_are_copied_for_the_report_and_never_as_web_pages() {
    let course = with_an_essay();
    course
        .write("class/a/hw10.logic", right())
        .write("class/a/Essay.PDF", "%PDF-1.4")
        .write("class/a/b.html", "<script>");
    course.run(&["batch", "hw10", "class", "--out", "1", "--shard", "1/1"]).exits(0);
    course.run(&["merge", "1", "--out", "out"]).exits(0);
    let copies = course.tree("out/results/files");
    let ending_of = |text: &str| copies.iter().find(|(_, own)| *own == text).unwrap().0.rsplit('.').next().unwrap();
    assert_eq!([ending_of("%PDF-1.4"), ending_of("<script>")], ["pdf", "txt"]);
    // A copy that a marker has written in outlasts its submission.
    let pdf = copies.keys().find(|name| name.ends_with("pdf")).unwrap();
    course.write(&format!("out/results/files/{pdf}"), "my notes").shell("rm class/a/Essay.PDF class/a/b.html").exits(0);
    batch(&course, &[]).exits(0);
    assert_eq!(course.tree("out/results/files").into_values().collect::<Vec<_>>(), ["my notes"]);
}
