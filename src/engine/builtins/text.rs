//! Implements the built-ins that convert and split atoms, strings and numbers.

use super::arguments::{Accept, TextAs};
use super::builtin::{Primitive, test};
use crate::engine::Engine;
use crate::engine::store::{Boxed, Cell, Step, Tag, names};
use crate::logic::Term;
use crate::syntax::{OTHER_DIGITS, Quoting, is_other_digit, parse_number};

pub const ALL: &[Primitive] = &[
    test("atom_codes", 2, |e, a| spell(e, a, Spelled::Atom, TextAs::Codes)),
    test("atom_chars", 2, |e, a| spell(e, a, Spelled::Atom, TextAs::Chars)),
    test("number_codes", 2, |e, a| spell(e, a, Spelled::Number, TextAs::Codes)),
    test("number_chars", 2, |e, a| spell(e, a, Spelled::Number, TextAs::Chars)),
    test("name", 2, |e, a| spell(e, a, Spelled::Either, TextAs::Codes)),
    test("string_chars", 2, |e, a| spell_string(e, a, TextAs::Chars)),
    test("string_codes", 2, |e, a| spell_string(e, a, TextAs::Codes)),
    test("atom_string", 2, |e, a| atom_string(e, a[0], a[1])),
    test("string_to_atom", 2, |e, a| atom_string(e, a[1], a[0])),
    test("text_to_string", 2, |e, a| match e.store.bank.unbox(a[0]) {
        Some(Boxed::Text(_)) => e.unify(a[0], a[1]),
        _ => e.text(a[0], Accept::Text).and_then(|text| agree(e, a[1], &text, TextAs::String)),
    }),
    test("atom_number", 2, atom_number),
    test("number_string", 2, number_string),
    test("char_code", 2, char_code),
    test("atom_length", 2, length),
    test("string_length", 2, length),
    test("$codes", 2, |e, a| e.text(a[0], Accept::Text).and_then(|text| e.unify_text(a[1], &text, TextAs::Codes))),
    test("upcase_atom", 2, |e, a| recase(e, a, upper, TextAs::Atom)),
    test("downcase_atom", 2, |e, a| recase(e, a, lower, TextAs::Atom)),
    test("string_upper", 2, |e, a| recase(e, a, upper, TextAs::String)),
    test("string_lower", 2, |e, a| recase(e, a, lower, TextAs::String)),
    test("$glue", 4, glue),
    test("$join", 4, join),
    test("$measure", 7, measure),
    test("$substring", 5, substring),
    test("$split", 3, split),
    test("split_string", 4, split_string),
    test("term_to_atom", 2, |e, a| convert_term(e, a, TextAs::Atom)),
    test("term_string", 2, |e, a| convert_term(e, a, TextAs::String)),
    test("atom_to_term", 3, atom_to_term),
];

#[derive(Clone, Copy, PartialEq)]
enum Spelled {
    Atom,
    Number,
    Either,
}

fn spell(engine: &mut Engine, args: &[Cell], spelled: Spelled, kind: TextAs) -> Step<bool> {
    let (whole, list) = (args[0], args[1]);
    if !whole.is_variable() {
        let is_fit = spelled != Spelled::Number || engine.number(whole).is_some();
        let Some(text) = engine.text_if_any(whole, Accept::Atomic)?.filter(|_| is_fit) else {
            return Err(engine.type_error(["atom", "number", "atomic"][spelled as usize], whole));
        };
        let (mark, is_ground) = (engine.store.mark(), engine.store.is_ground(list)?);
        // Different text may still be the same number, as `01` is 1.
        match engine.unify_text(list, &text, kind)? {
            false if is_ground => engine.store.undo(mark),
            unifies => return Ok(unifies),
        }
    }
    let text = engine.text(list, Accept::List)?;
    let number = match spelled {
        Spelled::Atom => None,
        Spelled::Number => number(engine, text.trim_start())?,
        Spelled::Either => number(engine, &text)?,
    };
    match number {
        Some(number) => engine.unify(whole, number),
        None if spelled == Spelled::Number => Err(engine.error("syntax_error", &["illegal_number"], &[])),
        None => engine.unify_text(whole, &text, TextAs::Atom),
    }
}

fn number(engine: &mut Engine, text: &str) -> Step<Option<Cell>> {
    let is_integer = |part: &str| parse_number(part).is_some() && !part.contains('.');
    match parse_number(text) {
        None if text.split_once('r').is_some_and(|(above, below)| is_integer(above) && is_integer(below)) => {
            Err(engine.not_supported("rational numbers"))
        }
        None if text.contains(is_other_digit) => Err(engine.not_supported(OTHER_DIGITS)),
        number => Ok(number.map(|number| engine.store.constant(&number))),
    }
}

/// Unifies `result` with `text`. A result that is already text only has to be spelled the same.
fn agree(engine: &mut Engine, result: Cell, text: &str, kind: TextAs) -> Step<bool> {
    match engine.text_if_any(result, Accept::Anything)? {
        Some(given) => Ok(given == text),
        None => engine.unify_text(result, text, kind),
    }
}

fn agree_atomic(engine: &mut Engine, result: Cell, text: &str, kind: TextAs) -> Step<bool> {
    if result.is_variable() {
        engine.unify_text(result, text, kind)
    } else {
        Ok(atomic(engine, result, kind.name())? == text)
    }
}

fn atomic(engine: &mut Engine, cell: Cell, expected: &str) -> Step<String> {
    engine.text_if_any(cell, Accept::Atomic)?.ok_or_else(|| engine.type_error(expected, cell))
}

fn spell_string(engine: &mut Engine, args: &[Cell], kind: TextAs) -> Step<bool> {
    if args[0].is_variable() {
        return engine.text(args[1], Accept::List).and_then(|text| engine.unify_text(args[0], &text, TextAs::String));
    }
    engine.text(args[0], Accept::Anything).and_then(|text| agree(engine, args[1], &text, kind))
}

fn atom_string(engine: &mut Engine, atom: Cell, string: Cell) -> Step<bool> {
    if let Some(text) = engine.text_if_any(atom, Accept::Anything)? {
        return agree(engine, string, &text, TextAs::String);
    }
    match engine.text_if_any(string, Accept::Anything)? {
        Some(text) => engine.unify_text(atom, &text, TextAs::Atom),
        None if string.is_variable() => Err(engine.type_error("atom", atom)),
        None => Err(engine.type_error("string", string)),
    }
}

fn atom_number(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let is_number = engine.number(args[0]).is_some();
    match engine.text_if_any(args[0], Accept::Atomic)?.filter(|_| !is_number) {
        Some(text) => number(engine, &text)?.map_or(Ok(false), |number| engine.unify(args[1], number)),
        None if args[1].is_variable() => Err(engine.type_error("atom", args[0])),
        None => number_text(engine, args[1]).and_then(|text| engine.unify_text(args[0], &text, TextAs::Atom)),
    }
}

fn number_string(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let own = if args[0].is_variable() { None } else { Some(number_text(engine, args[0])?) };
    match own {
        Some(text) if !engine.store.is_ground(args[1])? => engine.unify_text(args[1], &text, TextAs::String),
        _ => {
            let text = engine.text(args[1], Accept::List)?;
            number(engine, &text)?.map_or(Ok(false), |number| engine.unify(args[0], number))
        }
    }
}

fn number_text(engine: &mut Engine, cell: Cell) -> Step<String> {
    if engine.number(cell).is_some() {
        engine.written(cell, Quoting::Bare)
    } else {
        Err(engine.type_error("number", cell))
    }
}

fn char_code(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (char, code) = (args[0], args[1]);
    if !char.is_variable() {
        let c = engine.as_char(char).ok_or_else(|| engine.type_error("character", char))?;
        if code.is_variable() {
            return engine.unify(code, Cell::number(c as usize));
        }
    }
    engine.integer(code)?;
    let c = Engine::as_code(code).ok_or_else(|| engine.type_error("character_code", code))?;
    engine.unify_text(char, &c.to_string(), TextAs::Atom)
}

fn convert_term(engine: &mut Engine, args: &[Cell], kind: TextAs) -> Step<bool> {
    if args[1].is_variable() {
        return engine
            .written_plainly(args[0], Quoting::Quoted)
            .and_then(|text| engine.unify_text(args[1], &text, kind));
    }
    let term = read(engine, args[1]).and_then(|term| engine.store.import_live(&term))?;
    engine.unify(args[0], term)
}

fn atom_to_term(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let term = read(engine, args[0])?;
    let named = term.vars().into_iter().filter(|var| !var.name().contains('#'));
    let bindings = named.map(|var| Term::compound("=", [Term::atom(var.name()), Term::Var(var)])).collect();
    let found = engine.store.import_live(&Term::compound("-", [term, Term::list(bindings, Term::nil())]))?;
    let given = engine.term("-", &args[1..]);
    engine.unify(given, found)
}

fn read(engine: &mut Engine, text: Cell) -> Step<Term> {
    let text = engine.text(text, Accept::Anything)?;
    parsed(engine, &text)
}

pub fn parsed(engine: &mut Engine, text: &str) -> Step<Term> {
    engine.store.spend(32 * text.len())?;
    match engine.dialect.read_first_term(text) {
        Ok(Ok(term)) => Ok(term),
        Ok(Err(message)) => Err(engine.error("syntax_error", &[&message], &[])),
        Err(what) => Err(engine.not_supported(what)),
    }
}

fn length(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let text = engine.text(args[0], Accept::Anything)?;
    if !args[1].is_variable() {
        engine.integer(args[1])?;
    }
    engine.unify(args[1], Cell::number(text.chars().count()))
}

/// A letter such as `ß`, which has no single capital, stays as it is.
pub fn upper(c: char) -> char {
    c.to_uppercase().to_string().parse().unwrap_or(c)
}

pub fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn recase(engine: &mut Engine, args: &[Cell], change: fn(char) -> char, kind: TextAs) -> Step<bool> {
    let text: String = engine.text(args[0], Accept::Atomic)?.chars().map(change).collect();
    agree_atomic(engine, args[1], &text, kind)
}

fn named_kind(engine: &mut Engine, name: Cell) -> Step<TextAs> {
    Ok(if &*engine.atom(name)? == "atom" { TextAs::Atom } else { TextAs::String })
}

/// `'$glue'(Kind, Front, Back, Whole)` checks the types, and concatenates if both parts are bound.
fn glue(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let kind = named_kind(engine, args[0])?;
    let mut known = |cell: Cell| (!cell.is_variable()).then(|| engine.text(cell, Accept::Atomic)).transpose();
    match (known(args[1])?, known(args[2])?, known(args[3])?) {
        (Some(front), Some(back), Some(whole)) => Ok(front + &back == whole),
        (Some(front), Some(back), None) => engine.unify_text(args[3], &(front + &back), kind),
        _ => Ok(true),
    }
}

/// `'$join'(Kind, Parts, Separator, Whole)` concatenates a list.
fn join(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (kind, mut whole) = (named_kind(engine, args[0])?, String::new());
    let separator = if args[2].tag() == Tag::Atom && args[2] != names::NIL {
        engine.atom(args[2])?.to_string()
    } else {
        atomic(engine, args[2], "text")?
    };
    let (parts, tail) = engine.store.items(args[1])?;
    for (at, part) in parts.into_iter().enumerate() {
        engine.store.spend(separator.len())?;
        whole += if at == 0 { "" } else { &separator };
        whole += &atomic(engine, part, "text")?;
    }
    if tail == names::NIL { engine.unify_text(args[3], &whole, kind) } else { Err(engine.type_error("list", tail)) }
}

/// `'$measure'(Kind, Whole, Before, Length, After, Part, Total)` checks types and finds lengths for `sub_atom/5`.
fn measure(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let expected = named_kind(engine, args[0])?.name();
    let total = atomic(engine, args[1], expected)?.chars().count();
    for count in args[2..5].iter().filter(|count| !count.is_variable()) {
        engine.natural(*count)?;
    }
    let length =
        if args[5].is_variable() { args[3] } else { Cell::number(atomic(engine, args[5], expected)?.chars().count()) };
    Ok(engine.unify(args[3], length)? && engine.unify(args[6], Cell::number(total))?)
}

/// `'$substring'(Kind, Whole, Before, Length, Part)` takes one substring.
fn substring(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (kind, whole) = (named_kind(engine, args[0])?, engine.text(args[1], Accept::Atomic)?);
    let part: String = whole.chars().skip(engine.natural(args[2])?).take(engine.natural(args[3])?).collect();
    agree_atomic(engine, args[4], &part, kind)
}

/// `'$split'(Whole, Separator, Parts)` splits text into atoms.
fn split(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let separator = atomic(engine, args[1], "text")?;
    if separator.is_empty() {
        return Err(engine.domain_error("non_empty_atom", args[1]));
    }
    let whole = engine.text(args[0], Accept::Atomic)?;
    let parts = whole.split(&separator).map(|part| engine.make_text(part, TextAs::Atom)).collect::<Step<Vec<_>>>()?;
    engine.unify_list(args[2], &parts)
}

fn split_string(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let mut text = |at: usize| engine.text(args[at], Accept::Text);
    let (whole, separators, padding) = (text(0)?, text(1)?, text(2)?);
    engine.store.spend(whole.len() * (separators.len() + padding.len()) / 8)?;
    let (is_separator, is_padding) = (|c| separators.contains(c), |c| padding.contains(c));
    let (mut rest, mut parts) = (Some(whole.trim_matches(is_padding)), Vec::new());
    while let Some(text) = rest {
        // A run of separators that are all padding too counts as one.
        let (part, after) = match text.find(is_separator) {
            Some(at) if text[at..].starts_with(is_padding) => {
                (&text[..at], Some(text[at..].trim_start_matches(is_padding)))
            }
            Some(_) => text.split_once(is_separator).map_or((text, None), |(part, after)| (part, Some(after))),
            None => (text, None),
        };
        parts.push(engine.make_text(part.trim_matches(is_padding), TextAs::String)?);
        rest = after;
    }
    engine.unify_list(args[3], &parts)
}
