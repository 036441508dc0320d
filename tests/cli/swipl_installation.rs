//! Where the grader finds SWI-Prolog.

use std::path::PathBuf;

use crate::support::*;

/// Gives the SWI-Prolog that the other tests use.
pub fn real_swipl() -> PathBuf {
    let found = Scratch::new().shell("readlink -f \"$(command -v \"${GRADER_SWIPL:-swipl}\")\"").exits(0);
    found.out.trim_end().into()
}

/// Grades the solution of `hw13`, with the course's own folders as the only places to look in.
fn grade(course: &Scratch) -> Ran {
    let mut command = course.command(&["check", "hw13", "solutions/hw13"]);
    command
        .env_remove("GRADER_SWIPL")
        .env("PATH", std::env::join_paths(["old", "bin"].map(|name| course.path(name))).unwrap());
    Ran::of(command.env("HOME", course.path("home")).env("ProgramFiles", course.path("Program Files")))
}

#[test]
fn it_is_found_behind_a_launcher_that_goes_by_its_name_and_past_a_broken_one() {
    needs_swipl!();
    let course = Scratch::sample();
    let launcher = format!("#!/bin/sh\n[ \"${{0##*/}}\" = swipl ] || exit 64\nexec {:?} \"$@\"\n", real_swipl());
    course.write("launcher", launcher).write("old/swipl", "#!/bin/sh\nexit 1\n");
    course.shell("chmod +x launcher old/swipl").exits(0);
    grade(&course).exits(1).says("8.4 to 10");
    course.shell("mkdir bin && ln -s ../launcher bin/swipl").exits(0);
    grade(&course).exits(0).says("Score: 10/10");
}

#[test]
fn it_is_found_where_the_installers_put_it() {
    needs_swipl!();
    for place in [
        "Program Files/swipl/bin/swipl.exe",
        "home/Applications/SWI-Prolog.app/Contents/MacOS/swipl",
        "home/Applications/swipl-win.app/Contents/MacOS/swipl",
    ] {
        let course = Scratch::sample();
        course.write(place, "").shell(&format!("ln -sf {:?} {place:?}", real_swipl())).exits(0);
        grade(&course).exits(0).says("Score: 10/10");
    }
}
