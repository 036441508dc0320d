//! x
pub mod logic;
pub mod reference;
#[allow(missing_docs)]
pub mod syntax;
