//! Every variety of problem uses this random source and these constructors.

use fastrand::Rng;

use crate::course::algorithm::{Algorithm, Problem};
use crate::logic::{Clause, Const, Substitution, Term, Var};

pub struct Chooser(Rng);

impl Chooser {
    pub fn new(seed: u64) -> Chooser {
        Chooser(Rng::with_seed(seed))
    }

    /// The number is drawn in 32 bits, so that it does not depend on the machine's word size.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            items.swap(at, self.below(at + 1));
        }
    }

    pub fn constants(&mut self) -> Vec<Term> {
        self.pick(&lookalikes())
    }
}

/// Lists families of constants that a careless comparison confuses: by name, as printed, or by value.
pub fn lookalikes() -> [Vec<Term>; 10] {
    let float = |value: f64| Term::Const(Const::Float(value.to_bits()));
    let text = |text: &str| Term::Const(Const::Text(text.into()));
    let big = |digits: &str| Term::Const(Const::BigInt(digits.into()));
    [
        vec![Term::atom("a"), Term::atom("b"), Term::atom("c")],
        vec![Term::int(1), Term::int(2), Term::int(-1)],
        vec![Term::int(1), float(1.0), Term::atom("1")],
        vec![Term::atom("a"), text("a"), text("b")],
        vec![float(0.5), float(0.25), float(0.5_f64.next_up())],
        vec![big("100000000000000000000"), big("100000000000000000001"), float(1e20)],
        vec![Term::int(i64::MAX), Term::int(i64::MAX - 1), Term::int(-1)],
        vec![Term::nil(), Term::atom("nil"), Term::int(0), text("")],
        vec![Term::atom("X"), Term::atom("x"), Term::atom("_")],
        vec![Term::atom("f"), Term::atom("ff"), Term::atom("p")],
    ]
}

pub fn variable(number: usize) -> Var {
    ["X", "Y", "Z", "W", "U", "V"].get(number).map_or_else(|| Var::new(&format!("V{number}")), |name| Var::new(name))
}

pub fn x() -> Term {
    Term::var("X")
}

pub fn unary(name: impl AsRef<str>, argument: Term) -> Term {
    Term::compound(name.as_ref(), [argument])
}

pub fn rule(head: Term, body: impl IntoIterator<Item = Term>) -> Clause {
    Clause { head, body: body.into_iter().collect() }
}

pub fn to_unify(x: Term, y: Term, theta: Substitution) -> Problem {
    Problem::new(Algorithm::Unify, Vec::new(), Vec::new()).asking(vec![x, y], theta)
}
