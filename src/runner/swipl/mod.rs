//! Runs a Prolog program in SWI-Prolog, when it needs more than our engine has.
//!
//! Each process is confined, and holds one loaded program. The Prolog in `driver` serves our requests in there:
//!
//! ```text
//! we send      ask(1000000, 9, any, "", undo, queries([member(_1, [a, b]), _1])).
//! it replies   a<tab>a    an answer
//!              c          the first answer left a choice point
//!              a<tab>b    another answer
//!              f12        the search finished, after 12 inferences
//! ```

mod installation;
mod process;
mod reply;
mod request;
mod runner;
mod session;

pub use installation::{INSTALL_ADVICE, Installation};
#[cfg(fuzzing)]
pub use reply::Reply;
pub use runner::SwiplRunner;
