//! A scratch folder to run the grader in.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const CACHE: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/cache");
pub const GRADER: &str = env!("CARGO_BIN_EXE_grader");

/// Where SWI-Prolog is missing, this says that a test is left out. CI sets `GRADER_REQUIRE_SWIPL`, and leaves none out.
pub fn has_swipl() -> bool {
    let is_there =
        Command::new(std::env::var_os("GRADER_SWIPL").unwrap_or("swipl".into())).arg("--version").output().is_ok();
    if !is_there {
        assert!(std::env::var_os("GRADER_REQUIRE_SWIPL").is_none(), "SWI-Prolog is not on the PATH");
        // The test runner captures `eprintln!`, but not this.
        let _ = writeln!(
            std::io::stderr(),
            "left out for want of SWI-Prolog: {}",
            std::thread::current().name().unwrap_or("a test")
        );
    }
    is_there
}

macro_rules! needs_swipl {
    () => {
        if !has_swipl() {
            return;
        }
    };
}
pub(crate) use needs_swipl;

/// The flags for our own Prolog, and for SWI-Prolog where there is one.
pub fn engines() -> Vec<[&'static str; 2]> {
    ["builtin", "swipl"]
        .into_iter()
        .filter(|name| *name == "builtin" || has_swipl())
        .map(|name| ["--prolog", name])
        .collect()
}

pub fn repository_file(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}

pub fn case(name: &str) -> String {
    repository_file(&format!("tests/cases/hw10/{name}.logic"))
}

/// `text` with its one occurrence of `old` replaced.
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}

pub fn zip<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// A folder that is a copy of the sample course.
    pub fn sample() -> Scratch {
        let scratch = Scratch::new();
        scratch.run(&["init", "."]).exits(0);
        scratch
    }

    /// A course with one assignment, `a`, that has been blessed. `settings` follow its title and file.
    pub fn course(file: &str, settings: &str, solution: &str) -> Scratch {
        let scratch = Scratch::unblessed(file, settings, solution);
        scratch.run(&["bless"]).exits(0);
        scratch
    }

    pub fn unblessed(file: &str, settings: &str, solution: &str) -> Scratch {
        let scratch = Scratch::new();
        scratch.write("grader.toml", "name = \"Test\"");
        scratch.write("assignments/a/assignment.toml", format!("title = \"A\"\nfile = \"{file}\"\n{settings}"));
        scratch.write(&format!("assignments/a/{file}"), "").write(&format!("solutions/a/{file}"), solution);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Scratch {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) -> &Scratch {
        self.write(name, edited(&self.read(name), old, new))
    }

    /// The text of every file under a folder.
    pub fn tree(&self, name: &str) -> BTreeMap<String, String> {
        let files = walkdir::WalkDir::new(self.path(name))
            .into_iter()
            .map(Result::unwrap)
            .filter(|entry| entry.file_type().is_file());
        files
            .map(|file| {
                (
                    file.relative_path().display().to_string(),
                    String::from_utf8_lossy(&fs::read(file.path()).unwrap()).into_owned(),
                )
            })
            .collect()
    }

    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        let path = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths(
            [Path::new(GRADER).parent().unwrap().to_owned()].into_iter().chain(std::env::split_paths(&path)),
        );
        command.current_dir(self.0.path()).env("PATH", path.unwrap()).env("GRADER_CACHE", CACHE);
        command.env_remove("GITHUB_STEP_SUMMARY").env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = self.program(GRADER);
        command.args(args);
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        Ran::of(&mut self.command(args))
    }

    /// Runs a line of shell, in which `grader` is the one under test.
    pub fn shell(&self, line: &str) -> Ran {
        Ran::of(self.program("bash").args(["-c", line]))
    }

    /// The JSON report on `text`, handed in as `file` for an assignment of this folder's course.
    pub fn check(&self, assignment: &str, file: &str, text: impl AsRef<[u8]>) -> Value {
        self.write(file, text).run(&["check", assignment, file, "--format", "json"]).json()
    }
}

/// The same, for one of the repository's own assignments.
pub fn check(assignment: &str, file: &str, text: impl AsRef<[u8]>) -> Value {
    check_with(assignment, file, text, &["--format", "json"]).json()
}

pub fn check_with(assignment: &str, file: &str, text: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    let mut ran =
        Scratch::new().write(file, text).run(&[&["--course", ROOT, "check", assignment, file], options].concat());
    ran.out = ran.out.replace(&format!(" --course {}", shlex::try_quote(ROOT).unwrap()), "");
    ran
}

/// The questions that did not get full marks.
pub fn lost(report: &Value) -> Vec<&str> {
    let questions = report["questions"].as_array().unwrap().iter();
    questions
        .filter(|question| question["score"] != question["max_score"])
        .map(|question| question["name"].as_str().unwrap())
        .collect()
}

/// The test of a question that has the fullest feedback.
pub fn lead<'a>(report: &'a Value, question: &str) -> &'a Value {
    let question = report["questions"].as_array().unwrap().iter().find(|own| own["name"] == question).unwrap();
    &question["tests"][question["lead"].as_u64().unwrap_or_else(|| panic!("{question}")) as usize]
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    assert!(text.to_string().contains(part), "{part:?} is not in:\n{}", text.to_string());
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let Output { status, stdout, stderr } = command.output().unwrap();
        Ran {
            code: status.code().unwrap_or(-1),
            out: String::from_utf8(stdout).unwrap(),
            err: String::from_utf8_lossy(&stderr).into_owned(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    /// On either stream.
    #[track_caller]
    pub fn says(self, part: &str) -> Ran {
        assert_has(format!("{}{}", self.out, self.err), part);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}
