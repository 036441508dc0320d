//! Answers queries about a program, within a budget of steps and memory.
//!
//! An [`Engine`] loads a parsed program. It then takes a [`QueryRequest`], and returns an [`Outcome`]: the answers, and
//! why the search ended. It counts steps and not seconds, so the outcome is the same on every machine.
//!
//! ```text
//! path(X,Z) :- path(X,Y), edge(Y,Z).     ?- path(a,W).
//! path(X,Y) :- edge(X,Y).                dfs:  no answers, stopped at a limit
//! edge(a,b). edge(b,c).                  fair: W = b, W = c, finished
//! ```
//!
//! Each layer uses only those before it: `store`; `database`; `state`; `program`; `builtins`; `link`; `machine`, which
//! searches depth first; `solver`, `forward` and `fair`, the order-free searches; `load` and `query`.

mod answers;
mod builtins;
mod crash;
mod database;
mod fair;
mod fault;
mod forward;
mod link;
mod load;
mod machine;
mod outcome;
mod policy;
mod program;
mod proof;
mod query;
mod solver;
mod state;
mod store;
mod swipl_name;
#[cfg(test)]
mod tests;

pub use crash::Crash;
pub use load::Role;
pub use outcome::{
    Answer, Asker, Care, ChoicePoint, Ending, Fault, Listing, News, Outcome, QueryRequest, Search, Stop,
    UnsupportedFeature, Watcher, canonical,
};
pub use policy::{Indicator, Policy};
pub use query::Series;
pub use state::{Engine, Settings};
pub use store::{INTERRUPT, Limits};
pub use swipl_name::{AskSwipl, SwiplName};
