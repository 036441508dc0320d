//! A depth-first derivation, step by step, as a textbook would print it.

use super::subject::apply_all;
use super::{Unification, is_vast};
use crate::engine::{Ending, Engine, Limits, Request, Search, Settings};
use crate::logic::{Clause, Substitution, Term, Var};
use crate::syntax::{Dialect, Notation, Query, clip};

/// A trace is for reading, so it stops after this many steps.
const MOST_STEPS: usize = 200;

#[derive(Clone)]
struct Goal {
    term: Term,
    depth: usize,
    /// How many open branches a cut here leaves.
    cut: usize,
}

/// An answer clause that is yet to be shown, and how it came about.
struct Branch {
    answer: Term,
    goals: Vec<Goal>,
    /// The number of the step before it, and the lines that lead from there.
    parent: usize,
    derivation: Vec<String>,
}

struct Tracer<'a> {
    engine: &'a Engine,
    dialect: &'a Dialect,
    clauses: &'a [&'a Clause],
    occurs_check: bool,
    open: Vec<Branch>,
}

/// The lines of the trace, up to the answer of number `take` if that is given.
pub fn trace(
    engine: &Engine,
    clauses: &[&Clause],
    query: &Query,
    search: Search,
    settings: Settings,
    take: Option<usize>,
) -> Vec<String> {
    let dialect = engine.dialect();
    let values = query.vars.iter().cloned().map(Term::Var);
    let answer = match dialect.notation() {
        Notation::Logic => Term::list(std::iter::once(Term::atom("yes")).chain(values).collect(), Term::nil()),
        Notation::Aima => Term::compound("Yes", values),
        Notation::Prolog | Notation::Ailog => Term::compound("yes", values),
    };
    let goals =
        query.goals.iter().enumerate().map(|(depth, goal)| Goal { term: goal.clone(), depth, cut: 0 }).collect();
    let open = vec![Branch { answer, goals, parent: 0, derivation: Vec::new() }];
    let mut tracer = Tracer { engine, dialect, clauses, occurs_check: settings.occurs_check, open };
    let (mut lines, mut answers) = (Vec::new(), 0);
    for step in 1..=MOST_STEPS {
        let Some(branch) = tracer.open.pop().filter(|_| take != Some(answers)) else { return lines };
        lines.extend((branch.parent + 1 != step).then(|| format!("back to step {}", branch.parent)));
        lines.extend(branch.derivation.iter().map(|line| format!("     {}", clip(line, 300))));
        let clause =
            Clause { head: branch.answer.clone(), body: branch.goals.iter().map(|goal| goal.term.clone()).collect() };
        lines.push(format!("{step:>3}. {}", clip(&dialect.print_clause(&clause), 300)));
        let ending = match branch.goals.first() {
            None => Some("an answer".to_owned()),
            Some(goal) if search == Search::Classic && goal.depth > settings.depth_limit.into() => {
                Some("dead end: too deep".to_owned())
            }
            Some(_) => tracer.expand(&branch, step).err().map(|reason| format!("dead end: {reason}")),
        };
        answers += usize::from(branch.goals.is_empty());
        lines.extend(ending.map(|ending| format!("     {}", clip(&ending, 300))));
    }
    lines.extend((!tracer.open.is_empty()).then(|| format!("The trace stops here, after {MOST_STEPS} steps.")));
    lines
}

impl Tracer<'_> {
    /// Opens a branch for each way of resolving the first goal, or says why there is none.
    fn expand(&mut self, branch: &Branch, step: usize) -> Result<(), String> {
        let (goal, notation) = (&branch.goals[0], self.dialect.notation());
        if goal.term.is_atom("!") && notation == Notation::Prolog {
            self.open.truncate(goal.cut);
        }
        let (height, name) = (self.open.len(), notation.relation_of(&goal.term));
        let is_defined = self.clauses.iter().any(|clause| name.is_none() || notation.relation_of(&clause.head) == name);
        let mut ways = Vec::new();
        for clause in self.clauses.iter().filter(|clause| !clause.terms().any(is_vast)) {
            let clause = clause.map(|term| term.map_vars(|var| Term::Var(var.numbered(step as u64))));
            let unification = Unification::of(&clause.head, &goal.term, self.occurs_check);
            if unification.clash.is_none() && ways.len() < MOST_STEPS {
                ways.push((format!("use  {}", self.dialect.print_clause(&clause)), clause.body, unification.theta));
            }
        }
        if ways.is_empty() && !is_defined {
            ways = self.built_in(&goal.term, step)?;
        }
        if ways.is_empty() {
            return Err(format!("nothing matches {}", self.dialect.print(&goal.term)));
        }
        for (used, body, theta) in ways.into_iter().rev() {
            let body =
                body.into_iter().enumerate().map(|(at, term)| Goal { term, depth: goal.depth + 1 + at, cut: height });
            let next = self.follow(branch, body.chain(branch.goals[1..].iter().cloned()).collect(), &theta, used, step);
            self.open.push(next.ok_or("its terms have grown too large to show")?);
        }
        Ok(())
    }

    /// The answers of a goal that no clause of the program defines, taken in one step.
    fn built_in(&self, goal: &Term, step: usize) -> Result<Vec<(String, Vec<Term>, Substitution)>, String> {
        let query = Query::new(vec![goal.clone()]);
        let limits = Limits { steps: 1_000_000, ..Limits::TEST };
        let outcome =
            self.engine.solve(Request { take: Some(MOST_STEPS), ..Request::new(&query, Search::Dfs, limits) });
        if let (Ending::Failed(fault), []) = (&outcome.ending, &outcome.answers[..]) {
            return Err(fault.describe(self.dialect));
        }
        let way = |values: Vec<Term>| {
            let values = values.iter().map(|value| value.map_vars(|var| Term::Var(var.numbered(step as u64))));
            ("built in".to_owned(), Vec::new(), query.vars.iter().cloned().zip(values).collect())
        };
        Ok(outcome.answers.into_iter().map(way).collect())
    }

    fn follow(
        &self,
        branch: &Branch,
        mut goals: Vec<Goal>,
        theta: &Substitution,
        used: String,
        step: usize,
    ) -> Option<Branch> {
        let vars: Vec<Var> = theta.iter().map(|(var, _)| var.clone()).collect();
        let values = apply_all(theta, &vars.iter().cloned().map(Term::Var).collect::<Vec<_>>())?;
        let bindings = vars
            .into_iter()
            .zip(values)
            .map(|(var, value)| format!("{} = {}", self.dialect.print(&Term::Var(var)), self.dialect.print(&value)));
        let derivation = vec![used, format!("with {{{}}}", bindings.collect::<Vec<_>>().join(", "))];
        for goal in &mut goals {
            goal.term = Some(theta.apply(&goal.term)).filter(|term| !is_vast(term))?;
        }
        Some(Branch {
            answer: Some(theta.apply(&branch.answer)).filter(|term| !is_vast(term))?,
            goals,
            parent: step,
            derivation,
        })
    }
}
