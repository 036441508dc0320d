//! Reads the arguments of a built-in as Rust values, and makes terms of its results.

use crate::engine::Engine;
use crate::engine::store::{Boxed, Cell, Step, Tag, names};
use crate::logic::{Name, Term};
use crate::syntax::Quoting;

#[derive(Clone, Copy)]
pub enum TextAs {
    Atom,
    String,
    Codes,
    Chars,
}

impl TextAs {
    pub fn name(self) -> &'static str {
        ["atom", "string", "codes", "chars"][self as usize]
    }
}

/// Each built-in accepts some terms as text. All of them accept strings.
#[derive(Clone, Copy, PartialEq)]
pub enum Accept {
    Atomic,
    List,
    Text,
    Anything,
}

impl Accept {
    fn name(self) -> &'static str {
        ["atomic", "list", "text", "text"][self as usize]
    }
}

type Mismatch = (&'static str, Cell);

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
        let count = u64::try_from(self.integer(cell)?).map_err(|_| self.domain_error("not_less_than_zero", cell))?;
        Ok(usize::try_from(count).unwrap_or(usize::MAX))
    }

    pub(super) fn atom(&mut self, cell: Cell) -> Step<Name> {
        if cell.tag() == Tag::Atom {
            Ok(self.store.bank.name(cell).clone())
        } else {
            Err(self.type_error("atom", cell))
        }
    }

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

    pub(super) fn text(&mut self, cell: Cell, accept: Accept) -> Step<String> {
        self.try_text(cell, accept)?.map_err(|(expected, culprit)| self.type_error(expected, culprit))
    }

    pub(super) fn text_if_any(&mut self, cell: Cell, accept: Accept) -> Step<Option<String>> {
        self.try_text(cell, accept).map(Result::ok)
    }

    fn try_text(&mut self, cell: Cell, accept: Accept) -> Step<Result<String, Mismatch>> {
        let is_list = cell == names::NIL || self.store.functor(cell) == names::CONS;
        let is_fit = match (cell.tag(), self.store.bank.unbox(cell)) {
            _ if is_list && accept != Accept::Atomic => return self.list_text(cell, accept),
            _ if is_list => false,
            (_, Some(Boxed::Text(_))) => true,
            (Tag::Atom, _) => accept != Accept::List,
            (Tag::Int | Tag::Boxed, _) => matches!(accept, Accept::Atomic | Accept::Anything),
            _ => false,
        };
        if is_fit {
            return self.written(cell, Quoting::Bare).map(Ok);
        }
        Ok(Err((if cell == names::NIL { "atom" } else { accept.name() }, cell)))
    }

    /// Reads a list as text. Its first item decides between characters and codes.
    fn list_text(&mut self, list: Cell, accept: Accept) -> Step<Result<String, Mismatch>> {
        let (items, tail) = self.store.items(list)?;
        let are_chars = items.first().is_some_and(|first| self.as_char(*first).is_some());
        let text = items.into_iter().map(|item| match are_chars {
            true => self.as_char(item).ok_or(("character", item)),
            false => Engine::as_code(item).ok_or(("character_code", item)),
        });
        Ok(text.collect::<Result<String, _>>().and_then(|text| match tail {
            names::NIL => Ok(text),
            _ => Err((accept.name(), if tail.is_variable() { tail } else { list })),
        }))
    }

    pub(super) fn as_char(&self, cell: Cell) -> Option<char> {
        (cell.tag() == Tag::Atom).then(|| self.store.bank.name(cell).parse().ok())?
    }

    pub(super) fn as_code(cell: Cell) -> Option<char> {
        char::from_u32(cell.as_int()?.try_into().ok()?)
    }

    /// Writes a term for a predicate that does not show `'$VAR'(1)` as `B`.
    pub(super) fn written_plainly(&mut self, cell: Cell, quoting: Quoting) -> Step<String> {
        let term = self.exported(cell)?;
        if term.subterms().any(|part| part.name() == Some("$VAR")) {
            return Err(self.not_supported("a way to write `'$VAR'` as it is"));
        }
        self.write(&term, quoting)
    }

    pub(super) fn written(&mut self, cell: Cell, quoting: Quoting) -> Step<String> {
        self.exported(cell).and_then(|term| self.write(&term, quoting))
    }

    pub(super) fn exported(&mut self, cell: Cell) -> Step<Term> {
        // Freezing cuts a cyclic term off where it repeats.
        let may_be_cyclic = !self.store.occurs_check && self.store.deref(cell).tag() == Tag::Struct;
        let cell = if may_be_cyclic { self.store.freeze(cell)? } else { cell };
        self.store.export_briefly(cell)
    }

    fn write(&mut self, term: &Term, quoting: Quoting) -> Step<String> {
        let text = self.dialect.write(term, quoting);
        self.store.spend(8 + text.len())?;
        Ok(text)
    }

    pub(super) fn make_text(&mut self, text: &str, kind: TextAs) -> Step<Cell> {
        self.store.spend(8 + text.len())?;
        if matches!(kind, TextAs::Atom) && text == Term::NIL {
            return Err(self.not_supported("an atom `'[]'` that differs from `[]`"));
        }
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
