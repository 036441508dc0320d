//! Queries that are asked in the same way, and sent before they are due so that neither side waits for the other.

use std::collections::VecDeque;

use super::Changes;
use super::request::{call, list, number};
use crate::engine::Request;
use crate::logic::{Const, Term};
use crate::syntax::Query;

/// Batches grow to this size, so that little is sent in vain where an early query fails.
const LARGEST_BATCH: usize = 64;

pub struct Run {
    manner: Manner,
    /// The queries that were sent and not yet answered, each with whether it ends its batch.
    ahead: VecDeque<(Query, bool)>,
    last_batch: usize,
}

#[derive(PartialEq)]
struct Manner {
    steps: u64,
    take: Option<usize>,
    up_to_size: Option<usize>,
    input: String,
    changes: Changes,
}

impl Manner {
    fn of(Request { limits, take, up_to_size, input, .. }: Request, changes: Changes) -> Manner {
        Manner { steps: limits.steps, take, up_to_size, input: input.to_owned(), changes }
    }

    fn spelt(&self) -> String {
        call(
            "ask",
            [
                number(self.steps),
                number(self.take.unwrap_or(usize::MAX)),
                self.up_to_size.map_or(Term::atom("any"), |size| Term::compound("at_most", [number(size)])),
                Term::Const(Const::Text(self.input.as_str().into())),
                Term::atom(if self.changes == Changes::Kept { "keep" } else { "undo" }),
            ],
        )
    }
}

impl Run {
    /// With what to say to start it on the query of `request`.
    pub fn start(request: Request, changes: Changes) -> (Run, String) {
        let mut run = Run { manner: Manner::of(request, changes), ahead: VecDeque::new(), last_batch: 1 };
        let words = run.manner.spelt() + &run.batch(vec![request.query.clone()]);
        (run, words)
    }

    pub fn is_at(&self, request: Request, changes: Changes) -> bool {
        self.ahead.front().is_some_and(|(next, _)| next == request.query) && self.manner == Manner::of(request, changes)
    }

    /// Whether the next query's replies come at once. Otherwise they wait for later queries, which may hang.
    pub fn advance(&mut self) -> bool {
        self.ahead.pop_front().is_some_and(|(_, ends_batch)| ends_batch)
    }

    /// What to say to keep the driver busy. `upcoming` gives the queries after the one in hand, counted from 0.
    pub fn top_up(&mut self, upcoming: impl Fn(usize) -> Option<Query>) -> Option<String> {
        if self.ahead.len() >= self.last_batch {
            return None;
        }
        self.last_batch = LARGEST_BATCH.min(8 * self.last_batch);
        let queries: Vec<Query> = (self.ahead.len()..).take(self.last_batch).map_while(upcoming).collect();
        (!queries.is_empty()).then(|| self.batch(queries))
    }

    fn batch(&mut self, queries: Vec<Query>) -> String {
        let spell = |query: &Query| {
            let goal = query.goals.iter().rev().cloned().reduce(|rest, first| Term::compound(",", [first, rest]));
            call("q", [goal.unwrap_or_else(|| Term::atom("true")), list(query.vars.iter().cloned().map(Term::Var))])
        };
        let (words, last) = (queries.iter().map(spell).collect::<String>() + "flush.\n", queries.len() - 1);
        self.ahead.extend(queries.into_iter().enumerate().map(|(at, query)| (query, at == last)));
        words
    }
}
