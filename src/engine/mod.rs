//! The fast searches, with their budgets, built-ins and proofs.
//!
//! Its floors, from the ground up: `store`; `database`; `state`; `program`; `builtins`; `link`; `machine`, which
//! searches depth first; `solver`, `forward` and `fair`, the order-free searches; and `load`, `query` and `proof`.

mod answers;
mod builtins;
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
#[cfg(test)]
mod tests;

pub use load::Role;
pub use outcome::{
    Answer, Asker, Care, ChoicePoint, Ending, Fault, Listing, News, Outcome, QueryRequest, Search, Stop,
    UnsupportedFeature, Watcher, canonical,
};
pub use policy::{Indicator, Policy};
pub use state::{Engine, Settings};
pub use store::budget::{INTERRUPT, Limits};
