//! Handouts and Gradescope bundles, and what must not be in them.

mod install;
#[cfg(target_os = "linux")]
mod runner;
#[cfg(target_os = "linux")]
mod workflows;

use crate::support::*;

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Every hidden query, every rule of the solution, and the hidden facts.
fn secrets(course: &Scratch, name: &str) -> Vec<String> {
    let settings: toml::Table = course.read(&format!("assignments/{name}/assignment.toml")).parse().unwrap();
    let tests =
        settings["question"].as_array().unwrap().iter().flat_map(|question| question["test"].as_array().unwrap());
    let (hidden, public): (Vec<_>, Vec<_>) = tests.partition(|test| test.get("hidden").is_some());
    // A generated test may share its query with a public one, and then its seed is the secret.
    let hidden = (hidden.into_iter())
        .filter(|test| public.iter().all(|other| other.get("query") != test.get("query")))
        .filter_map(|test| test.get("query"))
        .map(|query| squeezed(query.as_str().unwrap()));
    let solution = course.read(&format!("solutions/{name}/{}", settings["file"].as_str().unwrap()));
    let clauses: Vec<String> = match name {
        "hw10" => solution.split("(fact").skip(1).map(|clause| format!("(fact{}", squeezed(clause))).collect(),
        "inference" => vec!["fnoccurs".into(), "fnprove".into(), "fnjoins".into()],
        _ => solution.lines().skip(1).map(squeezed).filter(|line| !line.is_empty()).collect(),
    };
    hidden.chain(clauses).chain(["Odin".into()]).collect()
}

#[test]
fn a_handout_and_students_feedback_hold_no_secret() {
    let course = Scratch::sample();
    course
        .edit("assignments/hw10/assignment.toml", "[domain]", "# Odin says: a note for the staff\n[domain]")
        .write("assignments/hw10/notes.md", "Odin");
    for (name, file, text) in [
        ("hw10", "logic", "(fact ?x)"),
        ("hw11", "pl", "total(_, 0)."),
        ("hw12", "fol", "Parent(x, y) ==> Mother(x, y)"),
        ("inference", "rs", ""),
    ] {
        course.run(&["handout", name, "--out", "students"]).exits(0);
        course.write(&format!("{name}/one.{file}"), text).write(&format!("{name}/two.{file}"), "");
        course.run(&["batch", name, name, "--out", &format!("out/{name}")]).exits(0);
        let secrets = secrets(&course, name);
        assert!(secrets.len() > 4);
        for (path, text) in course.tree("students").into_iter().chain(course.tree(&format!("out/{name}/feedback"))) {
            assert_eq!(secrets.iter().find(|secret| squeezed(&text).contains(*secret)), None, "in {path}");
        }
        let solution = format!("solutions/{name}/{name}.{file}");
        course
            .run(&["--course", "students", "check", name, &solution])
            .exits(0)
            .says("10/10 on the public tests")
            .says("hidden tests not run");
    }
    assert!(course.path("students/assignments/inference/Cargo.toml").exists());
    course.run(&["--course", "students", "check", "hw10"]).exits(1).says("14 hidden tests");
}

#[test]
fn the_staffs_copy_and_the_students_cannot_be_taken_for_each_other() {
    let course = Scratch::sample();
    course.run(&["handout", "hw10", "--out", "."]).exits(2).says("neither empty nor a handout");
    course.run(&["handout", "hw10", "--out", "students"]).exits(0);
    course
        .run(&["--course", "students", "batch", "hw10", "solutions", "--out", "out"])
        .exits(2)
        .says("this is a handout");
    course.edit("assignments/hw10/assignment.toml", "name = \"mismatch\"", "name = \"mismatch\"\nhidden = true");
    course.run(&["handout", "hw10", "--out", "students"]).exits(0);
    assert!(course.tree("students").values().all(|text| !text.contains("(a c b)")));
}

#[test]
#[cfg(target_os = "linux")]
fn the_gradescope_bundle_runs_in_gradescopes_layout() {
    let course = Scratch::sample();
    course.run(&["export", "gradescope", "hw12", "--out", "autograder.zip"]).exits(0).says("For staff only");
    let mut bundle = zip::ZipArchive::new(std::fs::File::open(course.path("autograder.zip")).unwrap()).unwrap();
    bundle.extract(course.path("autograder/source")).unwrap();
    assert!(
        course.path("autograder/source/prebuilt/libc.so.6").exists()
            && !course.path("autograder/source/course/solutions").exists()
    );
    let run = || {
        course.shell("PATH=/usr/bin:/bin; cd autograder && bash source/setup.sh && cp source/run_autograder . && ./run_autograder")
    };
    course.write(
        "autograder/submission/work/HW12.fol",
        edited(&course.read("solutions/hw12/hw12.fol"), " & Female(x) ==> Mother", " ==> Mother"),
    );
    run().exits(0);
    let results: serde_json::Value = serde_json::from_str(&course.read("autograder/results/results.json")).unwrap();
    assert_eq!((&results["score"], &results["tests"][0]["status"]), (&9.into(), &"failed".into()));
    course.write("autograder/source/course/assignments/hw12/snapshots/aunt.forward.snap", "damaged");
    course.shell("autograder/run_autograder").exits(2);
    assert!(!course.path("autograder/results/results.json").exists());
}
