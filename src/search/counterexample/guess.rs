//! Finds near misses, which are wrong guesses that a wrong program is likely to accept.

use std::iter;

use indexmap::IndexSet;
use num_bigint::BigInt;

use super::shape::{Shapes, ValueShape, float, from_float, value_of};
use crate::course::{Case, Expected, RandomSource, magnitude, replacing};
use crate::engine::Ending;
use crate::judge::{Conclusion, Judge, QueryCheck, QueryFailure};
use crate::logic::{Const, Term};
use crate::proof::is_too_large;
use crate::reference::subsumes;
use crate::runner::Runner;

/// A case gets near misses until they have this many symbols in all, which keeps its line of the snapshot readable.
const SYMBOLS: usize = 90;
const FEWEST: usize = 5;
const MOST: usize = 12;
/// A value is changed down to this depth, and a list in this many places.
const DEPTH: usize = 3;
const PLACES: usize = 24;

pub struct Guesser<'a> {
    shapes: &'a Shapes,
    places: &'a [usize],
    /// These are the right values of all cases.
    others: Vec<Vec<Term>>,
    random: RandomSource,
}

impl<'a> Guesser<'a> {
    /// Guesses the variables at `places`, in cases like these.
    pub fn new<'e>(
        shapes: &'a Shapes,
        places: &'a [usize],
        cases: impl IntoIterator<Item = &'e Expected>,
    ) -> Guesser<'a> {
        let values = cases.into_iter().flat_map(|expected| expected.values_at(places));
        let others: IndexSet<Vec<Term>> = values.filter(|values| values.iter().all(is_usable)).take(500).collect();
        Guesser { shapes, places, others: others.into_iter().collect(), random: RandomSource::new(0) }
    }

    /// Gives the guesses that the solution rejects. It fails if the solution contradicts its own answers, or loops.
    pub fn near_misses(
        &mut self,
        solution: &mut dyn Runner,
        check: QueryCheck,
    ) -> Result<Vec<Vec<Term>>, Box<QueryFailure>> {
        let (mut judge, QueryCheck { test, case, expected, .. }) = (Judge::new(solution), &check);
        if let Conclusion::Failed(failure) =
            judge.run(check.clone().guesses(expected.guesses(test, case, self.places))).result
        {
            return Err(failure);
        }
        let (mut kept, mut symbols) = (Vec::new(), 0);
        for guess in self.candidates(case, expected) {
            if kept.len() == MOST || (kept.len() >= FEWEST && symbols >= SYMBOLS) {
                break;
            }
            let is_close =
                |right: &Vec<Term>| right.iter().zip(&guess).all(|(right, guess)| test.judging.is_close(right, guess));
            if test.judging.tolerance.is_some() && expected.values_at(self.places).iter().any(is_close) {
                continue;
            }
            match judge.run(check.clone().guesses(iter::once(expected.given(case, self.places, &guess)))).result {
                // The guess is of a kind that the relation does not take, or else a right value that the test omits.
                Conclusion::Failed(failure)
                    if matches!(failure.outcome.ending, Ending::Failed(_))
                        || test.up_to_size.is_some()
                        || test.takes_one() => {}
                Conclusion::Failed(failure) => return Err(failure),
                _ => symbols += magnitude(kept.push_mut(guess)).0,
            }
        }
        Ok(kept)
    }

    /// Takes guesses in turn from the query's own arguments, from a right value changed a little, and from other cases.
    fn candidates(&mut self, case: &Case, expected: &Expected) -> Vec<Vec<Term>> {
        let right = expected.values_at(self.places);
        let usable = right.iter().filter(|values| values.iter().all(is_usable));
        let models: Vec<&Vec<Term>> = usable.take(4).chain(self.others.first().filter(|_| right.is_empty())).collect();
        let calls = self.shapes.notation.calls(&case.query.goals);
        let arguments =
            calls.iter().flat_map(|call| self.shapes.notation.arguments_of(&call.goal)).filter(|arg| is_usable(arg));
        let mut arguments: Vec<Term> = arguments.cloned().collect();
        arguments.extend(arguments.iter().flat_map(|argument| self.shapes.parts(argument)).collect::<Vec<_>>());
        let arguments = Vec::from_iter(IndexSet::<Term>::from_iter(arguments));

        let (mut own, mut changed) = (Vec::new(), Vec::new());
        for (model, at) in models.iter().flat_map(|model| (0..model.len()).map(move |at| (model, at))) {
            let alike = arguments.iter().filter(|argument| self.shapes.is_same_kind(argument, &model[at]));
            own.extend(alike.take(3).map(|argument| replacing(model, at, [argument.clone()])));
            let changes = self.changes(&model[at], &arguments, DEPTH);
            changed.extend(changes.into_iter().map(|value| replacing(model, at, [value])));
        }
        let mut others = self.others.clone();
        self.random.shuffle(&mut changed);
        self.random.shuffle(&mut others);
        let size = models.first().map_or(0, |model| magnitude(model).0);
        others.sort_by_cached_key(|other| magnitude(other).0.abs_diff(size));

        let is_right = |guess: &Vec<Term>| {
            let is_like = |(value, guess): (&Term, &Term)| {
                is_same_but_for_floats(value, guess) || (!value.is_ground() && subsumes(value, guess))
            };
            right.iter().any(|values| values.iter().zip(guess).all(is_like))
        };
        let [mut changed, mut others] =
            [changed, others].map(|source| source.into_iter().filter(|guess| !is_right(guess)));
        let mut all: IndexSet<Vec<Term>> = own.into_iter().filter(|guess| !is_right(guess)).collect();
        for _ in 0..MOST {
            all.extend(changed.by_ref().take(2).chain(others.next()));
        }
        all.into_iter().collect()
    }

    /// Lists `value` with one small change. New parts come from `arguments`.
    fn changes(&self, value: &Term, arguments: &[Term], depth: usize) -> Vec<Term> {
        let (parts, mut variants) = (self.shapes.parts(value), Vec::new());
        let mut changes = Vec::new();
        match self.shapes.of(value) {
            ValueShape::Number => return neighbours(value),
            ValueShape::Symbol => {
                return arguments
                    .iter()
                    .filter(|other| matches!(self.shapes.of(other), ValueShape::Symbol))
                    .take(2)
                    .cloned()
                    .collect();
            }
            ValueShape::List(_) => {
                variants.push(parts.iter().rev().cloned().collect());
                for at in 0..parts.len().min(PLACES) {
                    variants.extend([replacing(&parts, at, []), replacing(&parts, at, vec![parts[at].clone(); 2])]);
                }
                for item in arguments.iter().filter(|item| !self.shapes.is_same_kind(item, value)).take(2) {
                    let item = std::slice::from_ref(item);
                    variants.extend([[item, &parts].concat(), [&parts, item].concat()]);
                }
            }
            ValueShape::Record(name, _) => {
                let is_layer =
                    |at: &usize| matches!(self.shapes.of(&parts[*at]), ValueShape::Record(inner, _) if inner == name);
                for at in (0..parts.len()).filter(is_layer) {
                    changes.push(parts[at].clone());
                    variants.push(replacing(&parts, at, [value.clone()]));
                }
            }
        }
        for at in 0..parts.len().min(PLACES) {
            if at > 0 {
                variants.push(parts.clone());
                variants.last_mut().into_iter().for_each(|swapped| swapped.swap(at - 1, at));
            }
            let inner = if depth > 0 { self.changes(&parts[at], arguments, depth - 1) } else { Vec::new() };
            variants.extend(inner.into_iter().take(2).map(|part| replacing(&parts, at, [part])));
        }
        changes.extend(variants.into_iter().map(|parts| self.shapes.with_parts(value, parts)));
        changes
    }
}

fn is_usable(value: &Term) -> bool {
    !is_too_large(value) && value.is_ground()
}

/// Whether `2` is a wrong guess for `2.0` is a matter of taste, so it is never asked.
fn is_same_but_for_floats(one: &Term, other: &Term) -> bool {
    one.subterms().zip(other.subterms()).all(|pair| match pair {
        (Term::Compound(f, xs), Term::Compound(g, ys)) => f == g && xs.len() == ys.len(),
        (x, y) => x == y || (float(x).or(float(y)).is_some() && value_of(x) == value_of(y)),
    })
}

/// The neighbours of a number do not cross zero, below which many relations have nothing to say.
fn neighbours(number: &Term) -> Vec<Term> {
    let near = match number {
        Term::Const(Const::Int(value)) => {
            [value.saturating_add(1), value.saturating_sub(1), value.saturating_mul(2), 0].map(Term::int).to_vec()
        }
        Term::Const(Const::BigInt(digits)) => {
            let further = digits.parse::<BigInt>().map(|value| value.clone() + num_traits::signum(value));
            further.iter().map(|value| Term::Const(Const::BigInt(value.to_string().into()))).collect()
        }
        _ => float(number)
            .into_iter()
            .flat_map(|value| [from_float(value + 1.0), from_float(value - 1.0), Term::int(value as i64)])
            .collect(),
    };
    near.into_iter().filter(|near| value_of(near) >= Some(0.0) || value_of(number) < Some(0.0)).collect()
}
