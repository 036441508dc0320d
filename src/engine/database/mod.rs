//! The program: predicates, their rules prepared once, and the indexes that find them.

pub mod code;
pub mod index;
pub mod pattern;
mod rule;

use std::borrow::Cow;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use rule::{CALL, EVERY, NameScope, PredicateId, Rule, RuleId};

use self::code::Op;
use self::index::{GoalLayout, Index, Key, RuleList};
use self::pattern::TermPatterns;
use crate::engine::store::budget::{Halt, Step};
use crate::engine::store::{Cell, Store, names};

/// A place in the table of built-ins: a group, and one of it.
#[derive(Clone, Copy)]
pub struct BuiltinId(pub u8, pub u8);

#[derive(Clone, Copy)]
pub enum Definition {
    /// Nothing so far. The library may yet supply it.
    Unknown,
    Rules,
    Builtin(BuiltinId),
    Call,
    Alias(PredicateId),
    Refused(Halt),
}

/// Who may add to a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Static,
    Dynamic,
    /// Dynamic only because it was changed before it had a clause.
    Asserted,
    /// The staff's: a submission cannot change it.
    Given,
    /// The staff's, and declared dynamic: a submission can change it, but only while it runs.
    GivenDynamic,
}

impl Access {
    pub fn is_given(self) -> bool {
        matches!(self, Access::Given | Access::GivenDynamic)
    }
}

/// How far a goal depends on the order of the search, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    #[default]
    Pure,
    /// Its answers depend on what is bound when it runs, as with a cut or `var/1`.
    Ordered,
    /// It may write, or change the database, so it must run exactly as in Prolog.
    Effects,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub purity: Purity,
    /// It uses negation or arithmetic, which need their inputs bound.
    pub waits: bool,
}

impl Traits {
    pub fn with(self, other: Traits) -> Traits {
        Traits { purity: self.purity.max(other.purity), waits: self.waits || other.waits }
    }
}

/// Says whether a goal with these dereferenced arguments holds, where that needs none of the rules.
pub type Shortcut = fn(&mut Store, &[Cell]) -> Step<Option<bool>>;

#[derive(Clone)]
pub struct Predicate {
    /// The functor or, in Logic notation, the first item of the goal.
    pub name: Cell,
    pub arity: usize,
    pub scope: NameScope,
    pub definition: Definition,
    pub access: Access,
    pub index: Index,
    pub calls: IndexSet<PredicateId, FxBuildHasher>,
    /// What its own rules use, apart from the predicates that they call.
    pub traits: Traits,
    pub cuts: bool,
    pub is_tabled: bool,
    pub shortcut: Option<Shortcut>,
}

/// Cloning one is cheap enough to give each test its own.
#[derive(Clone)]
pub struct Database {
    pub layout: GoalLayout,
    pub rules: Vec<Rule>,
    /// The rules that have been taken out, in that order. Calls that began earlier still see them.
    pub removed: Vec<RuleId>,
    pub patterns: TermPatterns,
    pub code: Vec<Op>,
    /// The arguments of the calls in `code`.
    pub operands: Vec<Cell>,
    /// The most registers that any rule or call needs.
    pub registers: usize,
    /// Control constructs that the program defines for itself, such as `not`.
    pub redefined: Vec<Cell>,
    pub has_tables: bool,
    predicates: Vec<Rc<Predicate>>,
    pub by_name: FxHashMap<(Cell, NameScope), PredicateId>,
    /// The predicates made for called control constructs, by their frozen clause.
    pub called: FxHashMap<Cell, PredicateId>,
    /// Whether some head has a variable for its relation, so that any goal may match any rule.
    pub has_wildcard: bool,
}

impl Database {
    pub fn new(layout: GoalLayout) -> Database {
        let mut database = Database {
            layout,
            rules: Vec::new(),
            removed: Vec::new(),
            patterns: TermPatterns::default(),
            code: vec![Op::Answer, Op::Proceed],
            operands: Vec::new(),
            registers: index::WIDTH,
            redefined: Vec::new(),
            has_tables: false,
            predicates: Vec::new(),
            by_name: FxHashMap::default(),
            called: FxHashMap::default(),
            has_wildcard: false,
        };
        database.create(names::TUPLE, NameScope::Student, Definition::Rules);
        database.create(names::TUPLE.with_arity(1), NameScope::Library, Definition::Call);
        database
    }

    /// A new predicate, which no name leads to yet.
    pub fn create(&mut self, name: Cell, scope: NameScope, definition: Definition) -> PredicateId {
        let arity = if self.layout == GoalLayout::ListItems { 1 } else { name.arity() };
        self.registers = self.registers.max(arity);
        self.predicates.push(Rc::new(Predicate {
            name,
            arity,
            scope,
            definition,
            access: Access::Static,
            index: Index::default(),
            calls: IndexSet::default(),
            traits: Traits::default(),
            cuts: false,
            is_tabled: false,
            shortcut: None,
        }));
        PredicateId(self.predicates.len() as u32 - 1)
    }

    /// A new predicate that takes over `name` from any earlier one.
    pub fn supersede(&mut self, name: Cell) -> PredicateId {
        let id = self.create(name, NameScope::Open, Definition::Rules);
        self.by_name.extend([NameScope::Student, NameScope::Open, NameScope::Staff].map(|scope| ((name, scope), id)));
        id
    }

    /// A predicate that stops the search for using `functor`.
    pub fn refusal(&mut self, functor: Cell) -> PredicateId {
        self.create(names::TUPLE, NameScope::Student, Definition::Refused(Halt::Forbidden(functor)))
    }

    #[inline(always)]
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

    /// The predicate that a name has been linked to, or else itself.
    #[inline(always)]
    pub fn linked(&self, id: PredicateId) -> PredicateId {
        if let Definition::Alias(target) = self.predicate(id).definition { target } else { id }
    }

    pub fn predicate_mut(&mut self, id: PredicateId) -> &mut Predicate {
        Rc::make_mut(&mut self.predicates[id.0 as usize])
    }

    pub fn find_switch(&mut self, store: &Store, id: PredicateId) {
        if self.layout == GoalLayout::Arguments {
            Rc::make_mut(&mut self.predicates[id.0 as usize]).index.find_switch(store, &self.rules);
        }
    }

    pub fn predicates(&self) -> impl Iterator<Item = (PredicateId, &Predicate)> {
        (0..).map(PredicateId).zip(self.predicates.iter().map(|predicate| &**predicate))
    }

    #[inline(always)]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0 as usize]
    }

    /// A list with every rule that may match a call with `args`, and the key that tells which do.
    #[inline(always)]
    pub fn candidates<'d>(
        &'d self,
        store: &mut Store,
        predicate: &'d Predicate,
        args: &[Cell],
    ) -> (Cow<'d, RuleList>, Key) {
        let index = &predicate.index;
        // Tables go by whole values, which the heads of rules seldom have.
        let short = if predicate.calls.is_empty() { Index::SHORT } else { 3 * Index::SHORT };
        if self.layout == GoalLayout::Arguments && index.all.len() <= short {
            return (
                Cow::Borrowed(&index.all),
                if index.is_uniform { Key::default() } else { Key::of(store, args, index.selective) },
            );
        }
        self.indexed_candidates(store, index, &args[..predicate.arity])
    }

    #[inline(never)]
    fn indexed_candidates<'d>(
        &'d self,
        store: &mut Store,
        index: &'d Index,
        args: &[Cell],
    ) -> (Cow<'d, RuleList>, Key) {
        store.meter.spent += 4;
        let selective = (u8::BITS - index.selective.leading_zeros()) as usize;
        let (columns, is_short) = (self.layout.first_columns(store, args, selective), index.all.len() <= Index::SHORT);
        let rules = if is_short {
            Cow::Borrowed(&index.all)
        } else {
            Cow::Owned(index.narrow(store, self.layout, &self.rules, &columns))
        };
        (rules, Key::of(store, &columns, index.selective))
    }
}
