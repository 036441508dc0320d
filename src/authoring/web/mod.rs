//! Turns a handout into one web page, which grades in the browser.
//!
//! The page is made from the handout's own files, so it can give away nothing that the handout does not.

mod kit;
mod page;
pub(super) mod text;
mod toolchain;

pub use page::{PageOwner, page_owner, web_page};
