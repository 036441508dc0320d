//! Stores each frozen term once, so that two are equal exactly when their cells are.

use hashbrown::HashTable;
use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

use super::{Cell, Tag, names};
use crate::logic::{Name, Term};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Boxed {
    Big(BigInt),
    Float(u64),
    Text(Name),
}

#[derive(Clone)]
pub struct Bank {
    /// Each compound term is stored as its functor and then its arguments.
    pub(super) cells: Vec<Cell>,
    /// Entry `i / 2` locates the first term whose youngest argument was the term at `i`.
    ///
    /// Most terms are built around something new, so this finds them without hashing.
    first_parents: Vec<u32>,
    /// Every other compound term is found here, by its hash and its index.
    compounds: HashTable<(u32, u32)>,
    symbols: IndexSet<Name, FxBuildHasher>,
    boxed: IndexSet<Boxed, FxBuildHasher>,
    constant_bytes: usize,
}

/// A table entry and an allocation cost about this many bytes beside their contents.
const OVERHEAD: usize = 64;
/// A parent always comes after its child, so none is at place 0.
const NO_PARENT: u32 = 0;
/// The multiples of this odd number spread evenly, which makes a cheap hash.
const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

impl Default for Bank {
    fn default() -> Bank {
        let symbols = names::PREDEFINED.iter().map(|name| Name::from(*name)).collect();
        Bank {
            cells: Vec::new(),
            first_parents: Vec::new(),
            compounds: HashTable::new(),
            symbols,
            boxed: IndexSet::default(),
            constant_bytes: 0,
        }
    }
}

impl Bank {
    /// Interns an atom. The engine's private names start with NUL, and no program can spell them.
    pub fn atom(&mut self, name: &str) -> Cell {
        if name == Term::CONS {
            return names::CONS.with_arity(0);
        }
        if let Some(rest) = name.strip_prefix('\0').filter(|_| names::PREDEFINED.contains(&name)) {
            return self.atom(&format!("{}{rest}", char::REPLACEMENT_CHARACTER));
        }
        let index = self.symbols.get_index_of(name).unwrap_or_else(|| {
            self.constant_bytes += OVERHEAD + name.len();
            self.symbols.insert_full(name.into()).0
        });
        Cell::new(Tag::Atom, index)
    }

    pub fn name(&self, atom: Cell) -> &Name {
        &self.symbols[atom.index()]
    }

    pub fn boxed(&mut self, constant: Boxed) -> Cell {
        let bytes = OVERHEAD + constant.bytes();
        let (index, is_new) = self.boxed.insert_full(constant);
        self.constant_bytes += if is_new { bytes } else { 0 };
        Cell::new(Tag::Boxed, index)
    }

    pub fn unbox(&self, cell: Cell) -> Option<&Boxed> {
        (cell.tag() == Tag::Boxed).then(|| &self.boxed[cell.index()])
    }

    pub fn integer(&mut self, value: BigInt) -> Cell {
        i64::try_from(&value).ok().and_then(Cell::int).unwrap_or_else(|| self.boxed(Boxed::Big(value)))
    }

    /// Returns the cells from the functor of a ground compound term on. Any other term has none.
    #[inline(always)]
    pub fn ground(&self, term: Cell) -> &[Cell] {
        if term.tag() == Tag::Ground { &self.cells[term.index()..] } else { &[] }
    }

    pub fn compound(&mut self, functor: Cell, args: &[Cell]) -> Cell {
        match *args {
            [] => functor.with_arity(0),
            // Most terms are list cells, and for a known length the loops unroll.
            [first, second] => self.intern(functor.with_arity(2), &[first, second]),
            _ => self.intern(functor.with_arity(args.len()), args),
        }
    }

    #[inline(always)]
    fn intern(&mut self, functor: Cell, args: &[Cell]) -> Cell {
        let tag = if args.iter().all(|arg| arg.is_closed()) { Tag::Ground } else { Tag::Open };
        let (cells, next) = (&self.cells, self.cells.len() as u32);
        let is_at =
            |at: u32| cells[at as usize] == functor && cells[at as usize + 1..].iter().zip(args).all(|(x, y)| x == y);
        let youngest = args.iter().filter(|arg| arg.is_compound()).map(|arg| arg.index()).max();
        let at = match youngest.map(|child| &mut self.first_parents[child / 2]) {
            Some(parent @ &mut NO_PARENT) => {
                *parent = next;
                next
            }
            Some(&mut parent) if is_at(parent) => parent,
            _ => {
                let hash = (args
                    .iter()
                    .fold(functor.bits(), |hash, arg| (hash.rotate_left(23) ^ arg.bits()).wrapping_mul(MIX))
                    >> 32) as u32;
                let spread = |hash: u32| u64::from(hash).wrapping_mul(MIX);
                let entry = self.compounds.entry(
                    spread(hash),
                    |&(other, at)| other == hash && is_at(at),
                    |(hash, _)| spread(*hash),
                );
                entry.or_insert((hash, next)).get().1
            }
        };
        if at == next {
            self.cells.push(functor);
            self.cells.extend_from_slice(args);
            if self.first_parents.len() <= self.cells.len() / 2 {
                self.first_parents.resize(self.cells.len() / 2 + 64, NO_PARENT);
            }
        }
        Cell::new(tag, at as usize)
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * size_of::<Cell>()
            + self.first_parents.len() * size_of::<u32>()
            + self.compounds.len() * 18
            + self.constant_bytes
    }
}

impl Boxed {
    pub fn bytes(&self) -> usize {
        match self {
            Boxed::Big(value) => value.bits() as usize / 8,
            Boxed::Float(_) => 8,
            Boxed::Text(text) => text.len(),
        }
    }
}
