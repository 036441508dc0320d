//! Implements the occurs check, which skips the terms that cannot hold the variable.

use super::{Cell, Halt, Step, Store, Tag};

/// A walk over no more compound terms than this is not worth remembering.
const SMALL: usize = 8;
/// This many of the newest cells are quicker to scan than a large term is to walk.
const YOUNG: usize = 192;

impl Store {
    /// Checks whether the occurs check rules out putting the dereferenced `part` inside `var`.
    #[inline(always)]
    pub fn would_loop(&mut self, var: Cell, part: Cell) -> Step<bool> {
        Ok(self.occurs_check && (part == var || (part.tag() == Tag::Struct && self.occurs_in(var, part)?)))
    }

    fn occurs_in(&mut self, var: Cell, term: Cell) -> Step<bool> {
        if self.is_in_no_term(var, 2 * SMALL) {
            return self.spend(1).map(|()| false);
        }
        match self.scan_small(term, |found| found == var)? {
            Some(occurs) => Ok(occurs),
            None if self.is_in_no_term(var, YOUNG) => self.spend(SMALL).map(|()| false),
            None => self.scan_large(term, |found| found == var),
        }
    }

    pub fn is_ground(&mut self, term: Cell) -> Step<bool> {
        let term = self.deref(term);
        if term.tag() != Tag::Struct {
            return Ok(term.tag() != Tag::Var);
        }
        Ok(!self.scan_small(term, |_| true)?.map_or_else(|| self.scan_large(term, |_| true), Ok)?)
    }

    /// Checks that no term holds `var`, looking at most `reach` cells either way. Only a younger cell can refer to a
    /// variable, since of two variables the younger is bound.
    #[inline(always)]
    fn is_in_no_term(&self, var: Cell, reach: usize) -> bool {
        let (older, younger) = (&self.heap[..var.index()], &self.heap[var.index() + 1..]);
        let is_functor = |cell: &Cell| cell.tag() == Tag::Atom && cell.arity() > 0;
        let is_no_argument = |distance: usize| older[older.len() - 1 - distance].arity() <= distance;
        younger.len() <= reach
            && younger.iter().all(|cell| *cell != var)
            && older.iter().rev().take(reach).position(is_functor).is_some_and(is_no_argument)
    }

    /// Checks whether a compound term has an unbound variable that is `wanted`. Returns `None` for a large term.
    #[inline(always)]
    fn scan_small(&mut self, term: Cell, wanted: impl Fn(Cell) -> bool) -> Step<Option<bool>> {
        let (mut terms, mut count, mut next, mut work) = ([term.index() as u32; SMALL], 1, 0, 0);
        while next < count {
            let term = terms[next] as usize;
            next += 1;
            if self.grounded.has(term) {
                continue;
            }
            let arity = self.heap[term].arity();
            work += arity;
            for at in term + 1..=term + arity {
                let arg = self.deref(self.heap[at]);
                match arg.tag() {
                    _ if work > 4 * SMALL => return Ok(None),
                    Tag::Var if wanted(arg) => return self.spend(work).map(|()| Some(true)),
                    Tag::Struct if count == SMALL => return Ok(None),
                    Tag::Struct => {
                        terms[count] = arg.index() as u32;
                        count += 1;
                    }
                    _ => {}
                }
            }
        }
        self.spend(work).map(|()| Some(false))
    }

    /// Works like `scan_small` on a term of any size, and caches each part that it finds ground.
    #[inline(never)]
    fn scan_large(&mut self, term: Cell, wanted: impl Fn(Cell) -> bool) -> Step<bool> {
        // A term is ground if no unbound variable was met while it was on the path.
        let mut open_up_to = 0;
        self.path.clear();
        self.path.push((term.index() as u32, 0));
        while let Some((term, done)) = self.path.last_mut() {
            let term = *term as usize;
            if *done as usize == self.heap[term].arity() {
                if self.path.len() > open_up_to {
                    self.note_ground(term);
                }
                self.path.pop();
                open_up_to = open_up_to.min(self.path.len());
                continue;
            }
            *done += 1;
            let arg = self.heap[term + *done as usize];
            let arg = self.deref(arg);
            self.spend(1)?;
            match arg.tag() {
                Tag::Var if wanted(arg) => return Ok(true),
                Tag::Var => open_up_to = self.path.len(),
                Tag::Struct if self.grounded.has(arg.index()) => {}
                // Only a cyclic term is this deep, and its walk would never end.
                Tag::Struct if self.path.len() > self.heap.len() => return Err(Halt::Steps),
                Tag::Struct => self.path.push((arg.index() as u32, 0)),
                _ => {}
            }
        }
        Ok(false)
    }

    fn note_ground(&mut self, term: usize) {
        for at in term + 1..=term + self.heap[term].arity() {
            // An argument can be a variable itself, which is bound in place.
            self.grounded.note(at);
            let mut cell = self.heap[at];
            while cell.tag() == Tag::Var {
                self.grounded.note(cell.index());
                cell = self.heap[cell.index()];
            }
        }
        self.grounded.note(term);
    }
}
