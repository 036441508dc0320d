//! The output folder, from run to run.

use super::*;
use crate::gradebook::fill;

#[test]
fn a_rerun_leaves_nothing_stale_and_destroys_nothing_of_the_tas() {
    let course =
        with_class(&[("a_1_81_hw10.logic", wrong()), ("b_2_82_hw10.logic", right()), ("c_3_83_hw10.logic", right())]);
    fill(&course, "Student,ID,hw10 (1)\na,1,\n", &[]).exits(0);
    batch(&course, &[]).exits(0);
    assert_has(course.read("out/gradebook.csv"), "a,1,8");
    course
        .write("out/feedback/mine.txt", "mine")
        .write("out/results/mine.json", "{}")
        .write("out/feedback/c.txt", "my words");
    std::fs::remove_dir_all(course.path("class")).unwrap();
    std::fs::remove_file(course.path("out/results/sheet.csv")).unwrap();
    batch(course.write("class/a.logic", right()), &[])
        .exits(0)
        .says("gradebook.csv was out of date")
        .says("feedback/c.txt was");
    let (kept, set_aside): (BTreeMap<_, _>, BTreeMap<_, _>) =
        course.tree("out").into_iter().partition(|(name, _)| !name.starts_with("set-aside"));
    let expected =
        "batch.json feedback/a.txt feedback/mine.txt files.csv grades.csv report.html results/a.json results/mine.json";
    assert_eq!(kept.into_keys().collect::<Vec<_>>().join(" "), expected);
    assert_eq!(set_aside.into_values().collect::<Vec<_>>(), ["my words"]);
    batch(course.write("out/gradebook.csv", "the TA's"), &[]).exits(0).says("gradebook.csv is not the grader's");
    assert_eq!(course.read("out/gradebook.csv"), "the TA's");
}

#[test]
fn no_file_has_a_name_that_windows_reserves() {
    let course = Scratch::sample();
    course
        .write("class.zip", zip(&["con.logic", "LPT1.logic", "nul .logic", "com10.logic"].map(|name| (name, right()))));
    course.run(&["batch", "hw10", "class.zip", "--out", "out"]).exits(0);
    assert_eq!(
        course.tree("out/feedback").into_keys().collect::<Vec<_>>(),
        ["%4CPT1.txt", "%63on.txt", "%6Eul .txt", "com10.txt"]
    );
}

#[test]
fn grades_start_with_a_byte_order_mark_only_where_excel_needs_one() {
    let course = with_class(&[("ada.logic", right())]);
    batch(&course, &[]).exits(0);
    assert!(course.read("out/grades.csv").starts_with("student,score,"));
    batch(course.write("class/zoë.logic", right()), &[]).exits(0);
    assert!(course.read("out/grades.csv").starts_with("\u{FEFF}student,score,"));
}

#[test]
fn the_upload_is_named_as_canvas_takes_it_back() {
    let course = with_class(&[
        ("ada_LATE_5120_88431_hw10.logic", wrong()),
        ("team_3_5121_88432_hw10.logic", right()),
        ("LATE_anon_x9Kq2_88433_hw10.logic", right()),
        ("bo_5122_text.html", vec![]),
    ]);
    batch(&course, &[]).exits(0).says("that they handed in: bo");
    let expected = [
        "LATE_anon_x9Kq2_88433_feedback.txt|Score: 10/10",
        "ada_LATE_5120_88431_feedback.txt|Score: 8/10",
        "groupteam3_5121_88432_feedback.txt|Score: 10/10",
    ];
    assert_eq!(upload(&course), expected);
}

#[test]
fn the_upload_is_named_as_moodle_takes_it_back() {
    let course = with_class(&[
        (".Ada_L_481_assignsubmission_file/hw10.logic", wrong()),
        ("Zoë_482_assignsubmission_file_a.logic", right()),
    ]);
    batch(&course, &[]).exits(0);
    let expected = [
        "Ada L_481_assignsubmission_file/feedback.txt|Score: 8/10",
        "Zoë_482_assignsubmission_file/feedback.txt|Score: 10/10",
    ];
    assert_eq!(upload(&course), expected);
}
