//! Filling in a platform's sheet.

use crate::support::*;

pub const CANVAS: &str = "\
Student,ID,SIS Login ID,Section,hw9 (11),hw10 (12),Current Score
    Points Possible,,,,5,10,(read only)
\"Lovelace, Ada\",5120,ada,A,4,,80
\"Lovelace, Ada\",5121,ada2,A,3,,60
\"Gödel, Kurt\",7,kurt@example.edu,B,5,EX,100
\"Turing, Alan\",8,alan,B,5,2,100
\"Noether, Emmy\",9,emmy,B,5,,100
";

const MOODLE: &str = "\
Identifier;Full name;Email address;Status;Grade;Maximum Grade;Last modified (grade)
Participant 481;Ada Lovelace;ada@example.edu;Submitted;;25,00;-
Participant 482;Alan Turing;alan@example.edu;No submission;;25,00;-
";

pub fn canvas_class() -> Scratch {
    let course = Scratch::sample();
    let files = [
        ("lovelaceada_5120_1_hw10.logic", "right-plain"),
        ("lovelaceada_5121_2_hw10.logic", "wrong-typo"),
        ("gödelkurt_7_3_hw10.logic", "right-plain"),
        ("booleg_99_4_hw10.logic", "right-plain"),
    ];
    files.iter().for_each(|(name, text)| _ = course.write(&format!("class/{name}"), case(text)));
    course.write("class/turingalan_8_5_essay.pdf", "");
    course
}

pub fn fill(course: &Scratch, sheet: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    course
        .write("sheet.csv", sheet)
        .run(&[&["batch", "hw10", "class", "--out", "out", "--gradebook", "sheet.csv"], options].concat())
}

#[test]
fn a_canvas_sheet_gets_its_scores_and_keeps_everything_else() {
    let course = canvas_class();
    fill(&course, CANVAS, &[])
        .exits(0)
        .says("not found in the sheet: booleg")
        .says("no submission: Noether, Emmy")
        .says("twice: Gödel, Kurt; Turing, Alan");
    assert_eq!(course.read("out/gradebook.csv"), CANVAS.replace("4,,80", "4,10,80").replace("3,,60", "3,8,60"));
    fill(&course, CANVAS.replace("hw10 (12)", "Week 7 (12)"), &[]).exits(0).says("one was added");
    assert_has(course.read("out/gradebook.csv"), "(read only),10\n\"Lovelace, Ada\",5120,ada,A,4,,80,10\n");
    fill(&course, CANVAS.replace("hw10 (12)", "Week 7 (12)"), &["--column", "Week 7"]).exits(0);
    assert_has(course.read("out/gradebook.csv"), "4,10,80\n");
    fill(&course, CANVAS.replace("hw9", "hw10"), &[]).exits(2).says("--column");
    for maximum in ["", "NaN", "inf", "0"] {
        fill(&course, CANVAS.replace("5,10,", &format!("5,{maximum},")), &["--scale"]).exits(2).says("no maximum");
    }
    fill(&course, CANVAS.replace("5120", "5120.0"), &[]).exits(0);
    assert_has(course.read("out/gradebook.csv"), "5120.0,ada,A,4,10,80");
    fill(&course, "name,mark,note\nada,1,\n", &[]).exits(2).says("neither a Canvas gradebook nor a Moodle");
}

#[test]
fn a_moodle_sheet_is_filled_in_its_own_language_and_scaled_on_request() {
    let course = Scratch::sample();
    course.write("class/Ada Lovelace_481_assignsubmission_file/hw10.logic", case("wrong-table-of-answers"));
    fill(&course, MOODLE, &[]).exits(0).says("out of 25").says("no submission: Alan Turing");
    assert_eq!(course.read("out/gradebook.csv"), MOODLE.replace("Submitted;;", "Submitted;9;"));
    let german =
        MOODLE.replace("Identifier", "ID").replace("Participant ", "Teilnehmer/in").replace("Grade", "Bewertung");
    fill(&course, &german, &[]).exits(2).says("--column");
    fill(&course, &german, &["--column", "Bewertung", "--scale"]).exits(0);
    assert_eq!(course.read("out/gradebook.csv"), german.replace("Submitted;;", "Submitted;22,50;"));
}

#[test]
fn plain_folders_are_matched_by_login_or_by_a_name_that_no_one_shares() {
    let course = Scratch::sample();
    ["emmy", "Alan Turing", "Ada Lovelace"]
        .iter()
        .for_each(|name| _ = course.write(&format!("class/{name}/hw10.logic"), case("right-plain")));
    fill(&course, CANVAS, &[]).exits(0).says("not found in the sheet: Ada Lovelace");
    assert_eq!(course.read("out/gradebook.csv"), CANVAS.replace("5,2,100", "5,10,100").replace("5,,100", "5,10,100"));
}
