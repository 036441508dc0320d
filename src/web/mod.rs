//! The grader as a web page calls it: a request comes in as JSON, and a reply goes out as JSON.
//!
//! The page grades with the same code as the command, so the two agree. `web/src/protocol.ts` has the page's side.

#[cfg(target_family = "wasm")]
mod exports;
mod grading;
mod requests;

#[cfg(fuzzing)]
pub use requests::answer;
