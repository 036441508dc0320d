//! Finds SWI-Prolog, and what it has to read to start.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, OnceLock};
use std::{env, fs};

use crate::files::digest;
use crate::sandbox::{Confinement, all_on_path};
use crate::syntax::Diagnostic;

pub const INSTALL_ADVICE: &str = if cfg!(target_family = "wasm") {
    "this page cannot run it: download your file, and use the command `grader check`"
} else {
    "install SWI-Prolog, any version from 8.4 to 10 (`apt-get install swi-prolog-nox` on Debian and Ubuntu, `brew install \
    swi-prolog` on macOS, its installer on Windows), and put `swipl` on the PATH or name it in GRADER_SWIPL"
};

/// SWI-Prolog starts from this file in its home, which each build compiles anew.
const BOOT_FILE: &str = "boot.prc";

pub struct Installation {
    pub program: PathBuf,
    /// This folder holds its libraries.
    pub home: PathBuf,
}

impl Installation {
    /// SWI-Prolog is looked for when it is first needed, and only once.
    pub fn get() -> Option<&'static Installation> {
        static FOUND: LazyLock<Option<Installation>> = LazyLock::new(Installation::find);
        if cfg!(target_family = "wasm") { None } else { FOUND.as_ref() }
    }

    fn find() -> Option<Installation> {
        let candidates: Vec<PathBuf> = match env::var_os("GRADER_SWIPL").map(PathBuf::from) {
            Some(name) if name.components().count() == 1 => all_on_path(name.to_str()?).collect(),
            Some(path) => vec![std::path::absolute(path).ok()?],
            None => all_on_path("swipl").chain(installers_places()).collect(),
        };
        let mut programs = candidates.iter().filter(|program| program.is_file());
        programs
            .find_map(|program| Installation::beside(&resolved(program)).or_else(|| Installation::as_it_says(program)))
    }

    /// Most installations keep the program in their home, which saves starting it to ask.
    fn beside(program: &Path) -> Option<Installation> {
        let home = program.ancestors().skip(1).take(3).find(|folder| folder.join(BOOT_FILE).is_file())?;
        Some(Installation { program: program.to_owned(), home: home.to_owned() })
    }

    /// `program` may be a launcher, which could not run confined. It is asked for the real one, and under its own
    /// name, because a launcher such as snap's or mise's goes by the name of the link to it.
    fn as_it_says(program: &Path) -> Option<Installation> {
        let goal = "forall(member(F, [executable, home]), (current_prolog_flag(F, V), format('~w~n', [V])))";
        let mut command = Command::new(program);
        command.args(["-q", "-f", "none", "--no-packs", "-g", goal, "-t", "halt"]);
        let output = command.stdin(Stdio::null()).stderr(Stdio::null()).output().ok()?;
        let [program, home] =
            String::from_utf8_lossy(&output.stdout).lines().map(PathBuf::from).collect::<Vec<_>>().try_into().ok()?;
        (program.is_file() && home.is_dir())
            .then(|| Installation { program: resolved(&program), home: resolved(&home) })
    }

    /// The identity changes whenever the installed version does, and is the same for one build on any machine.
    pub fn identity(&self) -> String {
        // The header holds the number of the version, but not every package has it.
        let files = [self.program.clone(), self.home.join(BOOT_FILE), self.home.join("include/SWI-Prolog.h")];
        digest(files.map(|file| fs::read(file).unwrap_or_default()))
    }

    /// Gives this installation at paths that a child can reach. The grader has only one, so that is worked out once.
    pub fn within_reach(&self, confinement: &Confinement) -> Result<&Installation, Diagnostic> {
        static MIRRORED: OnceLock<Result<Installation, Diagnostic>> = OnceLock::new();
        if !matches!(confinement, Confinement::OwnUser { .. }) {
            return Ok(self);
        }
        let mirror = || {
            let identity = self.identity();
            let reach = |path: &PathBuf| confinement.within_reach(path, &identity);
            self.readable().iter().try_for_each(|path| reach(path).map(drop))?;
            Ok(Installation { program: reach(&self.program)?, home: reach(&self.home)? })
        };
        MIRRORED.get_or_init(mirror).as_ref().map_err(Diagnostic::clone)
    }

    /// Lists what it must read, with the shared libraries of a prefix such as conda's.
    pub fn readable(&self) -> Vec<PathBuf> {
        let libraries = self.home.parent().filter(|folder| folder.ends_with("lib") || folder.ends_with("lib64"));
        [&*self.program, &self.home].into_iter().chain(libraries).map(Path::to_owned).collect()
    }
}

/// Follows links, except on Windows, where that gives a spelling that SWI-Prolog does not share.
fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).ok().filter(|_| cfg!(unix)).unwrap_or_else(|| path.to_owned())
}

/// The installers for Windows and macOS leave the PATH alone, and put the program in one of these places.
fn installers_places() -> impl Iterator<Item = PathBuf> {
    let windows = ["ProgramFiles", "ProgramFiles(x86)"].into_iter().filter_map(env::var_os);
    let windows = windows.map(|programs| Path::new(&programs).join("swipl").join("bin").join("swipl.exe"));
    let macos = [PathBuf::from("/")].into_iter().chain(env::home_dir()).flat_map(|root| {
        ["swipl-win.app", "SWI-Prolog.app"].map(|app| root.join("Applications").join(app).join("Contents/MacOS/swipl"))
    });
    windows.chain(macos)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_identity_follows_the_build_and_not_its_place() {
        let identity = |boot: &str| {
            let home = tempfile::tempdir().unwrap();
            fs::write(home.path().join(BOOT_FILE), boot).unwrap();
            Installation::beside(&home.path().join("bin/swipl")).unwrap().identity()
        };
        assert_eq!(identity("9.2.9"), identity("9.2.9"));
        assert_ne!(identity("9.2.9"), identity("9.2.8"));
    }
}
