//! Reads and prints the Logic notation of *Composing Programs*.
//!
//! Text comes in, and clauses go out. A goal is a list, so its relation may be a variable. `(fact (parent ?x barack))`
//! has the head `[parent, X, barack]`.

mod lexer;
mod printer;
mod reader;
mod term;

pub use lexer::{closes_brackets, token_spans};
pub use printer::print;
pub use reader::{has_query_form, read, stray_expectations};
pub use term::read_terms;
