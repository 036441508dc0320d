//! Implements input, which reads a text that comes with the query.

use super::arguments::TextAs;
use super::builtin::{Primitive, action};
use super::text::parsed;
use crate::engine::Engine;
use crate::engine::store::{Cell, Step};
use crate::logic::Term;

pub const ALL: &[Primitive] = &[
    action("read", 1, read),
    action("$peek", 1, |e, a| {
        let code = e.env.input.rest().chars().next().map_or(-1, |c| i64::from(u32::from(c)));
        let code = e.store.import_live(&Term::int(code))?;
        e.unify(a[0], code)
    }),
    action("$advance", 0, |e, _| {
        let length = e.env.input.rest().chars().next().map_or(0, char::len_utf8);
        e.env.input.take(length);
        Ok(true)
    }),
    action("$line", 1, line),
];

/// Reads up to and including the next full stop, even if the sentence has a syntax error.
fn read(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let end = engine.dialect.end_of_sentence(engine.env.input.rest());
    let sentence = engine.env.input.take(end.unwrap_or(engine.env.input.rest().len()));
    let term = parsed(engine, &sentence)?;
    if end.is_none() && !term.is_atom("end_of_file") {
        return Err(engine.error("syntax_error", &["end_of_file"], &[]));
    }
    let term = engine.store.import_live(&term)?;
    engine.unify(args[0], term)
}

fn line(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let length = engine.env.input.rest().split_inclusive('\n').next().map_or(0, str::len);
    let line = engine.env.input.take(length);
    let line = line.strip_suffix('\n').map_or(&*line, |line| line.strip_suffix('\r').unwrap_or(line));
    engine.unify_text(args[0], line, TextAs::String)
}
