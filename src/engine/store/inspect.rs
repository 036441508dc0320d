//! Questions about terms that bind nothing.

use super::budget::Step;
use super::{Cell, Store, Tag, names};

impl Store {
    /// Every occurrence of a variable or a slot in `term`, from left to right.
    pub fn occurrences(&mut self, term: Cell) -> Step<Vec<Cell>> {
        let (mut found, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let term = self.deref(term);
            if term.is_variable() {
                found.push(term);
            } else if !term.is_closed() {
                self.spend(2 * self.args(term).len())?;
                pending.extend(self.args(term).iter().rev());
            }
        }
        Ok(found)
    }

    /// The items of a list, dereferenced, and what it ends in.
    pub fn items(&mut self, list: Cell) -> Step<(Vec<Cell>, Cell)> {
        let (mut items, mut rest) = (Vec::new(), self.deref(list));
        while let Some([first, tail]) = self.parts(rest, names::CONS) {
            self.spend(2)?;
            items.push(self.deref(first));
            rest = self.deref(tail);
        }
        Ok((items, rest))
    }

    /// How many items of a dereferenced list can be skipped, up to `most`, and what comes after them.
    pub fn skip_items(&mut self, mut list: Cell, most: usize) -> Step<(usize, Cell)> {
        let mut count = 0;
        while let Some([_, rest]) = self.parts(list, names::CONS).filter(|_| count < most) {
            self.spend(1)?;
            (count, list) = (count + 1, self.deref(rest));
        }
        Ok((count, list))
    }

    /// What the slots of a frozen `general` stand for in `special`, if that is an instance of it.
    ///
    /// A slot that occurs twice is compared as a cell, which is exact only if `special` is frozen too.
    fn matches(
        &mut self,
        general: Cell,
        special: Cell,
        mut agree: impl FnMut(Cell, Cell) -> bool,
    ) -> Step<Option<Vec<Cell>>> {
        let mut values = Vec::new();
        self.pairs.clear();
        self.pairs.push((general, special));
        while let Some((general, special)) = self.pairs.pop() {
            self.spend(2)?;
            let special = self.deref(special);
            match general.tag() {
                Tag::Slot => {
                    values.resize(values.len().max(general.index() + 1), Cell::UNSET);
                    if values[general.index()] == Cell::UNSET {
                        values[general.index()] = special;
                    } else if !agree(values[general.index()], special) {
                        return Ok(None);
                    }
                }
                Tag::Open if special.is_compound() && self.functor(general) == self.functor(special) => {
                    for at in (0..self.functor(general).arity()).rev() {
                        self.pairs.push((self.arg(general, at), self.arg(special, at)));
                    }
                }
                _ if general.is_closed() && agree(general, special) => {}
                _ => return Ok(None),
            }
        }
        Ok(Some(values))
    }

    /// Whether one frozen term is an instance of another.
    pub fn subsumes(&mut self, general: Cell, special: Cell) -> Step<bool> {
        Ok(self.matches(general, special, |left, right| left == right)?.is_some())
    }

    /// What each slot of a frozen goal has become in a term that is known to be an instance of it.
    pub fn values(&mut self, goal: Cell, instance: Cell) -> Step<Vec<Cell>> {
        Ok(self.matches(goal, instance, |_, _| true)?.unwrap_or_default())
    }

    /// Whether these terms hold more than `max` symbols. Binding a variable never makes them hold fewer.
    ///
    /// A list counts as its items, or as one symbol if it is empty.
    pub fn exceed(&mut self, terms: &[Cell], max: usize) -> Step<bool> {
        let mut symbols = 0;
        self.cells.clear();
        self.cells.extend(terms);
        while let Some(term) = self.cells.pop().filter(|_| symbols <= max) {
            self.spend(2)?;
            let term = self.deref(term);
            if let Some([first, rest]) = self.parts(term, names::CONS) {
                let rest = self.deref(rest);
                self.cells.extend((rest != names::NIL && !rest.is_variable()).then_some(rest));
                self.cells.push(first);
            } else {
                symbols += 1;
                for at in 0..self.args(term).len() {
                    self.cells.push(self.arg(term, at));
                }
            }
        }
        Ok(symbols > max)
    }
}
