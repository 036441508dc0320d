//! Where the grader comes from: `[install]` in `grader.toml`, and this repository as cargo sees it.

use crate::support::*;

pub const COMMIT: &str = "git -c user.name=test -c user.email=test@example.org commit -q --allow-empty -m next";

fn course_with(install: &str) -> Scratch {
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
        ("mirror = 'file:///r'", "unknown key `mirror`", "This one takes"),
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
fn a_handout_says_what_the_staff_have_yet_to_do() {
    let course = course_with("");
    let handout = || course.run(&["handout", "hw10", "--out", "students"]).exits(0);
    handout().says("has no [install]");
    assert_has(course.read("students/README.md"), "Ask the course's staff");
    for install in [
        "git = 'ssh://git@example.org/g'",
        "release = 'file:///r'\nversion = '1.2'",
        "release = 'file:///r'\nversion = '1'",
    ] {
        course.write("grader.toml", format!("name = 'A'\n[install]\n{install}"));
        handout().says("Your own .gitlab-ci.yml does not follow").says("Your own .github/workflows/grader.yml");
        course.run(&["init", "--ci", "."]).exits(0);
        course.edit(".gitlab-ci.yml", "  script:", "  tags: [ours]\n  script:");
        assert_eq!(handout().err, "");
    }
    course.run(&["init", "--ci", "nowhere"]).exits(2).says("leave out `--ci`");
}

#[test]
fn a_handouts_readme_repeats_both_sources() {
    let course = course_with(
        "release = 'https://example.org/r/'\nversion = 'v1.2.0'\ngit = 'https://example.org/g.git'\ntag = 'v1.2.0'",
    );
    course.edit("grader.toml", "Logic 101", "<b>[[ Logic ]]\\n# 101");
    course.run(&["handout", "hw10", "--out", "students"]).exits(0);
    let readme = course.read("students/README.md");
    for part in [
        r"# \<b\>\[\[ Logic \]\] \# 101: the students' copy",
        "\n    uv tool install https://example.org/r/grader-1.2.0-py3-none-win_amd64.whl\n",
        "(https://example.org/r/grader-1.2.0-aarch64-apple-darwin.tar.gz)",
        "\n    cargo install --locked --git https://example.org/g.git --tag v1.2.0\n",
    ] {
        assert_has(&readme, part);
    }
}

#[test]
fn a_release_is_built_for_each_platform_that_a_handout_lists() {
    let listed: toml::Table = repository_file("src/authoring/templates/platforms.toml").parse().unwrap();
    let listed = listed["platform"].as_array().unwrap().iter().map(|platform| platform["target"].as_str().unwrap());
    let workflow = yaml_rust2::YamlLoader::load_from_str(&repository_file(".github/workflows/release.yml")).unwrap();
    let built = workflow[0]["jobs"]["build"]["strategy"]["matrix"]["include"].as_vec().unwrap();
    assert_eq!(built.iter().map(|job| job["target"].as_str().unwrap()).collect::<Vec<_>>(), listed.collect::<Vec<_>>());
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
    scratch.shell(&format!("mkdir empty && cd repository && git init -q && git add . && {COMMIT}")).exits(0);
    scratch
        .shell("CARGO_HOME=\"$PWD/home\" cargo install --git \"file://$PWD/repository\"")
        .says(concat!("Installing grader v", env!("CARGO_PKG_VERSION")));
}
