//! Converting and cutting atoms, strings and numbers.

use super::arguments::TextAs;
use super::{Builtin, test};
use crate::engine::Engine;
use crate::engine::budget::Step;
use crate::engine::store::{Cell, Tag};
use crate::syntax::{Quoting, parse_number};

pub const ALL: &[Builtin] = &[
    test("atom_codes", 2, |e, a| convert(e, a, TextAs::Atom, TextAs::Codes)),
    test("atom_chars", 2, |e, a| convert(e, a, TextAs::Atom, TextAs::Chars)),
    test("atom_string", 2, |e, a| convert(e, a, TextAs::Atom, TextAs::String)),
    test("string_chars", 2, |e, a| convert(e, a, TextAs::String, TextAs::Chars)),
    test("string_codes", 2, |e, a| convert(e, a, TextAs::String, TextAs::Codes)),
    test("string_to_atom", 2, |e, a| convert(e, a, TextAs::String, TextAs::Atom)),
    test("text_to_string", 2, |e, a| e.text(a[0]).and_then(|text| e.unify_text(a[1], &text, TextAs::String))),
    test("number_codes", 2, |e, a| convert_number(e, a, TextAs::Codes)),
    test("number_chars", 2, |e, a| convert_number(e, a, TextAs::Chars)),
    test("$text_number", 2, |e, a| match parse_number(&e.text(a[0])?) {
        Some(number) => {
            let number = e.store.constant(&number);
            e.unify(a[1], number)
        }
        None => Ok(false),
    }),
    test("char_code", 2, |e, a| match a[0].tag() {
        Tag::Var => e
            .integer(a[1])
            .and_then(|_| e.character(a[1]))
            .and_then(|c| e.unify_text(a[0], &c.to_string(), TextAs::Atom)),
        Tag::Atom => e.character(a[0]).and_then(|c| e.unify(a[1], Cell::number(c as usize))),
        _ => Err(e.type_error("character", a[0])),
    }),
    test("atom_length", 2, length),
    test("string_length", 2, length),
    test("upcase_atom", 2, |e, a| recase(e, a, str::to_uppercase, TextAs::Atom)),
    test("downcase_atom", 2, |e, a| recase(e, a, str::to_lowercase, TextAs::Atom)),
    test("string_upper", 2, |e, a| recase(e, a, str::to_uppercase, TextAs::String)),
    test("string_lower", 2, |e, a| recase(e, a, str::to_lowercase, TextAs::String)),
    test("$join", 4, join),
    test("$substring", 5, substring),
    test("$split", 3, split),
    test("split_string", 4, split_string),
    test("term_to_atom", 2, |e, a| convert_term(e, a, TextAs::Atom)),
    test("term_string", 2, |e, a| convert_term(e, a, TextAs::String)),
    test("$is_of_class", 2, is_of_class),
];

fn convert(engine: &mut Engine, args: &[Cell], first: TextAs, second: TextAs) -> Step<bool> {
    if args[0].is_variable() {
        return engine.text(args[1]).and_then(|text| engine.unify_text(args[0], &text, first));
    }
    let text = if matches!(first, TextAs::Atom) && !args[0].is_compound() {
        engine.atomic_text(args[0])
    } else {
        engine.text(args[0])
    }?;
    if engine.store.is_ground(args[1])? {
        Ok(engine.text(args[1])? == text)
    } else {
        engine.unify_text(args[1], &text, second)
    }
}

fn convert_number(engine: &mut Engine, args: &[Cell], kind: TextAs) -> Step<bool> {
    if !engine.store.is_ground(args[1])? {
        return engine.atomic_text(args[0]).and_then(|text| engine.unify_text(args[1], &text, kind));
    }
    let number = parse_number(engine.text(args[1])?.trim_start())
        .ok_or_else(|| engine.error("syntax_error", &["illegal_number"], &[]))?;
    let number = engine.store.constant(&number);
    engine.unify(args[0], number)
}

fn convert_term(engine: &mut Engine, args: &[Cell], kind: TextAs) -> Step<bool> {
    if args[1].is_variable() {
        return engine.written(args[0], Quoting::Quoted).and_then(|text| engine.unify_text(args[1], &text, kind));
    }
    let text = engine.text(args[1])?;
    engine.store.spend(32 * text.len())?;
    if let Some(what) = engine.dialect.lack_in(&text) {
        return Err(engine.lacks(what));
    }
    let term = engine.dialect.read_term(&text).map_err(|error| engine.error("syntax_error", &[&error.message], &[]))?;
    let term = engine.store.import_live(&term)?;
    engine.unify(args[0], term)
}

fn length(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let text = if args[0].is_compound() { engine.text(args[0]) } else { engine.atomic_text(args[0]) }?;
    if !args[1].is_variable() {
        engine.integer(args[1])?;
    }
    engine.unify(args[1], Cell::number(text.chars().count()))
}

fn recase(engine: &mut Engine, args: &[Cell], change: fn(&str) -> String, kind: TextAs) -> Step<bool> {
    engine.text(args[0]).and_then(|text| engine.unify_text(args[1], &change(&text), kind))
}

/// The library says `atom` or `string`.
fn named_kind(engine: &mut Engine, name: Cell) -> Step<TextAs> {
    Ok(if &*engine.atom(name)? == "atom" { TextAs::Atom } else { TextAs::String })
}

/// A result that is already given only has to have the same text.
fn give_text(engine: &mut Engine, result: Cell, text: &str, kind: TextAs) -> Step<bool> {
    if result.is_variable() { engine.unify_text(result, text, kind) } else { Ok(engine.atomic_text(result)? == text) }
}

/// `'$join'(Kind, Parts, Separator, Whole)`
fn join(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (kind, mut whole) = (named_kind(engine, args[0])?, String::new());
    for (at, part) in engine.list(args[1])?.into_iter().enumerate() {
        for piece in [args[2], part].into_iter().skip(usize::from(at == 0)) {
            whole += &engine.atomic_text(piece)?;
        }
    }
    give_text(engine, args[3], &whole, kind)
}

/// `'$substring'(Kind, Whole, Before, Length, Part)`
fn substring(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (kind, whole) = (named_kind(engine, args[0])?, engine.atomic_text(args[1])?);
    let part: String = whole.chars().skip(engine.natural(args[2])?).take(engine.natural(args[3])?).collect();
    give_text(engine, args[4], &part, kind)
}

/// `'$split'(Whole, Separator, Parts)`
fn split(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (whole, separator) = (engine.atomic_text(args[0])?, engine.atomic_text(args[1])?);
    let parts = whole.split(&separator).map(|part| engine.make_text(part, TextAs::Atom)).collect::<Step<Vec<_>>>()?;
    engine.unify_list(args[2], &parts)
}

fn split_string(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (whole, separators, padding) = (engine.text(args[0])?, engine.text(args[1])?, engine.text(args[2])?);
    engine.store.spend(whole.len() * (separators.len() + padding.len()) / 8)?;
    let (mut rest, mut parts) = (Some(whole.trim_matches(|c| padding.contains(c))), Vec::new());
    while let Some(text) = rest {
        // Padding goes first, so a run of separators that are also padding counts as one.
        let text = text.trim_start_matches(|c| padding.contains(c));
        let (part, after) =
            text.split_once(|c| separators.contains(c)).map_or((text, None), |(part, after)| (part, Some(after)));
        parts.push(engine.make_text(part.trim_end_matches(|c| padding.contains(c)), TextAs::String)?);
        rest = after;
    }
    engine.unify_list(args[3], &parts)
}

/// `'$is_of_class'(Character, Class)`, for `char_type/2`.
fn is_of_class(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let c = engine.character(args[0])?;
    Ok(match &*engine.atom(args[1])? {
        "alnum" => c.is_alphanumeric(),
        "alpha" | "csym" => c.is_alphanumeric() || c == '_',
        "csymf" => c.is_alphabetic() || c == '_',
        "digit" => c.is_ascii_digit(),
        "space" => c.is_whitespace(),
        "white" => matches!(c, ' ' | '\t'),
        "upper" => c.is_uppercase(),
        "lower" => c.is_lowercase(),
        "punct" => c.is_ascii_punctuation(),
        "graph" => !c.is_whitespace() && !c.is_control(),
        "ascii" => c.is_ascii(),
        "cntrl" => c.is_control(),
        "end_of_line" => matches!(c, '\n' | '\r'),
        "period" => matches!(c, '.' | '!' | '?'),
        "quote" => matches!(c, '\'' | '"' | '`'),
        _ => return Err(engine.domain_error("char_type", args[1])),
    })
}
