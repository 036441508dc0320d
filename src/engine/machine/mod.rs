//! Searches depth first, left to right, as Prolog does.
//!
//! [`Machine::run`] takes a goal, runs the compiled rules, and adds each answer to a pool. The current rule keeps its
//! variables in registers. A call that is not the rule's last saves them in a *frame*, and a *choice point* saves what
//! it takes to try another way. Both live in vectors, so the memory limit bounds the depth of a proof, and the native
//! stack does not.

mod backtrack;
mod call;
mod direct;
mod execute;
mod log;
mod rules;

pub use log::Log;

use crate::engine::answers::AnswerPool;
use crate::engine::database::code::{ANSWER, Address};
use crate::engine::database::index::{Key, RuleList};
use crate::engine::database::{NameScope, PredicateId};
use crate::engine::store::{Cell, Halt, Step, StoreMark};
use crate::engine::{Engine, News};

#[derive(Clone, Copy, Debug, Default)]
pub struct Mode {
    /// A goal deeper than this fails.
    pub depth_limit: Option<i32>,
    /// The run gives up rather than negate a goal with unbound inputs. The depth limit is off inside a negation.
    pub logical: bool,
    /// A branch is abandoned once its answer is too large. Only pure programs allow it, as it would change a cut.
    pub prune: bool,
    /// Each body runs from whichever end is better bound.
    pub either_end: bool,
}

/// Coverage says whether a finished search met the depth limit on the way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    Whole,
    CutOff,
}

#[derive(Clone, Copy, Debug)]
struct Activation {
    frame: u32,
    /// A cut leaves this many choice points.
    cut: u32,
    depth: i32,
    /// This is the rule's entry in the log, if one is kept.
    entry: u32,
}

/// This depth marks the inside of a negation, where neither the depth limit nor pruning may apply.
const UNDER_NEGATION: i32 = i32::MIN;

struct CallFrame {
    resume: Address,
    context: Activation,
    saved: Saved,
}

#[derive(Clone, Copy)]
struct Saved {
    start: u32,
    end: u32,
}

struct Choice {
    alternative: Alternative,
    context: Activation,
    saved: Saved,
    mark: StoreMark,
    frames: u32,
    difs: u32,
    log: u32,
}

enum Alternative {
    /// Tries the rules from index `next` on.
    Rules {
        predicate: PredicateId,
        rules: RuleList,
        next: u32,
        key: Key,
    },
    Branch(Address),
    /// `exited` is bound once the goal of the `catch/3` has succeeded.
    Catch {
        ball: Cell,
        recovery: Address,
        exited: Cell,
    },
    Disarmed,
}

pub struct Machine<'a> {
    engine: &'a mut Engine,
    mode: Mode,
    registers: Vec<Cell>,
    /// The arguments of the next call are built here.
    arguments: Vec<Cell>,
    context: Activation,
    frames: Vec<CallFrame>,
    choices: Vec<Choice>,
    saved: Vec<Cell>,
    bags: Vec<Vec<Cell>>,
    size_limit: Option<(Vec<Cell>, usize)>,
    /// This is set if each call has to be logged or checked against a limit.
    is_watched: bool,
    coverage: Coverage,
    /// The stacks are charged for the most that they have held.
    stack_bytes: usize,
    log: Option<&'a mut Log>,
}

impl<'a> Machine<'a> {
    pub fn new(engine: &'a mut Engine, mode: Mode) -> Machine<'a> {
        let context = Activation { frame: 0, cut: 0, depth: 0, entry: Log::ROOT };
        let mut frames = Vec::with_capacity(16);
        frames.push(CallFrame { resume: ANSWER, context, saved: Saved { start: 0, end: 0 } });
        Machine {
            registers: vec![Cell::UNSET; engine.database.registers],
            arguments: vec![Cell::UNSET; engine.database.registers],
            engine,
            mode,
            context,
            frames,
            choices: Vec::with_capacity(8),
            saved: Vec::with_capacity(64),
            bags: Vec::new(),
            size_limit: None,
            is_watched: false,
            coverage: Coverage::Whole,
            stack_bytes: 0,
            log: None,
        }
    }

    pub fn logging(self, log: &'a mut Log) -> Machine<'a> {
        Machine { log: Some(log), ..self }
    }

    /// Hands every answer to `answers`. The caller must undo the bindings that a halt leaves behind.
    pub fn run(mut self, answers: &mut AnswerPool) -> Step<Coverage> {
        let mut variables = Vec::new();
        let goal = self.engine.store.build(answers.goal, &mut variables)?;
        self.size_limit = answers.max_size.filter(|_| self.mode.prune).map(|max| (variables, max));
        self.is_watched = self.mode.depth_limit.is_some() || self.size_limit.is_some() || self.log.is_some();
        self.is_watched |= self.needs_tables();
        // The goals of a query start at depth 0, also when a rule has been made to hold them.
        self.context.depth = -i32::from(self.engine.is_query_rule(goal));
        let ending = self.search(goal, answers);
        self.engine.difs.clear();
        self.engine.store.meter.held -= self.stack_bytes;
        if let (Some(log), Err(halt)) = (&mut self.log, ending) {
            log.current = if halt == Halt::Enough { Log::ROOT } else { self.context.entry };
        }
        ending.map(|()| self.coverage)
    }

    /// Checks whether `:- table` could change the outcome. It cannot change a pure program's set of answers.
    fn needs_tables(&self) -> bool {
        self.engine.database.has_tables && !self.mode.logical && self.log.is_none()
    }

    fn search(&mut self, goal: Cell, answers: &mut AnswerPool) -> Step {
        let mut next = self.call_term(goal, NameScope::Open);
        loop {
            next = match next {
                Ok(Some(address)) => match self.execute(address) {
                    Ok(Some(_)) => self.answer(goal, answers).and_then(|()| self.backtrack()),
                    Ok(None) => return Ok(()),
                    Err(halt) => Err(halt),
                },
                Ok(None) if self.choices.is_empty() => return Ok(()),
                Ok(None) => self.backtrack(),
                Err(Halt::Thrown(ball)) => Ok(Some(self.unwind(ball)?)),
                Err(halt) => return Err(halt),
            };
        }
    }

    fn answer(&mut self, goal: Cell, answers: &mut AnswerPool) -> Step {
        if answers.found().is_empty() {
            answers.choice_point = self.choice_point();
        }
        answers.watcher.take_if(|watcher| !watcher(News::Output(&self.engine.env.output)));
        let store = &mut self.engine.store;
        for &(left, right) in self.engine.difs.iter().filter(|_| self.mode.logical) {
            if store.unifiable(left, right)? {
                return Err(Halt::Undecided);
            }
        }
        let answer = store.freeze(goal)?;
        answers.add(store, answer)
    }
}
