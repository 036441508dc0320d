//! Asks the installed SWI-Prolog what it defines. Each build of it is asked once, and its answer is kept on disk.

use std::collections::HashSet;
use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use super::installation::Installation;
use crate::engine::SwiplName;
use crate::files;

const QUESTION: &str = include_str!("names.pl");

/// Gives `None` if there is no SWI-Prolog, or it does not answer.
pub fn installed_has(name: &SwiplName) -> Option<bool> {
    static NAMES: LazyLock<Option<HashSet<String>>> =
        LazyLock::new(|| Some(remembered(Installation::get()?)?.lines().map(str::to_owned).collect()));
    NAMES.as_ref().map(|names| names.contains(&name.to_string()))
}

#[cfg(target_family = "wasm")]
fn remembered(installation: &Installation) -> Option<String> {
    asked(installation)
}

#[cfg(not(target_family = "wasm"))]
fn remembered(installation: &Installation) -> Option<String> {
    // Packages add libraries to a build, and that changes the time of the folder that holds them.
    let folders = ["library", "library/ext"].map(|folder| installation.home.join(folder).metadata()?.modified());
    let key = files::digest([&installation.identity(), &format!("{folders:?}"), QUESTION]);
    let path = files::cache_folder().map(|folder| folder.join("swipl-names").join(key));
    path.as_ref().and_then(|path| std::fs::read_to_string(path).ok()).or_else(|| {
        let names = asked(installation)?;
        // Without a cache, the next run asks again.
        let _ = path.map(|path| files::write_atomically(&path, &names));
        Some(names)
    })
}

/// Nothing of a submission takes part, so SWI-Prolog needs no confinement.
fn asked(installation: &Installation) -> Option<String> {
    let mut command = Command::new(&installation.program);
    command.args([
        "-q",
        "-f",
        "none",
        "--no-packs",
        "-g",
        "load_files(names, [stream(user_input)]), names",
        "-t",
        "halt",
    ]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
    let sent = child.stdin.take()?.write_all(QUESTION.as_bytes());
    let output = child.wait_with_output().ok().filter(|output| sent.is_ok() && output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}
