//! Whose each file of a download is.

use super::*;

fn tar_gz(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

/// Grades the files from a folder, a zip and a tar.gz, which must agree, and gives the rows.
fn graded(files: &[(&str, Vec<u8>)], columns: &[&str]) -> Vec<String> {
    let course = with_class(files);
    batch(&course, &[]).exits(0);
    for (name, bytes) in [("class.zip", zip(files)), ("class.tar.gz", tar_gz(files))] {
        course.write(name, bytes).run(&["batch", "hw10", name, "--out", &format!("{name}.out")]).exits(0);
        assert_eq!(course.tree("out"), course.tree(&format!("{name}.out")));
    }
    rows(&course, columns)
}

/// A class in which all these files hold the same right answer, so that only names can tell students apart.
fn all_right(names: &[&str]) -> Scratch {
    with_class(&names.iter().map(|name| (*name, right())).collect::<Vec<_>>())
}

fn students(names: &[&str], options: &[&str]) -> Vec<String> {
    let course = all_right(names);
    batch(&course, options).exits(0);
    rows(&course, &["student"])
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

#[test]
fn a_blackboard_download_counts_the_latest_attempt() {
    let receipt = |who: &str| format!("Name: Someone ({who})\nAssignment: HW_10\n").into_bytes();
    let files = [
        ("HW_10_s_ada_attempt_2025-10-09-23-00-00.txt", receipt("s_ada")),
        ("HW_10_s_ada_attempt_2025-10-09-23-00-00_hw10.logic", right()),
        ("HW_10_s_ada_attempt_2025-10-10-08-00-00.txt", receipt("s_ada")),
        ("HW_10_s_ada_attempt_2025-10-10-08-00-00_my_1_2_work.logic", wrong()),
        ("HW_10_s_alan_attempt_2025-10-10-09-00-00_hw10.logic.txt", right()),
        ("HW_10_s_kurt_attempt_2025-10-01-09-00-00_hw10.logic", right()),
        ("HW_10_s_kurt_attempt_2025-10-10-09-00-00.txt", receipt("s_kurt")),
    ];
    let no_file = "there is no hw10.logic, nor any other file; 1 earlier attempt passed over";
    assert_eq!(
        graded(&files, &["student", "score", "note"]),
        ["s_ada|8|", "s_alan|10|", &format!("s_kurt|0|{no_file}")]
    );
    let without_receipts =
        ["Week_7_de_la_cruz_attempt_2025-10-10-09-00-00_a.logic", "Week_7_bo_attempt_2025-10-10-09-00-00_a.logic"];
    assert_eq!(students(&without_receipts, &[]), ["bo", "de_la_cruz"]);
}

#[test]
fn a_brightspace_download_counts_the_latest_attempt() {
    let files = [
        ("index.html", vec![]),
        ("101-55 - Ada Lovelace - Oct 9, 2025 926 PM/hw10.logic", right()),
        ("101-55 - Ada Lovelace - Oct 10, 2025 1205 AM/hw10.logic", right()),
        ("101-55 - Ada Lovelace - Oct 10, 2025 1022 AM/hw10.logic", wrong()),
        ("102-55 - Ada Lovelace - Oct 1, 2025 100 PM - my - work.logic", right()),
        ("103-55 - Mary - Ann Lee - 1 okt. 2025 1300/hw10.logic", right()),
        ("103-55 - Mary - Ann Lee - 2 okt. 2025 1300/hw10.logic", wrong()),
    ];
    let expected = ["Ada Lovelace (101)|8|graded", "Ada Lovelace (102)|10|graded", "Mary - Ann Lee||ambiguous"];
    assert_eq!(graded(&files, &["student", "score", "status"]), expected);
}

#[test]
fn a_name_may_start_like_litter() {
    assert_eq!(students(&["readmeada_5_81_hw10.logic", "bo_6_82_#1.logic"], &[]), ["bo", "readmeada"]);
    let moodle = [".NET_7_assignsubmission_file/hw10.logic", "#1 Fans_8_assignsubmission_file/hw10.logic"];
    assert_eq!(students(&moodle, &[]), ["#1 Fans", ".NET"]);
    let plain = [".dot.logic", "#hash/hw10.logic", "readme.logic", "target/hw10.logic", "._readme.logic", "#a.logic#"];
    assert_eq!(students(&plain, &[]), ["#hash", ".dot", "readme", "target"]);
}

#[test]
fn a_download_that_is_not_clear_stops_and_names_the_flag() {
    let unclear: [(&[&str], &str); 8] = [
        (&["a@x.edu_501_lists_1_1_hw10.logic", "b@x.edu_502_lists_1_1_hw10.logic"], "look like Canvas's"),
        (&["ada_2025_10_hw10.logic", "bo_2025_10_hw10.logic"], "would both be user 2025"),
        (&["cs_61_10_ada.logic", "cs_61_10_bo.logic"], "would be one attachment"),
        (&["ada/hw_10_1_final.logic", "bo/hw_10_1_final.logic"], "by someone called `hw`"),
        (&["ada_5_81_hw10.logic", "bo.logic"], "`bo.logic` is not"),
        (&["ada_5_81_hw10.logic", "Bo_6_assignsubmission_file/hw10.logic"], "as by Moodle"),
        (&["A_x_attempt_2025-10-10-09-00-00_a.logic", "B_x_attempt_2025-10-10-09-00-00_a.logic"], "different titles"),
        (&["north/ada.logic", "north/bo.logic", "south/cy.logic"], "`north` may be a student (`plain`) or a section"),
    ];
    for (names, doubt) in unclear {
        let course = all_right(names);
        batch(&course, &[]).exits(2).says(doubt).says("--layout");
        assert!(!course.path("out").exists());
    }
}

#[test]
fn a_few_odd_names_do_not_change_the_layout() {
    let course = all_right(&["a_1_81_hw10.logic", "b_2_82_hw10.logic", "c_3_83_hw10.logic", "by-mail.logic"]);
    batch(&course, &[]).exits(0).says("Layout: canvas.").says("not named as the layout has it: by-mail.logic");
    assert_has(course.read("out/report.html"), "<code>by-mail.logic</code> was passed over");
    let nested =
        ["a.logic", "b.logic", "c.logic", "d/hw10.logic", "d/x_1_7_a.logic", "d/y_2_8_a.logic", "d/z_3_9_a.logic"];
    assert_eq!(students(&nested, &[]), ["a", "b", "c", "d"]);
    let numbered = [
        "ada_5120_88431_LATE_7_8_hw10.logic",
        "bo_5121_88432_20251234_hw10.logic",
        "team_1_2_LATE_5122_88433_hw10.logic",
    ];
    assert_eq!(students(&numbered, &[]), ["ada", "bo", "team_1_2"]);
    assert_eq!(students(&["a.logic", "b.logic", "c.logic", "d_2025_10_x.logic"], &[]), ["a", "b", "c", "d_2025_10_x"]);
}

#[test]
fn a_ta_can_name_the_layout() {
    let named = |layout: &str, names: &[&str]| students(names, &["--layout", layout]);
    assert_eq!(
        named("{student}_*", &["a@x.edu_501_1_1_hw10.logic", "b@x.edu_502_1_1_hw10.logic"]),
        ["a@x.edu", "b@x.edu"]
    );
    assert_eq!(
        named("hw10-{student}", &["all/hw10-a-b/src/hw10.logic", "all/hw10-12.logic", "all/tools/x.logic"]),
        ["12", "a-b"]
    );
    assert_eq!(named("*_{student}.logic", &["hw_10_ada.logic", "hw_10_bo.logic"]), ["ada", "bo"]);
    assert_eq!(named("{id} {student}", &["7 Sam Lee.logic", "8 Sam Lee/hw10.logic"]), ["Sam Lee (7)", "Sam Lee (8)"]);
    assert_eq!(
        named("*/{student}", &["north/ada.logic", "north/bo.logic", "south/bo.logic"]),
        ["ada", "bo (north)", "bo (south)"]
    );
    assert_eq!(named("plain", &["ada_1_2_x.logic", "bo_1_2_x.logic"]), ["ada_1_2_x", "bo_1_2_x"]);
    assert_eq!(named("canvas", &["ada_1_2_x.logic", "bo_1_2_x.logic"]), ["ada", "bo"]);
    let course = all_right(&["de_vries_hw10.logic", "de_witt_hw10.logic"]);
    batch(&course, &["--layout", "{student}_*"])
        .exits(0)
        .says("de: de_vries_hw10.logic and de_witt_hw10.logic were taken for one student's");
    let course = all_right(&["ada.logic"]);
    batch(&course, &["--layout", "moodle"]).exits(2).says("such as `ada.logic`, fits the layout `moodle`");
    batch(&course, &["--layout", "canvass"]).exits(2).says("blackboard, brightspace, or a pattern");
    batch(&course, &["--layout", "{student}-{x}"]).exits(2).says("may stand in braces");
}

#[test]
fn section_folders_are_not_students() {
    let plain = ["all/A/ada.logic", "all/A/sam/hw10.logic", "all/B/bo.logic", "all/B/sam.logic"];
    assert_eq!(students(&plain, &[]), ["ada", "bo", "sam (A)", "sam (B)"]);
    assert_eq!(students(&["sec1/ada/hw10.logic", "sec2/bo.logic"], &[]), ["ada", "bo"]);
    assert_eq!(
        students(&["ada.logic", "sec42/mine.logic", "late/bo.logic", "late/cy.logic"], &[]),
        ["ada", "bo", "cy", "sec42"]
    );
    assert_eq!(
        students(&["x/ada_5_81_hw10.logic", "y/ada_5_81_hw10.logic", "y/bo_6_82_hw10.logic"], &[]),
        ["ada", "bo"]
    );
    let drafts = [
        "ada/v1/hw10.logic",
        "ada/v2/hw10.logic",
        "bo/x/hw10.logic",
        "bo/y/hw10.logic",
        "cy/x/hw10.logic",
        "cy/y/hw10.logic",
    ];
    assert_eq!(students(&drafts, &[]), ["ada", "bo", "cy"]);
    let export = |one, other| zip(&[(one, right()), (other, wrong())]);
    let zips = [
        ("x.zip", export("a_1_81_hw10.logic", "b_2_82_hw10.logic")),
        ("y.zip", export("c_3_83_a.logic", "d_4_84_a.logic")),
    ];
    assert_eq!(graded(&zips, &["student", "score"]), ["a|10", "b|8", "c|10", "d|8"]);
}

#[test]
fn a_tar_may_be_a_submission_and_a_damaged_one_is_refused() {
    let whole = tar_gz(&[("work/hw10.logic", right())]);
    let bomb = tar_gz(&[("hw10.logic", vec![b' '; 65 << 20])]);
    let course = with_class(&[("ada.tar.gz", whole.clone()), ("bo.tgz", bomb)]);
    batch(&course, &[]).exits(0).says("unpacks to more than");
    assert_eq!(rows(&course, &["student", "score"]), ["ada|10", "bo|0"]);
    course
        .write("cut.tar.gz", &whole[..whole.len() / 2])
        .run(&["batch", "hw10", "cut.tar.gz", "--out", "x"])
        .exits(2)
        .says("damaged");
}

#[test]
fn a_zips_names_are_read_in_their_code_page() {
    let course = Scratch::sample();
    let pages: [(&[u8], &str); 2] = [(b"M\x81ller", "Müller"), (b"\x94\x5c\x93\x6f\x95\x5c", "能登表")];
    for (spelled, name) in pages {
        let mut bytes = zip(&[("QQQQQQ/hw10.logic", right()), ("other/hw10.logic", wrong())]);
        while let Some(at) = bytes.windows(6).position(|window| window == b"QQQQQQ") {
            bytes[at..at + 6].copy_from_slice(spelled);
        }
        course.write("class.zip", bytes).run(&["batch", "hw10", "class.zip", "--out", "out"]).exits(0);
        assert!(rows(&course, &["student", "score"]).contains(&format!("{name}|10")), "{name}");
    }
}
