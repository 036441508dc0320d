//! Shrinks a failing problem until no simpler one fails in the same way.

use std::mem::discriminant;

use super::Program;
use super::judge::{Flaw, Trial};
use crate::course::{Algorithm, Problem};
use crate::logic::{Clause, Term};
use crate::syntax::{Diagnostic, Query};

const MOST_ROUNDS: usize = 20;
const MOST_CANDIDATES: usize = 150;

pub fn size(problem: &Problem) -> usize {
    let terms = problem.clauses.iter().flat_map(Clause::terms).chain(&problem.query.goals);
    terms.flat_map(Term::subterms).map(|term| if matches!(term, Term::Const(_)) { 2 } else { 3 }).sum()
}

pub(super) fn shrink(program: &Program, (mut trial, mut flaw): (Trial, Flaw)) -> Result<(Trial, Flaw), Diagnostic> {
    for _ in 0..if flaw.is_slow() { 0 } else { MOST_ROUNDS } {
        let mut candidates = simpler(&trial.problem);
        candidates.retain(|candidate| size(candidate) < size(&trial.problem));
        candidates.sort_by_cached_key(size);
        let trials: Vec<Trial> = candidates.into_iter().take(MOST_CANDIDATES).filter_map(Trial::new).collect();
        let is_alike = |other: &Flaw| match (&flaw, other) {
            (Flaw::Crash(crash), Flaw::Crash(other)) => crash == other,
            _ => discriminant(&flaw) == discriminant(other),
        };
        let Some(smaller) = program.first_flaw(&trials, is_alike)? else { break };
        (trial, flaw) = smaller;
    }
    Ok((trial, flaw))
}

fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}

fn replacing<T: Clone>(items: &[T], at: usize, item: T) -> Vec<T> {
    [&items[..at], &[item], &items[at + 1..]].concat()
}

/// `term` with one argument, at any depth, replaced by a part of itself or by a constant.
fn simpler_inside(term: &Term, constant: Option<&Term>) -> Vec<Term> {
    let Term::Compound(name, args) = term else { return Vec::new() };
    let options = args.iter().enumerate().flat_map(|(at, arg)| {
        let simpler = arg.args().iter().cloned().chain(constant.cloned()).chain(simpler_inside(arg, constant));
        simpler.map(move |simpler| Term::compound(name.clone(), replacing(args, at, simpler)))
    });
    options.collect()
}

fn each_simpler<'a>(terms: &'a [Term], constant: Option<&'a Term>) -> impl Iterator<Item = Vec<Term>> + 'a {
    (0..terms.len()).flat_map(move |at| {
        simpler_inside(&terms[at], constant).into_iter().map(move |term| replacing(terms, at, term))
    })
}

fn simpler(problem: &Problem) -> Vec<Problem> {
    let Problem { algorithm, clauses, query: Query { goals, .. }, .. } = problem;
    // One of the problem's own constants is sure to be a constant in its notation.
    let arguments = goals.iter().chain(clauses.iter().flat_map(Clause::terms)).flat_map(Term::args);
    let constant = arguments.flat_map(Term::subterms).find(|term| matches!(term, Term::Const(_)));
    let mut goal_lists: Vec<Vec<Term>> = each_simpler(goals, constant).collect();
    match (algorithm, &goals[..]) {
        (Algorithm::Unify, [Term::Compound(f, xs), Term::Compound(g, ys)]) => {
            for at in 0..xs.len().min(ys.len()) {
                goal_lists.push(vec![xs[at].clone(), ys[at].clone()]);
                goal_lists
                    .push(vec![Term::compound(f.clone(), without(xs, at)), Term::compound(g.clone(), without(ys, at))]);
            }
        }
        (Algorithm::Backward, _) => goal_lists.extend((0..goals.len()).map(|at| without(goals, at))),
        _ => {}
    }
    let mut programs = Vec::new();
    for (at, clause) in clauses.iter().enumerate() {
        let heads =
            simpler_inside(&clause.head, constant).into_iter().map(|head| Clause { head, body: clause.body.clone() });
        let bodies =
            (0..clause.body.len()).map(|goal| without(&clause.body, goal)).chain(each_simpler(&clause.body, constant));
        let variants = heads.chain(bodies.map(|body| Clause { head: clause.head.clone(), body }));
        programs.extend(variants.map(|variant| replacing(clauses, at, variant)).chain([without(clauses, at)]));
    }
    let with_goals = goal_lists.into_iter().map(|goals| Problem { query: Query::new(goals), ..problem.clone() });
    with_goals.chain(programs.into_iter().map(|clauses| Problem { clauses, ..problem.clone() })).collect()
}
