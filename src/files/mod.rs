//! Names, reads and writes files safely.
//!
//! A read takes any path, and returns bytes up to a limit or the reason why not, since a submission may be huge or a
//! named pipe. A write is atomic, so that an interrupted run never leaves half a gradebook.

mod error;
mod names;
#[cfg(not(target_family = "wasm"))]
mod read;
#[cfg(not(target_family = "wasm"))]
mod write;

pub use error::io_error;
pub use names::{digest, safe_name, unreserved};
#[cfg(not(target_family = "wasm"))]
pub use read::{entries, read_bytes, read_text};
#[cfg(not(target_family = "wasm"))]
pub use write::{cache_folder, remove, sweep_drafts, write_all, write_atomically, zipped};
