//! Every file of a generated download is accounted for, and every mark is its own student's.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use super::*;

const LAYOUTS: [&str; 7] = ["plain", "canvas", "moodle", "gradescope", "blackboard", "brightspace", "hw-{student}"];
const NAMES: [&str; 16] = [
    "readme",
    ".dot",
    "#1 fans",
    "target",
    "con",
    "Zoë 李",
    "o'neil, jr.",
    "de_la_cruz",
    "team_3",
    "a - b",
    "late",
    "7",
    "=sum(1)",
    "x.y",
    "index",
    "submission",
];
const FILES: [&str; 5] = ["hw10.logic", "HW10 (2).LOGIC", "hw10.logic.txt", "2025_10_mine.logic", "#1 - readme.logic"];
const EXTRAS: [&str; 3] = ["notes.pdf", "readme.md", "scan_1_2_x.png"];
const STRAYS: [&str; 5] = [".DS_Store", "__MACOSX/._x.logic", "README.md", "grades.csv", ".vscode/settings.json"];

/// What a platform makes of a student's name, and where it puts one of their files.
fn exported(layout: &str, number: usize, name: &str, file: (usize, &str), day: usize) -> (String, String) {
    let (id, attachment, file) = (5100 + number, 88_000 + 10 * number + file.0, file.1);
    let word_characters: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric() || *c == '_').collect();
    let (name, path): (String, &dyn Fn(&str) -> String) = match layout {
        "canvas" => (word_characters, &|name| format!("{name}_{id}_{attachment}_{file}")),
        "moodle" => (name.replace('_', " "), &|name| format!("{name}_{id}_assignsubmission_file/{file}")),
        "gradescope" => (format!("submission_{id}"), &|name| format!("{name}/{file}")),
        "blackboard" => (name.into(), &|name| format!("HW_10_{name}_attempt_2025-10-{day:02}-08-00-00_{file}")),
        "brightspace" => (name.into(), &|name| format!("{id}-9 - {name} - Oct {day}, 2025 800 AM/{file}")),
        "plain" => (name.into(), &|name| format!("{name}/{file}")),
        _ => (name.into(), &|name| format!("hw-{name}/{file}")),
    };
    let path = path(&name);
    (if name.starts_with('=') { format!("'{name}") } else { name }, path)
}

fn check(layout: &str, wrapper: &str, names: &[&str], habits: &[(&str, bool, Vec<&str>)], strays: &[&str]) {
    // Each file with its contents, its student, and whether it is passed over.
    let mut files: Vec<(String, Vec<u8>, String, bool)> = Vec::new();
    let mut marks = Vec::new();
    for (number, (name, (file, is_right, extras))) in names.iter().zip(habits).enumerate() {
        let (own, other) = if *is_right { (right(), wrong()) } else { (wrong(), right()) };
        let (student, path) = exported(layout, number, name, (0, file), 10);
        marks.push(format!("{student}|{}|graded", if *is_right { 10 } else { 8 }));
        files.push((path, own, student.clone(), false));
        let extras = (1..).zip(extras).map(|(at, extra)| exported(layout, number, name, (at, extra), 10).1);
        files.extend(extras.map(|path| (path, Vec::new(), student.clone(), false)));
        if layout.starts_with('b') {
            files.push((exported(layout, number, name, (0, file), 9).1, other, student, true));
        }
    }
    files.extend(strays.iter().map(|stray| ((*stray).to_owned(), Vec::new(), String::new(), true)));
    files.iter_mut().for_each(|(path, ..)| path.insert_str(0, wrapper));

    let course = Scratch::sample();
    course.write("class.zip", zip(&files.iter().map(|(path, bytes, ..)| (&**path, bytes)).collect::<Vec<_>>()));
    let run = |options: &[&str]| course.run(&[&["batch", "hw10", "class.zip", "--out", "out"], options].concat());
    // A pattern must be named. Any other may be asked for, but never mistaken.
    let unaided =
        Some(run(&[])).filter(|ran| !layout.contains('{') && (ran.code == 0 || !ran.err.contains("--layout")));
    unaided.unwrap_or_else(|| run(&["--layout", layout])).exits(0).says(&format!("Layout: {layout}."));
    let mut graded = rows(&course, &["student", "score", "status"]);
    graded.sort();
    marks.sort();
    assert_eq!(graded, marks);
    let listed = cells(&course, "out/files.csv", &["file", "student", "passed_over"]);
    assert_eq!(listed.len(), files.len());
    for (path, _, student, is_passed_over) in &files {
        let path = path.strip_suffix("/._x.logic").unwrap_or(path);
        let reasons: Vec<&str> = listed
            .iter()
            .filter_map(|row| row.trim_start_matches('\'').strip_prefix(&format!("{path}|{student}|")))
            .collect();
        assert!(reasons.len() == 1 && reasons[0].is_empty() != *is_passed_over, "{path}: {listed:#?}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 8, rng_seed: RngSeed::Fixed(12), failure_persistence: None, max_shrink_iters: 20, ..Config::default() })]

    #[test]
    fn every_file_is_one_students_or_is_passed_over_with_a_reason(
        wrapper in select(&["", "all/", "export_2025_10_12/inner/"][..]),
        names in subsequence(&NAMES[..], 3..8),
        habits in prop::collection::vec((select(&FILES[..]), any::<bool>(), subsequence(&EXTRAS[..], 0..=2)), 8),
        strays in subsequence(&STRAYS[..], 0..=5),
    ) {
        LAYOUTS.iter().for_each(|layout| check(layout, wrapper, &names, &habits, &strays));
    }
}
