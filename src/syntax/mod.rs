//! From bytes to clauses and back: decoding, one reader and printer a notation, and source spans.

mod aima;
mod calls;
mod decode;
mod diagnostic;
mod dialect;
mod diff;
mod hyphenated;
mod logic;
mod notation;
mod print;
mod program;
mod prolog;
mod read;
mod source;
mod splice;
#[cfg(test)]
mod tests;
mod text;
mod together;
mod units;

pub use calls::{Call, Names, names_in};
pub use decode::{Unreadable, decode, decode_faithfully};
pub use diagnostic::{Diagnostic, Excerpt, Severity};
pub use dialect::Dialect;
pub use diff::diff;
pub use notation::Notation;
pub use program::{Item, Origin, Program, Query};
pub use prolog::{Fixity, Quoting, joined, parse_number, translate_grammar_body};
pub use source::{Source, Span};
pub use text::{clip, count, is_title, listing, nearest, straighten, visible};
pub use together::Opened;
pub use units::{Suite, TestBody, Unit, UnitTest};

/// The deepest nesting of brackets that a reader accepts.
const MAX_NESTING: usize = 100_000;
/// Converting digits takes quadratic time, so a number has a limit too.
const MAX_DIGITS: usize = 20_000;
