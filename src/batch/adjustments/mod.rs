//! A TA's marks and comments. A CSV file comes in, and records with their final marks go out.

mod apply;
mod file;
mod stored;

pub use apply::{apply, by_identity, inherit, rebind};
pub use file::read;
pub use stored::HandMark;
