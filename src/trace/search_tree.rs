//! Builds the SLD tree of a query depth first, one resolution step at a time.

use crate::engine::{Ending, Engine, Limits, QueryRequest, Search, Settings, canonical};
use crate::logic::{Clause, Substitution, Term, Var};
use crate::proof::{Unification, apply_all, is_too_large};
use crate::syntax::{Dialect, Notation, Origin, Query};

const MOST_WAYS: usize = 200;

#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub engine: &'a Engine,
    /// A goal about any other relation is put to the engine, and takes one step.
    pub clauses: &'a [(&'a Clause, &'a Origin)],
    pub query: &'a Query,
    pub search: Search,
    pub settings: Settings,
    pub take: Option<usize>,
}

#[derive(Clone)]
struct Goal {
    term: Term,
    depth: usize,
    /// A cut in this goal leaves this many open branches.
    cut: usize,
}

/// A node is an answer clause, such as `yes(X) :- goals`, with the step that made it.
pub struct SearchNode {
    pub answer: Term,
    goals: Vec<Goal>,
    /// The parent is an index into [`SearchTree::steps`].
    pub parent: Option<usize>,
    /// The parent was resolved with this renamed clause, from this line. A built-in has none.
    pub used: Option<(Clause, usize)>,
    pub bindings: Vec<(Var, Term)>,
    pub fate: Fate,
}

#[derive(PartialEq)]
pub enum Fate {
    /// The search stopped before it came to this node.
    Unvisited,
    Resolved,
    Answer,
    DeadEnd(String),
    /// The node's first goal is that of this earlier step, which is still being proved.
    Repeats(usize),
    CutOff,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AtRepeat {
    Stop,
    GoOn,
}

pub struct SearchTree<'a> {
    inquiry: Inquiry<'a>,
    /// The nodes were visited in this order.
    pub steps: Vec<SearchNode>,
    pub cut_off: Vec<SearchNode>,
    /// These nodes are still to be visited, the last one first.
    pub open: Vec<SearchNode>,
}

type Way = (Option<(Clause, usize)>, Substitution);

impl SearchNode {
    pub fn goals(&self) -> Vec<Term> {
        self.goals.iter().map(|goal| goal.term.clone()).collect()
    }
}

impl<'a> SearchTree<'a> {
    pub fn of(inquiry: Inquiry<'a>, most_steps: usize, at_repeat: AtRepeat) -> SearchTree<'a> {
        let Inquiry { engine, query, search, settings, take, .. } = inquiry;
        let values = query.vars.iter().cloned().map(Term::Var);
        let answer = match engine.dialect().notation() {
            Notation::Logic => Term::list(std::iter::once(Term::atom("yes")).chain(values).collect(), Term::nil()),
            Notation::Aima => Term::compound("Yes", values),
            Notation::Prolog | Notation::Ailog => Term::compound("yes", values),
        };
        let goals =
            query.goals.iter().enumerate().map(|(depth, goal)| Goal { term: goal.clone(), depth, cut: 0 }).collect();
        let first = SearchNode { answer, goals, parent: None, used: None, bindings: Vec::new(), fate: Fate::Unvisited };
        let (mut tree, mut answers) =
            (SearchTree { inquiry, steps: Vec::new(), cut_off: Vec::new(), open: vec![first] }, 0);
        while tree.steps.len() < most_steps && take != Some(answers) {
            let Some(step) = tree.open.pop() else { break };
            let fate = match step.goals.first() {
                None => Fate::Answer,
                Some(goal) if search == Search::Classic && goal.depth > settings.depth_limit.into() => {
                    Fate::DeadEnd("too deep".to_owned())
                }
                Some(_) if let (AtRepeat::Stop, Some(earlier)) = (at_repeat, tree.repeated_by(&step)) => {
                    Fate::Repeats(earlier)
                }
                Some(_) => tree.expand(&step).map_or_else(Fate::DeadEnd, |()| Fate::Resolved),
            };
            answers += usize::from(fate == Fate::Answer);
            tree.steps.push(SearchNode { fate, ..step });
        }
        tree
    }

    fn dialect(&self) -> &'a Dialect {
        self.inquiry.engine.dialect()
    }

    fn repeated_by(&self, step: &SearchNode) -> Option<usize> {
        let call = |step: &SearchNode| canonical(std::slice::from_ref(&step.goals[0].term));
        let (own, mut fewest) = (call(step), step.goals.len());
        std::iter::successors(step.parent, |at| self.steps[*at].parent).find(|at| {
            // The earlier goal is still being proved unless some node since then has had fewer goals.
            let (earlier, is_open) = (&self.steps[*at], self.steps[*at].goals.len() <= fewest);
            fewest = fewest.min(earlier.goals.len());
            is_open && call(earlier) == own && self.defines(&own[0])
        })
    }

    fn defines(&self, goal: &Term) -> bool {
        let (notation, name) = (self.dialect().notation(), self.dialect().notation().relation_of(goal));
        self.inquiry.clauses.iter().any(|(clause, _)| name.is_none() || notation.relation_of(&clause.head) == name)
    }

    /// Opens a branch for each way of resolving the first goal, or says why there is none.
    fn expand(&mut self, step: &SearchNode) -> Result<(), String> {
        let (goal, copy) = (&step.goals[0], self.steps.len() as u64 + 1);
        if goal.term.is_atom("!") && self.dialect().notation() == Notation::Prolog {
            let pruned = self.open.drain(goal.cut.min(self.open.len())..).rev();
            self.cut_off.extend(pruned.map(|step| SearchNode { fate: Fate::CutOff, ..step }));
        }
        let (height, mut ways) = (self.open.len(), Vec::<Way>::new());
        for (clause, origin) in self.inquiry.clauses.iter().filter(|(clause, _)| !clause.terms().any(is_too_large)) {
            let clause = clause.map(|term| term.map_vars(|var| Term::Var(var.numbered(copy))));
            let unification = Unification::of(&clause.head, &goal.term, self.inquiry.settings.occurs_check);
            if unification.clash.is_none() && ways.len() < MOST_WAYS {
                ways.push((Some((clause, origin.line)), unification.theta));
            }
        }
        if ways.is_empty() && !self.defines(&goal.term) {
            ways = self.built_in(&goal.term, copy)?;
        }
        if ways.is_empty() {
            return Err(format!("nothing matches {}", self.dialect().print(&goal.term)));
        }
        for way in ways.into_iter().rev() {
            let next = self.follow(step, way, height).ok_or("its terms have grown too large to show")?;
            self.open.push(next);
        }
        Ok(())
    }

    /// Asks the engine for the answers of a goal that the student's clauses do not define.
    fn built_in(&self, goal: &Term, copy: u64) -> Result<Vec<Way>, String> {
        let query = Query::new(vec![goal.clone()]);
        let limits = Limits { steps: 1_000_000, ..Limits::TEST };
        let outcome = self
            .inquiry
            .engine
            .solve(QueryRequest { take: Some(MOST_WAYS), ..QueryRequest::new(&query, Search::Dfs, limits) });
        if let (Ending::Failed(fault), []) = (&outcome.ending, &outcome.answers[..]) {
            return Err(fault.describe(self.dialect()));
        }
        let way = |values: Vec<Term>| {
            let values = values.iter().map(|value| value.map_vars(|var| Term::Var(var.numbered(copy))));
            (None, query.vars.iter().cloned().zip(values).collect())
        };
        Ok(outcome.answers.into_iter().map(way).collect())
    }

    fn follow(&self, step: &SearchNode, (used, theta): Way, cut: usize) -> Option<SearchNode> {
        let vars: Vec<Var> = theta.iter().map(|(var, _)| var.clone()).collect();
        let values = apply_all(&theta, &vars.iter().cloned().map(Term::Var).collect::<Vec<_>>())?;
        let body = used.iter().flat_map(|(clause, _)| &clause.body).enumerate();
        let body = body.map(|(at, term)| Goal { term: term.clone(), depth: step.goals[0].depth + 1 + at, cut });
        let applied = |term: &Term| Some(theta.apply(term)).filter(|term| !is_too_large(term));
        let goals =
            body.chain(step.goals[1..].iter().cloned()).map(|goal| Some(Goal { term: applied(&goal.term)?, ..goal }));
        Some(SearchNode {
            answer: applied(&step.answer)?,
            goals: goals.collect::<Option<_>>()?,
            parent: Some(self.steps.len()),
            used,
            bindings: vars.into_iter().zip(values).collect(),
            fate: Fate::Unvisited,
        })
    }
}
