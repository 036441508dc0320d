//! Merges new adjustments into those of earlier runs, and decides which are in force.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::stored::HandMark;
use crate::syntax::{Diagnostic, short_listing};

/// Adjustments that are new to a run.
#[derive(Default)]
pub struct Given {
    pub marks: Vec<HandMark>,
    /// Whether they state all the hand-written adjustments, so that any others are withdrawn.
    pub is_all_handwritten: bool,
}

#[derive(Default)]
pub struct History {
    /// Nothing has replaced these. They include removals.
    pub current: Vec<HandMark>,
    pub replaced: Vec<HandMark>,
    /// These were in force, and the hand-written files no longer have them.
    pub withdrawn: Vec<HandMark>,
    pub notices: Vec<String>,
}

impl History {
    /// If two markers disagree, the error names both, and nothing is merged.
    pub fn merged(earlier: Vec<HandMark>, given: Given) -> Result<History, Diagnostic> {
        let mut cells: IndexMap<_, [Vec<HandMark>; 2]> = IndexMap::new();
        for (side, marks) in [earlier, given.marks].into_iter().enumerate() {
            for mark in marks {
                cells.entry((mark.identity.clone(), mark.adjustment.question.clone())).or_default()[side].push(mark);
            }
        }
        let (mut history, mut disputes) = (History::default(), Vec::new());
        for [old, new] in cells.into_values() {
            disputes.extend(history.add_cell(old, new, given.is_all_handwritten));
        }
        if disputes.is_empty() { Ok(history) } else { Err(disagreement(&disputes)) }
    }

    /// Merges all that is said of one student's question or total, and gives any two marks that disagree.
    fn add_cell(&mut self, old: Vec<HandMark>, new: Vec<HandMark>, is_all_handwritten: bool) -> Option<[HandMark; 2]> {
        let is_withdrawn = |mark: &HandMark| is_all_handwritten && mark.is_handwritten();
        let gone = current(&old).filter(|mark| is_withdrawn(mark) && new.iter().all(|other| other.id() != mark.id()));
        self.withdrawn.extend(gone.cloned());
        let is_changed = !new.is_empty() || old.iter().any(is_withdrawn);
        let mut all: Vec<HandMark> = old.iter().filter(|mark| !is_withdrawn(mark)).cloned().collect();
        let standing: Vec<HandMark> = current(&all).cloned().collect();
        for mut mark in new {
            if !mark.is_handwritten() && all.iter().any(|known| known.id() == mark.id()) {
                continue;
            }
            match old.iter().find(|known| known.id() == mark.id()) {
                Some(known) => mark = HandMark { row: mark.row, ..known.clone() },
                None if mark.is_typed() => self.overrule(&mut mark, &standing),
                None => {}
            }
            all.push(mark);
        }
        let now: Vec<&HandMark> = current(&all).collect();
        let replaced = all.iter().filter(|mark| is_replaced(mark, &all));
        self.notices.extend(replaced.clone().filter(|mark| mark.is_typed() && mark.row.is_some()).map(|mark| {
            let (student, subject) = (&mark.student, mark.subject());
            format!("{student}: for {subject}, {} is not in force, since it was changed later", mark.described())
        }));
        let totals = now.iter().filter(|mark| mark.adjustment.question.is_none() && mark.adjustment.points.is_some());
        if let Some(change) = totals.clone().find(|mark| !mark.is_handwritten())
            && let Some(row) = totals.clone().find(|mark| mark.is_handwritten() && mark.adjustment != change.adjustment)
            && is_changed
        {
            self.notices.push(format!(
                "{}: the total gets both {} and {}",
                row.student,
                change.described(),
                row.described()
            ));
        }
        self.replaced.extend(replaced.cloned());
        self.current.extend(now.iter().copied().cloned());
        let mut pairs =
            now.iter().enumerate().flat_map(|(at, later)| now[..at].iter().map(move |first| [*first, later]));
        pairs.find(|[first, later]| is_changed && disagree(first, later)).map(|pair| pair.map(HandMark::clone))
    }

    /// A row that was typed into a file replaces whatever it contradicts from earlier runs.
    fn overrule(&mut self, mark: &mut HandMark, standing: &[HandMark]) {
        let original = |mark: &HandMark| mark.id().split_once('-').map(|(original, _)| original.to_owned());
        for other in standing {
            if disagree(mark, other) || (original(mark).is_some() && original(mark) == original(other)) {
                mark.replaces.extend(other.replaces.iter().cloned().chain([other.id()]));
                let (student, subject) = (&mark.student, mark.subject());
                self.notices.push(format!(
                    "{student}: for {subject}, {} replaces {}",
                    mark.described(),
                    other.described()
                ));
            }
        }
    }
}

fn is_replaced(mark: &HandMark, all: &[HandMark]) -> bool {
    let id = mark.id();
    all.iter().any(|other| other.replaces.contains(&id))
}

fn current(all: &[HandMark]) -> impl Iterator<Item = &HandMark> {
    all.iter().filter(|mark| !is_replaced(mark, all))
}

/// Whether two marks on one question or total cannot both hold. The report's `changes.js` has the same rule.
fn disagree(one: &HandMark, other: &HandMark) -> bool {
    match (one.adjustment.points, other.adjustment.points) {
        (Some(points), Some(others)) if one.adjustment.question.is_some() => points != others,
        // Hand-written rows add up. A marker in the report states the whole adjustment of the total.
        (Some(_), Some(_)) => !one.is_handwritten() && !other.is_handwritten() && one.adjustment != other.adjustment,
        (None, None) => false,
        // Both have rewritten the same adjustment, and only one has left it any points.
        _ => one.replaces.iter().any(|id| other.replaces.contains(id)),
    }
}

fn disagreement(disputes: &[[HandMark; 2]]) -> Diagnostic {
    let [first, later] = &disputes[0];
    let (student, subject) = (&later.student, later.subject());
    let message = match (&first.row, &later.row) {
        (Some(row), Some(own)) if row.file == own.file => {
            format!("line {} gives {student} another mark for {subject}", row.line)
        }
        _ => format!("two markers disagree on {subject} for {student}"),
    };
    let mut help = format!(
        "one gives {}, and the other {}. Nothing was changed. Remove one of the rows; or apply one, and let the other \
         marker reload report.html and choose there",
        first.described(),
        later.described()
    );
    if disputes.len() > 1 {
        let others = disputes[1..].iter().map(|[_, mark]| format!("{} for {}", mark.subject(), mark.student));
        help += &format!(". Markers also disagree on {}", short_listing(others, 10));
    }
    let error = Diagnostic::about_file("--adjust", message);
    later.row.as_ref().map_or(error.clone(), |row| Diagnostic { message: error.message, ..*row.clone() }).help(help)
}

pub fn by_identity(marks: &[HandMark]) -> HashMap<&str, Vec<&HandMark>> {
    let mut grouped: HashMap<&str, Vec<&HandMark>> = HashMap::new();
    marks.iter().for_each(|mark| grouped.entry(&mark.identity).or_default().push(mark));
    grouped
}
