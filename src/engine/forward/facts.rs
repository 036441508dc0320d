//! Stores the facts that are known about one relation.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::engine::answers::any_subsumes;
use crate::engine::database::index::{GoalLayout, WIDTH};
use crate::engine::store::{Cell, CellSet, Step, Store};

/// The facts are frozen, and kept in the order in which they were concluded.
///
/// A fact is *pending* in the round that concludes it, *recent* in the next, and *old* ever after.
/// A round joins only where some premise matches a recent fact, so no join is made twice.
/// No fact is an instance of an earlier one, so the rounds end if finitely many facts cover all others.
#[derive(Default)]
pub struct Facts {
    pub all: Vec<Cell>,
    pub recent: Range<usize>,
    closed: CellSet,
    open: Vec<Cell>,
    columns: [ColumnIndex; WIDTH],
}

/// An index finds facts by their value in one column. It is brought up to date only when used.
#[derive(Default)]
struct ColumnIndex {
    indexed: usize,
    closed: FxHashMap<Cell, Vec<u32>>,
    open: Vec<u32>,
}

impl Facts {
    #[inline]
    pub fn insert(&mut self, store: &mut Store, fact: Cell) -> Step<bool> {
        if any_subsumes(store, &self.open, fact)? || (fact.is_closed() && !self.closed.insert(fact)) {
            return Ok(false);
        }
        self.open.extend((!fact.is_closed()).then_some(fact));
        self.all.push(fact);
        store.hold(2 * size_of::<Cell>())?;
        Ok(true)
    }

    pub fn covers(&self, store: &mut Store, term: Cell) -> Step<bool> {
        Ok(self.closed.contains(term) || any_subsumes(store, &self.open, term)?)
    }

    pub fn are_ground(&self) -> bool {
        self.open.is_empty()
    }

    /// Starts a round: recent facts become old, and pending ones recent.
    pub fn age(&mut self) {
        self.recent = self.recent.end..self.all.len();
    }

    /// Fills `found` with those of the facts in `range` that may have these closed values in these columns.
    pub fn select(
        &mut self,
        store: &mut Store,
        layout: GoalLayout,
        range: Range<usize>,
        known: &[(usize, Cell)],
        found: &mut Vec<Cell>,
    ) -> Step {
        /// Fewer facts than this are quicker to try than to index.
        const FEW: usize = 4;
        found.clear();
        let known = if range.len() < FEW { &[] } else { known };
        for &(column, _) in known {
            let index = &mut self.columns[column];
            for at in index.indexed..range.end {
                let value = layout.columns_of(store, self.all[at])[column];
                if value.is_closed() { index.closed.entry(value).or_default() } else { &mut index.open }
                    .push(at as u32);
                index.indexed = at + 1;
                store.hold(48)?;
            }
        }
        let lists = known.iter().map(|(column, value)| {
            let index = &self.columns[*column];
            [index.closed.get(value).map_or(&[][..], Vec::as_slice), &index.open]
        });
        match lists.min_by_key(|[closed, open]| closed.len() + open.len()) {
            None => found.extend(&self.all[range]),
            Some(lists) => {
                for list in lists.into_iter().filter(|list| !list.is_empty()) {
                    let from_start = list
                        [if range.start == 0 { 0 } else { list.partition_point(|at| (*at as usize) < range.start) }..]
                        .iter()
                        .map(|at| *at as usize);
                    found.extend(from_start.take_while(|at| *at < range.end).map(|at| self.all[at]));
                }
            }
        }
        store.spend(4 + found.len())
    }
}
