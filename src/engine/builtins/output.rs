//! Implements output. What a program writes is captured, up to a limit.

use indexmap::IndexMap;

use super::arguments::TextAs;
use super::arithmetic;
use super::builtin::{Primitive, action};
use super::format::format;
use crate::engine::Engine;
use crate::engine::store::{Cell, Step, Tag, weight};
use crate::logic::Term;
use crate::syntax::{Dialect, Quoting};

pub const ALL: &[Primitive] = &[
    action("nl", 0, |e, _| e.emit("\n")),
    action("write", 1, |e, a| e.written(a[0], Quoting::Bare).and_then(|text| e.emit(&text))),
    action("writeq", 1, |e, a| e.written(a[0], Quoting::Quoted).and_then(|text| e.emit(&text))),
    action("print", 1, |e, a| e.printed(a[0]).and_then(|text| e.emit(&text))),
    action("tab", 1, tab),
    action("$write_plainly", 1, |e, a| e.written_plainly(a[0], Quoting::Bare).and_then(|text| e.emit(&text))),
    action("$writeq_plainly", 1, |e, a| e.written_plainly(a[0], Quoting::Quoted).and_then(|text| e.emit(&text))),
    action("write_canonical", 1, write_canonical),
    action("put_char", 1, |e, a| e.character(a[0]).and_then(|c| e.emit(&c.to_string()))),
    action("format", 2, |e, a| e.emit_formatted(a[0], a[1])),
    action("format", 3, |e, a| {
        if a[0].tag() == Tag::Atom {
            return format_to(e, a);
        }
        let ((result, kind), (text, ending)) = (sink(e, a[0])?, format(e, "", a[1], a[2]));
        ending.and_then(|()| e.unify_text(result, &text, kind))
    }),
    action("$format_to", 3, format_to),
    action("$capturing", 0, |e, _| Ok(!e.env.captures.is_empty())),
    action("$begin_capture", 1, |e, a| {
        sink(e, a[0])?;
        e.store.hold(weight::STRING)?;
        e.env.captures.push(String::new());
        Ok(true)
    }),
    action("$end_capture", 1, |e, a| {
        let text = e.env.captures.pop().unwrap_or_default();
        e.store.meter.held = e.store.meter.held.saturating_sub(text.len());
        sink(e, a[0]).and_then(|(result, kind)| e.unify_text(result, &text, kind))
    }),
];

fn tab(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let count = arithmetic::value(engine, args[0], &mut Vec::new())?;
    let count = count.as_int().ok_or_else(|| engine.type_error("integer_expression", args[0]))?;
    let count = u64::try_from(count).unwrap_or(0);
    engine.store.spend_long(count)?;
    engine.emit(&" ".repeat(count as usize))
}

fn sink(engine: &mut Engine, sink: Cell) -> Step<(Cell, TextAs)> {
    let is_named = |kind: &TextAs| **engine.store.bank.name(engine.store.functor(sink)) == *kind.name();
    let kind = [TextAs::Atom, TextAs::String, TextAs::Codes, TextAs::Chars].into_iter();
    match (kind.filter(|_| sink.is_compound()).find(is_named), engine.store.args(sink)) {
        (Some(kind), &[result]) => Ok((result, kind)),
        (None, _) if sink.tag() != Tag::Atom => Err(engine.type_error("output", sink)),
        _ => Err(engine.not_supported("this way to redirect output")),
    }
}

/// Names repeated variables `A`, `B` and so on, and the others `_`.
fn write_canonical(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let (term, mut uses) = (engine.exported(args[0])?, IndexMap::<_, usize>::new());
    for part in term.subterms() {
        if let Term::Var(var) = part {
            *uses.entry(var).or_default() += 1;
        }
    }
    uses.retain(|_, count| *count > 1);
    let letter = |at: usize| engine.dialect.write(&Term::compound("$VAR", [Term::int(at as i64)]), Quoting::Bare);
    let lettered = term.map_vars(|var| Term::var(&uses.get_index_of(var).map_or("_".to_owned(), letter)));
    engine.emit(&Dialect::write_canonical(&lettered))
}

/// `'$format_to'(Stream, Template, Arguments)` is `format/3` for a stream's alias.
fn format_to(engine: &mut Engine, args: &[Cell]) -> Step<bool> {
    let stream = args[0];
    if stream.tag() != Tag::Atom {
        return Err(if stream.is_variable() {
            engine.instantiation_error()
        } else {
            engine.domain_error("stream_or_alias", stream)
        });
    }
    match &*engine.atom(stream)? {
        "current_output" => engine.emit_formatted(args[1], args[2]),
        "user_output" | "user" => {
            let captures = std::mem::take(&mut engine.env.captures);
            let ending = engine.emit_formatted(args[1], args[2]);
            engine.env.captures = captures;
            ending
        }
        "user_error" => format(engine, "", args[1], args[2]).1.map(|()| true),
        "user_input" | "current_input" => Err(engine.error("permission_error", &["output", "stream"], &[stream])),
        _ => Err(engine.error("existence_error", &["stream"], &[stream])),
    }
}

impl Engine {
    pub(super) fn printed(&mut self, term: Cell) -> Step<String> {
        if self.has_own("portray", 1) {
            Err(self.not_supported("the hook `portray/1`"))
        } else {
            self.written(term, Quoting::Quoted)
        }
    }

    fn emit_formatted(&mut self, template: Cell, args: Cell) -> Step<bool> {
        /// Column stops count from the start of the line, unless that is further back than this.
        const LONGEST_LINE: usize = 200;
        let written = self.env.captures.last().unwrap_or(&self.env.output);
        let recent = &written[written.floor_char_boundary(written.len().saturating_sub(LONGEST_LINE))..];
        let line = recent.rsplit('\n').next().unwrap_or_default().to_owned();
        let (text, ending) = format(self, &line, template, args);
        self.emit(&text).and(ending).map(|()| true)
    }

    fn emit(&mut self, text: &str) -> Step<bool> {
        let env = &mut self.env;
        match env.captures.last_mut() {
            Some(capture) => {
                capture.push_str(text);
                self.store.hold(text.len())?;
            }
            None => env
                .output
                .push_str(&text[..text.floor_char_boundary(env.output_limit.saturating_sub(env.output.len()))]),
        }
        self.store.spend(text.len() / 8)?;
        Ok(true)
    }
}
