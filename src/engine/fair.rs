//! Finds the answers that follow from the clauses, whatever the order of clauses and goals.
//!
//! No one method terminates on every program that another does. So several take turns, each restarting on a larger
//! slice of the budget. All are sound, so their answers are pooled, and the pool is complete once one terminates.

use super::answers::AnswerPool;
use super::database::{Purity, Traits};
use super::link::Reach;
use super::machine::{Coverage, Machine, Mode};
use super::solver::{GoalKind, Provability, Solver, Tables, Ties};
use super::store::{Cell, Halt, Step};
use super::{Answer, Engine, QueryRequest, forward};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    /// Searches depth first, from the better-bound end of each body. It is the quickest where it terminates.
    EitherEnd,
    /// Tabling terminates on left recursion and cyclic data.
    Tabling,
    /// Tables goals from left to right, for programs in which the best-bound goal leads to ever larger calls.
    TablingInOrder,
    /// Interleaves the goals of a resolvent, for goals that terminate only together.
    Resolvents,
    /// Works up from the facts, which terminates if finitely many follow, even where the calls grow without end.
    BottomUp,
    /// Tables on top of the relations that `BottomUp` has completed, for programs that need both directions.
    Mixed,
    /// Runs last, on the whole budget, so that `fair` misses nothing that the Logic interpreter's depth limit finds.
    Classic,
    /// Runs last, on the whole budget, so that `fair` misses nothing that Prolog finds. `EitherEnd` gets only half.
    DepthFirst,
}

struct Portfolio {
    methods: Vec<Method>,
    /// This is the first reason, other than the steps, for which a method gave up.
    obstacle: Option<Halt>,
    ties: Ties,
}

#[derive(Clone, Copy, PartialEq)]
enum Completion {
    Complete,
    Open,
}

/// A method gets little done in fewer steps than this.
const SMALLEST_SLICE: u64 = 4_000;
const HASTY_SLICE: u64 = 1_000;
/// Once every expected answer is found, the budget divided by this goes on looking for wrong ones.
const EXTRA_ANSWER_SHARE: u64 = 32;

impl Portfolio {
    fn new() -> Portfolio {
        Portfolio {
            methods: vec![
                Method::EitherEnd,
                Method::Tabling,
                Method::Resolvents,
                Method::BottomUp,
                Method::Mixed,
                Method::TablingInOrder,
            ],
            obstacle: None,
            ties: Ties::Leftmost,
        }
    }
}

fn slices(largest: u64) -> impl Iterator<Item = u64> {
    let rounds = (largest / SMALLEST_SLICE).max(1).ilog(4);
    (0..=rounds).rev().map(move |shrink| largest >> (2 * shrink))
}

impl<'a> Solver<'a> {
    pub fn fair(engine: &'a mut Engine, reach: &'a Reach) -> Solver<'a> {
        Solver::new(engine, reach, |solver, goal, steps| solver.look_for_proof(goal, steps))
    }

    /// Finds the answers, giving depth-first search as many steps and as much memory as it would have by itself.
    ///
    /// `size` measures the query and the program. A search that never branches takes time in proportion to it.
    pub fn solve(&mut self, answers: &mut AnswerPool, request: QueryRequest, size: u64) -> Step {
        let (mut portfolio, steps) = (Portfolio::new(), request.limits.steps);
        let stored = self.engine.store.bytes();
        let first_slice = (SMALLEST_SLICE + 2 * size).min(steps);
        if self.attempt(Method::EitherEnd, first_slice, &mut portfolio, answers)? == Completion::Complete {
            return Ok(());
        }
        if let Some(expected) = request.expected {
            answers.expect(&mut self.engine.store, expected)?;
        }
        let mut last_slice = steps;
        for slice in slices(steps / 2) {
            if self.round(slice, first_slice, &mut portfolio, answers)? == Completion::Complete {
                return Ok(());
            }
            if self.is_settled(slice, 0, portfolio.ties, answers)? && slice * EXTRA_ANSWER_SHARE >= steps {
                last_slice = steps / EXTRA_ANSWER_SHARE;
                break;
            }
        }
        // Frozen terms are never freed, so the other methods' garbage is not charged to these two.
        let garbage = self.engine.store.bytes().saturating_sub(stored);
        self.engine.store.meter.exclude(garbage);
        portfolio.methods = vec![Method::Classic, Method::DepthFirst];
        for method in [Method::Classic, Method::DepthFirst] {
            if self.attempt(method, last_slice, &mut portfolio, answers)? == Completion::Complete {
                return Ok(());
            }
        }
        Err(portfolio.obstacle.unwrap_or(Halt::Steps))
    }

    /// Searches like `solve`, but with one short depth-first turn, and stops once the test seems decided.
    pub fn solve_hastily(&mut self, answers: &mut AnswerPool, expected: &[Answer], steps: u64, size: u64) -> Step {
        let mut portfolio = Portfolio::new();
        if self.attempt(Method::EitherEnd, HASTY_SLICE + size, &mut portfolio, answers)? == Completion::Complete {
            return Ok(());
        }
        answers.expect(&mut self.engine.store, expected)?;
        if answers.has_unexpected() || (self.is_settled(HASTY_SLICE, 0, portfolio.ties, answers)? && answers.is_refuted)
        {
            return Err(Halt::Steps);
        }
        for slice in slices(steps / 2) {
            if self.round(slice, steps, &mut portfolio, answers)? == Completion::Complete {
                return Ok(());
            }
            if answers.has_unexpected() || self.is_settled(slice, steps, portfolio.ties, answers)? {
                break;
            }
        }
        Err(portfolio.obstacle.unwrap_or(Halt::Steps))
    }

    /// Gives each method a turn. `EitherEnd` is skipped unless the slice is over twice the steps that it `had`.
    ///
    /// `EitherEnd` and `Tabling` are by far the likeliest to terminate, so the others get a quarter of a slice.
    fn round(&mut self, slice: u64, had: u64, portfolio: &mut Portfolio, answers: &mut AnswerPool) -> Step<Completion> {
        for method in portfolio.methods.clone() {
            let share = if matches!(method, Method::EitherEnd | Method::Tabling) { slice } else { slice / 4 };
            if (method != Method::EitherEnd || share > 2 * had)
                && self.attempt(method, share, portfolio, answers)? == Completion::Complete
            {
                return Ok(Completion::Complete);
            }
        }
        portfolio.ties = portfolio.ties.flipped();
        Ok(Completion::Open)
    }

    fn attempt(
        &mut self,
        method: Method,
        slice: u64,
        portfolio: &mut Portfolio,
        answers: &mut AnswerPool,
    ) -> Step<Completion> {
        if !portfolio.methods.contains(&method) || (method == Method::Mixed && self.finished.is_empty()) {
            return Ok(Completion::Open);
        }
        let ties = portfolio.ties;
        let halt = match self.within(slice, |solver| solver.run(method, ties, answers)) {
            Ok(Coverage::Whole) | Err(Halt::Covered) => return Ok(Completion::Complete),
            Ok(Coverage::CutOff) | Err(Halt::Steps) => return Ok(Completion::Open),
            Err(halt @ (Halt::Memory | Halt::Undecided | Halt::Thrown(_))) => halt,
            Err(halt) => return Err(halt),
        };
        // More steps would only lead this method to the same obstacle.
        portfolio.methods.retain(|other| *other != method);
        let is_worth_reporting = match method {
            Method::Tabling | Method::Resolvents => true,
            // These take goals as they come, so in a pure program their errors may be due to the order alone.
            Method::EitherEnd | Method::Classic | Method::DepthFirst => {
                self.traits_of(answers.goal)?.purity != Purity::Pure
            }
            Method::BottomUp | Method::Mixed | Method::TablingInOrder => false,
        };
        portfolio.obstacle = portfolio.obstacle.or(is_worth_reporting.then_some(halt));
        Ok(Completion::Open)
    }

    fn run(&mut self, method: Method, ties: Ties, answers: &mut AnswerPool) -> Step<Coverage> {
        let is_pure = self.traits_of(answers.goal)?.purity == Purity::Pure;
        let mode = Mode {
            depth_limit: None,
            logical: is_pure,
            prune: is_pure,
            either_end: is_pure && method == Method::EitherEnd,
        };
        match method {
            Method::EitherEnd | Method::DepthFirst => return Machine::new(self.engine, mode).run(answers),
            // A depth limit would change what a cut commits to, and so would working upwards.
            Method::Classic | Method::BottomUp if !is_pure => return Err(Halt::Undecided),
            Method::Classic => {
                let depth_limit = Some(self.engine.settings.depth_limit.into());
                return Machine::new(self.engine, Mode { depth_limit, ..mode }).run(answers);
            }
            Method::Tabling => Tables::new(ties).run(self, answers)?,
            Method::TablingInOrder => Tables::new(Ties::AsWritten).run(self, answers)?,
            Method::Mixed => Tables::on_finished_relations(ties).run(self, answers)?,
            Method::Resolvents => self.search_resolvents(answers, None)?,
            Method::BottomUp => forward::search(self, answers, None)?,
        }
        Ok(Coverage::Whole)
    }

    /// Asks directly for each expected answer that is still missing, and says whether the test is decided.
    fn is_settled(&mut self, slice: u64, had: u64, ties: Ties, answers: &mut AnswerPool) -> Step<bool> {
        // With a cut, binding the query's variables would change its meaning.
        let may_ask = self.traits_of(answers.goal)?.purity == Purity::Pure;
        let Some(expectation) = &answers.expectation else { return Ok(false) };
        for wanted in expectation.missing.clone().into_iter().filter(|_| may_ask) {
            let mut proofs = AnswerPool::set(wanted);
            // Bottom-up search ignores the query's bindings, so it would only repeat its work.
            let mut portfolio = Portfolio {
                methods: vec![Method::EitherEnd, Method::Tabling, Method::Resolvents],
                ties,
                obstacle: None,
            };
            let progress = self.round(slice, had, &mut portfolio, &mut proofs)?;
            if proofs.found() == [wanted] {
                answers.add(&mut self.engine.store, wanted)?;
            } else if progress == Completion::Complete {
                answers.is_refuted = true;
            } else if slice >= 4 * SMALLEST_SLICE {
                // The test cannot pass without this answer, so the others can wait for it.
                break;
            }
        }
        let has_all = answers.expectation.as_ref().is_some_and(|left| left.missing.is_empty());
        Ok(answers.is_refuted || has_all || answers.has_unexpected())
    }

    fn look_for_proof(&mut self, goal: Cell, steps: u64) -> Step<Provability> {
        let (mut portfolio, mut answers) = (Portfolio::new(), AnswerPool::first(goal));
        let end = self.engine.store.meter.spent + steps;
        for slice in slices(steps / 2) {
            for method in portfolio.methods.clone() {
                let slice = slice.min(end.saturating_sub(self.engine.store.meter.spent));
                match self.attempt(method, slice, &mut portfolio, &mut answers) {
                    Ok(Completion::Open) => {}
                    Ok(Completion::Complete) | Err(Halt::Enough) => {
                        return Ok(answers
                            .found()
                            .first()
                            .map_or(Provability::Refuted, |answer| Provability::Proved(*answer)));
                    }
                    Err(halt) => return Err(halt),
                }
            }
            portfolio.ties = portfolio.ties.flipped();
        }
        Ok(Provability::Open { steps, halt: portfolio.obstacle.unwrap_or(Halt::Steps) })
    }

    fn traits_of(&mut self, goal: Cell) -> Step<Traits> {
        Ok(match self.kind(goal)? {
            GoalKind::Relation(predicate) => self.reach.traits(predicate),
            GoalKind::Ordered => Traits { purity: Purity::Ordered, ..Traits::default() },
            // Only a negated goal is of another kind, and it is as pure as the query is.
            _ => self.reach.predicates().next().map(|query| self.reach.traits(query)).unwrap_or_default(),
        })
    }
}
