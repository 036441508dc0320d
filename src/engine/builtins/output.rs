//! Writing. What a program writes is captured, and capped.

use super::arguments::TextAs;
use super::format::format;
use super::{Builtin, action};
use crate::engine::Engine;
use crate::engine::budget::Step;
use crate::syntax::{Dialect, Quoting};

pub const ALL: &[Builtin] = &[
    action("nl", 0, |e, _| e.emit("\n")),
    action("write", 1, |e, a| e.written(a[0], Quoting::Bare).and_then(|text| e.emit(&text))),
    action("writeq", 1, |e, a| e.written(a[0], Quoting::Quoted).and_then(|text| e.emit(&text))),
    action("write_canonical", 1, |e, a| {
        let term = e.store.freeze(a[0]).and_then(|frozen| e.store.export_briefly(frozen))?;
        e.emit(&Dialect::write_canonical(&term))
    }),
    action("put_char", 1, |e, a| e.character(a[0]).and_then(|c| e.emit(&c.to_string()))),
    action("format", 2, |e, a| format(e, a[0], a[1]).and_then(|text| e.emit(&text))),
    action("$begin_capture", 0, |e, _| {
        e.store.hold(size_of::<String>())?;
        e.world.captures.push(String::new());
        Ok(true)
    }),
    action("$end_capture", 1, |e, a| {
        let text = e.world.captures.pop().unwrap_or_default();
        e.store.meter.held = e.store.meter.held.saturating_sub(text.len());
        e.unify_text(a[0], &text, TextAs::String)
    }),
];

impl Engine {
    fn emit(&mut self, text: &str) -> Step<bool> {
        let world = &mut self.world;
        match world.captures.last_mut() {
            Some(capture) => {
                capture.push_str(text);
                self.store.hold(text.len())?;
            }
            None => world
                .output
                .push_str(&text[..text.floor_char_boundary(world.output_limit.saturating_sub(world.output.len()))]),
        }
        self.store.spend(text.len() / 8)?;
        Ok(true)
    }
}
