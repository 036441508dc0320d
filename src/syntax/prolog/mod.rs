//! Reads and prints Prolog, and lends its tokens and operator grammar to AILog and AIMA notation.
//!
//! Text goes through `lexer` and `parser` to terms, and `reader` makes clauses and directives of those. The syntax is
//! SWI-Prolog's. What only it can read, such as a dict, is reported as unsupported and never as an error.

mod ailog;
mod chain;
mod clause;
mod directive;
mod grammar;
mod lexer;
mod number;
mod operators;
mod parser;
mod printer;
mod quotes;
mod reader;
mod review;
mod scan;

pub use chain::{flatten, joined, one_or_many};
pub use directive::{is_autoloaded, library_path};
pub use grammar::translate_grammar_body;
pub use number::format_float;
pub use number::{OTHER_DIGITS, is_other_digit};
pub use operators::{Fixity, Operators};
pub use parser::{Parser, is_anonymous};
pub use printer::{Quoting, print};
pub use quotes::DoubleQuotes;
pub use reader::read;
pub use scan::{closes_brackets, ends_in_stop, parse_number, token_spans};
