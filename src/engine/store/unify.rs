//! Unifies live terms.

use rustc_hash::FxHashSet;

use super::{Cell, Step, Store, Tag};

impl Store {
    /// Unifies two terms. Bindings that were made before a failure stay until the caller undoes them.
    #[inline(always)]
    pub fn unify(&mut self, left: Cell, right: Cell) -> Step<bool> {
        let (left, right) = (self.deref(left), self.deref(right));
        match (left.tag(), right.tag()) {
            (Tag::Struct, Tag::Struct) if left != right => self.unify_records(left.index(), right.index()),
            (Tag::Struct, _) | (_, Tag::Struct) => self.unify_deeply(left, right),
            _ => Ok(self.unify_leaves(left, right)),
        }
    }

    /// Unifies two compound terms on the heap. Most are flat and clash, which shows before anything is bound.
    fn unify_records(&mut self, left: usize, right: usize) -> Step<bool> {
        let (functor, arity) = (self.heap[left], self.heap[left].arity());
        if functor != self.heap[right] {
            return Ok(false);
        }
        self.spend(arity)?;
        let pairs = self.heap[left + 1..][..arity].iter().zip(&self.heap[right + 1..][..arity]);
        // Where the clash lies cannot be predicted, so looking at every pair is quicker than stopping there.
        if pairs.fold(false, |clash, (x, y)| clash | ((x != y) & x.is_closed() & y.is_closed())) {
            return Ok(false);
        }
        for at in 1..=arity {
            let (x, y) = (self.deref(self.heap[left + at]), self.deref(self.heap[right + at]));
            let is_deep = x.tag() == Tag::Struct || y.tag() == Tag::Struct;
            if !(if is_deep { self.unify_deeply(x, y)? } else { self.unify_leaves(x, y) }) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Unifies two terms of which neither is a `Struct`, so that no occurs check is needed.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Cell, right: Cell) -> bool {
        match (left.tag(), right.tag()) {
            _ if left == right => {}
            // The younger variable points to the older, which keeps chains short.
            (Tag::Var, Tag::Var) if left.index() < right.index() => self.bind(right, left),
            (Tag::Var, _) => self.bind(left, right),
            (_, Tag::Var) => self.bind(right, left),
            _ => return false,
        }
        true
    }

    /// Unifies two dereferenced terms of which at least one is a `Struct`.
    fn unify_deeply(&mut self, mut left: Cell, mut right: Cell) -> Step<bool> {
        self.pairs.clear();
        if !self.occurs_check {
            self.met = FxHashSet::default();
        }
        loop {
            if left.tag() == Tag::Var || right.tag() == Tag::Var {
                let (var, value) = if left.tag() == Tag::Var { (left, right) } else { (right, left) };
                if self.would_loop(var, value)? {
                    return Ok(false);
                }
                self.bind(var, value);
            } else if left != right && (self.occurs_check || self.is_first_meeting(left, right)) {
                let functor = self.functor(left);
                if !left.is_compound() || !right.is_compound() || functor != self.functor(right) {
                    return Ok(false);
                }
                self.spend(functor.arity() + 1)?;
                for at in 0..functor.arity() {
                    let (left, right) = (self.arg(left, at), self.arg(right, at));
                    let (left, right) = (self.deref(left), self.deref(right));
                    if left.tag() == Tag::Struct || right.tag() == Tag::Struct {
                        self.pairs.push((left, right));
                    } else if !self.unify_leaves(left, right) {
                        return Ok(false);
                    }
                }
            }
            let Some(next) = self.pairs.pop() else { return Ok(true) };
            (left, right) = (self.deref(next.0), self.deref(next.1));
        }
    }

    /// Records a pair. Without the occurs check terms can be cyclic, and a pair that repeats is taken to unify.
    #[cold]
    fn is_first_meeting(&mut self, left: Cell, right: Cell) -> bool {
        self.meter.spent += 8;
        self.met.insert((left, right))
    }

    pub fn unifiable(&mut self, left: Cell, right: Cell) -> Step<bool> {
        self.tentatively(|store| store.unify(left, right))
    }

    pub fn identical(&mut self, left: Cell, right: Cell) -> Step<bool> {
        let (left, right) = (self.deref(left), self.deref(right));
        if !left.is_compound() || !right.is_compound() {
            return Ok(left == right);
        }
        let bindings = self.trail.len();
        self.tentatively(|store| Ok(store.unify(left, right)? && store.trail.len() == bindings))
    }
}
