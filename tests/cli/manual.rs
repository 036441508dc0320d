//! The manual is run, so that it stays true.

use crate::support::*;

/// The fenced blocks of a page: what follows the opening fence, and the text inside.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = repository_file(page);
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .map(|(info, body)| (info.into(), body.into()))
        .collect()
}

/// Writes each block that names a file, and runs each `$` line of a console block, whose output must be as shown.
fn follow(page: &str, scratch: &Scratch) -> usize {
    let (mut folder, mut commands) = (String::from("."), 0);
    for (info, body) in blocks(page) {
        if let Some((_, file)) = info.split_once(" file=") {
            scratch.write(&format!("{folder}/{file}"), &body);
        }
        for step in format!("\n{body}").split("\n$ ").skip(1).filter(|_| info == "console") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let ran =
                scratch.shell(&format!("cd {folder} && {}", command.replace("cargo run -q --release --", "grader")));
            if let Some(inner) = command.strip_prefix("cd ") {
                folder = format!("{folder}/{inner}");
            }
            assert!(
                ran.code < 2 && (shown.trim().is_empty() || ran.out.trim_end() == shown.trim_end()),
                "{page}: {command}\n{}{}",
                ran.out,
                ran.err
            );
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_readmes_commands_do_what_it_shows() {
    let scratch = Scratch::sample();
    scratch.write("tests/cases/hw10/wrong-less-or-equal.logic", case("wrong-less-or-equal"));
    assert!(follow("README.md", &scratch) >= 4);
    assert_has(repository_file(".ci/run"), "\ncargo test --locked\n");
    assert_has(repository_file("README.md"), "\ncargo test --locked\n");
}

#[test]
fn the_guides_work_from_an_empty_folder() {
    let pages = [
        "docs/authors.md",
        "docs/ci.md",
        "docs/downloads.md",
        "docs/feedback.md",
        "docs/importing.md",
        "docs/marks.md",
        "docs/notations.md",
        "docs/prolog.md",
        "docs/searches.md",
        "docs/students.md",
        "docs/tas.md",
        "docs/tests.md",
        "docs/web.md",
    ];
    for page in pages {
        assert!(follow(page, &Scratch::new()) >= 3, "{page}");
    }
}

#[test]
fn every_command_has_an_example_and_completes() {
    let scratch = Scratch::new();
    let help = scratch.run(&["--help"]).exits(0).out;
    let commands: Vec<&str> = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty())
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert_eq!(commands.len(), 16);
    for command in commands {
        scratch.run(&[command, "--help"]).exits(0).says(&format!("Example:\n  grader {command} "));
        scratch.run(&["completions", "bash"]).exits(0).says(command);
    }
    scratch.run(&["--version"]).exits(0).says(env!("CARGO_PKG_VERSION"));
}
