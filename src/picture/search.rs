//! Draws the depth-first search tree of a query: its answers, dead ends, cuts, and any branch that repeats.

use super::figure::{Picture, PictureNode, Tone, short, substitution};
use crate::syntax::{Dialect, Query, Source, count};
use crate::trace::{AtRepeat, Fate, Inquiry, SearchNode, SearchTree};

const MOST_GOALS: usize = 4;

pub fn search(inquiry: Inquiry, source: &Source, most: usize) -> Picture {
    let (dialect, SearchTree { steps, cut_off, open, .. }) =
        (inquiry.engine.dialect(), SearchTree::of(inquiry, most, AtRepeat::Stop));
    let title = format!("The depth-first search for {}", short(&dialect.print_goals(&inquiry.query.goals)));
    let mut picture = Picture { title, ..Picture::default() };
    for (at, step) in steps.iter().chain(cut_off.iter().take(most / 3)).enumerate() {
        let mut node = node(step, dialect, inquiry.query);
        if let Some(parent) = step.parent {
            // What the clause's own variables stand for can be read off its goals.
            let asked = steps[parent].goals()[0].vars();
            let bindings = step.bindings.iter().filter(|(var, _)| asked.contains(var)).cloned();
            let used = step.used.as_ref().map(|(_, line)| format!("line {}", source.cite(*line)));
            let number = (at < steps.len()).then(|| format!("step {}", at + 1));
            node.above = [
                vec![number.into_iter().chain(used).collect::<Vec<_>>().join(", by ")],
                substitution(dialect, bindings),
            ]
            .concat();
        } else {
            node.above = vec!["step 1".to_owned()];
        }
        node.above.retain(|line| !line.is_empty());
        picture.add(node);
    }
    let unshown = || open.iter().chain(cut_off.iter().skip(most / 3));
    for parent in 0..steps.len() {
        let branches = unshown().filter(|step| step.parent == Some(parent)).count();
        picture.nodes.extend((branches > 0).then(|| PictureNode::folded(count(branches, "more way"), Some(parent))));
    }
    let notes = [
        unshown()
            .next()
            .map(|_| format!("After {}, {} left out.", count(steps.len(), "step"), count(unshown().count(), "way"))),
        steps
            .iter()
            .any(|step| matches!(step.fate, Fate::Repeats(_)))
            .then(|| "A branch that repeats is not followed.".to_owned()),
    ];
    picture.left_out = notes.into_iter().flatten().collect::<Vec<_>>().join(" ");
    picture
}

fn node(step: &SearchNode, dialect: &Dialect, query: &Query) -> PictureNode {
    let goals = step.goals();
    let mut lines: Vec<String> = goals.iter().take(MOST_GOALS).map(|goal| dialect.print(goal)).collect();
    lines.extend((goals.len() > MOST_GOALS).then(|| format!("… {}", count(goals.len() - MOST_GOALS, "more goal"))));
    let (tone, below) = match &step.fate {
        Fate::Answer => {
            let values = query.vars.iter().zip(dialect.notation().arguments_of(&step.answer));
            lines = values
                .map(|(var, value)| dialect.print_answer(std::slice::from_ref(var), std::slice::from_ref(value)))
                .collect();
            (Tone::Answer, Some("✓ an answer".to_owned()))
        }
        Fate::DeadEnd(reason) if reason.starts_with("nothing matches") => (Tone::Failed, Some("✗ fails".to_owned())),
        Fate::DeadEnd(reason) => (Tone::Failed, Some(format!("✗ {reason}"))),
        Fate::Repeats(earlier) => (Tone::Repeat, Some(format!("↻ the goal of step {} again", earlier + 1))),
        Fate::CutOff => (Tone::Absent, Some("✂ cut off".to_owned())),
        Fate::Resolved | Fate::Unvisited => (Tone::Plain, None),
    };
    PictureNode {
        lines,
        below: Vec::from_iter(below),
        tone,
        from: Vec::from_iter(step.parent),
        ..PictureNode::default()
    }
}
