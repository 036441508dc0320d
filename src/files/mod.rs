//! Naming files, reading them and writing them.

mod names;
#[cfg(not(target_family = "wasm"))]
mod read;
#[cfg(not(target_family = "wasm"))]
mod write;

pub use names::{digest, safe_name, unreserved};
#[cfg(not(target_family = "wasm"))]
pub use read::{read_bytes, read_text};
#[cfg(not(target_family = "wasm"))]
pub use write::{cache_folder, io_error, remove, sweep_drafts, write_atomically};
