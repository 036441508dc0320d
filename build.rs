//! Embeds the sample course for `init`, the grader's own source for `export`, and any kit for its web pages.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use sha2::{Digest, Sha256};
use walkdir::WalkDir;

const SAMPLE: [&str; 3] = ["grader.toml", "assignments", "solutions"];
const SOURCE: [&str; 7] =
    ["Cargo.toml", "Cargo.lock", "build.rs", "src", "web/package.json", "web/package-lock.json", "web/src"];
const KIT: [&str; 3] = ["grader.wasm", "page.js", "worker.js"];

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
    println!("cargo::rerun-if-env-changed=GRADER_WEB_KIT");
    let kit = env::var_os("GRADER_WEB_KIT").map(|folder| {
        let paths = KIT.map(|name| Path::new(&folder).join(name));
        format!("Some([{}])", paths.map(|path| format!("include_bytes!({path:?})")).join(", "))
    });
    writeln!(code, "pub const KIT: Option<[&[u8]; 3]> = {};", kit.as_deref().unwrap_or("None"))?;
    // Windows and WebAssembly give the main thread 1 MB of stack. Marks must be the same as with Linux's 8 MB.
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
    } else if env::var("CARGO_CFG_TARGET_OS")? == "windows" {
        let flag = if env::var("CARGO_CFG_TARGET_ENV")? == "msvc" { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={flag}{}", 8 << 20);
    }
    // `batch` regrades when the grader has changed, which the version number alone would not show.
    let fingerprint: String = hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    println!("cargo::rustc-env=GRADER_FINGERPRINT={fingerprint}");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("embedded.rs"), code)?)
}
