//! Finds the C compiler and linker that `rustc` calls, which on a cluster or under conda lie outside the system's folders.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use indexmap::IndexSet;

use crate::sandbox::{Confinement, on_path};
use crate::syntax::Diagnostic;

/// Such an installation tells its programs where to look for one another through these variables.
const SEARCH_PATHS: [&str; 3] = ["LD_LIBRARY_PATH", "LIBRARY_PATH", "COMPILER_PATH"];

pub struct Linker {
    /// These are `cc` and `ld`, as the PATH has them.
    programs: Vec<PathBuf>,
}

impl Linker {
    pub fn find() -> Linker {
        Linker { programs: ["cc", "ld"].into_iter().filter_map(on_path).collect() }
    }

    /// Gives this linker at paths that a child can reach.
    pub fn within_reach(self, confinement: &Confinement) -> Result<Linker, Diagnostic> {
        let stamp = |program: &PathBuf| fs::metadata(program).map(|file| (file.len(), file.modified().ok())).ok();
        let version = format!("{:?}", Vec::from_iter(self.programs.iter().map(stamp)));
        let reach = |path: &PathBuf| confinement.within_reach(path, &version);
        self.readable().iter().try_for_each(|path| reach(path).map(drop))?;
        Ok(Linker { programs: self.programs.iter().map(reach).collect::<Result<_, _>>()? })
    }

    /// Lists the folders above each program's `bin`, other than the system's.
    fn prefixes(&self) -> IndexSet<PathBuf> {
        let real = self.programs.iter().filter_map(|program| fs::canonicalize(program).ok());
        let prefixes = self.programs.iter().cloned().chain(real).filter_map(|program| {
            Some(program.parent().filter(|folder| folder.ends_with("bin"))?.parent()?.to_owned())
        });
        prefixes.filter(|prefix| !["/", "/usr"].iter().any(|system| prefix == Path::new(system))).collect()
    }

    pub fn is_the_systems(&self) -> bool {
        self.prefixes().is_empty()
    }

    /// Lists only the folders of a prefix that hold tools. The prefix itself may be someone's home, with the course in it.
    pub fn readable(&self) -> Vec<PathBuf> {
        let holds_tools = |name: &str| {
            matches!(name, "bin" | "lib" | "lib64" | "libexec")
                || (name.starts_with(env::consts::ARCH) && name.contains("-linux"))
        };
        let folders = self.prefixes().into_iter().flat_map(fs::read_dir).flatten().flatten();
        let tools =
            folders.filter(|folder| holds_tools(&folder.file_name().to_string_lossy())).map(|folder| folder.path());
        tools.chain(self.programs.iter().cloned()).collect()
    }

    /// Of the user's search paths, only what lies in a prefix is passed on: `env!` shows the rest to a submission.
    pub fn environment(&self) -> Vec<(&'static str, OsString)> {
        let (prefixes, own) = (self.prefixes(), self.programs.iter().filter_map(|program| program.parent()));
        let searched = SEARCH_PATHS.into_iter().filter_map(|name| {
            let mut folders: Vec<PathBuf> = env::split_paths(&env::var_os(name)?).collect();
            folders.retain(|folder| prefixes.iter().any(|prefix| folder.starts_with(prefix)));
            Some((name, env::join_paths(&folders).ok().filter(|_| !folders.is_empty())?))
        });
        let path = env::join_paths(own.chain(["/usr/bin", "/bin"].map(Path::new))).unwrap_or_default();
        searched.chain([("PATH", path)]).collect()
    }
}
