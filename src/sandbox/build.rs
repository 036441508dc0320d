//! Compiles a student's file against the embedded `logic` source, and caches the result.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use serde_json::Value;
use tempfile::TempDir;

use super::Sandbox;
use super::cell::{Cell, Exit, Role};
use super::harness::serve::OUTPUT;
use super::harness::{HARNESS_SOURCES, LOGIC_SOURCES};
use super::process;
use super::toolchain::Toolchain;
use crate::files::{cache_folder, digest, io_error, write_atomically};
use crate::syntax::{Diagnostic, Source, is_title};

/// The name under which the student's file is compiled.
pub const SUBMISSION: &str = "submission.rs";
/// Where a system keeps the programs and libraries that a compiler and linker need.
const SYSTEM_TOOLS: [&str; 7] =
    ["/bin", "/usr/bin", "/usr/libexec", "/usr/local/bin", "/usr/local/lib", "/usr/local/libexec", "/etc/alternatives"];
pub const SYSTEM_LIBRARIES: [&str; 6] = ["/lib", "/lib64", "/usr/lib", "/usr/lib64", "/nix/store", "/etc/ld.so.cache"];

/// A type that the student's file must provide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    Unify,
    Forward,
    Backward,
}

/// Whose code the compiler is given.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    /// It needs no confinement, under which Linux before 5.19 forbids the rename that finishes a library.
    Ours,
    Students,
}

pub enum Build {
    Program(PathBuf),
    Errors(Vec<Diagnostic>),
}

/// A folder for this compiler and this harness, and the temporary folder that holds it, if any does.
pub fn open_cache(toolchain: &Toolchain, is_confined: bool) -> Result<(PathBuf, Option<TempDir>), Diagnostic> {
    // What was built unconfined may hold a file that it should not have read.
    let sources = LOGIC_SOURCES.iter().chain(&HARNESS_SOURCES).map(|(_, text)| *text);
    let name = digest(sources.chain([&*toolchain.identity, if is_confined { "confined" } else { "unconfined" }]));
    let folder = cache_folder().map(|root| root.join(&name[..16]));
    match folder.filter(|folder| fs::create_dir_all(folder).and_then(|()| TempDir::new_in(folder)).is_ok()) {
        Some(folder) => Ok((folder, None)),
        None => TempDir::new()
            .map(|temporary| (temporary.path().to_owned(), Some(temporary)))
            .map_err(|error| io_error("make a folder in", &env::temp_dir(), error)),
    }
}

impl Sandbox {
    fn libraries(&self) -> PathBuf {
        self.cache.join("libraries")
    }

    fn scratch(&self) -> Result<TempDir, Diagnostic> {
        tempfile::Builder::new()
            .prefix("scratch-")
            .tempdir_in(&self.cache)
            .map_err(|error| io_error("make a folder in", &self.cache, error))
    }

    /// Builds `logic` and the harness, once for each compiler.
    pub(super) fn build_libraries(&self) -> Result<(), Diagnostic> {
        if self.libraries().is_dir() {
            return Ok(());
        }
        let scratch = self.scratch()?;
        for (name, sources) in [("logic", &LOGIC_SOURCES[..]), ("harness", &HARNESS_SOURCES)] {
            sources
                .iter()
                .try_for_each(|(file, text)| write_atomically(&scratch.path().join(name).join(file), text))?;
            let root = format!("{name}/lib.rs");
            let exit = self.rustc(
                scratch.path(),
                &["--crate-type=rlib", "--crate-name", name, "-Copt-level=2", "-Lout", "--out-dir=out", &root],
                Code::Ours,
            )?;
            if !matches!(exit, Exit::Ended(status) if status.success()) {
                return Err(compiler_fault(scratch.path(), "cannot build the grader's own library"));
            }
        }
        // If another grader has got there first, its copy will do.
        let moved = fs::rename(scratch.path().join("out"), self.libraries());
        moved.or_else(
            |error| if self.libraries().is_dir() { Ok(()) } else { Err(io_error("write", &self.libraries(), error)) },
        )
    }

    pub fn build(&self, source: &Source, entries: &[Entry]) -> Result<Build, Diagnostic> {
        let fields: String = entries
            .iter()
            .map(|entry| format!("{}: Some(&submission::{entry:?}),\n", format!("{entry:?}").to_lowercase()))
            .collect();
        let main = format!(
            "mod submission;\nuse submission::*;\nfn main() {{ let _ = ::harness::serve(::harness::Implementations {{\n{fields}..Default::default() }}); }}"
        );
        let key = digest([&*main, source.text()]);
        let (program, errors) = (
            self.cache.join(&key).with_extension(env::consts::EXE_EXTENSION),
            self.cache.join(&key).with_extension("errors"),
        );
        if !program.exists() && !errors.exists() {
            let scratch = self.scratch()?;
            let in_scratch = |name: &str| scratch.path().join(name);
            write_atomically(&in_scratch(SUBMISSION), source.text())?;
            write_atomically(&in_scratch("main.rs"), &main)?;
            let (built, search) =
                (format!("program{}", env::consts::EXE_SUFFIX), format!("-L{}", self.libraries().display()));
            let mut args = vec![
                "main.rs",
                "-o",
                &built,
                &search,
                "--extern=logic",
                "--extern=harness",
                "--error-format=json",
                "-Cdebuginfo=0",
            ];
            // Linking to the shared standard library is quicker, and keeps the cache small.
            let rpath = format!(
                "-Clink-arg=-Wl,-rpath,{}:{}",
                self.toolchain.libraries.display(),
                self.toolchain.sysroot.join("lib").display()
            );
            args.extend(["-Cprefer-dynamic", &rpath].into_iter().filter(|_| cfg!(target_os = "linux")));
            let kept = match self.rustc(scratch.path(), &args, Code::Students)? {
                Exit::Ended(status) if status.success() => fs::rename(in_scratch(&built), &program),
                Exit::Ended(status)
                    if status.code() == Some(1) && !compile_errors(&in_scratch(OUTPUT), source).is_empty() =>
                {
                    fs::rename(in_scratch(OUTPUT), &errors)
                }
                exit => return self.blame_for_failure(exit, scratch.path(), source, entries),
            };
            kept.map_err(|error| io_error("write", &self.cache, error))?;
        }
        Ok(if program.exists() { Build::Program(program) } else { Build::Errors(compile_errors(&errors, source)) })
    }

    /// The compiler stopped without naming a line. That is the student's doing only if an empty file builds.
    fn blame_for_failure(
        &self,
        exit: Exit,
        scratch: &Path,
        source: &Source,
        entries: &[Entry],
    ) -> Result<Build, Diagnostic> {
        if entries.is_empty() || !matches!(self.build(&Source::new("", ""), &[])?, Build::Program(_)) {
            return Err(compiler_fault(scratch, "cannot build even an empty program"));
        }
        let reason = match exit {
            Exit::Ended(_) | Exit::OutOfStack => "compiling or linking this failed, perhaps for want of memory",
            Exit::OutOfTime | Exit::Stalled => "compiling this takes too long",
            Exit::WroteTooMuch => "compiling this writes too much",
        };
        Ok(Build::Errors(vec![
            Diagnostic::about_file(source.name(), reason)
                .help("look for a runaway macro or constant, or a foreign function"),
        ]))
    }

    fn rustc(&self, scratch: &Path, args: &[&str], code: Code) -> Result<Exit, Diagnostic> {
        let Toolchain { rustc, sysroot, libraries, linker, .. } = &self.toolchain;
        let mut command = Command::new(rustc);
        if cfg!(target_os = "linux") {
            command.env_clear().envs(linker.environment()).env("TMPDIR", scratch);
        }
        command.args(["--edition=2024", "--cap-lints=allow"]).args(args);
        let system = SYSTEM_TOOLS.iter().chain(&SYSTEM_LIBRARIES).map(PathBuf::from);
        let own = [rustc.clone(), libraries.clone(), sysroot.join("lib"), self.libraries()];
        let cell = Cell {
            role: Role::Compiler,
            readable: system.chain(own).chain(linker.readable()).collect(),
            writable: scratch.to_owned(),
        };
        process::run(command, scratch, &cell, self.unconfined.is_none() && code == Code::Students)
            .map_err(|error: io::Error| io_error("run", rustc, error))
    }
}

fn compiler_fault(scratch: &Path, what: &str) -> Diagnostic {
    let in_words = |line: &str| match serde_json::from_str::<Value>(line) {
        // The linker's own words come last, after its long command line.
        Ok(message) => {
            let last_note = message["children"].as_array().and_then(|notes| notes.last()?["message"].as_str());
            message["message"].as_str().into_iter().chain(last_note).collect::<Vec<_>>().join(": ")
        }
        Err(_) => line.to_owned(),
    };
    let log = process::head_of(&scratch.join(OUTPUT), 1 << 20).lines().map(in_words).collect::<Vec<_>>().join("\n");
    Diagnostic::about_file("rustc", format!("the compiler {what}: {}", log.trim()))
        .help("the grader needs Rust 1.85 or later, and a C linker called `cc`")
}

/// rustc's errors, at the student's own lines.
fn compile_errors(log: &Path, source: &Source) -> Vec<Diagnostic> {
    /// Later errors often only follow from these.
    const MOST: usize = 10;
    let log = process::head_of(log, 1 << 20);
    let messages = log
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .filter(|message| message["level"] == "error");
    let errors = messages.filter_map(|message| {
        let spans = message["spans"].as_array()?;
        let primary = spans.iter().find(|span| span["is_primary"] == true)?;
        let text = message["message"].as_str()?;
        // An error inside a macro leads, through its expansions, to where the student used it.
        let mut places = std::iter::successors(Some(primary), |span| span["expansion"].get("span"));
        let Some(place) = places.find(|span| span["file_name"] == SUBMISSION) else {
            let help = "keep the starter's `pub struct` lines, and implement each trait for its struct";
            return Some(
                Diagnostic::about_file(
                    source.name(),
                    text.replace("submission::", "").replace(" in module `submission`", ""),
                )
                .help(help),
            );
        };
        let offset = |key: &str| Some(source.text().floor_char_boundary(place[key].as_u64()? as usize));
        let notes = message["children"]
            .as_array()?
            .iter()
            .filter(|note| note["level"] == "help")
            .filter_map(|note| note["message"].as_str());
        let advice: Vec<&str> = primary["label"].as_str().into_iter().chain(notes).collect();
        let error = source.error(offset("byte_start")?..offset("byte_end")?, text);
        if error.line == 1
            && source.text().lines().next().is_some_and(|line| is_title(line) && !line.contains([';', '{']))
        {
            return Some(error.help("if this line is a title, start a comment with `//`"));
        }
        Some(if advice.is_empty() { error } else { error.help(advice.join("; ")) })
    });
    errors.take(MOST).collect()
}
