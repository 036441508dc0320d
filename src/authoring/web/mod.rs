//! A handout as one web page. It is made from the handout's own files, so it holds nothing that those do not.

mod kit;
mod page;
mod text;
mod toolchain;

pub use page::{is_web_page, web_page};
