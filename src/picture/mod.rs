//! Draws the reasoning: a proof, a search tree, the rounds of forward chaining, or a unification.
//!
//! A query or a proof comes in, and a [`Picture`] goes out. It is plain boxes of text, so that a report can store it.
//! `layout` places the boxes and `svg` draws them, only when someone wants to look.

mod figure;
mod layout;
mod proof;
mod query;
mod rounds;
mod search;
mod svg;
mod unification;

pub use figure::Picture;
pub use proof::{ProofFault, proof};
pub use query::{PictureKind, of_query};
pub use search::search;
pub use svg::STYLE;
pub use unification::unification;
