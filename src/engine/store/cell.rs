//! Represents a term in one machine word.

/// A cell has three bits of [`Tag`], and a payload whose meaning the tag gives.
///
/// A *live* term is made of anything but `Open` and `Slot`, and unification may bind its variables.
/// A *frozen* term is made of anything but `Var` and `Struct`, and never changes.
/// Constants and `Ground` terms are both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// A variable is an index into the heap, and points to itself while it is unbound.
    Var,
    /// An atom with an arity beside it is a functor, the first cell of a compound term.
    Atom,
    Int,
    /// `Boxed` is a float, a string or a large integer in the bank.
    Boxed,
    /// `Struct` is a compound term on the heap.
    Struct,
    /// `Ground` is a compound term in the bank, with no variables.
    Ground,
    /// `Open` is a compound term in the bank, with slots.
    Open,
    /// `Slot` is the numbered variable of a frozen term.
    Slot,
}

impl Cell {
    pub const UNSET: Cell = Cell(u64::MAX);

    #[inline(always)]
    pub const fn new(tag: Tag, index: usize) -> Cell {
        Cell((index as u64) << 3 | tag as u64)
    }

    #[inline(always)]
    pub fn int(value: i64) -> Option<Cell> {
        (value << 3 >> 3 == value).then_some(Cell((value << 3) as u64 | Tag::Int as u64))
    }

    pub const fn number(count: usize) -> Cell {
        Cell::new(Tag::Int, count)
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        match self.0 & 7 {
            0 => Tag::Var,
            1 => Tag::Atom,
            2 => Tag::Int,
            3 => Tag::Boxed,
            4 => Tag::Struct,
            5 => Tag::Ground,
            6 => Tag::Open,
            _ => Tag::Slot,
        }
    }

    /// Tests the tag. Unlike a `match`, this never becomes a jump table.
    #[inline(always)]
    pub fn has(self, tag: Tag) -> bool {
        self.0 & 7 == tag as u64
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 >> 3) as u32 as usize
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        self.has(Tag::Int).then_some(self.0 as i64 >> 3)
    }

    pub const fn with_arity(self, arity: usize) -> Cell {
        Cell((arity as u64) << 35 | Cell::new(Tag::Atom, self.index()).0)
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        (self.0 >> 35) as usize
    }

    #[inline(always)]
    pub fn is_variable(self) -> bool {
        // `Slot` is the last tag and `Var` the first.
        self.0.wrapping_add(1) & 7 < 2
    }

    #[inline(always)]
    pub fn is_compound(self) -> bool {
        // `Struct`, `Ground` and `Open` are consecutive.
        (self.0 & 7).wrapping_sub(Tag::Struct as u64) < 3
    }

    /// Checks whether the tag alone shows that the term is ground. Two closed terms are equal only if their cells are.
    #[inline(always)]
    pub fn is_closed(self) -> bool {
        const CLOSED: u64 = 1 << Tag::Atom as u8 | 1 << Tag::Int as u8 | 1 << Tag::Boxed as u8 | 1 << Tag::Ground as u8;
        CLOSED >> (self.0 & 7) & 1 == 1
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0
    }
}

/// This is a bit set of frozen terms. Terms that were frozen at about the same time share a word of it.
#[derive(Clone, Debug, Default)]
pub struct CellSet(rustc_hash::FxHashMap<u64, u64>);

impl CellSet {
    fn word_and_bit(cell: Cell) -> (u64, u64) {
        (cell.0 & !(63 << 3), 1 << (cell.0 >> 3 & 63))
    }

    #[inline]
    pub fn insert(&mut self, cell: Cell) -> bool {
        let (word, bit) = CellSet::word_and_bit(cell);
        let word = self.0.entry(word).or_default();
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub fn contains(&self, cell: Cell) -> bool {
        let (word, bit) = CellSet::word_and_bit(cell);
        self.0.get(&word).is_some_and(|word| word & bit != 0)
    }
}
