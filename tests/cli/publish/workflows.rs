//! The staff's and the students' workflows, for GitHub and for GitLab, are run.

use std::path::Path;

use super::install::COMMIT;
use super::runner::{Job, Runner};
use crate::support::*;

const SERVICES: [fn(&Runner, &Path) -> Job; 2] = [Runner::github, Runner::gitlab];
const SWI_PROLOG: &str = "apt-get install -qy --no-install-recommends swi-prolog-nox";

/// A course in `staff` with one assignment in Logic and one in Prolog, both handed out to `students`.
fn published(install: &str) -> Scratch {
    let course = Scratch::new();
    course.write("staff/grader.toml", format!("name = 'A'\n[install]\n{install}"));
    course
        .shell(
            "set -e; cd staff; grader new one; grader new two --notation prolog; grader init --ci .
             grader handout one --out ../students; grader handout two --out ../students",
        )
        .exits(0);
    course
}

fn solve(course: &Scratch, file: &str) {
    course.write(&format!("students/assignments/{file}"), course.read(&format!("staff/solutions/{file}")));
}

/// All four pass on right work and fail on wrong work. Gives what each had installed when it passed.
fn all_four_work(runner: &Runner, course: &Scratch) -> Vec<String> {
    solve(course, "two/two.pl");
    let solution = course.read("staff/solutions/one/one.logic");
    let mut calls = Vec::new();
    for (folder, file) in [("staff", "solutions/one/one.logic"), ("students", "assignments/one/one.logic")] {
        for run in SERVICES {
            course.write(&format!("{folder}/{file}"), "(fact (contains ?list ?item))");
            run(runner, &course.path(folder)).ends_with(1);
            course.write(&format!("{folder}/{file}"), &solution);
            runner.disk.shell("rm -rf cache && mkdir cache").exits(0);
            calls.push(run(runner, &course.path(folder)).ends_with(0).calls);
        }
    }
    calls
}

#[test]
fn a_ready_made_binary_is_used_where_the_course_names_one() {
    let runner = Runner::new();
    let course = published(&format!("{}\ngit = '{}'", runner.release(), runner.url("source")));
    for calls in all_four_work(&runner, &course) {
        assert!(calls.contains(SWI_PROLOG) && !calls.contains("cargo"), "{calls}");
    }
    assert_has(runner.disk.read("checkout/junit-two.xml"), "failures=\"0\"");
    runner.disk.shell("echo >> release/*.tar.gz").exits(0);
    for run in SERVICES {
        run(&runner, &course.path("students")).ends_with(1).last().says("did NOT match");
    }
    runner.disk.shell("rm release/*").exits(0);
    runner.github(&course.path("students")).last().says("curl: ");
}

#[test]
fn otherwise_it_is_built_from_the_courses_repository_with_no_variable_set() {
    let runner = Runner::new();
    let course = published(&format!("git = '{}'\ntag = 'v1'", runner.url("source")));
    for calls in all_four_work(&runner, &course) {
        assert_has(calls, &format!("--git {} --tag v1\n", runner.url("source")));
    }
    runner.disk.shell("git -C source tag -d v1").exits(0);
    runner.github(&course.path("students")).ends_with(1).last().says("has no refs/tags/v1");
}

#[test]
fn a_course_that_names_no_source_still_has_the_variable() {
    let (mut runner, course) = (Runner::new(), published(""));
    for run in SERVICES {
        run(&runner, &course.path("staff"))
            .ends_with(1)
            .last()
            .says("add [install] to grader.toml and run 'grader init");
        run(&runner, &course.path("students")).ends_with(1).last().says("and run 'grader handout'");
    }
    runner.variables.insert("GRADER_GIT".into(), runner.url("source"));
    all_four_work(&runner, &course);
    let sample = Scratch::sample();
    for file in [".github/workflows/grader.yml", ".gitlab-ci.yml"] {
        assert_eq!(sample.read(file), course.read(&format!("staff/{file}")));
    }
}

#[test]
fn a_student_whose_tests_fail_builds_each_commit_of_the_grader_once() {
    let runner = Runner::new();
    let course = published(&format!("git = '{}'", runner.url("source")));
    let builds = || runner.github(&course.path("students")).ends_with(1).calls.matches("cargo install").count();
    assert_eq!([builds(), builds()], [1, 0]);
    runner.disk.shell(&format!("cd source && {COMMIT}")).exits(0);
    assert_eq!([builds(), builds()], [1, 0]);
    runner.gitlab(&course.path("students")).ends_with(1);
    assert!(runner.disk.path("cache/.grader/bin/grader").exists());
}

#[test]
fn each_assignment_has_a_step_whose_annotations_all_count() {
    let (runner, course) = (Runner::new(), Scratch::sample());
    course.write("grader.toml", format!("name = 'A'\ninstall.git = '{}'", runner.url("source")));
    let hand_out = |name| course.run(&["handout", name, "--out", "students"]).exits(0);
    hand_out("hw10");
    assert!(!runner.github(&course.path("students")).calls.contains("apt-get"));
    for name in ["hw11", "hw12"] {
        hand_out(name);
    }
    let job = runner.github(&course.path("students"));
    assert_has(&job.calls, SWI_PROLOG);
    let errors = job.steps.iter().map(|step| step.out.lines().filter(|line| line.starts_with("::error ")).count());
    let errors: Vec<usize> = errors.filter(|count| *count > 0).collect();
    assert!(errors.len() == 3 && errors.iter().sum::<usize>() > 10 && errors.iter().all(|count| *count <= 10));
}

#[test]
fn gitlab_has_rust_for_an_assignment_in_rust() {
    let course = Scratch::sample();
    course.write("grader.toml", "name = 'A'\ninstall = { release = 'file:///r', version = '1' }");
    for (name, image) in [("hw10", "image: buildpack-deps:"), ("inference", "image: rust:"), ("hw12", "image: rust:")] {
        course.run(&["handout", name, "--out", "students"]).exits(0);
        assert_has(course.read("students/.gitlab-ci.yml"), image);
    }
}

#[test]
fn an_assignments_name_stays_text() {
    let runner = Runner::new();
    let course = published(&format!("git = '{}'", runner.url("source")));
    let name = "-it's \"${{ github.token }}\" $(exit 9) #[[ é ]]";
    for folder in ["staff/assignments", "students/assignments"] {
        std::fs::rename(course.path(&format!("{folder}/one")), course.path(&format!("{folder}/{name}"))).unwrap();
    }
    course.run(&["--course", "staff", "handout", "two", "--out", "students"]).exits(0);
    course.write(&format!("students/assignments/{name}/one.logic"), course.read("staff/solutions/one/one.logic"));
    solve(&course, "two/two.pl");
    for run in SERVICES {
        run(&runner, &course.path("students")).ends_with(0);
    }
    assert_has(runner.disk.read(&format!("checkout/junit-{name}.xml")), "failures=\"0\"");
}
