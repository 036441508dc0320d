//! Copies between live terms and frozen ones.

use rustc_hash::FxHashSet;

use super::{Cell, Step, Store, Tag, names};

/// Interning a compound term costs this many steps, beside its arguments.
const INTERNING_STEPS: usize = 8;

impl Store {
    #[inline(always)]
    pub fn thaw(&mut self, frozen: Cell) -> Step<Cell> {
        if frozen.is_closed() { Ok(frozen) } else { self.build(frozen, &mut Vec::with_capacity(16)) }
    }

    /// Returns a live copy of `template`, with `registers[n]` for slot *n*. An unset register gets a fresh variable.
    #[inline(always)]
    pub fn build(&mut self, template: Cell, registers: &mut Vec<Cell>) -> Step<Cell> {
        match template.tag() {
            Tag::Slot => Ok(register(registers, template, || self.fresh())),
            Tag::Open => self.build_compound(template, registers),
            _ => Ok(template),
        }
    }

    /// Copies the outermost cells, and then sweeps over the copy, extending it at each open argument.
    fn build_compound(&mut self, template: Cell, registers: &mut Vec<Cell>) -> Step<Cell> {
        let root = Cell::new(Tag::Struct, self.heap.len());
        let mut at = root.index() + 1;
        if self.copy_spine(template, registers)? {
            return Ok(root);
        }
        while let Some(&cell) = self.heap.get(at) {
            if cell.has(Tag::Slot) {
                self.heap[at] = register(registers, cell, || Cell::new(Tag::Var, at));
            } else if cell.has(Tag::Open) {
                self.heap[at] = Cell::new(Tag::Struct, self.heap.len());
                self.copy_spine(cell, registers)?;
            }
            at += 1;
        }
        Ok(root)
    }

    /// Copies a term's own cells and, along a list, those of its tail. Returns whether the copy is wholly live.
    #[inline(always)]
    fn copy_spine(&mut self, mut open: Cell, registers: &[Cell]) -> Step<bool> {
        let mut is_finished = true;
        let mut live = |term: Cell| {
            known(term, registers).unwrap_or_else(|| {
                is_finished = false;
                term
            })
        };
        while let [functor, first, second, ..] = self.bank.cells[open.index()..]
            && functor.arity() == 2
        {
            self.meter.spent += 2;
            if !second.has(Tag::Open) {
                self.heap.extend([functor, live(first), live(second)]);
                return self.spend(0).map(|()| is_finished);
            }
            let rest = Cell::new(Tag::Struct, self.heap.len() + 3);
            self.heap.extend([functor, live(first), rest]);
            open = second;
        }
        let cells = &self.bank.cells[open.index()..];
        let arity = cells[0].arity();
        self.heap.extend(cells[..=arity].iter().map(|cell| live(*cell)));
        self.spend(arity).map(|()| is_finished)
    }

    /// Freezes a live term. Variants freeze to the same cell.
    #[inline]
    pub fn freeze(&mut self, term: Cell) -> Step<Cell> {
        let term = self.deref(term);
        if term.is_closed() { Ok(term) } else { self.tentatively(|store| store.number_and_freeze(term, &mut 0)) }
    }

    /// Builds and freezes `template` without using the heap, if the result is closed and small.
    #[inline(always)]
    pub fn closed_form(&mut self, template: Cell, registers: &[Cell], depth: usize) -> Option<Cell> {
        let term = self.deref(if template.tag() == Tag::Slot { *registers.get(template.index())? } else { template });
        if term.is_closed() { Some(term) } else { self.closed_compound(term, registers, depth.checked_sub(1)?) }
    }

    fn closed_compound(&mut self, term: Cell, registers: &[Cell], depth: usize) -> Option<Cell> {
        self.meter.spent += INTERNING_STEPS as u64;
        if let Some([first, rest]) = self.parts(term, names::CONS) {
            let cell = [self.closed_form(first, registers, depth)?, self.closed_form(rest, registers, depth)?];
            return Some(self.bank.compound(names::CONS, &cell));
        }
        let (functor, mut args) = (self.functor(term), [Cell::UNSET; 4]);
        let args = args.get_mut(..functor.arity()).filter(|_| term.is_compound())?;
        for (at, arg) in args.iter_mut().enumerate() {
            *arg = self.closed_form(self.arg(term, at), registers, depth)?;
        }
        Some(self.bank.compound(functor, args))
    }

    /// Freezes `term`, binding each of its variables to the next slot. The caller must undo that.
    ///
    /// Where a cyclic term repeats, `...` stands in for it.
    pub fn number_and_freeze(&mut self, term: Cell, slots: &mut usize) -> Step<Cell> {
        let mut on_path = (!self.occurs_check).then(FxHashSet::default);
        self.path.clear();
        self.cells.clear();
        let mut next = term;
        loop {
            let mut term = self.deref(next);
            if term.tag() == Tag::Struct && on_path.as_mut().is_none_or(|path| path.insert(term.index())) {
                self.spend(INTERNING_STEPS + self.heap[term.index()].arity())?;
                self.path.push((term.index() as u32, self.cells.len() as u32));
                next = self.heap[term.index() + 1];
                continue;
            }
            if term.tag() == Tag::Struct {
                term = names::ELLIPSIS;
            } else if term.tag() == Tag::Var {
                self.bind(term, Cell::new(Tag::Slot, *slots));
                term = Cell::new(Tag::Slot, *slots);
                *slots += 1;
            }
            // Hand the finished term up, finishing each parent whose last argument it is.
            loop {
                let Some(&(parent, first)) = self.path.last() else { return Ok(term) };
                let (parent, first) = (parent as usize, first as usize);
                self.cells.push(term);
                let done = self.cells.len() - first;
                if done < self.heap[parent].arity() {
                    next = self.heap[parent + 1 + done];
                    break;
                }
                term = self.bank.compound(self.heap[parent], &self.cells[first..]);
                self.cells.truncate(first);
                self.path.pop();
                on_path.as_mut().map(|path| path.remove(&parent));
            }
        }
    }
}

#[inline(always)]
fn known(term: Cell, registers: &[Cell]) -> Option<Cell> {
    if term.has(Tag::Slot) {
        registers.get(term.index()).copied().filter(|value| *value != Cell::UNSET)
    } else {
        (!term.has(Tag::Open)).then_some(term)
    }
}

#[inline(always)]
fn register(registers: &mut Vec<Cell>, slot: Cell, fresh: impl FnOnce() -> Cell) -> Cell {
    match registers.get(slot.index()) {
        Some(&value) if value != Cell::UNSET => value,
        _ => {
            registers.resize(registers.len().max(slot.index() + 1), Cell::UNSET);
            registers[slot.index()] = fresh();
            registers[slot.index()]
        }
    }
}
