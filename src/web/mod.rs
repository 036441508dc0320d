//! What a web page calls: the same grading and the same engine, on a handout that the page holds.
//!
//! Each request and each reply is JSON. `web/src/protocol.ts` has the page's side of them.

mod desk;
#[cfg(target_family = "wasm")]
mod exports;
mod requests;

#[cfg(fuzzing)]
pub use requests::answer;
