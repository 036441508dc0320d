//! Steps that are sent before they are due, so that neither side waits for the other.

use std::collections::VecDeque;

use super::job::Step;
use super::request;

/// The window grows to this size, so that little is sent in vain where an early query fails.
const WIDEST_WINDOW: usize = 512;

/// The steps that were sent and not yet answered.
#[derive(Default)]
pub struct Ahead {
    sent: VecDeque<Sent>,
    window: usize,
}

pub struct Sent {
    pub step: Step,
    /// Whether its replies come at once. Otherwise they wait for later queries, which may hang.
    pub ends_batch: bool,
}

impl Ahead {
    pub fn is_at(&self, step: &Step) -> bool {
        self.sent.front().is_some_and(|sent| sent.step == *step)
    }

    pub fn advance(&mut self) -> Option<Sent> {
        self.sent.pop_front()
    }

    /// What to say to start afresh, when nothing is ahead.
    pub fn restart(&mut self, step: Step) -> String {
        self.window = 1;
        self.send(vec![step])
    }

    /// What to say to keep the driver busy. `upcoming` gives the steps after the one in hand, counted from 0.
    pub fn top_up(&mut self, upcoming: impl FnMut(usize) -> Option<Step>) -> String {
        if self.sent.len() >= self.window {
            return String::new();
        }
        self.window = WIDEST_WINDOW.min(8 * self.window);
        self.send((self.sent.len()..).take(self.window).map_while(upcoming).collect())
    }

    fn send(&mut self, steps: Vec<Step>) -> String {
        let (mut words, mut steps) = (String::new(), steps.into_iter().peekable());
        let mut queries = Vec::new();
        while let Some(step) = steps.next() {
            let ends_batch =
                !matches!((&step, steps.peek()), (Step::Ask(one, _), Some(Step::Ask(next, _))) if one == next);
            match &step {
                Step::Begin(opening) => words += &request::begin(opening),
                Step::Ask(options, query) => {
                    queries.push(request::query(query));
                    if ends_batch {
                        words += &request::batch(options, queries.drain(..));
                    }
                }
            }
            self.sent.push_back(Sent { step, ends_batch });
        }
        words
    }
}
