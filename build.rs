//! Embeds the sample course for `init`, and the grader's own source for `export gradescope`.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use sha2::{Digest, Sha256};
use walkdir::WalkDir;

const SAMPLE: [&str; 3] = ["grader.toml", "assignments", "solutions"];
const SOURCE: [&str; 4] = ["Cargo.toml", "Cargo.lock", "build.rs", "src"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut code, mut hasher) = (String::new(), Sha256::new());
    for (constant, roots) in [("SAMPLE", &SAMPLE[..]), ("SOURCE", &SOURCE)] {
        writeln!(code, "pub const {constant}: &[(&str, &[u8])] = &[")?;
        for root in roots.iter().filter(|root| Path::new(root).exists()) {
            println!("cargo::rerun-if-changed={root}");
            for entry in WalkDir::new(root).sort_by_file_name() {
                let path = entry?.into_path();
                let name = path.to_string_lossy().replace('\\', "/");
                if path.is_file() && !name.ends_with(".snap.new") && !name.contains("/.") {
                    writeln!(
                        code,
                        "({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),"
                    )?;
                    if name.starts_with("src/") {
                        hasher.update(fs::read(&path)?);
                    }
                }
            }
        }
        writeln!(code, "];")?;
    }
    // Windows gives the main thread 1 MB of stack, and a file must get the same marks there as with Linux's 8 MB.
    if env::var("CARGO_CFG_TARGET_OS")? == "windows" {
        let flag = if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={flag}{}", 8 << 20);
    }
    // `batch` regrades when the grader has changed, which the version number alone would not show.
    let fingerprint: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    println!("cargo::rustc-env=GRADER_FINGERPRINT={fingerprint}");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("embedded.rs"), code)?)
}
