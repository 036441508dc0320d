//! The samples in `tests/stored` are frozen: every later release must open them as they are.

use crate::support::*;

fn stored() -> Scratch {
    let scratch = Scratch::new();
    scratch.shell(&format!("cp -R '{ROOT}/tests/stored/format-1/.' .")).exits(0);
    scratch
}

/// Adds what the first release left after a run with adjustments, and what its pages left in a browser.
pub fn with_adjustments() -> Scratch {
    let scratch = stored();
    scratch.shell(&format!("cp -R '{ROOT}/tests/stored/format-1-adjusted/.' .")).exits(0);
    scratch
}

/// Whether everything in `old` is still in `new`, apart from wording.
fn is_kept(old: &serde_json::Value, new: &serde_json::Value) -> bool {
    match old {
        serde_json::Value::Object(fields) => fields.iter().all(|(key, value)| match key.as_str() {
            "feedback" | "mistake" | "message" | "help" => new[key].is_string(),
            _ => is_kept(value, &new[key]),
        }),
        serde_json::Value::Array(items) => new.as_array().is_some_and(|others| {
            items.len() == others.len() && items.iter().zip(others).all(|(old, new)| is_kept(old, new))
        }),
        _ => old == new,
    }
}

#[test]
fn a_stored_course_gives_its_stored_report() {
    let course = stored();
    let report = course.run(&["check", "lists", "class/one.pl", "--format", "json"]).exits(1).json();
    assert!(is_kept(&serde_json::from_str(&course.read("report.json")).unwrap(), &report), "{report:#}");
    for assignment in ["lists", "rules", "code"] {
        course.run(&["bless", assignment]).exits(0).says(" 0 changed");
    }
}

#[test]
fn stored_batch_results_open_whole() {
    let course = stored();
    course.run(&["merge", "results", "--out", "out"]).exits(0);
    assert_eq!(course.read("out/grades.csv"), course.read("grades.csv"));
    let record = |folder: &str| serde_json::from_str(&course.read(&format!("{folder}/results/one.json"))).unwrap();
    assert!(is_kept(&record("results"), &record("out")));
}

#[test]
fn a_file_with_no_version_is_of_version_1_and_a_newer_one_is_refused() {
    let check = &["check", "lists", "solutions/lists"][..];
    let files = [
        ("grader.toml", "format = 1\n", check),
        ("assignments/lists/assignment.toml", "format = 1\n", check),
        ("assignments/lists/snapshots/last.small.snap", "format: 1\n", check),
        ("results/batch.json", "\"format\":1,", &["merge", "results", "--out", "out"]),
        ("results/results/one.json", "{\"format\":1,\"student\"", &["batch", "lists", "class", "--out", "results"]),
    ];
    for (file, version, command) in files {
        let without = if version.contains("student") { "{\"student\"" } else { "" };
        stored().edit(file, version, without).run(command).exits(0);
        let newer = version.replace('1', "2") + if file.ends_with("toml") { "later_key = true\n" } else { "" };
        stored().edit(file, version, &newer).run(command).exits(2).says("upgrade");
    }
}

#[test]
fn stored_batch_results_take_adjustments_and_resume() {
    let course = stored();
    course.write("marks.csv", "student,question,points,comment\none,last,0.5,Close\n");
    course.run(&["merge", "results", "--out", "out", "--adjust", "marks.csv"]).exits(0);
    assert_has(course.read("out/feedback/one.txt"), "comment: Close");
    let resumed = course.run(&["batch", "lists", "class", "--out", "out"]).exits(0);
    assert!(!resumed.out.contains("has changed") && !resumed.out.contains("->"), "{}", resumed.out);
    course
        .write("results/gradebook.csv", "old marks")
        .run(&["batch", "lists", "class", "--out", "results"])
        .exits(0)
        .says("set-aside");
    assert_eq!(course.read("results/grades.csv"), course.read("grades.csv"));
    assert!(!course.path("results/gradebook.csv").exists());
}

#[test]
fn stored_adjustments_stay_in_force() {
    let course = with_adjustments();
    let before = course.tree("out");
    course.run(&["merge", "out", "--out", "merged"]).exits(0);
    let rerun = course.run(&["batch", "lists", "class", "--out", "out"]).exits(0).says("4 adjustments kept");
    assert!(!rerun.out.contains("Dropped") && !rerun.out.contains("set-aside"), "{}", rerun.out);
    for folder in ["merged", "out"] {
        assert_eq!(course.read(&format!("{folder}/grades.csv")), before["grades.csv"]);
        assert_has(course.read(&format!("{folder}/feedback/one.txt")), "comment: Close");
    }
    assert_eq!(course.read("out/gradebook.csv"), before["gradebook.csv"]);
    // That release's report saved all the adjustments, so its file is read as a hand-written one.
    course.run(&["batch", "lists", "class", "--out", "out", "--adjust", "adjustments.csv"]).exits(0);
    assert_eq!(course.read("out/grades.csv"), before["grades.csv"]);
}
