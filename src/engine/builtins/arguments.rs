//! Reads the arguments of a built-in as Rust values, and makes terms of its results.

use crate::engine::Engine;
use crate::engine::budget::Step;
use crate::engine::store::{Boxed, Cell, Tag, names};
use crate::logic::Name;
use crate::syntax::Quoting;

/// The four ways in which Prolog holds text.
#[derive(Clone, Copy)]
pub enum TextAs {
    Atom,
    String,
    Codes,
    Chars,
}

impl Engine {
    pub(super) fn unify(&mut self, left: Cell, right: Cell) -> Step<bool> {
        self.store.unify(left, right)
    }

    pub(super) fn integer(&mut self, cell: Cell) -> Step<i64> {
        match cell.as_int() {
            Some(value) => Ok(value),
            None if matches!(self.store.bank.unbox(cell), Some(Boxed::Big(_))) => {
                Err(self.error("representation_error", &["int64_t"], &[]))
            }
            None => Err(self.type_error("integer", cell)),
        }
    }

    pub(super) fn natural(&mut self, cell: Cell) -> Step<usize> {
        usize::try_from(self.integer(cell)?).map_err(|_| self.type_error("not_less_than_zero", cell))
    }

    pub(super) fn atom(&mut self, cell: Cell) -> Step<Name> {
        if cell.tag() == Tag::Atom {
            Ok(self.store.bank.name(cell).clone())
        } else {
            Err(self.type_error("atom", cell))
        }
    }

    /// The items of a proper list, dereferenced.
    pub(super) fn list(&mut self, cell: Cell) -> Step<Vec<Cell>> {
        match self.store.items(cell)? {
            (items, names::NIL) => Ok(items),
            (_, tail) => Err(self.type_error("list", if tail.is_variable() { tail } else { cell })),
        }
    }

    pub(super) fn unify_list(&mut self, cell: Cell, items: &[Cell]) -> Step<bool> {
        let list = self.store.list(items, names::NIL)?;
        self.unify(cell, list)
    }

    /// The text of an atom, a number or a string.
    pub(super) fn atomic_text(&mut self, cell: Cell) -> Step<String> {
        if cell.is_variable() || cell.is_compound() {
            return Err(self.type_error("atomic", cell));
        }
        self.written(cell, Quoting::Bare)
    }

    /// The same, or the text of a list of codes or characters.
    pub(super) fn text(&mut self, cell: Cell) -> Step<String> {
        if cell != names::NIL && !cell.is_compound() {
            return self.atomic_text(cell);
        }
        self.list(cell)?.into_iter().map(|item| self.character(item)).collect()
    }

    /// A character code, or an atom of one character.
    pub(super) fn character(&mut self, cell: Cell) -> Step<char> {
        let character = match cell.as_int() {
            Some(code) => u32::try_from(code).ok().and_then(char::from_u32),
            None if cell.tag() == Tag::Atom => self.store.bank.name(cell).parse().ok(),
            None => None,
        };
        character
            .ok_or_else(|| self.type_error(if cell.tag() == Tag::Int { "character_code" } else { "character" }, cell))
    }

    pub(super) fn written(&mut self, cell: Cell, quoting: Quoting) -> Step<String> {
        let cell = if self.store.occurs_check { cell } else { self.acyclic(cell)? };
        let term = self.store.export_briefly(cell)?;
        let text = self.dialect.write(&term, quoting);
        self.store.spend(8 + text.len())?;
        Ok(text)
    }

    /// A cyclic term, cut off where it comes round.
    fn acyclic(&mut self, cell: Cell) -> Step<Cell> {
        if self.store.deref(cell).tag() == Tag::Struct { self.store.freeze(cell) } else { Ok(cell) }
    }

    pub(super) fn make_text(&mut self, text: &str, kind: TextAs) -> Step<Cell> {
        self.store.spend(8 + text.len())?;
        let bank = &mut self.store.bank;
        let items: Vec<Cell> = match kind {
            TextAs::Atom => return Ok(bank.atom(text)),
            TextAs::String => return Ok(bank.boxed(Boxed::Text(text.into()))),
            TextAs::Codes => text.chars().map(|c| Cell::number(c as usize)).collect(),
            TextAs::Chars => text.chars().map(|c| bank.atom(c.encode_utf8(&mut [0; 4]))).collect(),
        };
        self.store.list(&items, names::NIL)
    }

    pub(super) fn unify_text(&mut self, cell: Cell, text: &str, kind: TextAs) -> Step<bool> {
        let made = self.make_text(text, kind)?;
        self.unify(cell, made)
    }
}
