//! Defines the operator table.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use super::chain::one_or_many;
use crate::logic::{Const, Name, Term};

/// Fixity says where an operator stands, and which arguments (`y`) may have its own priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub priority: u16,
    pub fixity: Fixity,
}

/// Each name has a slot for its prefix, infix and postfix definitions.
#[derive(Clone, Debug, Default)]
pub struct Operators(Arc<BTreeMap<Name, [Option<Operator>; 3]>>);

type Rows = [(u16, Fixity, &'static str)];

const STANDARD: &Rows = &[
    (1200, Fixity::Xfx, ":- --> =>"),
    (1200, Fixity::Fx, ":- ?-"),
    (1150, Fixity::Fx, "dynamic discontiguous initialization meta_predicate module_transparent multifile public table"),
    (1150, Fixity::Fx, "thread_initialization thread_local volatile"),
    (1105, Fixity::Xfy, "|"),
    (1100, Fixity::Xfy, ";"),
    (1050, Fixity::Xfy, "-> *->"),
    (1000, Fixity::Xfy, ","),
    (900, Fixity::Fy, "\\+"),
    (800, Fixity::Xfx, ":="),
    (700, Fixity::Xfx, "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== :< >:< as is"),
    (600, Fixity::Xfy, ":"),
    (500, Fixity::Yfx, "+ - /\\ \\/"),
    (400, Fixity::Yfx, "* / // mod rem div rdiv xor << >>"),
    (200, Fixity::Xfx, "**"),
    (200, Fixity::Xfy, "^"),
    (200, Fixity::Fy, "- + \\"),
    (1, Fixity::Fx, "$"),
];

const AILOG: &Rows = &[
    (1170, Fixity::Fx, "ask tell load askable assumable prob"),
    (1150, Fixity::Xfx, "<-"),
    (1120, Fixity::Xfx, "<="),
    (950, Fixity::Xfy, "&"),
    (900, Fixity::Fy, "~"),
];

const AIMA: &Rows = &[
    (1160, Fixity::Xfx, "<=>"),
    (1150, Fixity::Xfx, "==> => <=="),
    (1105, Fixity::Xfy, "|"),
    (950, Fixity::Xfy, "&"),
    (900, Fixity::Fy, "~"),
];

impl Fixity {
    const NAMES: [(Fixity, &str); 7] = [
        (Fixity::Fx, "fx"),
        (Fixity::Fy, "fy"),
        (Fixity::Xfx, "xfx"),
        (Fixity::Xfy, "xfy"),
        (Fixity::Yfx, "yfx"),
        (Fixity::Xf, "xf"),
        (Fixity::Yf, "yf"),
    ];

    pub fn named(name: &str) -> Option<Fixity> {
        Fixity::NAMES.iter().find(|(_, own)| *own == name).map(|(fixity, _)| *fixity)
    }

    pub fn name(self) -> &'static str {
        Fixity::NAMES[self as usize].1
    }

    fn position(self) -> usize {
        match self {
            Fixity::Fx | Fixity::Fy => 0,
            Fixity::Xfx | Fixity::Xfy | Fixity::Yfx => 1,
            Fixity::Xf | Fixity::Yf => 2,
        }
    }
}

impl Operator {
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.fixity, Fixity::Yfx | Fixity::Yf))
    }

    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.fixity, Fixity::Xfy | Fixity::Fy))
    }
}

impl Operators {
    pub fn standard() -> Operators {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| Operators::default().with(STANDARD));
        TABLE.clone()
    }

    pub fn ailog() -> Operators {
        Operators::standard().with(AILOG)
    }

    pub fn aima() -> Operators {
        Operators::default().with(AIMA)
    }

    fn with(mut self, rows: &Rows) -> Operators {
        for (priority, fixity, names) in rows {
            names.split(' ').for_each(|name| self.define(*priority, *fixity, name));
        }
        self
    }

    /// Priority 0 removes the operator.
    pub fn define(&mut self, priority: u16, fixity: Fixity, name: &str) {
        let uses = Arc::make_mut(&mut self.0).entry(name.into()).or_default();
        uses[fixity.position()] = (priority > 0).then_some(Operator { priority, fixity });
    }

    /// Obeys `op(Priority, Type, Names)`. A faulty one is left for the engine to report.
    pub fn obey(&mut self, goal: &Term) {
        if let (Some("op"), [Term::Const(Const::Int(priority @ 0..=1200)), fixity, names]) = (goal.name(), goal.args())
            && let Some(fixity) = fixity.name().and_then(Fixity::named)
        {
            for name in one_or_many(names).filter_map(Term::name).filter(|name| !matches!(*name, "," | Term::NIL)) {
                self.define(*priority as u16, fixity, name);
            }
        }
    }

    pub fn prefix(&self, name: &str) -> Option<Operator> {
        self.0.get(name)?[0]
    }

    pub fn infix(&self, name: &str) -> Option<Operator> {
        self.0.get(name)?[1]
    }

    pub fn postfix(&self, name: &str) -> Option<Operator> {
        self.0.get(name)?[2]
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|uses| uses.iter().any(Option::is_some))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Operator)> {
        self.0.iter().flat_map(|(name, uses)| uses.iter().flatten().map(|operator| (&**name, *operator)))
    }
}
