//! Finds a program on the PATH.

use std::env;
use std::path::PathBuf;

pub fn on_path(program: &str) -> Option<PathBuf> {
    all_on_path(program).next()
}

pub fn all_on_path(program: &str) -> impl Iterator<Item = PathBuf> + use<> {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let found = folders.into_iter().map(move |folder| folder.join(&name)).filter(|path| path.is_file());
    found.filter_map(|path| std::path::absolute(path).ok())
}
