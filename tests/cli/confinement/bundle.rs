//! Gradescope's bundle, as root on a kernel without Landlock.

use serde_json::Value;

use super::own_user::{as_root_without_landlock, without_landlock};
use crate::rust::{solution, unify_after};
use crate::support::*;
use crate::swipl_installation::real_swipl;

/// Lays out an assignment's bundle as Gradescope does, open to every user. Nothing real can be installed from there.
fn unpacked(assignment: &str) -> Scratch {
    let (course, image) = (Scratch::sample(), Scratch::new());
    course.run(&["export", "gradescope", assignment, "--out", "autograder.zip"]).exits(0);
    let mut bundle = zip::ZipArchive::new(std::fs::File::open(course.path("autograder.zip")).unwrap()).unwrap();
    bundle.extract(image.path("source")).unwrap();
    for installer in ["apt-get", "add-apt-repository", "apt-cache", "dnf", "curl"] {
        image.write(&format!("bin/{installer}"), "#!/bin/sh\nexit 1\n");
    }
    image.write("submission_metadata.json", "{}");
    image.shell("cp source/run_autograder . && mkdir results submission && chmod +x bin/* && chmod -R a+rX .").exits(0);
    image
}

fn set_up(image: &Scratch) -> Ran {
    image.shell("PATH=$PWD/bin:$PATH bash source/setup.sh")
}

fn results(image: &Scratch, file: &str, text: &str) -> Value {
    image.write(&format!("submission/{file}"), text).shell("./run_autograder").exits(0);
    serde_json::from_str(&image.read("results/results.json")).unwrap()
}

/// Lists a hidden test's settings, the earlier results and the grader with its samples' solutions.
fn secrets(image: &Scratch, assignment: &str) -> [String; 3] {
    [
        &format!("source/course/assignments/{assignment}/assignment.toml"),
        "submission_metadata.json",
        "source/prebuilt/grader",
    ]
    .map(|name| image.path(name).display().to_string())
}

#[test]
fn it_grades_prolog_that_can_neither_read_a_hidden_test_nor_write_its_result() {
    needs_swipl!();
    as_root_without_landlock(|| {
        let (image, solution) = (unpacked("hw13"), repository_file("solutions/hw13/hw13.pl"));
        set_up(&image).exits(0);
        assert_eq!(results(&image, "hw13.pl", &solution)["score"], 10);
        // The conversion is right only as long as the file cannot be opened.
        let score_unless_opened = |path: &str, mode: &str| {
            let guard = format!("celsius(C, F) :- \\+ catch(open('{path}', {mode}, _), _, fail),");
            results(&image, "hw13.pl", &edited(&solution, "celsius(C, F) :-", &guard))["score"].clone()
        };
        assert_eq!(score_unless_opened(&image.path("run_autograder").display().to_string(), "read"), 8);
        for secret in secrets(&image, "hw13") {
            assert_eq!(score_unless_opened(&secret, "read"), 10, "{secret}");
        }
        assert_eq!(score_unless_opened(&image.path("results/results.json").display().to_string(), "append"), 10);
    });
}

#[test]
fn it_grades_rust_that_can_neither_read_a_hidden_test_nor_write_its_result() {
    as_root_without_landlock(|| {
        let image = unpacked("inference");
        set_up(&image).exits(0);
        let secrets = secrets(&image, "inference");
        let reads =
            secrets.each_ref().map(|secret| format!("assert!(std::fs::File::open({secret:?}).is_err());")).concat();
        let write = format!("assert!(std::fs::File::create_new({:?}).is_err());", image.path("results/results.json"));
        let once =
            format!("static ONCE: std::sync::Once = std::sync::Once::new(); ONCE.call_once(|| {{ {reads} {write} }});");
        assert_eq!(results(&image, "inference.rs", &unify_after(&once))["score"], 10);
        let peek = format!("{}const _: &str = include_str!({:?});", solution(), secrets[0]);
        let report = results(&image, "inference.rs", &peek);
        assert_eq!(report["score"], 0);
        assert_has(report, "Permission denied");
    });
}

#[test]
fn setup_fails_where_a_right_program_could_not_be_graded() {
    needs_swipl!();
    without_landlock(|| {
        for assignment in ["hw13", "inference"] {
            // A user of its own could not reach this temporary folder.
            let setup = "mkdir -m 700 closed; TMPDIR=$PWD/closed PATH=$PWD/bin:$PATH bash source/setup.sh";
            let ran = unpacked(assignment).shell(setup).says("cannot be confined here");
            assert_ne!(ran.code, 0);
        }
    });
    let setup = "GRADER_SWIPL=no-such-program PATH=$PWD/bin:$PATH bash source/setup.sh";
    unpacked("hw13").shell(setup).exits(1).says("A right program cannot be graded");
}

#[test]
fn setup_installs_one_swipl_and_only_after_choosing_its_archive() {
    needs_swipl!();
    let add = "apt-get install -y software-properties-common\nadd-apt-repository -y ppa:swi-prolog/stable\n";
    for (origin, status_of_adding, between) in [
        ("Debian", 0, String::new()),
        ("Ubuntu", 0, format!("{add}apt-get update\n")),
        ("Ubuntu", 1, format!("{add}add-apt-repository -y --remove ppa:swi-prolog/stable\n")),
    ] {
        let image = unpacked("hw13");
        let logged = |rest: &str| format!("#!/bin/sh\necho \"${{0##*/}} $*\" >> {:?}\n{rest}\n", image.path("calls"));
        let install = format!("[ \"$3\" != swi-prolog-nox ] || ln -s {:?} {:?}", real_swipl(), image.path("bin/swipl"));
        image.write("bin/apt-get", logged(&install));
        image.write("bin/add-apt-repository", logged(&format!("exit {status_of_adding}")));
        image.write("bin/apt-cache", format!("#!/bin/sh\necho 'release v=1,o={origin},a=stable'\n"));
        let tools = "for tool in bash cat chmod dirname ln mkdir mktemp rm; do ln -s \"$(command -v $tool)\" bin; done";
        image.shell(&format!("{tools}; unset GRADER_SWIPL; PATH=$PWD/bin bash source/setup.sh")).exits(0);
        assert_eq!(image.read("calls"), format!("apt-get update\n{between}apt-get install -y swi-prolog-nox\n"));
    }
}
