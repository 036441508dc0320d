//! Finds what can build the parts of a page, or says what to install.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::sandbox::all_on_path;
use crate::syntax::Diagnostic;

pub const TARGET: &str = "wasm32-unknown-unknown";

fn missing_tool(what: &str, install: &str) -> Diagnostic {
    Diagnostic::about_file(
        "export web",
        format!("this grader was built without the web page's parts, and building them needs {what}"),
    )
    .help(format!("{install}; or use a ready-made binary of the grader, which carries them"))
}

fn ask(rustc: &Path, args: &[&str]) -> Option<PathBuf> {
    let output = Command::new(rustc).args(args).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().into())
}

/// Finds a `cargo rustc` that can build for the web, with the target's library or else with its source.
pub fn cargo() -> Result<Command, Diagnostic> {
    let pairs: Vec<(PathBuf, PathBuf)> = all_on_path("cargo")
        .map(|cargo| (cargo.with_file_name(format!("rustc{}", std::env::consts::EXE_SUFFIX)), cargo))
        .collect();
    let command = |(rustc, cargo): &(PathBuf, PathBuf)| {
        let mut command = Command::new(cargo);
        // These variables are meant for another build.
        for name in
            ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "GRADER_WEB_KIT"]
        {
            command.env_remove(name);
        }
        command.env("RUSTC", rustc).args(["rustc", "--target", TARGET]);
        command
    };
    let has_library = |(rustc, _): &&(PathBuf, PathBuf)| {
        let folder = ask(rustc, &["--print", "target-libdir", "--target", TARGET]);
        folder.and_then(|folder| folder.read_dir().ok()?.next()).is_some()
    };
    let has_source = |(rustc, _): &&(PathBuf, PathBuf)| {
        ask(rustc, &["--print", "sysroot"]).is_some_and(|root| root.join("lib/rustlib/src/rust/library").is_dir())
    };
    let linker = || {
        ["wasm-ld".to_owned()]
            .into_iter()
            .chain((14..40).rev().map(|version| format!("wasm-ld-{version}")))
            .find_map(|name| all_on_path(&name).next())
    };
    if let Some(pair) = pairs.iter().find(has_library) {
        return Ok(command(pair));
    }
    let Some((pair, linker)) = pairs.iter().find(has_source).zip(linker()) else {
        let install = format!(
            "run `rustup target add {TARGET}`, or on Debian `apt-get install rustc-web cargo-web rust-web-src lld-22`"
        );
        return Err(missing_tool("Rust with its WebAssembly target", &install));
    };
    let mut command = command(pair);
    command
        .arg("-Zbuild-std=std,panic_abort")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
    Ok(command)
}

pub fn npm() -> Result<&'static str, Diagnostic> {
    let npm = if cfg!(windows) { "npm.cmd" } else { "npm" };
    ask(Path::new(npm), &["--version"])
        .map(|_| npm)
        .ok_or_else(|| missing_tool("Node.js", "install Node.js 20 or later, with npm"))
}
