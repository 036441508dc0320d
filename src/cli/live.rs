//! Prints the answers of a search while it runs, for someone who is watching.

use std::cell::RefCell;
use std::rc::Rc;

use super::console;
use super::session::remark_on_ending;
use crate::engine::{Answer, Ending, News, Outcome, Watcher};
use crate::syntax::{Diagnostic, Dialect, Notation, Query};
use crate::toplevel::answer_lines;

/// Past this, answers wait for the end of the search, which may never come.
const MOST_BYTES: usize = 32 << 10;

pub struct Live {
    dialect: Dialect,
    query: Query,
    answers: Vec<Answer>,
    /// What the program wrote, as far as it has been printed.
    output: String,
    bytes: usize,
}

impl Live {
    pub fn start(dialect: &Dialect, query: &Query) -> (Rc<RefCell<Live>>, Watcher) {
        let (dialect, query) = (dialect.clone(), query.clone());
        let live = Rc::new(RefCell::new(Live { dialect, query, answers: Vec::new(), output: String::new(), bytes: 0 }));
        let shared = live.clone();
        let watcher = move |news: News| {
            let mut live = shared.borrow_mut();
            let printed = match news {
                News::Output(output) => live.print_output(output),
                News::Answer(answer) => live.print_answers(vec![answer], Ending::Finished),
            };
            printed.is_ok() && live.bytes < MOST_BYTES
        };
        (live, Rc::new(watcher))
    }

    fn print_output(&mut self, all: &str) -> Result<(), Diagnostic> {
        let new = all.strip_prefix(&self.output).unwrap_or(all);
        if new.is_empty() {
            return Ok(());
        }
        self.output += new;
        self.bytes += new.len();
        console::line(new.strip_suffix('\n').unwrap_or(new))
    }

    fn print_answers(&mut self, answers: Vec<Answer>, ending: Ending) -> Result<(), Diagnostic> {
        let outcome = Outcome { count: self.answers.len() + answers.len(), answers, ..Outcome::ended(ending) };
        let has_said_success = self.dialect.notation() == Notation::Logic && !self.answers.is_empty();
        let lines = answer_lines(&self.dialect, &self.query, &outcome);
        self.answers.extend(outcome.answers);
        self.bytes += lines.iter().map(|line| line.len() + 1).sum::<usize>().max(1);
        lines.iter().skip(usize::from(has_said_success)).try_for_each(console::line)
    }

    /// Prints what is left. Another engine may have started the search again.
    pub fn finish(&mut self, outcome: &Outcome) -> Result<(), Diagnostic> {
        let mut printed = self.answers.clone();
        let is_new =
            |answer: &&Answer| printed.iter().position(|old| old == *answer).map(|at| printed.remove(at)).is_none();
        let rest = outcome.answers.iter().filter(is_new).cloned().collect();
        self.print_output(&outcome.output)?;
        self.print_answers(rest, outcome.ending.clone())?;
        remark_on_ending(&self.dialect, &Outcome { answers: std::mem::take(&mut self.answers), ..outcome.clone() });
        Ok(())
    }
}
