//! Lists the problems that are one step simpler than another, for shrinking a counterexample.

use crate::course::algorithm::{Algorithm, Problem};
use crate::logic::{Clause, Substitution, Term, Var};

/// Gives the name `X_1` to the first copy of `X`, as Prolog's notation prints it.
pub fn with_own_name(var: &Var) -> Var {
    match var.copy() {
        0 => var.clone(),
        copy => Var::new(&format!("{}_{copy}", var.name())),
    }
}

fn without_namesakes(problem: &Problem) -> Problem {
    let rename = |term: &Term| term.map_vars(|var| Term::Var(with_own_name(var)));
    let theta = problem.theta.iter().map(|(var, value)| (with_own_name(var), rename(value))).collect();
    problem.asking(problem.query.goals.iter().map(rename).collect(), theta)
}

/// Copies `items`, with `new` in place of the one at `at`.
pub fn replacing<T: Clone>(items: &[T], at: usize, new: impl IntoIterator<Item = T>) -> Vec<T> {
    items[..at].iter().cloned().chain(new).chain(items[at + 1..].iter().cloned()).collect()
}

fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}

/// Lists `term` with one argument, at any depth, replaced by a part of itself or by a constant.
fn simpler_inside(term: &Term, constant: Option<&Term>) -> Vec<Term> {
    let Term::Compound(name, args) = term else { return Vec::new() };
    let options = args.iter().enumerate().flat_map(|(at, arg)| {
        let simpler = arg.args().iter().cloned().chain(constant.cloned()).chain(simpler_inside(arg, constant));
        simpler.map(move |simpler| Term::compound(name.clone(), replacing(args, at, [simpler])))
    });
    options.collect()
}

fn each_simpler<'a>(terms: &'a [Term], constant: Option<&'a Term>) -> impl Iterator<Item = Vec<Term>> + 'a {
    (0..terms.len()).flat_map(move |at| {
        simpler_inside(&terms[at], constant).into_iter().map(move |term| replacing(terms, at, [term]))
    })
}

/// Lists the problem with one binding dropped, or carried out, or given a part of its value.
fn with_simpler_theta(problem: &Problem, constant: Option<&Term>) -> Vec<Problem> {
    let (goals, mut problems) = (&problem.query.goals, Vec::new());
    for (var, value) in problem.theta.iter() {
        let others = || problem.theta.iter().filter(|(other, _)| *other != var);
        let rest: Substitution = others().map(|(other, value)| (other.clone(), value.clone())).collect();
        let one = Substitution::new().bind(var.clone(), value.clone());
        let filled = others().map(|(other, value)| (other.clone(), one.apply(value))).collect();
        problems.push(problem.asking(goals.iter().map(|goal| one.apply(goal)).collect(), filled));
        let values = value.args().iter().cloned().chain(simpler_inside(value, constant));
        problems.extend(values.map(|value| problem.asking(goals.clone(), rest.bind(var.clone(), value))));
        problems.push(problem.asking(goals.clone(), rest));
    }
    problems
}

/// A few of these may be no smaller.
pub fn simpler_problems(problem: &Problem) -> Vec<Problem> {
    let (Problem { algorithm, clauses, theta, .. }, goals) = (problem, &problem.query.goals);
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
        programs.extend(variants.map(|variant| replacing(clauses, at, [variant])).chain([without(clauses, at)]));
    }
    let with_goals = goal_lists.into_iter().map(|goals| problem.asking(goals, theta.clone()));
    let with_clauses = programs.into_iter().map(|clauses| Problem { clauses, ..problem.clone() });
    let others = with_simpler_theta(problem, constant).into_iter().chain([without_namesakes(problem)]);
    with_goals.chain(with_clauses).chain(others).collect()
}
