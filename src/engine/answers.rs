//! Collects the answers of one goal, whichever search finds them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::store::{Cell, CellSet, Halt, Meter, Step, Store};
use super::{Answer, ChoicePoint, News, Watcher};
use crate::logic::Term;

/// A pool collects the answers to a goal. Each answer is a frozen instance of the goal.
pub struct AnswerPool {
    pub goal: Cell,
    /// Answers that hold more symbols than this do not count.
    pub max_size: Option<usize>,
    pub take: usize,
    pub expectation: Option<Expectation>,
    pub is_refuted: bool,
    pub choice_point: Option<ChoicePoint>,
    pub watcher: Option<Watcher>,
    found: Vec<Cell>,
    /// Only a pool that drops duplicates and instances has a `set`.
    set: Option<GeneralSet>,
}

#[derive(Default)]
struct GeneralSet {
    seen: CellSet,
    /// These answers have variables, and none is an instance of another.
    open: Vec<Cell>,
}

/// The answers that a test expects steer the search. They do not decide the verdict here.
pub struct Expectation {
    pub missing: IndexSet<Cell, FxBuildHasher>,
    pub unexpected: usize,
    closed: FxHashSet<Cell>,
    open: Vec<Cell>,
}

#[inline]
pub fn any_subsumes(store: &mut Store, generals: &[Cell], special: Cell) -> Step<bool> {
    for general in generals {
        if store.subsumes(*general, special)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn without_instances(store: &mut Store, general: Cell, terms: impl Iterator<Item = Cell>) -> Step<Vec<Cell>> {
    let kept = terms
        .filter_map(|term| store.subsumes(general, term).map(|is_instance| (!is_instance).then_some(term)).transpose());
    kept.collect()
}

fn instance(store: &mut Store, goal: Cell, answer: &Answer) -> Step<Cell> {
    let values = store.import_live(&Term::compound("", answer.iter().cloned()))?;
    let instance = store.build(goal, &mut store.args(values).to_vec())?;
    store.freeze(instance)
}

pub fn export(store: &mut Store, goal: Cell, instance: Cell) -> Step<Answer> {
    store.hold(64)?;
    store.values(goal, instance)?.into_iter().map(|value| store.export(value)).collect()
}

impl Expectation {
    /// This many wrong answers are enough to show what is wrong.
    const ENOUGH_UNEXPECTED: usize = 50;

    fn new(expected: Vec<Cell>) -> Expectation {
        let (closed, open): (Vec<Cell>, Vec<Cell>) = expected.iter().partition(|answer| answer.is_closed());
        Expectation {
            missing: expected.into_iter().collect(),
            unexpected: 0,
            closed: closed.into_iter().collect(),
            open,
        }
    }

    fn note(&mut self, store: &mut Store, answer: Cell) -> Step {
        if answer.is_closed() {
            self.missing.swap_remove(&answer);
        } else {
            self.missing = without_instances(store, answer, self.missing.iter().copied())?.into_iter().collect();
        }
        self.unexpected += usize::from(!self.closed.contains(&answer) && !any_subsumes(store, &self.open, answer)?);
        if self.unexpected < Expectation::ENOUGH_UNEXPECTED { Ok(()) } else { Err(Halt::Enough) }
    }
}

impl AnswerPool {
    pub fn sequence(goal: Cell) -> AnswerPool {
        AnswerPool {
            goal,
            max_size: None,
            take: usize::MAX,
            expectation: None,
            is_refuted: false,
            choice_point: None,
            watcher: None,
            found: Vec::new(),
            set: None,
        }
    }

    pub fn set(goal: Cell) -> AnswerPool {
        AnswerPool { set: Some(GeneralSet::default()), ..AnswerPool::sequence(goal) }
    }

    pub fn first(goal: Cell) -> AnswerPool {
        AnswerPool { take: 1, ..AnswerPool::sequence(goal) }
    }

    pub fn expect(&mut self, store: &mut Store, expected: &[Answer]) -> Step {
        let meter = std::mem::replace(&mut store.meter, Meter::unlimited());
        let instances = expected
            .iter()
            .map(|answer| store.tentatively(|store| instance(store, self.goal, answer)))
            .collect::<Step<_>>();
        store.meter = meter;
        let expectation = self.expectation.insert(Expectation::new(instances?));
        self.found.iter().try_for_each(|answer| expectation.note(store, *answer))
    }

    pub fn has_unexpected(&self) -> bool {
        self.expectation.as_ref().is_some_and(|expectation| expectation.unexpected > 0)
    }

    pub fn found(&self) -> &[Cell] {
        &self.found
    }

    pub fn is_too_large(&self, store: &mut Store, instance: Cell) -> Step<bool> {
        let Some(max) = self.max_size else { return Ok(false) };
        let values = store.values(self.goal, instance)?;
        store.exceed(&values, max)
    }

    /// Reports an answer on a separate meter, so that a watcher costs the search no steps.
    #[cold]
    fn tell_watcher(&mut self, store: &mut Store, answer: Cell) {
        const STEPS_TO_WRITE: u64 = 1_000_000;
        let meter = std::mem::replace(&mut store.meter, Meter::new(STEPS_TO_WRITE, usize::MAX));
        let values = export(store, self.goal, answer);
        store.meter = meter;
        self.watcher.take_if(|watcher| !values.is_ok_and(|values| watcher(News::Answer(values))));
    }

    /// Adds an answer, and halts the search if it need not go on.
    pub fn add(&mut self, store: &mut Store, answer: Cell) -> Step {
        if self.is_too_large(store, answer)? {
            return Ok(());
        }
        store.spend(4)?;
        store.meter.held += 2 * size_of::<Cell>();
        if let Some(set) = &mut self.set {
            if any_subsumes(store, &set.open, answer)? {
                return Ok(());
            }
            if !answer.is_closed() {
                let open = without_instances(store, answer, set.open.iter().copied())?;
                self.found = without_instances(store, answer, self.found.iter().copied())?;
                set.open = open;
                set.open.push(answer);
            } else if !set.seen.insert(answer) {
                return Ok(());
            }
        }
        self.found.push(answer);
        if self.watcher.is_some() {
            self.tell_watcher(store, answer);
        }
        if let Some(expectation) = &mut self.expectation {
            expectation.note(store, answer)?;
        }
        match self.found.len() >= self.take {
            _ if self.set.is_some() && answer == self.goal => Err(Halt::Covered),
            true => Err(Halt::Enough),
            false => Ok(()),
        }
    }
}
