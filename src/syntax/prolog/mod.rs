//! Prolog's tokens and operator grammar, which AILog and AIMA notation borrow.

mod ailog;
mod directive;
mod grammar;
mod lexer;
mod number;
mod operators;
mod parser;
mod printer;
mod reader;
mod review;

pub use directive::is_autoloaded;
pub use grammar::translate_grammar_body;
pub use number::{format_float, parse_number};
pub use operators::{Fixity, Operators};
pub use parser::{DoubleQuotes, Parser, is_anonymous};
pub use printer::{Quoting, print};
pub use reader::{flatten, read};
