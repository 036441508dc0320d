//! The subject is the program under diagnosis. Its methods run small experiments on it, within a budget.

use std::cell::Cell;

use super::cause::{BlameBasis, Diagnosis};
use super::oracle::Oracle;
use crate::engine::{Ending, Engine, Limits, Outcome, QueryRequest, Search};
use crate::explain::warnings::KnownRelations;
use crate::logic::{Clause, Renamer, Term};
use crate::proof::{Derivation, apply_all, is_too_large, unify};
use crate::search::is_same;
use crate::syntax::{Dialect, Notation, Origin, Program, Query, Span, clip};

pub struct Subject<'a> {
    pub engine: &'a Engine,
    pub program: &'a Program,
    pub oracle: &'a Oracle,
    pub search: Search,
    /// The clauses at these lines have a warning.
    pub warned: Vec<usize>,
    /// These lines are never blamed, because the staff wrote them or a question that passes uses them.
    pub cleared: Vec<usize>,
    pub known_relations: Option<&'a KnownRelations>,
    /// Feedback has a budget of its own. When that is gone, every experiment is inconclusive.
    steps_left: Cell<u64>,
    renamer: Renamer,
}

/// A whole diagnosis may take `BUDGET` steps, and one experiment may take `EXPERIMENT`.
const BUDGET: u64 = 3_000_000;
const EXPERIMENT: u64 = 30_000;

impl<'a> Subject<'a> {
    pub fn new(engine: &'a Engine, program: &'a Program, oracle: &'a Oracle, search: Search) -> Subject<'a> {
        Subject {
            engine,
            program,
            oracle,
            search,
            warned: Vec::new(),
            cleared: Vec::new(),
            known_relations: None,
            steps_left: Cell::new(BUDGET),
            renamer: Renamer::new(),
        }
    }

    pub(super) fn dialect(&self) -> &Dialect {
        self.engine.dialect()
    }

    pub(super) fn notation(&self) -> Notation {
        self.dialect().notation()
    }

    /// Takes `steps` from the budget, and says whether they were there.
    pub(super) fn spend(&self, steps: u64) -> bool {
        self.steps_left.replace(self.steps_left.get().saturating_sub(steps)) >= steps
    }

    pub(super) fn limits(&self, steps: u64) -> Limits {
        Limits { steps: steps.min(self.steps_left.get()), memory_bytes: 16 << 20, output_bytes: 0 }
    }

    pub(super) fn run(&self, request: QueryRequest) -> Outcome {
        // Each experiment starts by copying the program.
        self.spend(100 + self.program.items.len() as u64);
        let outcome = self.engine.solve(request);
        self.spend(outcome.steps);
        outcome
    }

    /// Gives up to `take` instances of `goals` that the program proves, and how the search for them ended.
    pub(super) fn solutions(&self, goals: &[Term], take: usize) -> (Vec<Vec<Term>>, Ending) {
        let query = Query::new(goals.to_vec());
        let outcome = self
            .run(QueryRequest { take: Some(take), ..QueryRequest::new(&query, self.search, self.limits(EXPERIMENT)) });
        let apart = |values: &Vec<Term>| self.renamer.rename(&Clause { head: Term::nil(), body: values.clone() }).body;
        let answers = outcome.answers.iter().filter(|values| !values.iter().any(is_too_large));
        (answers.map(|values| query.goals_with(&apart(values))).collect(), outcome.ending)
    }

    pub(super) fn proves(&self, goal: &Term) -> bool {
        !self.solutions(std::slice::from_ref(goal), 1).0.is_empty()
    }

    pub(super) fn proof(&self, goals: &[Term]) -> Option<Derivation> {
        let (query, limits) = (Query::new(goals.to_vec()), self.limits(8 * EXPERIMENT));
        self.spend(EXPERIMENT / 4);
        if self.search.is_depth_first() {
            self.engine.prove_depth_first(&query, None, limits)
        } else {
            self.engine.prove(&query, limits)
        }
    }

    /// Gives the student's clauses for the relation of `goal`, and those whose head names no relation.
    pub(super) fn clauses_for(&self, goal: &Term) -> Vec<(&'a Clause, &'a Origin)> {
        let (notation, name) = (self.notation(), self.notation().relation_of(goal));
        self.spend(self.program.items.len() as u64);
        let is_about = |clause: &Clause| notation.relation_of(&clause.head).is_none_or(|own| Some(own) == name);
        let mut clauses: Vec<_> = self.program.clauses().filter(|(clause, _)| is_about(clause)).collect();
        // Beside `set/2`, a `set/3` is another predicate. By itself it is more likely a mistake.
        let is_alike = |(clause, _): &(&Clause, _)| is_same(notation, &clause.head, goal);
        if notation == Notation::Prolog && clauses.iter().any(is_alike) {
            clauses.retain(is_alike);
        }
        clauses
    }

    pub(super) fn clause_at(&self, line: usize) -> Option<&'a Clause> {
        self.program.clauses().find(|(_, origin)| origin.line == line).map(|(clause, _)| clause)
    }

    /// Unifies the head of `clause` with `goal`, and gives the body under that unifier.
    pub(super) fn body_for(&self, clause: &Clause, goal: &Term) -> Option<Vec<Term>> {
        if clause.terms().any(is_too_large) || !self.spend(20 * clause.terms().flat_map(Term::subterms).count() as u64)
        {
            return None;
        }
        let clause = self.renamer.rename(clause);
        let theta = unify(goal, &clause.head)?;
        apply_all(&theta, &clause.body)
    }

    /// Finds instances of `goals` that hold. The tests decide for a tested relation, and the program for any other.
    pub(super) fn witnesses(&self, goals: Vec<Term>) -> Vec<Vec<Term>> {
        const MOST: usize = 24;
        (0..goals.len()).fold(vec![goals], |instances, at| {
            let ways = instances.iter().flat_map(|goals| {
                let goal = &goals[at];
                let truths: Vec<Term> = match self.oracle.truths(goal) {
                    _ if !self.oracle.knows(goal) => self.solutions(&goals[at..=at], 4).0.concat(),
                    truths if self.spend(40 * truths.len() as u64) => truths.to_vec(),
                    _ => Vec::new(),
                };
                truths.into_iter().filter_map(move |truth| apply_all(&unify(&truth, goal)?, goals))
            });
            ways.take(MOST).collect()
        })
    }

    pub(super) fn show(&self, goals: &[Term]) -> String {
        let as_written =
            |goal: &Term| goal.map_vars(|var| Term::var(if var.name().starts_with("_#") { "_" } else { var.name() }));
        clip(&self.dialect().print_goals(&goals.iter().map(as_written).collect::<Vec<_>>()), 160).into_owned()
    }

    pub(super) fn show_one(&self, goal: &Term) -> String {
        self.show(std::slice::from_ref(goal))
    }

    pub(super) fn cite(&self, line: usize) -> String {
        self.program.source.cite(line)
    }

    pub(super) fn quote(&self, line: usize) -> String {
        self.program.source.quote(&self.span_of(line), None)
    }

    pub(super) fn blame(&self, line: usize, sentence: &str, marked: Option<Span>, basis: BlameBasis) -> Diagnosis {
        let conclusion = format!("{sentence}\n{}", self.program.source.quote(&self.span_of(line), marked.as_ref()));
        let relation =
            self.clause_at(line).and_then(|clause| self.notation().relation_of(&clause.head)).map(String::from);
        Diagnosis { conclusion, lines: vec![line], marked, relation, basis, ..Diagnosis::default() }
    }

    pub(super) fn span_of(&self, line: usize) -> Span {
        let origin = self.program.clauses().find(|(_, origin)| origin.line == line);
        origin.map_or_else(|| self.program.source.line_span(line), |(_, origin)| origin.span.clone())
    }

    /// Finds the first goal of `body` that fails under the first answer to those before it, and how its search ended.
    pub(super) fn stuck_in(&self, body: &[Term]) -> Option<(Option<Term>, Ending)> {
        let mut reached = body.first().cloned();
        for end in 1..=body.len() {
            let (solutions, ending) = self.solutions(&body[..end], 1);
            let Some(solution) = solutions.first() else { return Some((reached, ending)) };
            let pair = |goals: &[Term]| Term::compound("", goals.iter().cloned());
            let theta = unify(&pair(solution), &pair(&body[..end])).unwrap_or_default();
            reached = body.get(end).map(|next| theta.apply(next)).filter(|next| !is_too_large(next));
        }
        None
    }
}
