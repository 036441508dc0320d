//! Finds the `rustc` on the PATH.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use super::linker::Linker;
use crate::sandbox::{Confinement, on_path};
use crate::syntax::Diagnostic;

pub struct Toolchain {
    /// This is the compiler itself, and not rustup's proxy, which would need the user's home folder.
    pub rustc: PathBuf,
    pub sysroot: PathBuf,
    /// This folder holds the standard library.
    pub libraries: PathBuf,
    pub linker: Linker,
    /// The identity tells one build of the compiler from another.
    pub identity: String,
}

impl Toolchain {
    pub fn find() -> Result<Toolchain, Diagnostic> {
        let missing = |reason: String| {
            Diagnostic::about_file("rustc", format!("this assignment needs the Rust compiler, and {reason}"))
                .help("install Rust with rustup, and check that `rustc --version` works in this terminal")
        };
        let on_path = on_path("rustc").ok_or_else(|| missing("there is no `rustc` on the PATH".into()))?;
        let mut command = Command::new(&on_path);
        // A toolchain file in a submission's folder must not choose the compiler.
        command
            .args(["--print", "sysroot", "--print", "target-libdir"])
            .current_dir(on_path.parent().unwrap_or(Path::new("/")));
        let output = command
            .stdin(Stdio::null())
            .output()
            .map_err(|error| missing(format!("`rustc` does not start: {error}")))?;
        let text = String::from_utf8_lossy(&output.stdout);
        let [sysroot, libraries] = text.lines().map(PathBuf::from).collect::<Vec<_>>().try_into().map_err(|_| {
            missing(format!("`rustc` does not work: {}", String::from_utf8_lossy(&output.stderr).trim()))
        })?;
        let own = sysroot.join("bin").join(format!("rustc{}", env::consts::EXE_SUFFIX));
        // The standard library's file name holds a hash of the compiler's version.
        let names = fs::read_dir(&libraries)
            .into_iter()
            .flatten()
            .flatten()
            .map(|file| file.file_name().to_string_lossy().into_owned());
        let identity = format!("{} {:?}", libraries.display(), names.filter(|name| name.starts_with("libstd-")).max());
        Ok(Toolchain {
            rustc: if own.is_file() { own } else { on_path },
            sysroot,
            libraries,
            linker: Linker::find(),
            identity,
        })
    }

    /// Gives this toolchain at paths that a child can reach.
    pub fn within_reach(self, confinement: &Confinement) -> Result<Toolchain, Diagnostic> {
        let reach = |path: &Path| confinement.within_reach(path, &self.identity);
        // The rest of the sysroot is documentation and other tools.
        let sysroot = reach(&self.sysroot.join("lib"))?.parent().map_or(self.sysroot, Path::to_owned);
        let (rustc, libraries) = (reach(&self.rustc)?, reach(&self.libraries)?);
        Ok(Toolchain { rustc, sysroot, libraries, linker: self.linker.within_reach(confinement)?, ..self })
    }
}
