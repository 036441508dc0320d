//! Where the grader comes from: `[install]` in `grader.toml`, and this repository as cargo sees it.

use crate::support::*;

pub fn course_with(install: &str) -> Scratch {
    let course = Scratch::sample();
    course.write("grader.toml", format!("name = \"Logic 101\"\n[install]\n{install}"));
    course
}

#[test]
fn a_source_that_could_not_be_repeated_safely_is_refused_where_it_stands() {
    let course = Scratch::new();
    for (install, message, help) in [
        ("release = 'file:///r'", "`release` needs `version`", env!("CARGO_PKG_VERSION")),
        ("version = '1.0.0'", "`version` needs `release`", "add `release"),
        ("tag = 'v1'", "`tag` needs `git`", "add `git"),
        ("gti = 'file:///r'", "unknown key `gti`", "did you mean `git`?"),
        ("git = 'git@example.org:grader.git'", "cannot be installed from this", "ssh://"),
        ("release = 'http://example.org'\nversion = '1'", "cannot be installed from this", "https://"),
        ("git = 'https://'", "cannot be installed from this", "https://"),
        ("git = 'file:///my grader'", "cannot hold ' '", "`%20`"),
        ("git = 'file:///$(id)'", "cannot hold '$'", "`%24`"),
        ("git = \"file:///a\\nrun: b\"", "cannot hold '\\n'", "`%0A`"),
        ("git = 'https://token@example.org/grader'", "holds a login", "needs none"),
        ("git = 'ssh://git:word@example.org/grader'", "holds a login", "needs none"),
        ("tag = '--force'\ngit = 'file:///r'", "letters and digits", "v0.1.0"),
        ("version = '1; id'\nrelease = 'file:///r'", "letters and digits", "0.1.0"),
    ] {
        course.write("grader.toml", format!("name = \"A\"\n[install]\n{install}"));
        course.run(&["check", "a"]).exits(2).says("grader.toml:3:").says(message).says(help);
    }
}

#[test]
fn a_handout_warns_only_if_the_course_names_no_source() {
    let handout = |install| course_with(install).run(&["handout", "hw10", "--out", "students"]).exits(0);
    handout("").says("has no [install]");
    assert_eq!(handout("git = 'ssh://git@example.org/grader.git'").err, "");
}

/// With an empty folder for a registry, cargo stops once it has chosen the package, and compiles nothing.
#[test]
#[cfg(unix)]
fn cargo_installs_from_this_repository_with_no_package_named() {
    let scratch = Scratch::new();
    let is_ours = |entry: &walkdir::DirEntry| !["target", ".git"].iter().any(|name| entry.file_name() == *name);
    for file in walkdir::WalkDir::new(ROOT).into_iter().filter_entry(is_ours).map(Result::unwrap) {
        let name = file.relative_path().display().to_string();
        if name.ends_with(".rs") || name.ends_with("Cargo.toml") {
            scratch.write(&format!("repository/{name}"), repository_file(&name));
        }
    }
    scratch.write("home/config.toml", "source.crates-io.replace-with = 'none'\nsource.none.directory = 'empty'");
    let commit = "git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm all";
    scratch.shell(&format!("mkdir empty && cd repository && {commit}")).exits(0);
    scratch
        .shell("CARGO_HOME=\"$PWD/home\" cargo install --git \"file://$PWD/repository\"")
        .says(concat!("Installing grader v", env!("CARGO_PKG_VERSION")));
}
