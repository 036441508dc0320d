//! Defines domains: the sets of terms from which a test takes every value or draws some.

use std::sync::Arc;

use indexmap::IndexSet;

use super::RandomSource;
use crate::logic::{Const, Term};
use crate::syntax::{Dialect, Notation};

/// This limits both the values listed from a domain and the cases of a test.
pub const MAX_CASES: usize = 10_000;

#[derive(Debug)]
pub enum Domain {
    Values(Vec<Term>),
    Integers([i64; 2]),
    /// The values are the odd eighths in this range. They add up exactly in any order, and none equals an integer.
    Floats([i64; 2]),
    Lists {
        items: Arc<Domain>,
        up_to: usize,
    },
    AnyOf(Vec<Arc<Domain>>),
}

/// Returns the symbols that students use for "nothing yet", which goes wrong once the data holds them too.
pub fn symbol_sentinels(dialect: &Dialect) -> Vec<Term> {
    let words = "0 -1 [] nil none null '' empty nothing start end first init dummy unknown undefined false true no x z";
    let spell = |word: &str| match dialect.notation() {
        Notation::Aima => word[..1].to_uppercase() + &word[1..],
        _ => word.to_owned(),
    };
    let terms = words.split(' ').filter_map(|word| dialect.read_term(&spell(word)).ok());
    terms.filter(|term| matches!(term, Term::Const(_))).collect::<IndexSet<_>>().into_iter().collect()
}

/// Returns the numbers that students use for "smaller than anything" or "larger", and some beyond those.
pub fn number_sentinels() -> Vec<Term> {
    let far = [1, 1_000, 100_000, 10_000_000, 1 << 40, (1 << 53) + 1].into_iter().flat_map(|far: i64| [far, -far]);
    [0].into_iter().chain(far).map(Term::int).collect()
}

fn odd_eighth(quarters: i64) -> Term {
    Term::Const(Const::Float((quarters as f64 / 4.0 + 0.125).to_bits()))
}

impl Domain {
    pub fn all(&self) -> Option<Vec<Term>> {
        let range = |low: i64, high: i64, term: fn(i64) -> Term| (low..=high).take(MAX_CASES + 1).map(term).collect();
        let all: IndexSet<Term> = match self {
            Domain::Values(values) => return Some(values.clone()),
            Domain::Integers([low, high]) => range(*low, *high, Term::int),
            Domain::Floats([low, high]) => range(4 * low, 4 * high - 1, odd_eighth),
            Domain::Lists { items, up_to } => {
                let (items, mut level, mut all) = (items.all()?, vec![Term::nil()], IndexSet::new());
                for _ in 0..*up_to {
                    if level.len() * items.len() + all.len() > MAX_CASES {
                        return None;
                    }
                    let longer =
                        items.iter().flat_map(|item| level.iter().map(|list| Term::cons(item.clone(), list.clone())));
                    let longer = longer.collect();
                    all.extend(std::mem::replace(&mut level, longer));
                }
                return Some(all.into_iter().chain(level).collect());
            }
            Domain::AnyOf(parts) => {
                parts.iter().map(|part| part.all()).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect()
            }
        };
        (all.len() <= MAX_CASES).then(|| all.into_iter().collect())
    }

    pub fn largest(&self) -> usize {
        match self {
            Domain::Lists { items, up_to } => items.largest().saturating_mul(*up_to),
            Domain::AnyOf(parts) => parts.iter().map(|part| part.largest()).max().unwrap_or(0),
            _ => 1,
        }
    }
}

/// A sampler draws the values of one case. It repeats values on purpose, which chance alone would seldom do.
pub struct Sampler<'d> {
    random: &'d mut RandomSource,
    drawn: Vec<(&'d Domain, Term)>,
}

impl<'d> Sampler<'d> {
    pub fn new(random: &'d mut RandomSource) -> Sampler<'d> {
        Sampler { random, drawn: Vec::new() }
    }

    pub fn value(&mut self, domain: &'d Domain) -> Term {
        let earlier: Vec<&Term> =
            self.drawn.iter().filter(|(source, _)| std::ptr::eq(*source, domain)).map(|(_, value)| value).collect();
        let repeated = match self.random.below(6) {
            0 => earlier.last(),
            1 => self.random.pick(&earlier),
            _ => None,
        };
        let value = repeated.map(|value| (*value).clone()).unwrap_or_else(|| self.fresh(domain));
        self.drawn.push((domain, value.clone()));
        value
    }

    fn fresh(&mut self, domain: &'d Domain) -> Term {
        match domain {
            Domain::Values(values) => self.random.pick(values).cloned().unwrap_or_else(Term::nil),
            Domain::Integers([low, high]) => Term::int(self.random.between(*low, *high)),
            Domain::Floats([low, high]) => odd_eighth(self.random.between(4 * low, 4 * high - 1)),
            Domain::Lists { items, up_to } => {
                Term::list((0..self.random.below(up_to + 1)).map(|_| self.value(items)).collect(), Term::nil())
            }
            Domain::AnyOf(parts) => self.random.pick(parts).map_or_else(Term::nil, |part| self.fresh(part)),
        }
    }
}
