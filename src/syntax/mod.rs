//! Turns bytes into clauses and back, in each of the four notations.
//!
//! [`decode()`] makes text of a file, however it was saved. [`Dialect::read`] makes a [`Program`] of that: the clauses
//! that parse, and a [`Diagnostic`] for each that does not, so that one typo does not cost a student the file. Every
//! notation gives the same terms, and printing goes back to the student's own:
//!
//! ```text
//! Prolog  mortal(X) :- man(X).      Logic  (fact (mortal ?x) (man ?x))
//! AILog   mortal(X) <- man(X).      AIMA   Man(x) ==> Mortal(x)
//! ```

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
pub use prolog::{
    Fixity, OTHER_DIGITS, Quoting, flatten, is_autoloaded, is_other_digit, joined, library_path, parse_number,
    translate_grammar_body,
};
pub use source::{Source, Span};
pub use text::{clip, count, is_title, listing, nearest, short_listing, straighten, visible};
pub use together::Opened;
pub use units::{Suite, TestBody, Unit, UnitTest};

const MAX_NESTING: usize = 100_000;
/// Converting digits takes quadratic time, so the length of a number is limited.
const MAX_DIGITS: usize = 20_000;
