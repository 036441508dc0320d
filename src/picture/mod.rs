//! The reasoning, drawn: a proof, a search tree, the rounds of forward chaining, and unification.
//!
//! Each is first a `figure` of boxes, which a report can store. `layout` places the boxes, and `svg` draws them.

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
