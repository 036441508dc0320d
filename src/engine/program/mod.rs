//! Compiles clauses into the database.
//!
//! A head and a body come in as live terms. `form` classifies each goal, `lookup` finds the predicate that it names,
//! and `compile` emits the machine's instructions:
//!
//! ```text
//! max(X,Y,X) :- X >= Y, !.     becomes     Compare(>=, X, Y); Cut; Proceed
//! ```

mod compile;
mod define;
pub mod form;
mod lookup;
mod respell;

pub use define::Insertion;
