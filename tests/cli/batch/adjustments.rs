//! The TA's last word.

use super::*;
use crate::gradebook::fill;

const HEADINGS: &str = "student,question,points,comment\n";

fn class() -> Scratch {
    with_class(&[("ada_5_81_hw10.logic", wrong()), ("bo_6_82_hw10.logic", right()), ("zoë_7_83_hw10.logic", wrong())])
}

fn adjust(course: &Scratch, rows: &str) -> Ran {
    batch(course.write("marks.csv", format!("{HEADINGS}{rows}")), &["--adjust", "marks.csv"])
}

#[test]
fn adjustments_change_marks_and_show_in_the_feedback() {
    let course = class();
    batch(&course, &[]).exits(0);
    let rows_given =
        "ada,append,1.5,\"Only a typo,\nso most marks\"\nada,,-1,Late\nada,,0.25,\nada,lt,,Neat\n6,,1,\nzoë,,-20,\n";
    adjust(&course, rows_given).exits(0).says("0 graded").says("ada: 8 -> 8.75").says("bo: the total is 11 of 10");
    assert_eq!(rows(&course, &["student", "score", "append", "lt"]), ["ada|8.75|1.5|2", "bo|11|2|2", "zoë|0|0|2"]);
    let feedback = course.read("out/feedback/ada.txt");
    assert_has(
        &feedback,
        "  hand  append   1.5/2  marked by a person; the tests gave 0\n        comment: Only a typo,\n                 so most marks\n",
    );
    assert_has(&feedback, "  pass  lt       2/2\n        comment: Neat\n");
    assert!(
        feedback.ends_with("by hand: -1\ncomment: Late\nTotal adjusted by hand: +0.25\nScore: 8.75/10\n"),
        "{feedback}"
    );
    assert_eq!(upload(&course)[0], "ada_5_81_feedback.txt|Score: 8.75/10");
}

#[test]
fn adjustments_last_until_they_are_replaced() {
    let course = class();
    adjust(&course, "ada,append,1,Close\nbo,,-1,\n").exits(0);
    course.edit("assignments/hw10/assignment.toml", "\"num\"\npoints = 1", "\"num\"\npoints = 2");
    course.write("class/ada_9_84_hw10.logic", wrong());
    std::fs::rename(course.path("class/bo_6_82_hw10.logic"), course.path("bo")).unwrap();
    batch(&course, &[])
        .exits(0)
        .says("3 graded")
        .says("2 adjustments kept")
        .says("bo: the adjustment of the total is not in force");
    assert_eq!(rows(&course, &["student", "score"]), ["ada (5)|10", "ada (9)|9", "zoë|9"]);
    batch(course.write("class/bo_6_82_hw10.logic", right()), &[]).exits(0).says("2 adjustments kept");
    assert_eq!(rows(&course, &["score"]), ["10", "9", "10", "9"]);
    adjust(&course, "").exits(0);
    assert_eq!(rows(&course, &["score"]), ["9", "9", "11", "9"]);
}

#[test]
fn adjustments_survive_sharding_and_merging() {
    let course = class();
    adjust(&course, "ada,append,1,Close\nbo,,-1,Late\n").exits(0);
    let shard = |part: &str, options: &[&str]| {
        course
            .run(&[&["batch", "hw10", "class", "--out", part, "--shard", &format!("{part}/2")], options].concat())
            .exits(0)
    };
    let merge = |out: &str, options: &[&str]| course.run(&[&["merge", "1", "2", "--out", out], options].concat());
    let _ = (shard("1", &[]), shard("2", &[]), merge("late", &["--adjust", "marks.csv"]).exits(0));
    let _ = (shard("1", &["--adjust", "marks.csv"]), merge("one", &[]).exits(0));
    let _ = (shard("2", &["--adjust", "marks.csv"]), merge("both", &[]).exits(0));
    ["late", "one", "both"].iter().for_each(|merged| assert_eq!(course.tree(merged), course.tree("out"), "{merged}"));
    course.write("other.csv", format!("{HEADINGS}bo,,-2,\n"));
    shard("2", &["--adjust", "other.csv"]);
    merge("x", &[]).exits(2).says("different adjustments");
}

#[test]
fn an_adjustment_of_a_submission_that_has_changed_is_pointed_out() {
    let (course, notice) = (class(), "ada: the submission has changed since the adjustment of `append` was made");
    assert!(!adjust(&course, "ada,append,1,Close\n").exits(0).out.contains("has changed"));
    std::fs::rename(course.path("class/ada_5_81_hw10.logic"), course.path("class/ada_5_99_hw10-1.logic")).unwrap();
    assert!(!batch(&course, &[]).exits(0).out.contains("has changed"));
    course.write("class/ada_5_99_hw10-1.logic", right());
    batch(&course, &[]).exits(0).says(notice);
    adjust(&course, "ada,append,1,Close\n").exits(0).says(notice);
    assert!(!adjust(&course, "ada,append,1,Mended late\n").exits(0).out.contains("has changed"));
    // This one was written from the last run's results, and meets a new download.
    course.write("class/bo_6_82_hw10.logic", wrong());
    adjust(&course, "bo,,1,\n").exits(0).says("bo: the submission has changed");
}

#[test]
fn a_faulty_adjustment_is_an_error_that_changes_nothing() {
    let course = class();
    batch(course.write("class/bo_8_84_hw10.logic", right()), &[]).exits(0);
    let before = course.tree("out");
    let faults = [
        ("adda,lt,1,", "did you mean `ada`?"),
        (",lt,1,", "names no student"),
        ("bo,lt,1,", "one of `bo (6)` and `bo (8)`"),
        ("ada,apend,1,", "did you mean `append`?"),
        ("ada,lt,NaN,", "not a number"),
        ("ada,lt,-1,", "replace its mark"),
        ("ada,lt,+1,", "replace its mark"),
        ("ada,lt,\"1,500\",", "two ways"),
        ("ada,lt,0.00001,", "four decimal places"),
        ("ada,lt,1,5,half", "more cells"),
        ("5,num,0,", "line 2 gives ada another mark"),
    ];
    for (row, message) in faults {
        adjust(&course, &format!("ada,num,1,\n{row}\n")).exits(2).says("marks.csv:3").says(message);
    }
    batch(course.write("marks.csv", "name,mark\n"), &["--adjust", "marks.csv"]).exits(2).says(HEADINGS.trim());
    assert_eq!(course.tree("out"), before);
}

#[test]
fn adjustments_read_the_same_however_they_are_saved() {
    let course = class();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let saved: [Vec<u8>; 5] = [
        "\u{FEFF}Student;Question;Points;Comment\r\nZoe\u{308};Append;1,5;Très bien, Zoë\r\n;;;\r\n".into(),
        utf16("\u{FEFF}student\tquestion\tpoints\tcomment\nzoë\tappend\t1.50\tTrès bien, Zoë\n"),
        encoding_rs::WINDOWS_1252.encode(&format!("{HEADINGS}zoë, append, 1.5, \"Très bien, Zoë\"")).0.into(),
        "Marks\n\ncomment,by,points,question,student\n\"Très bien, Zoë\",me,1.5E+00,append,7.0\n".into(),
        format!("{HEADINGS}ada,,,\"unclosed\nzoë,append,1.5,\"Très bien, Zoë\"\n").into(),
    ];
    for bytes in saved {
        batch(course.write("marks.csv", bytes), &["--adjust", "marks.csv"]).exits(0);
        assert_has(
            course.read("out/feedback/zoë.txt"),
            "1.5/2  marked by a person; the tests gave 0\n        comment: Très bien, Zoë\n",
        );
    }
    course.write("marks.csv", encoding_rs::WINDOWS_1251.encode(&format!("{HEADINGS}ada,,,Очень хорошо\n")).0);
    batch(&course, &["--adjust", "marks.csv"]).exits(2).says("save it as UTF-8");
}

#[test]
fn a_row_stays_out_of_the_gradebook_until_its_manual_question_is_marked() {
    let course = with_an_essay();
    ["ada", "bo", "cy"].iter().for_each(|name| _ = course.write(&format!("class/{name}.logic"), right()));
    course.write("marks.csv", format!("{HEADINGS}ada,essay,2.5,Well put\nbo,essay,,Where is it?\ncy,essay,0,\n"));
    fill(&course, "Student,ID,hw10 (1)\nada,1,\nbo,2,\ncy,3,\n", &["--adjust", "marks.csv"])
        .exits(0)
        .says("bo: a person has yet to mark essay");
    assert_eq!(
        rows(&course, &["score", "max_score", "status", "essay"]),
        ["12.5|13|graded|2.5", "10|13|unmarked|", "10|13|graded|0"]
    );
    assert_eq!(cells(&course, "out/gradebook.csv", &["hw10 (1)"]), ["12.5", "", "10"]);
    assert!(
        course
            .read("out/feedback/ada.txt")
            .ends_with("2.5/3  marked by a person\n        comment: Well put\n\nScore: 12.5/13\n")
    );
}

#[test]
fn a_flag_is_settled_by_a_mark_for_all_that_it_doubts() {
    let course =
        with_class(&[("a.pdf", vec![]), ("b.pdf", vec![]), ("c/hw10.logic", right()), ("c/hw10-1.logic", wrong())]);
    adjust(&course, "a,,7,Read from the PDF\nb,,-1,Late\nb,lt,1,\nc,,1,Which one?\n").exits(0);
    assert_eq!(rows(&course, &["score", "status"]), ["7|graded", "0|missing", "|ambiguous"]);
    assert_has(course.read("out/feedback/c.txt"), "comment: Which one?");
    let all: String =
        ["append", "insert", "anagram", "add", "num", "lt"].map(|question| format!("c,{question},1,\n")).concat();
    adjust(&course, &all).exits(0);
    assert_eq!(rows(&course, &["score", "status"])[2], "6|graded");
    assert_has(course.read("out/feedback/c.txt"), "Score: 6/10");
}

/// The class report saved this, for the class of `class()`.
const SAVED: &str = include_str!("../../fuzz/seeds/changes.csv");

#[test]
fn files_that_are_given_together_are_merged() {
    let course = class();
    course.write("a.csv", format!("{HEADINGS}ada,,-1,Late\nada,,-1,Late\nbo,lt,1,\n"));
    course.write("b.csv", format!("{HEADINGS}5,,-1.0,Late\nada,,0.5,Tidy\nbo,lt,1,Close\n"));
    let both = ["--adjust", "a.csv", "--adjust", "b.csv"];
    batch(&course, &both).exits(0).says("a.csv:3) repeats an earlier row, and counts once");
    assert_eq!(rows(&course, &["score"]), ["7.5", "9", "8"]);
    batch(course.edit("b.csv", "lt,1", "lt,2"), &both).exits(2).says("`lt` for bo").says("a.csv:4").says("b.csv:4");
    assert_eq!(rows(&course, &["score"]), ["7.5", "9", "8"]);
}

#[test]
fn a_hand_written_file_replaces_its_own_kind_and_leaves_a_copy() {
    let course = class();
    adjust(&course, "bo,,-1,Late\n").exits(0);
    batch(course.write("saved.csv", SAVED), &["--adjust", "saved.csv"]).exits(0);
    assert_eq!(rows(&course, &["score"]), ["9.5", "9", "9"]);
    adjust(&course, "").exits(0).says("the total for bo are withdrawn").says("2 adjustments from the report kept");
    assert_eq!(rows(&course, &["score"]), ["9.5", "10", "9"]);
    let copy = format!("out/set-aside/{}", course.tree("out/set-aside").into_keys().next().unwrap());
    batch(&course, &["--adjust", &copy]).exits(0);
    assert_eq!(rows(&course, &["score"]), ["9.5", "9", "9"]);

    // A row overrules the report's mark for as long as it is there, and a total gets both.
    adjust(&course, "ada,append,1,\nzoë,,-2,\n")
        .exits(0)
        .says("marks.csv:2) replaces 1.5")
        .says("zoë: the total gets both");
    batch(&course, &["--adjust", "saved.csv", "--adjust", "marks.csv"]).exits(0);
    assert_eq!(rows(&course, &["score"]), ["9", "10", "7"]);
    adjust(&course, "").exits(0);
    assert_eq!(rows(&course, &["score"]), ["9.5", "10", "9"]);
}

#[test]
fn a_saved_file_may_be_edited_and_may_go_through_shards() {
    let course = class();
    let apply = |text: &str| batch(course.write("saved.csv", text), &["--adjust", "saved.csv"]);
    for points in ["1.5", "0.5", "2"] {
        apply(&edited(SAVED, ",1.5,", &format!(",{points},"))).exits(0);
        assert_eq!(rows(&course, &["append"])[0], points);
    }
    apply(&format!("{SAVED}bo,lt,0,Added by hand\n")).exits(0);
    assert_eq!(rows(&course, &["score"]), ["10", "8", "9"]);
    apply(&edited(SAVED, "\"ada\"", "adda")).exits(2).says("did you mean `ada`?");

    let [headings, first, second] = SAVED.lines().collect::<Vec<_>>()[..] else { panic!("{SAVED}") };
    for (part, row) in [("1", first), ("2", second)] {
        course.write("part.csv", format!("{headings}\n{row}\n"));
        course
            .run(&["batch", "hw10", "class", "--out", part, "--shard", &format!("{part}/2"), "--adjust", "part.csv"])
            .exits(0);
    }
    course.run(&["merge", "1", "2", "--out", "merged"]).exits(0);
    assert_eq!(cells(&course, "merged/grades.csv", &["score"]), ["9.5", "10", "9"]);
}

#[test]
fn a_mark_that_may_not_be_meant_stays_out_of_the_gradebook() {
    let course =
        with_class(&[("ada.pdf", vec![]), ("bo.logic", right()), ("cy.logic", right()), ("di.logic", right())]);
    let marks = "student,question,points,comment,above_max\nada,,8,From the PDF,\nbo,lt,20,,\ncy,lt,3,Bonus,yes\ndi,lt,0,Hard-coded,\n";
    let sheet = "Student,ID,hw10 (1)\nada,1,\nbo,2,\ncy,3,\ndi,4,\n";
    fill(course.write("marks.csv", marks), sheet, &["--adjust", "marks.csv"]).exits(0).says("bo: `lt` has 20 of 2");
    assert_eq!(cells(&course, "out/gradebook.csv", &["hw10 (1)"]), ["8", "", "11", "8"]);
    batch(course.write("class/ada.logic", right()), &[]).exits(0).says("was made; the total is 18 of 10");
    assert_eq!(rows(&course, &["status"]), ["review", "review", "graded", "graded"]);
    assert_eq!(cells(&course, "out/gradebook.csv", &["hw10 (1)"]), ["", "", "11", "8"]);
    assert_has(course.read("out/report.html"), "2 flagged for a person");
    assert_has(course.read("out/feedback/ada.txt"), "This mark is not final");
    batch(course.edit("marks.csv", "yes", "maybe"), &["--adjust", "marks.csv"]).exits(2).says("neither yes nor no");
}

#[test]
fn a_mark_that_corrected_tests_have_overtaken_is_flagged() {
    let settings =
        "[[question]]\nname = 'pets'\npoints = 2\n[[question.test]]\nname = 't'\nquery = 'pet(X)'\ncompare = 'ordered'";
    let course = Scratch::course("a.pl", settings, "pet(cat).\npet(dog).");
    course.write("class/una.pl", "pet(dog).\npet(cat).").write("marks.csv", format!("{HEADINGS}una,pets,1,Order\n"));
    let run = || course.run(&["batch", "a", "class", "--out", "out", "--adjust", "marks.csv"]).exits(0);
    run();
    course.edit("assignments/a/assignment.toml", "ordered", "set").run(&["bless"]).exits(0);
    for _ in 0..2 {
        run().says("una: the tests now give `pets` 2, and it has 1 by hand");
        assert_eq!(rows(&course, &["score", "status"]), ["1|review"]);
    }
    course.edit("marks.csv", "Order", "Style");
    run();
    assert_eq!(rows(&course, &["score", "status"]), ["1|graded"]);
}

#[test]
fn a_damaged_record_of_the_adjustments_is_not_overwritten() {
    let course = class();
    adjust(&course, "ada,lt,1,Close\n").exits(0);
    let cut = course.read("out/batch.json").replace("\"written\"", "");
    batch(course.write("out/batch.json", &cut), &[]).exits(2).says("may hold marks");
    assert_eq!(course.read("out/batch.json"), cut);
}
