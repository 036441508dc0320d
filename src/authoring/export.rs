//! Gradescope's `autograder.zip`.
//!
//! Gradescope's image may have an older C library than the author's machine, so this very program
//! goes in with its own libraries and loader. Where even that cannot run, as when the author is on
//! another system, `setup.sh` builds the grader from the source that goes in too.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::handout::{copy, snapshot_files};
use super::{Files, embedded};
use crate::course::{AnswerKey, Assignment, Course, Language, Prolog};
use crate::files::{io_error, zipped};
use crate::syntax::{Diagnostic, Notation};
use crate::trust::Trust;

pub fn gradescope_bundle(course: &Course, assignment: &Assignment, trust: Trust) -> Result<Vec<u8>, Diagnostic> {
    AnswerKey::load(assignment)?;
    let may_need_swipl =
        assignment.language == Language::Rules(Notation::Prolog) && assignment.prolog != Prolog::Builtin;
    let script = |template: &str| {
        let filled =
            template.replace('\r', "").replace("@ASSIGNMENT@", &shlex::try_quote(&assignment.name).unwrap_or_default());
        let filled = filled.replace("@OPTIONS@", if trust == Trust::Trusted { "--unconfined" } else { "" });
        filled
            .replace("@NEEDS_RUST@", &(assignment.language == Language::Rust).to_string())
            .replace("@NEEDS_SWIPL@", &may_need_swipl.to_string())
            .replace("@RUST@", env!("CARGO_PKG_RUST_VERSION"))
            .into_bytes()
    };
    let mut programs: Files = vec![
        ("setup.sh".into(), script(include_str!("templates/setup.sh"))),
        ("run_autograder".into(), script(include_str!("templates/run_autograder.sh"))),
        ("grader".into(), script(include_str!("templates/launcher.sh"))),
    ];
    programs.extend(this_program()?);

    let warning = "This bundle holds the hidden tests. Upload it to Gradescope, and never give it to students.\n";
    let mut data: Files =
        vec![("STAFF-ONLY.txt".into(), warning.into()), within("course", copy(&course.root, Course::FILE.into())?)];

    let starter = assignment.files().filter(|name| assignment.folder.join(name).is_file()).map(String::from);
    let names = snapshot_files(assignment, |_| true)
        .chain(assignment.given_files().map(|(name, _)| name.to_owned()))
        .chain(assignment.suites.iter().cloned());
    for name in names.chain([Assignment::FILE.into()]).chain(starter) {
        data.push(within(&format!("course/assignments/{}", assignment.name), copy(&assignment.folder, name)?));
    }
    data.extend(embedded::SOURCE.iter().map(|(name, bytes)| (format!("crate/{name}"), bytes.to_vec())));

    let files = programs.iter().map(|file| (file, 0o755)).chain(data.iter().map(|file| (file, 0o644)));
    zipped(files.map(|((name, bytes), mode)| (&**name, &**bytes, mode)))
        .map_err(|error| io_error("pack", Path::new("autograder.zip"), error))
}

fn within(folder: &str, (name, bytes): (String, Vec<u8>)) -> (String, Vec<u8>) {
    (format!("{folder}/{name}"), bytes)
}

/// Lists this executable, with the shared libraries and the loader that it needs. Other systems than Linux get none.
fn this_program() -> Result<Files, Diagnostic> {
    let Some(program) = env::current_exe().ok().filter(|_| cfg!(target_os = "linux")) else { return Ok(Vec::new()) };
    let listing = Command::new("ldd")
        .arg(&program)
        .output()
        .map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
        .unwrap_or_default();
    let libraries = listing.lines().filter_map(|line| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [name, "=>", path, _] if !name.starts_with('/') => Some((format!("prebuilt/{name}"), path.into())),
        [.., path, _] if path.starts_with('/') => Some(("prebuilt/loader".to_owned(), path.into())),
        _ => None,
    });
    let all = libraries.chain([("prebuilt/grader".to_owned(), program.clone())]);
    all.map(|(name, path)| fs::read(&path).map(|bytes| (name, bytes)).map_err(|error| io_error("read", &path, error)))
        .collect()
}
