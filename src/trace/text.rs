//! Prints a search tree as numbered steps, in the order in which they were visited.

use super::search_tree::{AtRepeat, Fate, Inquiry, SearchTree};
use crate::logic::{Clause, Term};
use crate::syntax::clip;

/// A trace is for reading, so it stops after this many steps.
const MOST_STEPS: usize = 200;

pub fn trace(inquiry: Inquiry) -> Vec<String> {
    let (dialect, tree) = (inquiry.engine.dialect(), SearchTree::of(inquiry, MOST_STEPS, AtRepeat::GoOn));
    let (mut lines, aside) = (Vec::new(), |text: String| format!("     {}", clip(&text, 300)));
    for (at, step) in tree.steps.iter().enumerate() {
        if let Some(parent) = step.parent {
            let bindings = step
                .bindings
                .iter()
                .map(|(var, value)| format!("{} = {}", dialect.print(&Term::Var(var.clone())), dialect.print(value)));
            let used = step.used.as_ref().map(|(clause, _)| format!("use  {}", dialect.print_clause(clause)));
            lines.extend((parent + 1 != at).then(|| format!("back to step {}", parent + 1)));
            lines.push(aside(used.unwrap_or_else(|| "built in".to_owned())));
            lines.push(aside(format!("with {{{}}}", bindings.collect::<Vec<_>>().join(", "))));
        }
        let clause = Clause { head: step.answer.clone(), body: step.goals() };
        lines.push(format!("{:>3}. {}", at + 1, clip(&dialect.print_clause(&clause), 300)));
        match &step.fate {
            Fate::Answer => lines.push(aside("an answer".to_owned())),
            Fate::DeadEnd(reason) => lines.push(aside(format!("dead end: {reason}"))),
            _ => {}
        }
    }
    let is_cut_short = tree.steps.len() == MOST_STEPS && !tree.open.is_empty();
    lines.extend(is_cut_short.then(|| format!("The trace stops here, after {MOST_STEPS} steps.")));
    lines
}
