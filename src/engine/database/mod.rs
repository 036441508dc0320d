//! Holds the program: its predicates, their compiled rules, and the indexes that find them.
//!
//! `program` adds the rules. A search passes in a call's arguments, and gets the few rules that may match. Each rule is
//! a head pattern and body instructions, prepared once so that no call has to interpret a clause.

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
use crate::engine::store::{Cell, Halt, Step, Store, names};

#[derive(Clone, Copy)]
pub struct BuiltinId(pub u8, pub u8);

#[derive(Clone, Copy)]
pub enum Definition {
    Unknown,
    Rules,
    Builtin(BuiltinId),
    Call,
    Alias(PredicateId),
    Refused(Halt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Static,
    Dynamic,
    /// The predicate is dynamic only because it was asserted to before it had a clause.
    Asserted,
    /// The staff defined the predicate, so a submission cannot change it.
    Given,
    /// The staff declared the predicate dynamic, so a submission can change it, but only while it runs.
    GivenDynamic,
}

impl Access {
    pub fn is_given(self) -> bool {
        matches!(self, Access::Given | Access::GivenDynamic)
    }
}

/// Purity says how far a goal depends on the order of the search, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    #[default]
    Pure,
    /// The goal's answers depend on what is bound when it runs, as with a cut or `var/1`.
    Ordered,
    /// The goal may write, or change the database, so it must run exactly as in Prolog.
    Effects,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    pub purity: Purity,
    /// The goal uses negation or arithmetic, which must wait until their inputs are bound.
    pub waits: bool,
}

impl Traits {
    pub fn with(self, other: Traits) -> Traits {
        Traits { purity: self.purity.max(other.purity), waits: self.waits || other.waits }
    }
}

/// A shortcut decides a goal from its dereferenced arguments, or returns `None` if the rules are needed.
pub type Shortcut = fn(&mut Store, &[Cell]) -> Step<Option<bool>>;

#[derive(Clone)]
pub struct Predicate {
    /// The name is the functor or, in Logic notation, the first item of the goal.
    pub name: Cell,
    pub arity: usize,
    pub scope: NameScope,
    pub definition: Definition,
    pub access: Access,
    pub index: Index,
    pub calls: IndexSet<PredicateId, FxBuildHasher>,
    /// These traits cover the predicate's own rules, but not the predicates that they call.
    pub traits: Traits,
    pub cuts: bool,
    pub is_tabled: bool,
    pub shortcut: Option<Shortcut>,
}

/// A database is cheap enough to clone for each test.
#[derive(Clone, Default)]
pub struct Database {
    pub layout: GoalLayout,
    pub rules: Vec<Rule>,
    /// Retracted rules are listed in order, because calls that began earlier still see them.
    pub removed: Vec<RuleId>,
    pub patterns: TermPatterns,
    pub code: Vec<Op>,
    pub operands: Vec<Cell>,
    pub registers: usize,
    /// The program defines these control constructs, such as `not`, for itself.
    pub redefined: Vec<Cell>,
    pub has_tables: bool,
    predicates: Vec<Rc<Predicate>>,
    pub by_name: FxHashMap<(Cell, NameScope), PredicateId>,
    /// Each control construct that `call/1` compiles is cached under its frozen clause.
    pub called: FxHashMap<Cell, PredicateId>,
    /// This is set if some head has a variable for its relation, so that any goal may match it.
    pub has_wildcard: bool,
}

impl Database {
    pub fn new(layout: GoalLayout) -> Database {
        let mut database =
            Database { layout, code: vec![Op::Answer, Op::Proceed], registers: index::WIDTH, ..Database::default() };
        database.create(names::TUPLE, NameScope::Student, Definition::Rules);
        database.create(names::TUPLE.with_arity(1), NameScope::Library, Definition::Call);
        database
    }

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

    /// Creates a predicate that takes `name` over from any earlier one.
    pub fn supersede(&mut self, name: Cell) -> PredicateId {
        let id = self.create(name, NameScope::Open, Definition::Rules);
        self.by_name.extend([NameScope::Student, NameScope::Open, NameScope::Staff].map(|scope| ((name, scope), id)));
        id
    }

    pub fn refusal(&mut self, functor: Cell) -> PredicateId {
        self.create(names::TUPLE, NameScope::Student, Definition::Refused(Halt::Forbidden(functor)))
    }

    #[inline(always)]
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.0 as usize]
    }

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

    /// Returns a list with every rule that may match a call with `args`, and the key that tells which do.
    #[inline(always)]
    pub fn candidates<'d>(
        &'d self,
        store: &mut Store,
        predicate: &'d Predicate,
        args: &[Cell],
    ) -> (Cow<'d, RuleList>, Key) {
        let index = &predicate.index;
        // Tables need ground values, which the heads of rules seldom have, so rules are scanned for longer.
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
