//! Compiles a student's file against the embedded `logic` source, and caches the result.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use super::cache::BuildCache;
use super::harness::{HARNESS_SOURCES, LOGIC_SOURCES};
use super::messages::{SUBMISSION, compile_errors, compiler_fault};
use super::toolchain::Toolchain;
use crate::course::Algorithm;
use crate::files::{digest, io_error, write_atomically};
use crate::sandbox::{Allowance, ConfinedChild, Confinement, Exit, Permissions, SystemCalls};
use crate::syntax::{Diagnostic, Source, straighten};
use crate::trust::Trust;

/// A system keeps the programs that a compiler and linker need in these folders.
const SYSTEM_TOOLS: [&str; 7] =
    ["/bin", "/usr/bin", "/usr/libexec", "/usr/local/bin", "/usr/local/lib", "/usr/local/libexec", "/etc/alternatives"];
const COMPILING: Allowance = Allowance {
    work: Duration::from_secs(20),
    sleep: Duration::from_secs(300),
    reply_bytes: 128 << 20,
    output_bytes: 128 << 20,
};

/// One compiler serves every submission of an assignment.
pub struct RustCompiler {
    pub(super) toolchain: Toolchain,
    pub confinement: Confinement,
    pub(super) cache: BuildCache,
}

/// A build gives the path of a program, or the errors in the student's file.
pub type Build = Result<PathBuf, Vec<Diagnostic>>;

impl RustCompiler {
    pub fn find(trust: Trust) -> Result<RustCompiler, Diagnostic> {
        let compiler = RustCompiler::open(Confinement::available(trust)?)?;
        let linker = &compiler.toolchain.linker;
        if !compiler.confinement.is_enforced() || linker.is_the_systems() {
            return Ok(compiler);
        }
        // An empty program shows whether this linker works when confined. The comment gives each its own cached build.
        let empty = Source::new("", format!("// {:?} {:?}", linker.readable(), linker.environment()));
        match (compiler.build_as_it_is(&empty, &[]), trust) {
            (Ok(_), _) => Ok(compiler),
            (Err(_), Trust::Trusted) => {
                RustCompiler::open(Confinement::Unavailable("the C linker needs files outside its own folders".into()))
            }
            (Err(fault), Trust::Untrusted) => {
                Err(fault.help("put the system's `cc` first on the PATH, or pass `--unconfined` inside a throwaway machine or container"))
            }
        }
    }

    fn open(confinement: Confinement) -> Result<RustCompiler, Diagnostic> {
        let toolchain = Toolchain::find()?.within_reach(&confinement)?;
        let cache = BuildCache::open(&toolchain, &confinement)?;
        let compiler = RustCompiler { toolchain, confinement, cache };
        compiler.build_libraries().map(|()| compiler)
    }

    /// The identity changes whenever the same file might give another result.
    pub fn identity(&self) -> String {
        format!("{} {}", self.toolchain.identity, self.confinement.is_enforced())
    }

    /// Builds `logic` and the harness, once for each compiler.
    fn build_libraries(&self) -> Result<(), Diagnostic> {
        if self.cache.libraries().is_dir() {
            return Ok(());
        }
        let scratch = self.cache.scratch()?;
        // Before Linux 5.19, confinement forbids the rename that finishes a library.
        let unconfined = Confinement::Unavailable("this is the grader's own code".into());
        for (name, sources) in [("logic", &LOGIC_SOURCES[..]), ("harness", &HARNESS_SOURCES)] {
            sources
                .iter()
                .try_for_each(|(file, text)| write_atomically(&scratch.path().join(name).join(file), text))?;
            let root = format!("{name}/lib.rs");
            let (exit, log) = self.rustc(
                scratch.path(),
                &["--crate-type=rlib", "--crate-name", name, "-Copt-level=2", "-Lout", "--out-dir=out", &root],
                &unconfined,
            )?;
            if !matches!(exit, Exit::Ended(status) if status.success()) {
                return Err(compiler_fault(&log, "cannot build the grader's own library"));
            }
        }
        self.cache.keep_libraries(&scratch.path().join("out"))
    }

    /// Builds the file as it is or, failing that, with a word processor's quotes and spaces made plain.
    pub fn build(&self, source: &Source, tested: &[Algorithm]) -> Result<Build, Diagnostic> {
        let plain: String = source.text().chars().map(straighten).collect();
        match self.build_as_it_is(source, tested)? {
            Err(errors) if plain != source.text() => {
                Ok(self.build_as_it_is(&Source::new(source.name(), plain), tested)?.or(Err(errors)))
            }
            built => Ok(built),
        }
    }

    fn build_as_it_is(&self, source: &Source, tested: &[Algorithm]) -> Result<Build, Diagnostic> {
        let fields: String =
            tested.iter().map(|algorithm| format!("{algorithm}: Some(&submission::{algorithm:?}),\n")).collect();
        let main = format!(
            "mod submission;\nuse submission::*;\nfn main() {{ let _ = ::harness::serve(::harness::Implementations {{\n{fields}..Default::default() }}); }}"
        );
        let entry = self.cache.entry(&digest([&*main, source.text()]));
        let (program, errors) = (entry.with_extension(env::consts::EXE_EXTENSION), entry.with_extension("errors"));
        if !program.exists() && !errors.exists() {
            let scratch = self.cache.scratch()?;
            let in_scratch = |name: &str| scratch.path().join(name);
            write_atomically(&in_scratch(SUBMISSION), source.text())?;
            write_atomically(&in_scratch("main.rs"), &main)?;
            let (built, search) =
                (format!("program{}", env::consts::EXE_SUFFIX), format!("-L{}", self.cache.libraries().display()));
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
            match self.rustc(scratch.path(), &args, &self.confinement)? {
                (Exit::Ended(status), _) if status.success() => {
                    fs::rename(in_scratch(&built), &program).map_err(|error| io_error("write", &program, error))?;
                }
                (Exit::Ended(status), log) if status.code() == Some(1) && !compile_errors(&log, source).is_empty() => {
                    write_atomically(&errors, log)?;
                }
                (exit, log) => return self.blame_for_failure(exit, &log, source, tested),
            }
        }
        if program.exists() {
            return Ok(Ok(program));
        }
        let log = fs::read_to_string(&errors).map_err(|error| io_error("read", &errors, error))?;
        Ok(Err(compile_errors(&log, source)))
    }

    /// The compiler stopped without naming a line. That is the student's doing only if an empty file builds.
    fn blame_for_failure(
        &self,
        exit: Exit,
        log: &str,
        source: &Source,
        tested: &[Algorithm],
    ) -> Result<Build, Diagnostic> {
        if tested.is_empty() || self.build_as_it_is(&Source::new("", ""), &[])?.is_err() {
            return Err(compiler_fault(log, "cannot build even an empty program"));
        }
        let reason = match exit {
            Exit::Ended(_) | Exit::OutOfStack | Exit::TooManyProcesses => {
                "compiling or linking this failed, perhaps for want of memory"
            }
            Exit::OutOfTime | Exit::Stalled => "compiling this takes too long",
            Exit::WroteTooMuch => "compiling this writes too much",
        };
        Ok(Err(vec![
            Diagnostic::about_file(source.name(), reason)
                .help("look for a runaway macro or constant, or a foreign function"),
        ]))
    }

    /// Gives how the compiler ended, and what it said.
    fn rustc(&self, scratch: &Path, args: &[&str], confinement: &Confinement) -> Result<(Exit, String), Diagnostic> {
        let Toolchain { rustc, sysroot, libraries, linker, .. } = &self.toolchain;
        let mut command = Command::new(rustc);
        if cfg!(target_os = "linux") {
            command.env_clear().envs(linker.environment()).env("TMPDIR", scratch);
        }
        command.args(["--edition=2024", "--cap-lints=allow"]).args(args).current_dir(scratch);
        let tools = [rustc.clone(), libraries.clone(), sysroot.join("lib"), self.cache.libraries()];
        let permissions = Permissions {
            system_calls: SystemCalls::Build,
            readable: SYSTEM_TOOLS.iter().map(PathBuf::from).chain(tools).chain(linker.readable()).collect(),
            own: None,
            writable: Some(scratch.to_owned()),
            cpu_seconds: COMPILING.work.as_secs(),
            memory_bytes: 4 << 30,
        };
        let mut child = ConfinedChild::start(command, &permissions, confinement)?;
        child.close_input();
        child.allow(COMPILING);
        Ok((child.wait(), String::from_utf8_lossy(&child.take_output()).into_owned()))
    }
}
