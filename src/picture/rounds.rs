//! Draws forward chaining, round by round, with the premises of each new fact.

use std::collections::HashMap;

use indexmap::IndexSet;

use super::figure::{Picture, PictureNode, Tone, short};
use crate::engine::{Ending, Limits, Stop};
use crate::logic::{Clause, Renamer, Term};
use crate::proof::{is_too_large, unify};
use crate::syntax::{Source, count};
use crate::trace::Inquiry;

const MOST_ROUNDS: usize = 12;
const STEPS: u64 = 2_000_000;
/// The engine keeps no premises, so they are searched for again, with this many tries for each fact.
const TRIES: usize = 20_000;

/// A fact is identified by its round and its index there.
type FactIndex = (usize, usize);

struct Finder<'a> {
    inquiry: Inquiry<'a>,
    rounds: &'a [Vec<Term>],
    renamer: Renamer,
    tries: usize,
}

pub fn rounds(inquiry: Inquiry, source: &Source, most: usize) -> Picture {
    let Inquiry { engine, query, take, .. } = inquiry;
    let (mut all, ending) = engine.rounds(query, take, Limits { steps: STEPS, ..Limits::TEST });
    let is_private =
        |fact: &Term| engine.dialect().notation().relation_of(fact).is_some_and(|name| name.starts_with("staff:"));
    all.iter_mut().for_each(|facts| facts.retain(|fact| !is_private(fact)));
    let (dialect, rounds) = (engine.dialect(), &all[..all.len().min(MOST_ROUNDS.min(most / 4) + 1)]);
    let mut finder = Finder { inquiry, rounds, renamer: Renamer::new(), tries: 0 };
    let places = || rounds.iter().enumerate().flat_map(|(round, facts)| (0..facts.len()).map(move |at| (round, at)));
    let apart = |fact: &Term| Renamer::new().rename(&Clause::fact(fact.clone())).head;
    let answers = |&(round, at): &FactIndex| matches!(&query.goals[..], [goal] if unify(goal, &apart(&rounds[round][at])).is_some());
    // One answer from each round is shown first, so that no round is empty. Each brings the facts that it rests on.
    let firsts = (1..rounds.len()).filter_map(|round| (0..rounds[round].len()).map(|at| (round, at)).find(answers));
    // If not everything fits, the facts that no answer needs are left out.
    let is_crowded = places().count() > most && places().any(|place| answers(&place));
    let others = places().filter(|(round, _)| *round > 0).chain(places()).filter(|_| !is_crowded);
    let wanted = firsts.chain(places().filter(answers)).chain(others);
    let (mut shown, mut reasons) = (IndexSet::new(), HashMap::new());
    for place in wanted {
        let mut next = shown.len();
        if next >= most {
            break;
        }
        shown.insert(place);
        while let Some(&fact) = shown.get_index(next) {
            let reason = finder.reason(fact);
            shown.extend(reason.iter().flat_map(|(_, premises)| premises));
            reasons.insert(fact, reason);
            next += 1;
        }
    }
    // The stated facts stay in the order in which they were needed, which keeps their lines apart.
    shown.sort_by_key(|(round, _)| *round);
    let mut picture = Picture {
        title: format!("Forward chaining for {}", short(&dialect.print_goals(&query.goals))),
        ..Picture::default()
    };
    for place @ &(round, at) in &shown {
        let (line, premises) = reasons.remove(place).flatten().unzip();
        let reason = line.map(|line| format!("by line {}", source.cite(line)));
        picture.add(PictureNode {
            lines: vec![dialect.print(&rounds[round][at])],
            below: reason.into_iter().chain(answers(place).then(|| "✓ an answer".to_owned())).collect(),
            tone: if answers(place) {
                Tone::Answer
            } else if round == 0 {
                Tone::Given
            } else {
                Tone::Plain
            },
            from: premises.iter().flatten().filter_map(|premise| shown.get_index_of(premise)).collect(),
            column: round,
            ..PictureNode::default()
        });
    }
    let drawn_rounds = shown.last().map_or(0, |(round, _)| round + 1);
    for (column, facts) in rounds[..drawn_rounds].iter().enumerate() {
        picture.columns.push(if column == 0 { "stated".to_owned() } else { format!("round {column}") });
        let more = facts.len() - shown.iter().filter(|(round, _)| *round == column).count();
        picture
            .nodes
            .extend((more > 0).then(|| PictureNode { column, ..PictureNode::folded(count(more, "more fact"), None) }));
    }
    let unshown = places().count() - shown.len();
    let goes_on = drawn_rounds < all.len() || matches!(ending, Ending::Stopped(stop) if stop != Stop::Enough);
    let notes = [
        (unshown > 0).then(|| format!("{} left out.", count(unshown, "fact"))),
        goes_on.then(|| "The rounds go on.".to_owned()),
    ];
    Picture { left_out: notes.into_iter().flatten().collect::<Vec<_>>().join(" "), ..picture }
}

impl Finder<'_> {
    fn reason(&mut self, (round, at): FactIndex) -> Option<(usize, Vec<FactIndex>)> {
        let fact = Some(&self.rounds[round][at]).filter(|fact| round > 0 && !is_too_large(fact))?;
        self.tries = TRIES;
        let rules =
            self.inquiry.clauses.iter().filter(|(rule, _)| !rule.body.is_empty() && !rule.terms().any(is_too_large));
        rules.into_iter().find_map(|(rule, origin)| {
            let rule = self.renamer.rename(rule);
            let theta = unify(&rule.head, fact)?;
            Some((origin.line, self.premises(rule.body.iter().map(|goal| theta.apply(goal)).collect(), round)?))
        })
    }

    fn premises(&mut self, mut goals: Vec<Term>, before: usize) -> Option<Vec<FactIndex>> {
        let (notation, rounds) = (self.inquiry.engine.dialect().notation(), self.rounds);
        let is_about = |fact: &Term, goal: &Term| notation.relation_of(fact) == notation.relation_of(goal);
        let is_defined = |goal: &Term| self.inquiry.clauses.iter().any(|(clause, _)| is_about(&clause.head, goal));
        // Built-in tests and negations match no facts, so they are taken to hold.
        goals.retain(|goal| is_defined(goal) || rounds[0].iter().any(|fact| is_about(fact, goal)));
        let Some((goal, rest)) = goals.split_first() else { return Some(Vec::new()) };
        for (round, facts) in rounds[..before].iter().enumerate() {
            for (at, fact) in facts.iter().enumerate().filter(|(_, fact)| is_about(fact, goal) && !is_too_large(fact)) {
                self.tries = self.tries.checked_sub(1)?;
                let Some(theta) = unify(goal, &self.renamer.rename(&Clause::fact(fact.clone())).head) else { continue };
                let rest: Vec<Term> = rest.iter().map(|goal| theta.apply(goal)).collect();
                if let Some(others) = (!rest.iter().any(is_too_large)).then(|| self.premises(rest, before)).flatten() {
                    return Some([vec![(round, at)], others].concat());
                }
            }
        }
        None
    }
}
