//! Finds SWI-Prolog, and what it has to read to start.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

use crate::sandbox::on_path;

pub const INSTALL_ADVICE: &str = if cfg!(target_family = "wasm") {
    "this page cannot run it: download your file, and use the command `grader check`"
} else {
    "install SWI-Prolog 9 (`apt-get install swi-prolog-nox` on Debian and Ubuntu, `brew install \
    swi-prolog` on macOS, its installer on Windows), and put `swipl` on the PATH or name it in GRADER_SWIPL"
};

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
        let named = env::var_os("GRADER_SWIPL").map_or_else(|| PathBuf::from("swipl"), PathBuf::from);
        let program = if named.components().count() == 1 { on_path(named.to_str()?)? } else { named };
        let program = Some(fs::canonicalize(&program).ok().filter(|_| cfg!(unix)).unwrap_or(program))
            .filter(|path| path.is_file())?;
        Installation::beside(&program).or_else(|| Installation::as_it_says(&program))
    }

    /// Most installations keep the program in their home, which saves starting it to ask.
    fn beside(program: &Path) -> Option<Installation> {
        let home = program.ancestors().skip(1).take(3).find(|folder| folder.join("boot.prc").is_file())?;
        Some(Installation { program: program.to_owned(), home: home.to_owned() })
    }

    /// `program` may be a script, which could not run confined. It is asked for the real one.
    fn as_it_says(program: &Path) -> Option<Installation> {
        let goal = "forall(member(F, [executable, home]), (current_prolog_flag(F, V), format('~w~n', [V])))";
        let mut command = Command::new(program);
        command.args(["-q", "-f", "none", "--no-packs", "-g", goal, "-t", "halt"]);
        let output = command.stdin(Stdio::null()).stderr(Stdio::null()).output().ok()?;
        let [program, home] =
            String::from_utf8_lossy(&output.stdout).lines().map(PathBuf::from).collect::<Vec<_>>().try_into().ok()?;
        (program.is_file() && home.is_dir()).then_some(Installation { program, home })
    }

    /// Lists what it must read, with the shared libraries of a prefix such as conda's.
    pub fn readable(&self) -> Vec<PathBuf> {
        let libraries = self.home.parent().filter(|folder| folder.ends_with("lib") || folder.ends_with("lib64"));
        [&*self.program, &self.home].into_iter().chain(libraries).map(Path::to_owned).collect()
    }
}
