//! `--watch`: does something again whenever a file is saved.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use notify::{Event, RecursiveMode, Watcher};

use super::{CommandResult, ExitStatus, console};
use crate::files::io_error;
use crate::locate::is_garbage;

/// An editor saves in several steps, which should count as one change.
const SETTLING: Duration = Duration::from_millis(60);

pub fn watch(path: &Path, action: impl Fn() -> CommandResult) -> CommandResult {
    // Many editors save by replacing the file, so it is the folder that has to be watched.
    let parent = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let (folder, mode, file) = match path.is_dir() {
        true => (path, RecursiveMode::Recursive, None),
        false => (parent, RecursiveMode::NonRecursive, path.file_name().map(ToOwned::to_owned)),
    };
    let (sender, changes) = mpsc::channel();
    let on_event = move |event: notify::Result<Event>| {
        let concerns_us = |changed: &Path| {
            changed
                .file_name()
                .is_some_and(|name| file.as_ref().map_or(!is_garbage(&name.to_string_lossy()), |file| name == file))
        };
        if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(|changed| concerns_us(changed))) {
            let _ = sender.send(());
        }
    };
    let mut watcher = notify::recommended_watcher(on_event).map_err(|error| io_error("watch", folder, error))?;
    watcher.watch(folder, mode).map_err(|error| io_error("watch", folder, error))?;
    loop {
        if std::io::stdout().is_terminal() {
            console::raw("\x1B[2J\x1B[H")?;
        }
        action()?;
        console::remark(format!("\nWatching {}. Ctrl-C stops.", path.display()));
        if changes.recv().is_err() {
            return Ok(ExitStatus::Passed);
        }
        while changes.recv_timeout(SETTLING).is_ok() {}
    }
}
