//! Finds the few rules whose heads may match a goal.
//!
//! A goal has up to eight *columns*: its arguments or, in Logic notation, the items of its list,
//! so that the name of a relation is a column like any other and may be a variable.

use std::cell::OnceCell;
use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::Address;
use super::pattern::TermPattern;
use super::{Rule, RuleId};
use crate::engine::store::{Cell, Store, names};

pub const WIDTH: usize = 8;

/// Each column is dereferenced. A missing one is [`Cell::UNSET`], which counts as a variable.
pub type GoalColumns = [Cell; WIDTH];

/// A search keeps the list of rules that it began with, whatever is asserted meanwhile.
pub type RuleList = Rc<VecDeque<RuleEntry>>;

#[derive(Clone, Copy)]
pub struct RuleEntry {
    pub key: Key,
    pub pattern: TermPattern,
    pub entry: Address,
    pub id: RuleId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum GoalLayout {
    #[default]
    Arguments,
    /// In Logic notation the whole goal, a list, is the one argument.
    ListItems,
}

impl GoalLayout {
    pub fn spread(self, store: &Store, goal: Cell, args: &mut Vec<Cell>) {
        args.clear();
        match self {
            GoalLayout::Arguments => args.extend(store.args(goal)),
            GoalLayout::ListItems => args.push(goal),
        }
    }

    pub fn name_columns(self) -> usize {
        usize::from(self == GoalLayout::ListItems)
    }

    pub fn columns(self, store: &mut Store, args: &[Cell]) -> GoalColumns {
        self.first_columns(store, args, WIDTH)
    }

    /// Returns the columns of a call. Those after the first `count` may be left unset.
    #[inline(always)]
    pub fn first_columns(self, store: &mut Store, args: &[Cell], count: usize) -> GoalColumns {
        let mut columns = [Cell::UNSET; WIDTH];
        if self == GoalLayout::Arguments {
            columns.iter_mut().zip(args).for_each(|(column, arg)| *column = store.deref(*arg));
            return columns;
        }
        let mut rest = store.deref(args[0]);
        for column in &mut columns[..count] {
            let Some([first, tail]) = store.parts(rest, names::CONS) else { break };
            (*column, rest) = (store.deref(first), store.deref(tail));
        }
        columns
    }

    pub fn columns_of(self, store: &mut Store, goal: Cell) -> GoalColumns {
        let mut args = [goal; WIDTH];
        let arity = if self == GoalLayout::Arguments { store.args(goal).len().min(WIDTH) } else { 1 };
        if self == GoalLayout::Arguments {
            args[..arity].copy_from_slice(&store.args(goal)[..arity]);
        }
        self.columns(store, &args[..arity])
    }
}

/// A key digests the outermost symbol of each column. If two keys clash, their terms cannot unify.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Key {
    digests: u64,
    /// The byte of each column that is not a variable is all ones.
    known: u64,
}

impl Key {
    #[inline(always)]
    pub fn of(store: &mut Store, columns: &[Cell], mut wanted: u8) -> Key {
        let mut key = Key::default();
        while wanted != 0 {
            let at = wanted.trailing_zeros();
            wanted &= wanted - 1;
            let column = store.deref(columns[at as usize]);
            if !column.is_variable() {
                let digest = store.functor(column).bits().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56;
                key.digests |= digest << (8 * at);
                key.known |= 0xFF << (8 * at);
            }
        }
        key
    }

    #[inline(always)]
    pub fn admits(self, other: Key) -> bool {
        (self.digests ^ other.digests) & self.known & other.known == 0
    }

    #[inline(always)]
    pub fn next_in<'r>(self, rules: &'r RuleList, start: usize, store: &mut Store) -> Option<(usize, &'r RuleEntry)> {
        let mut at = start;
        while let Some(listed) = rules.get(at) {
            if self.admits(listed.key) {
                return Some((at, listed));
            }
            store.meter.spent += 1;
            at += 1;
        }
        None
    }

    fn known_columns(self) -> u8 {
        (0..WIDTH).fold(0, |bits, at| bits | ((self.known >> (8 * at) & 1) as u8) << at)
    }
}

#[derive(Clone, Default)]
pub struct Index {
    pub all: RuleList,
    /// A column's bit is set if some head has something other than a variable there.
    pub selective: u8,
    pub switch: Option<Switch>,
    /// This is set if the rules are few and have equal keys, so that comparing keys is useless.
    pub is_uniform: bool,
    /// A column's table is built when a goal first needs it.
    tables: [OnceCell<Box<ColumnTable>>; WIDTH],
}

/// A switch is an argument in which each rule has a different functor, so that it picks the rule at once.
#[derive(Clone)]
pub struct Switch {
    pub argument: usize,
    pub cases: Box<[(Cell, RuleEntry)]>,
}

#[derive(Clone, Default)]
struct ColumnTable {
    closed: FxHashMap<Cell, RuleList>,
    /// These rules have a variable somewhere in the column.
    open: RuleList,
}

impl ColumnTable {
    fn list_for(&mut self, value: Cell) -> &mut RuleList {
        if value.is_closed() { self.closed.entry(value).or_default() } else { &mut self.open }
    }
}

impl Index {
    /// Up to this many rules, comparing keys is quicker than a table.
    pub const SHORT: usize = 8;

    /// Applies `change` to each list that holds, or should hold, a rule with this head.
    ///
    /// Returns how many entries were copied because a running search still holds their list.
    pub fn edit(&mut self, head: &GoalColumns, key: Key, mut change: impl FnMut(&mut VecDeque<RuleEntry>)) -> usize {
        self.selective |= key.known_columns();
        let tables =
            self.tables.iter_mut().zip(head).filter_map(|(table, value)| Some(table.get_mut()?.list_for(*value)));
        let mut copied = 0;
        for list in tables.chain([&mut self.all]) {
            copied += if Rc::strong_count(list) > 1 { list.len() } else { 0 };
            change(Rc::make_mut(list));
        }
        copied
    }

    /// Updates `switch` and `is_uniform`, which every edit makes stale.
    pub fn find_switch(&mut self, store: &Store, rules: &[Rule]) {
        self.is_uniform = self.all.len() <= Index::SHORT && self.all.iter().all(|listed| listed.key == self.all[0].key);
        let mut arguments = (0..WIDTH).filter(|at| self.all.len() <= Index::SHORT && self.selective >> at & 1 == 1);
        self.switch = arguments.find_map(|argument| {
            let case =
                |listed: &RuleEntry| (store.functor(store.arg(rules[listed.id.0 as usize].head, argument)), *listed);
            let cases: Box<[(Cell, RuleEntry)]> = self.all.iter().map(case).collect();
            let is_own =
                |at: usize| !cases[at].0.is_variable() && cases[..at].iter().all(|(other, _)| *other != cases[at].0);
            (0..cases.len()).all(is_own).then_some(Switch { argument, cases })
        });
    }

    pub fn narrow(&self, store: &mut Store, layout: GoalLayout, rules: &[Rule], goal: &GoalColumns) -> RuleList {
        let mut best = None;
        let mut fewest = self.all.len() / 2;
        for at in (0..WIDTH).filter(|at| self.selective >> at & 1 == 1) {
            let Some(value) = store.closed_form(goal[at], &[], 3).filter(|_| fewest > 1) else { continue };
            let table = self.tables[at].get_or_init(|| {
                let mut table = Box::<ColumnTable>::default();
                for listed in self.all.iter() {
                    let value = layout.columns_of(store, rules[listed.id.0 as usize].head)[at];
                    Rc::make_mut(table.list_for(value)).push_back(*listed);
                }
                table
            });
            let closed = table.closed.get(&value);
            let count = closed.map_or(0, |list| list.len()) + table.open.len();
            if count <= fewest {
                (best, fewest) = (Some((closed, &table.open)), count);
            }
        }
        match best {
            None => self.all.clone(),
            Some((None, open)) => open.clone(),
            Some((Some(closed), open)) if open.is_empty() => closed.clone(),
            Some((Some(closed), open)) => {
                store.meter.spent += 2 * fewest as u64;
                let mut merged: Vec<RuleEntry> = closed.iter().chain(open.iter()).copied().collect();
                merged.sort_by_key(|listed| rules[listed.id.0 as usize].order);
                Rc::new(merged.into())
            }
        }
    }
}
