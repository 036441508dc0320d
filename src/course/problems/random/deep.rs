//! Makes problems that are easy but long, to expose a limit on depth, rounds, size or answers.
//!
//! Each shape is the cheapest of its kind for a plain algorithm, and has no choice that could make a search branch.

use super::choose::{Chooser, rule, to_unify, unary, variable, x};
use crate::course::algorithm::{Algorithm, Problem, Variety};
use crate::logic::{Clause, Substitution, Term};

/// It takes this many problems to draw every shape.
pub const DEEP_SHAPES: usize = 4;

pub fn problem(choose: &mut Chooser, algorithm: Algorithm, variety: Variety, turn: usize) -> Problem {
    // The depth is `side * (side + 1)`: just past 128, 256 or 512. A plain forward chainer's work is its cube.
    let side = match (variety, algorithm) {
        (Variety::Deep, _) => 11,
        (_, Algorithm::Forward) => 16,
        _ => 23,
    };
    let (depth, shape) = (side * (side + 1) + choose.below(8), turn % DEEP_SHAPES);
    let constants = choose.constants();
    let (clauses, goals) = match (algorithm, shape) {
        (Algorithm::Unify, _) if variety == Variety::DeepCycles => return cycle(depth, shape),
        (Algorithm::Unify, _) => return pair(depth, shape, &constants),
        (_, 0) => ladder(side),
        (_, 1) => large_term(depth, &constants[0]),
        (Algorithm::Backward, 2) => long_bodies(side),
        (Algorithm::Backward, _) => many_answers(side / 2),
        (Algorithm::Forward, 2) => many_facts(2 * side),
        (Algorithm::Forward, _) => counting(2 * side, &constants[0]),
    };
    Problem::new(algorithm, clauses, goals)
}

fn number(value: usize) -> Term {
    Term::int(value as i64)
}

fn nested(depth: usize, innermost: Term) -> Term {
    (0..depth).fold(innermost, |inner, _| unary("s", inner))
}

/// Binds each of `length` variables to what `link` makes of the next.
fn chain(length: usize, link: impl Fn(Term) -> Term) -> Substitution {
    (0..length).map(|at| (variable(at), link(Term::Var(variable(at + 1))))).collect()
}

/// Makes a unification whose outcome is decided only at the far end of a long term or chain.
fn pair(depth: usize, shape: usize, constants: &[Term]) -> Problem {
    let (one, other) = (constants[0].clone(), constants[1].clone());
    let items = |last: Term| (0..depth).map(number).chain([last]).collect::<Vec<_>>();
    let list = |last| Term::list(items(last), Term::nil());
    match shape {
        0 => to_unify(list(x()), list(one), Substitution::new()),
        1 => to_unify(nested(depth, one), nested(depth, other), Substitution::new()),
        2 => to_unify(x(), one, chain(depth, |next| next)),
        _ => to_unify(Term::compound("p", items(one)), Term::compound("p", items(x())), Substitution::new()),
    }
}

fn cycle(depth: usize, shape: usize) -> Problem {
    let last = Term::Var(variable(depth));
    match shape {
        0 => to_unify(x(), nested(depth, x()), Substitution::new()),
        1 => to_unify(x(), nested(depth, Term::var("Y")), Substitution::new()),
        2 => to_unify(last, unary("s", x()), chain(depth, |next| unary("s", next))),
        _ => to_unify(Term::list((0..depth).map(number).collect(), x()), x(), Substitution::new()),
    }
}

type ClausesAndGoals = (Vec<Clause>, Vec<Term>);

/// Makes a proof of `side` laps of `side` rungs, with few clauses and small terms. The last rung is written first, so
/// even a chainer that uses facts as soon as it finds them needs a round for each rung.
fn ladder(side: usize) -> ClausesAndGoals {
    let rung = |at: usize, lap| unary(format!("rung{at}"), lap);
    let laps = (1..side).map(|lap| rule(rung(0, number(lap + 1)), [rung(side, number(lap))]));
    let rungs = (0..side).rev().map(|at| rule(rung(at + 1, x()), [rung(at, x())]));
    let start = Clause::fact(rung(0, number(1)));
    ([start].into_iter().chain(laps).chain(rungs).collect(), vec![rung(side, number(side))])
}

/// Puts a deep term in a fact, a premise, a conclusion and the answer.
fn large_term(depth: usize, innermost: &Term) -> ClausesAndGoals {
    let large = unary("large", nested(depth, innermost.clone()));
    let clauses = vec![
        Clause::fact(large.clone()),
        rule(unary("larger", unary("s", x())), [unary("large", x())]),
        rule(unary("largest", unary("s", x())), [large, unary("larger", x())]),
    ];
    (clauses, vec![unary("largest", x())])
}

/// Makes a shallow proof with twice as many steps as a ladder has.
fn long_bodies(side: usize) -> ClausesAndGoals {
    let [all, row, cell] = ["all", "row", "cell"].map(Term::atom);
    let clauses =
        vec![rule(all.clone(), vec![row.clone(); 2 * side]), rule(row, vec![cell.clone(); side]), Clause::fact(cell)];
    (clauses, vec![all])
}

fn digits(count: usize) -> Vec<Clause> {
    (0..count).map(|digit| Clause::fact(unary("digit", number(digit)))).collect()
}

fn many_answers(count: usize) -> ClausesAndGoals {
    (digits(count), (0..3).map(|at| unary("digit", Term::Var(variable(at)))).collect())
}

/// Derives `count` squared facts in the first round, and the answer in the second.
fn many_facts(count: usize) -> ClausesAndGoals {
    let copy = |at: usize, digit| unary(format!("copy{at}"), digit);
    let mut clauses = digits(count);
    clauses.push(rule(Term::atom("done"), [copy(count - 1, number(count - 1))]));
    clauses.extend((0..count).map(|at| rule(copy(at, x()), [unary("digit", x())])));
    (clauses, vec![Term::atom("done")])
}

/// Makes one rule fire in round after round.
fn counting(rounds: usize, innermost: &Term) -> ClausesAndGoals {
    let at = |count| unary("at", count);
    let clauses = vec![Clause::fact(at(nested(rounds, innermost.clone()))), rule(at(x()), [at(unary("s", x()))])];
    (clauses, vec![at(innermost.clone())])
}
