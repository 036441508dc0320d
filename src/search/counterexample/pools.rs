//! Infers which values a relation is meant for, and draws more of them.
//!
//! An assignment's prose cannot be read here, so its tests stand in for it. If all their values for an argument have
//! some property, such as being positive or sorted, the assignment is taken to promise it.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::shape::{Shapes, ValueShape, float, from_float, value_of};
use crate::course::{RandomSource, magnitude, replacing};
use crate::logic::{Const, Term};

/// A place is an argument of a relation, or the list items or a field inside that argument.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ValuePlace {
    argument: (String, usize, usize),
    field: Option<(String, usize)>,
    lists_around: usize,
}

/// A pool holds the values that the tests use in one place, and what they have in common.
#[derive(Default)]
struct Pool {
    seen: IndexSet<Term>,
    has_symbols: bool,
    has_floats: bool,
    numbers: Option<[f64; 2]>,
    lengths: Option<[usize; 2]>,
    has_unsorted: bool,
    has_repeats: bool,
}

pub struct Pools<'a> {
    shapes: &'a Shapes,
    pools: HashMap<ValuePlace, Pool>,
}

/// A drawer draws the values of one query. It remembers their leaves, so that values often repeat.
pub struct ValueDrawer<'d> {
    pub random: &'d mut RandomSource,
    /// These numbers are worth trying wherever they fit.
    pub favourites: &'d [Term],
    pub leaves: Vec<Term>,
}

/// Values are drawn afresh until a query has this many leaves, and records down to this depth.
const LEAVES: usize = 40;
const DEPTH: usize = 24;

impl ValuePlace {
    pub fn of_arguments(shapes: &Shapes, goal: &Term) -> Vec<(ValuePlace, Term)> {
        let (name, args) = (shapes.notation.relation_of(goal).unwrap_or_default(), shapes.notation.arguments_of(goal));
        let place = |at| ValuePlace { argument: (name.to_string(), args.len(), at), field: None, lists_around: 0 };
        args.iter().enumerate().map(|(at, arg)| (place(at), (*arg).clone())).collect()
    }

    fn inside(&self, shape: &ValueShape, at: usize) -> ValuePlace {
        match shape {
            ValueShape::Record(name, _) => {
                ValuePlace { field: Some((name.to_string(), at)), lists_around: 0, ..self.clone() }
            }
            _ => ValuePlace { lists_around: self.lists_around + 1, ..self.clone() },
        }
    }
}

fn order(one: &Term, other: &Term) -> std::cmp::Ordering {
    match (value_of(one), value_of(other)) {
        (Some(one), Some(other)) => one.total_cmp(&other),
        (x, y) => (x.is_none(), one.to_string()).cmp(&(y.is_none(), other.to_string())),
    }
}

fn is_sorted(items: &[&Term]) -> bool {
    items.is_sorted_by(|one, next| order(one, next).is_le())
}

fn is_distinct(items: &[&Term]) -> bool {
    IndexSet::<&&Term>::from_iter(items).len() == items.len()
}

impl Pool {
    fn note(&mut self, value: &Term, shape: &ValueShape) {
        match (shape, value_of(value)) {
            (ValueShape::List(items), _) => {
                let [shortest, longest] = self.lengths.unwrap_or([usize::MAX, 0]);
                self.lengths = Some([shortest.min(items.len()), longest.max(items.len())]);
                self.has_unsorted |= !is_sorted(items);
                self.has_repeats |= !is_distinct(items);
            }
            (ValueShape::Number, Some(number)) => {
                let [low, high] = self.numbers.unwrap_or([number; 2]);
                self.numbers = Some([low.min(number), high.max(number)]);
                self.has_floats |= float(value).is_some();
            }
            (ValueShape::Symbol, _) => self.has_symbols = true,
            _ => {}
        }
    }

    /// A negative number is admitted only if the tests have one, and zero only if they have zero or less.
    fn admits_number(&self, number: &Term) -> bool {
        let is_in_range = |[low, _]: [f64; 2]| low < 0.0 || value_of(number) >= Some(low.min(1.0));
        self.numbers.is_some_and(is_in_range) && (self.has_floats || float(number).is_none())
    }
}

impl<'a> Pools<'a> {
    pub fn new(shapes: &'a Shapes, goals: impl Iterator<Item = Term>) -> Pools<'a> {
        let mut pools: HashMap<ValuePlace, Pool> = HashMap::new();
        let arguments = goals.flat_map(|goal| ValuePlace::of_arguments(shapes, &goal));
        let mut pending: Vec<(ValuePlace, Term)> = arguments.filter(|(_, value)| value.is_ground()).collect();
        while let Some((place, value)) = pending.pop() {
            let (pool, shape) = (pools.entry(place.clone()).or_default(), shapes.of(&value));
            if pool.seen.insert(value.clone()) {
                pool.note(&value, &shape);
                pending.extend(
                    shapes.parts(&value).into_iter().enumerate().map(|(at, part)| (place.inside(&shape, at), part)),
                );
            }
        }
        for pool in pools.values_mut() {
            pool.seen.sort_by_cached_key(|value| (magnitude(std::slice::from_ref(value)), value.to_string()));
        }
        Pools { shapes, pools }
    }

    /// Tells whether `value` keeps what the tests promise of `place`. Any term may replace an arbitrary name.
    pub fn admits(&self, place: &ValuePlace, value: &Term) -> bool {
        let (Some(pool), shape) = (self.pools.get(place), self.shapes.of(value)) else { return false };
        let admits_parts =
            |parts: &[&Term]| parts.iter().enumerate().all(|(at, part)| self.admits(&place.inside(&shape, at), part));
        match (&shape, pool.lengths) {
            _ if pool.seen.contains(value) => true,
            (ValueShape::List(items), Some([shortest, _])) => {
                items.len() >= shortest.min(1)
                    && (pool.has_unsorted || is_sorted(items))
                    && (pool.has_repeats || is_distinct(items))
                    && admits_parts(items)
            }
            _ if pool.has_symbols && pool.seen.iter().any(|seen| self.shapes.is_arbitrary_name(seen)) => true,
            (ValueShape::Record(_, fields), _) => admits_parts(fields),
            (ValueShape::Number, _) => pool.admits_number(value),
            _ => false,
        }
    }

    pub fn draw(&self, place: &ValuePlace, drawer: &mut ValueDrawer) -> Option<Term> {
        self.draw_within(place, drawer, DEPTH)
    }

    fn draw_within(&self, place: &ValuePlace, drawer: &mut ValueDrawer, depth: usize) -> Option<Term> {
        let pool = self.pools.get(place)?;
        let model = &pool.seen[drawer.random.below(pool.seen.len())];
        let shape = self.shapes.of(model);
        let size = match (&shape, pool.lengths) {
            (ValueShape::Number | ValueShape::Symbol, _) => return Some(drawer.leaf(pool, model, self.shapes)),
            _ if depth == 0 || drawer.leaves.len() > LEAVES => return Some(model.clone()),
            (ValueShape::Record(_, fields), _) => fields.len(),
            (_, lengths) => {
                let [shortest, longest] = lengths?;
                let most = if drawer.random.one_in(2) { longest.min(4) } else { (2 * longest + 2).min(LEAVES) };
                drawer.random.below(most + 1).max(shortest.min(1))
            }
        };
        let mut parts: Vec<Term> =
            (0..size).filter_map(|at| self.draw_within(&place.inside(&shape, at), drawer, depth - 1)).collect();
        if matches!(shape, ValueShape::List(_)) && !pool.has_repeats {
            parts = IndexSet::<Term>::from_iter(parts).into_iter().collect();
        }
        if matches!(shape, ValueShape::List(_)) && !pool.has_unsorted {
            parts.sort_by(order);
        }
        Some(self.shapes.with_parts(model, parts))
    }

    pub fn simpler(&self, place: &ValuePlace, value: &Term) -> Vec<Term> {
        let (shape, parts) = (self.shapes.of(value), self.shapes.parts(value));
        let mut simpler: Vec<Term> =
            self.pools.get(place).into_iter().flat_map(|pool| pool.seen.iter().take(3)).cloned().collect();
        if let (ValueShape::Number, Term::Const(Const::Int(number))) = (&shape, value) {
            simpler.extend([0, 1, number / 2, number - number.signum()].map(Term::int));
        }
        for (at, part) in parts.iter().enumerate() {
            simpler.push(match shape {
                ValueShape::List(_) => self.shapes.with_parts(value, replacing(&parts, at, [])),
                _ => part.clone(),
            });
            let inner = self.simpler(&place.inside(&shape, at), part).into_iter().take(8);
            simpler.extend(inner.map(|part| self.shapes.with_parts(value, replacing(&parts, at, [part]))));
        }
        simpler
    }
}

impl ValueDrawer<'_> {
    fn leaf(&mut self, pool: &Pool, model: &Term, shapes: &Shapes) -> Term {
        let other = match (self.random.below(8), shapes.of(model), pool.numbers) {
            (0, ..) => self.leaves.last().cloned(),
            (1 | 2, ..) => self.random.pick(&self.leaves).cloned(),
            // The tests may have too few names for a long list without repeats.
            (3..=5, ValueShape::Symbol, _) if pool.seen.len() < 8 && shapes.is_arbitrary_name(model) => {
                Some(Term::atom(format!("{model}{}", 1 + self.random.below(4))))
            }
            (3, ValueShape::Number, _) => self.random.pick(self.favourites).cloned(),
            (4..=6, ValueShape::Number, Some([low, high])) => {
                let whole = self.random.between((2.0 * low - 5.0) as i64, (2.0 * high + 5.0) as i64);
                let is_float = pool.has_floats && self.random.one_in(3);
                Some(if is_float {
                    from_float(whole as f64 + [0.25, 0.5, 0.75][self.random.below(3)])
                } else {
                    Term::int(whole)
                })
            }
            _ => None,
        };
        let fits = |other: &Term| {
            pool.seen.contains(other)
                || (shapes.is_arbitrary_name(other) && shapes.is_arbitrary_name(model))
                || (value_of(other).is_some() && pool.admits_number(other))
        };
        let leaf = other.filter(fits).unwrap_or_else(|| model.clone());
        self.leaves.push(leaf.clone());
        leaf
    }
}
