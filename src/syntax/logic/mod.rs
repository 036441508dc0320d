//! The Logic notation of *Composing Programs*: `(fact (parent abraham barack))`.

mod lexer;
mod printer;
mod reader;
mod term;

pub use lexer::{closes_brackets, token_spans};
pub use printer::print;
pub use reader::{has_query_form, read, stray_expectations};
pub use term::read_terms;
