//! Draws terms that fail to unify only by the occurs check, and near misses that do unify.
//!
//! Each variable of a chain is equated with a term that holds the next, and the last leads back to the first or not.
//! No two constants, names or arities ever clash, so a fault in comparing those costs nothing here.

use super::choose::{Chooser, to_unify, unary, variable};
use crate::course::algorithm::Problem;
use crate::logic::{Substitution, Term};

pub fn problem(choose: &mut Chooser) -> Problem {
    let (length, is_closed) = (1 + choose.below(6), !choose.one_in(3));
    let end = match () {
        () if is_closed => variable(0),
        () if choose.one_in(2) => variable(0).numbered(1),
        () => variable(length),
    };
    // One link at least is left to the unifier, and one at least makes the term larger.
    let (asked, growing) = (choose.below(length), choose.below(length));
    let (mut theta, mut equations) = (Substitution::new(), Vec::new());
    for link in 0..length {
        let is_given = link != asked && choose.one_in(2);
        // A chain that must unify tests little else: its variables are on the left, and never meet one another.
        let is_alias = link != growing && (is_closed || is_given) && choose.one_in(3);
        let next = Term::Var(if link + 1 < length { variable(link + 1) } else { end.clone() });
        let depth = if is_alias { 0 } else { 1 + choose.below(if length < 3 { 4 } else { 1 }) };
        let value = (0..depth).fold(next, |inner, _| around(choose, inner));
        match Term::Var(variable(link)) {
            _ if is_given => theta.insert(variable(link), value),
            var if is_closed && choose.one_in(2) => equations.push((value, var)),
            var => equations.push((var, value)),
        }
    }
    choose.shuffle(&mut equations);
    let (left, right): (Vec<Term>, Vec<Term>) = equations.into_iter().unzip();
    let side = |mut terms: Vec<Term>| if terms.len() == 1 { terms.remove(0) } else { Term::compound("p", terms) };
    let levels = choose.pick(&[0, 0, 1, 3]);
    let buried = |terms| (0..levels).fold(side(terms), |inner, _| unary("q", inner));
    let mut problem = to_unify(buried(left), buried(right), theta);
    // Only success or failure counts here, since another question tests the substitution.
    problem.query.vars.clear();
    problem
}

/// Wraps `inner` in a compound term. A variable may occur there twice, which must not be taken for a cycle.
fn around(choose: &mut Chooser, inner: Term) -> Term {
    let (name, arity) = choose.pick(&[("f", 1), ("g", 2), (Term::CONS, 2), ("h", 3)]);
    let mut others = vec![Term::atom("a"), Term::int(1), Term::var("S")];
    others.extend(matches!(inner, Term::Var(_)).then(|| inner.clone()));
    let place = choose.below(arity);
    Term::compound(name, (0..arity).map(|at| if at == place { inner.clone() } else { choose.pick(&others) }))
}
