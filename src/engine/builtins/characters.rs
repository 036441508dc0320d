//! Implements the classes and cases of characters, for `char_type/2`.

use super::arguments::{Accept, TextAs};
use super::builtin::{Primitive, test};
use super::text::{lower, upper};
use crate::engine::Engine;
use crate::engine::store::{Cell, Step, Tag};

pub const ALL: &[Primitive] = &[test("$has_class", 3, has_class), test("$other_case", 4, other_case)];

impl Engine {
    pub(super) fn character(&mut self, cell: Cell) -> Step<char> {
        let known = match cell.tag() {
            Tag::Int => Engine::as_code(cell),
            Tag::Atom => self.as_char(cell),
            _ => self.text_if_any(cell, Accept::Text)?.and_then(|text| text.parse().ok()),
        };
        known.ok_or_else(|| self.type_error("character", cell))
    }

    /// Unifies `cell` with `c` as a `char` or a `code`. A bound `cell` may be in either form.
    fn unify_character(&mut self, kind: Cell, cell: Cell, c: char) -> Step<bool> {
        match &*self.atom(kind)? {
            _ if !cell.is_variable() => Ok(self.character(cell).is_ok_and(|given| given == c)),
            "char" => self.unify_text(cell, &c.to_string(), TextAs::Atom),
            _ => self.unify(cell, Cell::number(c as usize)),
        }
    }
}

/// `'$has_class'(Kind, Character, Class)` is `char_type/2` for a known character.
fn has_class(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (kind, class) = (args[0], args[2]);
    if engine.store.functor(class).tag() != Tag::Atom {
        return Err(engine.type_error("char_type", class));
    }
    let name = engine.store.bank.name(engine.store.functor(class)).clone();
    let end_of_file = engine.term("end_of_file", &[]);
    if args[1] == end_of_file || args[1].as_int() == Some(-1) {
        return Ok(class == end_of_file);
    }
    let c = engine.character(args[1])?;
    if !c.is_ascii() && !c.is_alphabetic() {
        return Err(engine.not_supported("the classes of characters that are neither ASCII nor letters"));
    }
    let related = engine.store.args(class).to_vec().into_iter().map(|arg| engine.store.deref(arg)).collect::<Vec<_>>();
    Ok(match (&*name, &related[..]) {
        ("alnum", []) => c.is_alphanumeric(),
        ("alpha", []) => c.is_alphabetic(),
        ("csym", []) => c.is_alphanumeric() || c == '_',
        ("csymf", []) => c.is_alphabetic() || c == '_',
        ("digit", []) => c.is_ascii_digit(),
        ("space", []) => c.is_whitespace(),
        ("white", []) => matches!(c, ' ' | '\t'),
        ("upper", []) => c.is_uppercase(),
        ("lower", []) => c.is_lowercase(),
        ("punct", []) => c.is_ascii_punctuation(),
        ("graph", []) => c != ' ' && !c.is_control(),
        ("print", []) => !c.is_control(),
        ("ascii", []) => c.is_ascii(),
        ("cntrl", []) => c.is_control(),
        ("end_of_line", []) => ('\n'..='\r').contains(&c),
        ("newline", []) => c == '\n',
        ("period", []) => matches!(c, '.' | '!' | '?'),
        ("quote", []) => matches!(c, '\'' | '"' | '`'),
        ("end_of_file", []) => false,
        ("digit" | "xdigit", &[weight]) => match c.to_digit(if &*name == "digit" { 10 } else { 16 }) {
            Some(digit) => engine.unify(weight, Cell::number(digit as usize))?,
            None => false,
        },
        ("upper", &[other]) => c.is_uppercase() && engine.unify_character(kind, other, lower(c))?,
        ("lower", &[other]) => c.is_lowercase() && engine.unify_character(kind, other, upper(c))?,
        // This holds if either character is the other one in its new case.
        ("to_lower" | "to_upper", &[other]) => {
            let [there, back] = if &*name == "to_lower" { [upper, lower] } else { [lower, upper] };
            engine.unify_character(kind, other, there(c))?
                || engine.character(other).is_ok_and(|other| back(other) == c)
        }
        _ if name.starts_with("prolog_") || matches!(&*name, "paren" | "code" | "width") => {
            return Err(engine.not_supported(&format!("the class of characters `{name}`")));
        }
        _ => return Err(engine.type_error("char_type", class)),
    })
}

/// `'$other_case'(Kind, Class, Given, Character)` finds the one character that `Class(Given)` can hold of.
fn other_case(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let change = if engine.atom(args[1])?.ends_with("upper") { upper } else { lower };
    let given = engine.character(args[2])?;
    engine.unify_character(args[0], args[3], change(given))
}
