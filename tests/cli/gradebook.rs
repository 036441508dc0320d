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

#[test]
fn a_column_is_taken_only_for_its_exact_title_or_name() {
    let course = canvas_class();
    let headed = |heading: &str, options: &[&str]| fill(&course, CANVAS.replace("hw10 (12)", heading), options);
    for other in
        ["hw100 (12)", "HW 1.0 (12)", "hw10 written part (12)", "hw10 (resit)", "Lists and numerals in Logic 2 (12)"]
    {
        headed(other, &[]).exits(0).says("one was added").says("the column `Lists and numerals in Logic` of");
        assert_has(course.read("out/gradebook.csv"), "5120,ada,A,4,,80,10\n");
    }
    for own in ["HW10 (12)", "Lists and numerals in Logic (12)", "hw10"] {
        headed(own, &[]).exits(0).says(&format!("the column `{own}` of this Canvas sheet has the marks of 2 students"));
    }
    headed("Homework 10 (12)", &["--column", "Homework 1"]).exits(2).says("no column is headed `Homework 1`");
    headed("hw9 (12)", &["--column", "hw9 (12)"]).exits(0).says("the column `hw9 (12)`");
    headed("hw10 (12)", &["--column", "ID"]).exits(2).says("says who the students are");
}

#[test]
fn every_value_that_is_replaced_is_listed_and_both_rows_of_a_student_are_filled() {
    let sheet =
        CANVAS.replace("4,,80", "4,10.00,80").replace("3,,60", "3,9.5,60") + "\"Lovelace, Ada\",5121,ada2,B,3,,60\n";
    let course = canvas_class();
    let ran = fill(&course, &sheet, &[]).exits(0).says("replaced for Lovelace, Ada: 9.5 -> 8");
    assert_eq!(ran.out.matches("replaced").count(), 1);
    assert_eq!(course.read("out/gradebook.csv"), sheet.replace("9.5", "8").replace("3,,60", "3,8,60"));
}

#[test]
fn a_moodle_scale_gets_its_own_words_on_request_and_a_locked_grade_is_kept() {
    let course = Scratch::sample();
    for (name, text) in [("Ada_1", "right-plain"), ("Bo_2", "wrong-proves-everything"), ("Cy_3", "right-plain")] {
        course.write(&format!("class/{name}_assignsubmission_file/hw10.logic"), case(text));
    }
    let row = |who: &str, grade: &str, is_open: &str| {
        format!("Participant {who},{grade},\"Poor\nFair\nVery good\",{is_open}\n")
    };
    let sheet = |one, other| {
        [
            "Identifier,Full name,Grade,Scale,Grade can be changed\n",
            &row("1,Ada", one, "Yes"),
            &row("2,Bo", other, "Yes"),
            &row("3,Cy", "", "No"),
        ]
        .concat()
    };
    fill(&course, sheet("", ""), &[]).exits(0).says("only the words of its scale (Poor; Fair; Very good)");
    assert_eq!(course.read("out/gradebook.csv"), sheet("", ""));
    fill(&course, sheet("", ""), &["--scale"])
        .exits(0)
        .says("`Fair` from 2.5 and `Very good` from 7.5")
        .says("locked: Cy");
    assert_eq!(course.read("out/gradebook.csv"), sheet("Very good", "Poor"));
}

#[test]
fn a_blackboard_sheet_comes_back_in_its_own_form() {
    let course = Scratch::sample();
    course.write("class/HW_a.b_attempt_2025-10-10-09-00-00_hw10.logic", case("wrong-typo"));
    let sheet = |mark: &str| {
        let text = format!(
            "\u{FEFF}\"Last Name\"\t\"First Name\"\t\"Username\"\t\"hw100 [Total Pts: 5 Score] |6\"\t\"hw10 [Total Pts: 20 Score] |7\"\n\
             \"Gödel\"\t\"A\"\t\"a.b\"\t\"1\"\t\"{mark}\"\n\"B\"\t\"A\"\t\"ab\"\t\"\"\t\"\"\n"
        );
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()
    };
    fill(&course, sheet("Needs Grading"), &["--scale"]).exits(0).says("Gödel, A (a.b): Needs Grading -> 16.00");
    assert_eq!(std::fs::read(course.path("out/gradebook.csv")).unwrap(), sheet("16.00"));
    fill(&course, "Username,Week 7 [Total Pts: 10 Score] |7\na.b,\n", &[]).exits(2).says("--column");
}

#[test]
fn a_brightspace_sheet_is_matched_by_name_and_never_by_the_folders_number_alone() {
    let course = Scratch::sample();
    for who in ["2-9 - Ada Lovelace", "3-9 - Sam Lee", "77-9 - Bo Lee", "1-9 - No One"] {
        course.write(&format!("class/{who} - Oct 10, 2025 1022 AM/hw10.logic"), case("right-plain"));
    }
    let sheet = "OrgDefinedId,Username,Last Name,First Name,hw10 Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indicator\n\
        #1,#ada,Lovelace,Ada,,#\n#2,#sam,Lee,Sam,,#\n#3,#sam2,Lee,Sam,,#\n#4,#bo,Lee,Bo,,#\n#5,#bo2,Lee,Bo,,#\n";
    fill(&course, sheet, &[]).exits(0).says("not found in the sheet: Bo Lee (more than one row fits); No One");
    assert_eq!(
        course.read("out/gradebook.csv"),
        sheet.replace("Ada,", "Ada,10").replace("sam2,Lee,Sam,", "sam2,Lee,Sam,10")
    );
}

#[test]
fn a_sheet_in_any_code_page_keeps_its_bytes() {
    let pages = [
        (encoding_rs::SHIFT_JIS, "能登 表"),
        (encoding_rs::GBK, "王 小明"),
        (encoding_rs::EUC_KR, "김 민준"),
        (encoding_rs::WINDOWS_1251, "Эмми Нётер"),
        (encoding_rs::WINDOWS_1250, "Łucja Żak"),
        (encoding_rs::WINDOWS_1252, "Kurt Gödel"),
    ];
    for (page, name) in pages {
        let course = Scratch::sample();
        course.write(&format!("class/{name}_1_assignsubmission_file/hw10.logic"), case("wrong-typo"));
        let sheet = |mark: &str| {
            let text =
                format!("Identifier,Full name,Grade\r\nParticipant 1,{name},{mark}\r\nParticipant 2,\"{name}\",5\r\n");
            page.encode(&text).0.into_owned()
        };
        fill(&course, sheet(""), &[]).exits(0).says(&format!("no submission: {name}"));
        assert_eq!(std::fs::read(course.path("out/gradebook.csv")).unwrap(), sheet("8"), "{name}");
    }
}
