//! Every member gets the team's mark, or is listed.

use super::*;
use crate::gradebook::fill;

fn marks(course: &Scratch, column: &str) -> Vec<String> {
    cells(course, "out/gradebook.csv", &[column])
}

const WORKSHEET: &str = "\
Identifier,Full name,Status,Group,Grade,Maximum Grade
Participant 7,Ada L,Submitted,Blue_1.1,,10.00
Participant 8,Bo M,Submitted,Red,,10.00
Participant 9,Cy N,Submitted,Red,,10.00
Participant 10,Di O,No submission,Blue_11,,10.00
Participant 11,Ed P,Submitted,Default group,,10.00
";

#[test]
fn a_moodle_teams_number_is_never_a_participants() {
    let course = with_class(&[
        ("Red_7_assignsubmission_file/hw10.logic", right()),
        ("Blue 1.1_8_assignsubmission_file/hw10.logic", wrong()),
        ("Default group__assignsubmission_file/hw10.logic", wrong()),
    ]);
    fill(&course, WORKSHEET, &[]).exits(0).says("no submission: Di O");
    assert_eq!(marks(&course, "Grade"), ["8", "10", "10", "", "8"]);
    let expected = [("Ada L_7", 8), ("Bo M_8", 10), ("Cy N_9", 10), ("Ed P_11", 8)];
    assert_eq!(
        upload(&course),
        expected.map(|(who, mark)| format!("{who}_assignsubmission_file/feedback.txt|Score: {mark}/10"))
    );

    let translated = WORKSHEET.replace("Identifier,Full name,Status,Group,Grade", "Kód,Név,Állapot,Csapat,Pont");
    fill(&course, translated, &["--column", "Pont"]).exits(0);
    assert_eq!(marks(&course, "Pont"), ["8", "10", "10", "", "8"]);

    std::fs::remove_dir_all(course.path("class/Default group__assignsubmission_file")).unwrap();
    std::fs::remove_file(course.path("out/results/sheet.csv")).unwrap();
    batch(&course, &[]).exits(0).says("there is no feedback.zip");
    assert!(!course.path("out/feedback.zip").exists());
    fill(&course, WORKSHEET.replace("Group", "Other"), &[]).exits(0).says("Red (number 7 in the sheet is Ada L)");
    assert_eq!(marks(&course, "Grade"), [""; 5]);
    assert!(!course.path("out/feedback.zip").exists());
}

#[test]
fn a_moodle_download_may_have_a_copy_for_each_member_or_no_names() {
    let course = with_class(&[
        ("Red-Bo M_8_assignsubmission_file/hw10.logic", right()),
        ("Participant_7_assignsubmission_file/hw10.logic", wrong()),
    ]);
    fill(&course, WORKSHEET, &[]).exits(0);
    assert_eq!(marks(&course, "Grade"), ["8", "10", "", "", ""]);
}

#[test]
fn a_canvas_group_has_one_known_member_until_the_others_are_named() {
    let course = with_class(&[("team_7_101_9001_hw10.logic", right()), ("odi_104_9002_7_hw10.logic", wrong())]);
    let sheet = "Student,ID,SIS Login ID,hw10 (1)\n\"L, Ada\",7,ada,\n\"M, Bo\",101,bo,\n\"N, Cy\",103,cy,\n\"O, Di\",104,di,\n";
    fill(&course, sheet, &[]).exits(0).says("names them: team_7 (by M, Bo)").says("no submission: L, Ada; N, Cy");
    assert_eq!(marks(&course, "hw10 (1)"), ["", "10", "", "8"]);
    course.write(
        "teams.csv",
        "name,canvas_user_id,login_id,group_name\nBo M,101,bo,Team_7\nCy N,103,cy,Team_7\nGone,9,gone,Team_7\n",
    );
    fill(&course, sheet, &["--teams", "teams.csv"]).exits(0).says("in a team, but not found in the sheet: Gone");
    assert_eq!(marks(&course, "hw10 (1)"), ["", "10", "10", "8"]);
}

#[test]
fn each_gradescope_submitter_is_matched_or_listed() {
    let metadata = "submission_1:\n  :submitters:\n  - {':name': Ada L, ':sid': 2}\n  - {':name': B, ':email': bo@x.edu}\n  \
        - {':name': Nobody, ':sid': 3}\n  - {':name': Cy N, ':sid': 99}\n";
    let course = with_class(&[("submission_metadata.yml", metadata.into()), ("submission_1/hw10.logic", wrong())]);
    let sheet = "Student,ID,SIS User ID,SIS Login ID,hw10 (1)\n\"L, Ada\",1,2,ada,\n\"M, Bo\",2,20,bo@x.edu,\n\"N, Cy\",3,30,cy,\n";
    fill(&course, sheet, &[])
        .exits(0)
        .says("not found in the sheet: Nobody; Cy N (the row of that name has another number");
    assert_eq!(marks(&course, "hw10 (1)"), ["8", "8", ""]);
}

#[test]
fn blackboard_and_brightspace_groups_need_their_members_named() {
    let course = with_class(&[("HW_Red_attempt_2025-10-10-09-00-00_hw10.logic", right())]);
    let (column, sheet) = ("hw10 [Total Pts: 10 Score] |7", |column| format!("Username,{column}\nada,\nbo,\ncy,\n"));
    fill(&course, sheet(column), &[]).exits(0).says("not found in the sheet: Red");
    fill(course.write("teams.csv", "team,student\nRed,ada\nRed,cy\n"), sheet(column), &["--teams", "teams.csv"])
        .exits(0);
    assert_eq!(marks(&course, column), ["10", "", "10"]);

    let course = with_class(&[
        ("2-9 - Group 1 - Ada L - Oct 9, 2025 926 PM/hw10.logic", right()),
        ("2-9 - Group 1 - Cy N - Oct 10, 2025 926 PM/hw10.logic", wrong()),
    ]);
    let sheet = "OrgDefinedId,Last Name,First Name,Project Groups,hw10 Points Grade\n#1,L,Ada,Group 1,\n#2,M,Bo,Group 2,\n#3,N,Cy,Group 1,\n";
    fill(&course, sheet, &[]).exits(0);
    assert_eq!(marks(&course, "hw10 Points Grade"), ["8", "", "8"]);
    fill(&course, sheet.replace("Project Groups", "Other"), &[]).exits(0).says("names them: Group 1 (by N, Cy");
    assert_eq!(marks(&course, "hw10 Points Grade"), ["", "", "8"]);
}
