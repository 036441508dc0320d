//! Finds a program on the PATH.

use std::env;
use std::path::PathBuf;

pub fn on_path(program: &str) -> Option<PathBuf> {
    let name = format!("{program}{}", env::consts::EXE_SUFFIX);
    let found = env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&name)).find(|path| path.is_file())?;
    std::path::absolute(found).ok()
}
