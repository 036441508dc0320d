//! Runs a Prolog program in SWI-Prolog, when it needs more than our engine has.
//!
//! Each process is confined, and holds one loaded program. The Prolog in `driver` serves our requests in there:
//!
//! ```text
//! we send      ask(1000000, 9, any, "", undo, [], queries([member(_1, [a, b]), _1])).
//! it replies   c open                        the first answer leaves a choice point
//!              a a                           an answer
//!              a b                           another answer
//!              e end(finished, 12, none)     the search finished, after 12 inferences
//!              d next                        the query is done with, and the batch goes on
//! ```

mod installation;
mod names;
mod process;
mod reply;
mod request;
mod runner;
mod session;

pub use installation::{INSTALL_ADVICE, Installation};
pub use names::installed_has;
#[cfg(fuzzing)]
pub use reply::Reply;
pub use runner::SwiplRunner;
