//! The parts that every page has: the engine as WebAssembly, and the scripts around it.
//!
//! A ready-made binary carries them. Any other builds them once, from the source that it carries.

use std::borrow::Cow;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use super::toolchain::{TARGET, cargo, npm};
use crate::authoring::embedded::{KIT, SOURCE};
use crate::files::{cache_folder, digest, io_error, write_atomically};
use crate::syntax::Diagnostic;

/// The files of a kit, in the order that `kit` gives them.
const NAMES: [&str; 3] = ["grader.wasm", "page.js", "worker.js"];

/// `announce` is called before a build, which takes minutes.
pub fn kit(announce: impl FnOnce()) -> Result<[Cow<'static, [u8]>; 3], Diagnostic> {
    if let Some(parts) = KIT {
        return Ok(parts.map(Cow::Borrowed));
    }
    let no_cache =
        || Diagnostic::about_file("export web", "there is no folder to build in").help("name one in GRADER_CACHE");
    let folder = cache_folder().ok_or_else(no_cache)?.join("web");
    let lock = fs::create_dir_all(&folder).and_then(|()| File::create(folder.join("lock")));
    let _lock = lock.and_then(|lock| lock.lock().map(|()| lock)).map_err(|error| io_error("lock", &folder, error))?;
    let (kit, version) = (folder.join("kit"), digest(SOURCE.iter().map(|(_, bytes)| bytes)));
    if fs::read_to_string(kit.join("version")).ok().as_ref() != Some(&version) {
        // A build that is cut short must not pass for the earlier one.
        write_atomically(&kit.join("version"), "")?;
        build(&folder.join("source"), &kit, announce)?;
        write_atomically(&kit.join("version"), version)?;
    }
    let [module, page_script, worker_script] = NAMES.map(|name| read(&kit.join(name)).map(Cow::Owned));
    Ok([module?, page_script?, worker_script?])
}

fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    fs::read(path).map_err(|error| io_error("read", path, error))
}

fn build(source: &Path, kit: &Path, announce: impl FnOnce()) -> Result<(), Diagnostic> {
    let (mut cargo, npm) = (cargo()?, npm()?);
    announce();
    // An unchanged file keeps its date, so that less is compiled again.
    for (name, bytes) in
        SOURCE.iter().filter(|(name, bytes)| fs::read(source.join(name)).ok().as_deref() != Some(bytes))
    {
        write_atomically(&source.join(name), bytes)?;
    }
    let web = source.join("web");
    run(Command::new(npm).args(["ci", "--omit=dev", "--no-audit", "--no-fund"]), &web)?;
    run(Command::new(npm).args(["run", "build"]), &web)?;
    cargo.args(["--lib", "--crate-type=cdylib", "--profile=packaged", "--locked", "--target-dir=target"]);
    run(cargo.args(["--config=profile.packaged.strip=true", "--config=profile.packaged.panic='abort'"]), source)?;
    let folders = [source.join("target").join(TARGET).join("packaged"), web.join("dist"), web.join("dist")];
    folders
        .iter()
        .zip(NAMES)
        .try_for_each(|(folder, name)| write_atomically(&kit.join(name), read(&folder.join(name))?))
}

fn run(command: &mut Command, folder: &Path) -> Result<(), Diagnostic> {
    let program = Path::new(command.get_program()).to_owned();
    let output =
        command.current_dir(folder).stdin(Stdio::null()).output().map_err(|error| io_error("run", &program, error))?;
    let said = String::from_utf8_lossy(&output.stderr);
    let last_words = &said[said.floor_char_boundary(said.len().saturating_sub(900))..];
    let failure = Diagnostic::about_path(folder, format!("`{}` failed here", program.display()));
    if output.status.success() { Ok(()) } else { Err(failure.help(format!("it said:\n{last_words}"))) }
}
