//! Tries changes from the cheapest up, and then a second and a third on top of those that helped.

use std::hash::BuildHasher;
use std::ops::{ControlFlow, RangeInclusive};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::candidates::Changer;
use super::costs::{self, MOST_CHANGES};
use super::problem::{Breadth, Candidate, Mark, RepairContext, RepairProblem, Row, Side, Solution};
use super::tester::{CandidateTester, Score, Spent};
use crate::course::Assignment;
use crate::engine::Indicator;
use crate::logic::{Clause, Term};
use crate::search::mutation::{FaultKind, Vocabulary, is_same};
use crate::syntax::{Notation, Program};

const MOST_RELATIONS: usize = 12;

type SearchStep = ControlFlow<Result<Candidate, Spent>>;

/// A partial repair passes the query that its parent failed, so more changes are tried on top of it.
struct PartialRepair {
    candidate: Candidate,
    failures: usize,
    stuck_at: usize,
    cost: usize,
}

struct RepairSearch<'a> {
    changer: Changer<'a>,
    tester: CandidateTester<'a>,
    partials: Vec<PartialRepair>,
    tried: FxHashSet<u64>,
    classic: Option<Mark>,
}

pub fn solve(context: RepairContext, problem: &RepairProblem) -> Solution {
    let own = |(anchor, clause): (usize, &Clause)| Row { anchor, side: Side::Own, clause: clause.clone() };
    let candidate = Candidate { rows: problem.clauses.iter().enumerate().map(own).collect(), marks: Vec::new() };
    let mut tester = CandidateTester::new(context, problem);
    if problem.suspicions.iter().all(Option::is_none) {
        return if tester.passes(&candidate.rows) { Solution::PassesAlready } else { Solution::NotFound(None) };
    }
    match tester.survey(&candidate.rows) {
        Ok(false) => {}
        Ok(true) => return Solution::PassesAlready,
        Err(Spent) => return Solution::NotFound(None),
    }
    let tried = FxHashSet::from_iter([FxBuildHasher.hash_one(&candidate.rows)]);
    let mut search = RepairSearch {
        changer: changer(context.assignment, problem, &tester),
        tester,
        partials: Vec::new(),
        tried,
        classic: None,
    };
    match search.run(&PartialRepair { candidate, failures: 0, stuck_at: 0, cost: 0 }) {
        ControlFlow::Break(Ok(mut candidate)) => {
            // A sound clause that only has to be kept apart from a new one was not at fault.
            if search.changer.is_sound && candidate.marks.iter().any(Mark::is_new_clause) {
                candidate.marks.retain(|mark| {
                    mark.is_new_clause() || !matches!(mark.fault, FaultKind::MissingCut | FaultKind::MissingTest)
                });
            }
            Solution::Repaired(candidate)
        }
        ControlFlow::Break(Err(Spent)) | ControlFlow::Continue(()) => Solution::NotFound(search.classic),
    }
}

fn changer<'a>(assignment: &Assignment, problem: &'a RepairProblem, tester: &CandidateTester) -> Changer<'a> {
    let truths = tester.truths();
    let (notation, question) = (assignment.dialect.notation(), &assignment.questions[problem.questions[0]]);
    let tests = || question.tests.iter().filter(|test| !test.hidden).filter_map(|test| test.as_query());
    let given = tests().flat_map(|test| &test.setup.given).map(|place| &assignment.given[*place].1);
    let worlds = tests().flat_map(|test| &test.cases[0].world).flat_map(|world| &world.kind.relations);
    let given = given
        .flat_map(Program::clauses)
        .map(|(clause, _)| &clause.head)
        .chain(worlds.map(|relation| &relation.pattern));
    let defined = distinct(notation, problem.clauses.iter().map(|clause| &clause.head).chain(given).cloned());
    let calls = notation.calls(problem.clauses.iter().flat_map(|clause| &clause.body));
    let calls = calls.into_iter().filter(|call| call.extra == 0).map(|call| call.goal);
    let is_defined = |goal: &Term| defined.iter().any(|head| notation.relation_of(head) == notation.relation_of(goal));
    let is_undefined = |goal: &Term| {
        let indicator = |name: &str| Indicator { name: name.to_owned(), arity: goal.args().len() };
        let is_built_in = notation.has_arithmetic() && goal.name().is_some_and(|name| indicator(name).is_callable());
        !is_built_in && !is_defined(goal)
    };
    let undefined = distinct(notation, truths.iter().cloned().chain(calls).filter(is_undefined));
    // A private helper of the staff's has a name that no student could write.
    let is_offered = |goal: &Term| notation.relation_of(goal).is_some_and(|name| !name.contains(':'));
    let tested = truths.iter().filter(|goal| is_defined(goal));
    let mut relations = distinct(notation, tested.chain(&defined).filter(|goal| is_offered(goal)).cloned());
    relations.truncate(MOST_RELATIONS);
    Changer {
        problem,
        notation,
        vocabulary: Vocabulary::new(notation, &problem.clauses, &truths, relations),
        undefined,
        tested: distinct(notation, truths.iter().cloned()),
        is_sound: !tester.is_unsound,
        is_ordered: notation == Notation::Prolog
            || question.tests.iter().filter_map(|test| test.as_query()).any(|test| test.search.is_depth_first()),
    }
}

fn distinct(notation: Notation, goals: impl Iterator<Item = Term>) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let key = |goal: &Term| (notation.relation_of(goal).map(String::from), notation.arguments_of(goal).len());
    goals.filter(|goal| is_same(notation, goal, goal) && seen.insert(key(goal))).collect()
}

impl RepairSearch<'_> {
    fn run(&mut self, start: &PartialRepair) -> SearchStep {
        self.try_changes(start, costs::SMALL)?;
        if self.changer.problem.breadth == Breadth::Calls {
            return self.try_changes(start, costs::LARGE_CALLS);
        }
        // Two small mistakes are likelier than one that takes a large change.
        for _ in 0..costs::EARLY_FOLLOW_UPS {
            let Some(partial) = self.best_partial() else { break };
            self.try_changes(&partial, costs::EARLY_FOLLOW_UP)?;
        }
        self.try_changes(start, costs::LARGE)?;
        while let Some(partial) = self.best_partial() {
            self.try_changes(&partial, costs::SMALL)?;
        }
        ControlFlow::Continue(())
    }

    fn best_partial(&mut self) -> Option<PartialRepair> {
        let best = (0..self.partials.len()).min_by_key(|at| {
            let PartialRepair { candidate, failures, cost, .. } = &self.partials[*at];
            (candidate.marks.len(), 2 * failures + cost)
        })?;
        Some(self.partials.remove(best))
    }

    fn try_changes(&mut self, from: &PartialRepair, range: RangeInclusive<usize>) -> SearchStep {
        let (rows, mut waiting) = (&from.candidate.rows, Vec::new());
        let notation = self.changer.notation;
        let helpers: Vec<_> = rows.iter().map(|row| self.changer.helpers_kept_by(row, rows)).collect();
        for cost in range.clone() {
            let changes = self.changer.changes(rows, cost);
            if self.tester.charge_for_making(changes.len()).is_err() {
                return ControlFlow::Break(Err(Spent));
            }
            waiting.extend(changes.into_iter().map(|(at, change)| {
                let is_unlikely = change.makes_singleton(&rows[at].clause) || change.drops_any(&helpers[at]);
                let extra = if is_unlikely { costs::UNLIKELY } else { 0 };
                ((cost + extra).min(*range.end()), extra, at, change)
            }));
            let mut due: Vec<_> = waiting.extract_if(.., |(due, ..)| *due == cost).collect();
            due.sort_by_key(|(_, extra, ..)| *extra);
            for (_, _, at, change) in due {
                self.try_change(from, from.candidate.with(at, change, notation), cost)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn try_change(&mut self, from: &PartialRepair, candidate: Candidate, cost: usize) -> SearchStep {
        if !self.tried.insert(FxBuildHasher.hash_one(&candidate.rows)) {
            return ControlFlow::Continue(());
        }
        match self.tester.score(&candidate.rows, from.stuck_at) {
            Ok(Score::Passes) => return ControlFlow::Break(Ok(candidate)),
            Err(Spent) => return ControlFlow::Break(Err(Spent)),
            Ok(Score::Closer { failures, stuck_at }) if candidate.marks.len() < MOST_CHANGES => {
                if let ([mark], None) = (&candidate.marks[..], &self.classic) {
                    let ends_a_loop = self.tester.looped_at(from.stuck_at) && mark.fault == FaultKind::EarlyGoal;
                    self.classic = (mark.is_classic() || ends_a_loop).then(|| mark.clone());
                }
                self.partials.push(PartialRepair { candidate, failures, stuck_at, cost: from.cost + cost });
            }
            Ok(Score::Closer { .. } | Score::NoCloser) => {}
        }
        ControlFlow::Continue(())
    }
}
