//! Stores terms. Every search shares this one heap, bank, unifier and meter.
//!
//! A term comes in as a `logic::Term` and becomes a one-word [`Cell`]. A *live* term is on the heap, where unification
//! binds its variables and backtracking frees it. A *frozen* term is in the bank, which keeps each once, so that
//! variants are equal cells. A *closed* term is a constant or a frozen term with no variables.
//!
//! ```text
//! live f(X, Y, X)   --freeze-->   frozen f(#0, #1, #0)   --thaw-->   live f(A, B, A)
//! ```
//!
//! Nothing here recurses on the depth of a term, and every walk is charged to the meter as it goes: a term that doubles
//! at each step is small to hold but endless to visit.

mod bank;
mod budget;
mod cell;
mod convert;
mod freeze;
mod grounded;
mod inspect;
pub mod names;
mod occurs;
mod unify;
pub mod weight;

use rustc_hash::FxHashSet;

pub use bank::{Bank, Boxed};
pub use budget::{Halt, INTERRUPT, Limits, Meter, Step};
pub use cell::{Cell, CellSet, Tag};

use self::grounded::GroundCache;

#[derive(Clone, Default)]
pub struct Store {
    pub bank: Bank,
    pub meter: Meter,
    pub occurs_check: bool,
    heap: Vec<Cell>,
    /// The trail lists the variables that have been bound, oldest first.
    trail: Vec<u32>,
    grounded: GroundCache,
    // These work lists are kept so that the hot paths do not allocate.
    pairs: Vec<(Cell, Cell)>,
    cells: Vec<Cell>,
    path: Vec<(u32, u32)>,
    met: FxHashSet<(Cell, Cell)>,
}

/// A mark is a state of the store that [`Store::undo`] can return to.
#[derive(Clone, Copy, Debug)]
pub struct StoreMark {
    heap: u32,
    trail: u32,
}

impl Store {
    pub fn new(occurs_check: bool) -> Store {
        Store { occurs_check, ..Store::default() }
    }

    pub fn bytes(&self) -> usize {
        (self.heap.len() + self.cells.len() + 2 * self.pairs.len()) * size_of::<Cell>()
            + self.trail.len() * 4
            + self.bank.bytes()
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Step {
        if self.meter.count(steps) { self.check() } else { Ok(()) }
    }

    /// Charges a count that a program has chosen, which may fit in no budget and no `usize`.
    pub fn spend_long(&mut self, steps: u64) -> Step {
        self.meter.spent += steps.min(1 << 40);
        self.spend(0)
    }

    /// Charges for filling this many bytes, which the caller then keeps.
    pub fn hold(&mut self, bytes: usize) -> Step {
        self.meter.held = self.meter.held.saturating_add(bytes);
        self.spend(bytes / size_of::<Cell>())
    }

    #[cold]
    fn check(&mut self) -> Step {
        self.meter.check(self.bytes())
    }

    #[inline(always)]
    pub fn mark(&self) -> StoreMark {
        StoreMark { heap: self.heap.len() as u32, trail: self.trail.len() as u32 }
    }

    /// Takes back every binding and live term that was made since `mark`.
    #[inline(always)]
    pub fn undo(&mut self, mark: StoreMark) {
        let mut oldest = mark.heap;
        for at in &self.trail[mark.trail as usize..] {
            self.heap[*at as usize] = Cell::new(Tag::Var, *at as usize);
            oldest = oldest.min(*at);
        }
        if self.grounded.may_rest_on(oldest) {
            self.grounded.undo(mark.heap, &self.trail[mark.trail as usize..]);
        }
        self.trail.truncate(mark.trail as usize);
        self.heap.truncate(mark.heap as usize);
    }

    /// Runs `work`, and then takes back what it bound and built.
    pub fn tentatively<T>(&mut self, work: impl FnOnce(&mut Store) -> T) -> T {
        let mark = self.mark();
        let result = work(self);
        self.undo(mark);
        result
    }

    #[inline(always)]
    pub fn fresh(&mut self) -> Cell {
        let var = Cell::new(Tag::Var, self.heap.len());
        self.heap.push(var);
        var
    }

    /// Binds an unbound variable, with no occurs check.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        self.heap[var.index()] = value;
        self.trail.push(var.index() as u32);
    }

    /// Follows bindings to an unbound variable or to something that is no variable.
    #[inline(always)]
    pub fn deref(&mut self, cell: Cell) -> Cell {
        if !cell.has(Tag::Var) {
            return cell;
        }
        let next = self.heap[cell.index()];
        if next == cell || !next.has(Tag::Var) { next } else { self.follow(next) }
    }

    /// A chain of variables can be as long as the heap, so each link is a step.
    #[inline(never)]
    fn follow(&mut self, mut var: Cell) -> Cell {
        loop {
            self.meter.spent += 1;
            let next = self.heap[var.index()];
            if next == var || !next.has(Tag::Var) {
                return next;
            }
            var = next;
        }
    }

    /// Starts a compound term on the heap. Its arguments are to be pushed next.
    #[inline(always)]
    pub fn begin(&mut self, functor: Cell) -> Cell {
        self.heap.push(functor);
        Cell::new(Tag::Struct, self.heap.len() - 1)
    }

    #[inline(always)]
    pub fn push(&mut self, arg: Cell) {
        self.heap.push(arg);
    }

    #[inline(always)]
    pub fn variable_ahead(&self, distance: usize) -> Cell {
        Cell::new(Tag::Var, self.heap.len() + distance)
    }

    /// Binds an unbound variable to a new term of two arguments, with no occurs check.
    #[inline(always)]
    pub fn bind_to_pair(&mut self, var: Cell, functor: Cell, [first, second]: [Cell; 2]) {
        let pair = Cell::new(Tag::Struct, self.heap.len());
        self.heap.extend([functor, first, second]);
        self.bind(var, pair);
    }

    pub fn compound(&mut self, functor: Cell, args: &[Cell]) -> Cell {
        let functor = functor.with_arity(args.len());
        if args.is_empty() {
            return functor;
        }
        let term = self.begin(functor);
        self.heap.extend_from_slice(args);
        term
    }

    pub fn list(&mut self, items: &[Cell], tail: Cell) -> Step<Cell> {
        self.spend(items.len() * 3)?;
        Ok(items.iter().rev().fold(tail, |rest, item| self.compound(names::CONS, &[*item, rest])))
    }

    #[inline(always)]
    fn cells_of(&self, compound: Cell) -> &[Cell] {
        if compound.tag() == Tag::Struct { &self.heap } else { &self.bank.cells }
    }

    #[inline(always)]
    pub fn cells_from(&self, term: Cell) -> &[Cell] {
        if term.has(Tag::Struct) {
            &self.heap[term.index()..]
        } else if term.is_compound() {
            &self.bank.cells[term.index()..]
        } else {
            &[]
        }
    }

    #[inline(always)]
    pub fn functor(&self, term: Cell) -> Cell {
        if term.has(Tag::Struct) {
            self.heap[term.index()]
        } else if term.is_compound() {
            self.bank.cells[term.index()]
        } else {
            term
        }
    }

    #[inline(always)]
    pub fn arg(&self, compound: Cell, position: usize) -> Cell {
        self.cells_of(compound)[compound.index() + 1 + position]
    }

    #[inline(always)]
    pub fn args(&self, term: Cell) -> &[Cell] {
        if !term.is_compound() {
            return &[];
        }
        let cells = &self.cells_of(term)[term.index()..];
        &cells[1..=cells[0].arity()]
    }

    #[inline(always)]
    pub fn parts<const N: usize>(&self, term: Cell, functor: Cell) -> Option<[Cell; N]> {
        let cells = match term.tag() {
            Tag::Struct => self.heap.get(term.index()..term.index() + N + 1)?,
            Tag::Ground | Tag::Open => self.bank.cells.get(term.index()..term.index() + N + 1)?,
            _ => return None,
        };
        (cells[0] == functor).then(|| std::array::from_fn(|at| cells[1 + at]))
    }
}
