//! Inspects terms without binding anything.

use super::{Cell, Step, Store, Tag, names};

impl Store {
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

    pub fn items(&mut self, list: Cell) -> Step<(Vec<Cell>, Cell)> {
        let (mut items, mut rest) = (Vec::new(), self.deref(list));
        while let Some([first, tail]) = self.parts(rest, names::CONS) {
            self.spend(2)?;
            items.push(self.deref(first));
            rest = self.deref(tail);
        }
        Ok((items, rest))
    }

    /// Returns how many items of a dereferenced list can be skipped, up to `most`, and what comes after them.
    pub fn skip_items(&mut self, mut list: Cell, most: usize) -> Step<(usize, Cell)> {
        let mut count = 0;
        while let Some([_, rest]) = self.parts(list, names::CONS).filter(|_| count < most) {
            self.spend(1)?;
            (count, list) = (count + 1, self.deref(rest));
        }
        Ok((count, list))
    }

    /// Matches the frozen `general` with `special`, and returns what its slots stand for.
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

    /// Checks whether the frozen term `special` is an instance of `general`.
    pub fn subsumes(&mut self, general: Cell, special: Cell) -> Step<bool> {
        Ok(self.matches(general, special, |left, right| left == right)?.is_some())
    }

    pub fn values(&mut self, goal: Cell, instance: Cell) -> Step<Vec<Cell>> {
        Ok(self.matches(goal, instance, |_, _| true)?.unwrap_or_default())
    }

    /// Checks whether these terms hold more than `max` symbols. Binding a variable never makes them hold fewer.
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
