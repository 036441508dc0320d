//! The changes that can be made to a question's clauses, by their cost.

use rustc_hash::FxHashMap;

use super::problem::{Breadth, Candidate, Mark, Problem, Row, Side};
use crate::logic::{Clause, Term, Var};
use crate::mutation::{CALLS, Editor, Family, Fault, MENDS, Palette, is_same, replacing};
use crate::syntax::nearest;

/// A change that leaves a variable without its partner is seldom what its author meant.
pub const ORPHAN_COST: usize = 2;

pub struct Changer<'a> {
    pub problem: &'a Problem,
    pub palette: Palette,
    /// A goal about each relation that is called or tested, and that nothing defines.
    pub undefined: Vec<Term>,
    /// Goals about the relations that the question tests. The others are helpers.
    pub tested: Vec<Term>,
    /// Whether all that the program proves is right, as far as is known.
    pub is_sound: bool,
    pub is_ordered: bool,
}

fn uses(clause: &Clause) -> FxHashMap<&Var, usize> {
    let mut uses = FxHashMap::default();
    for part in clause.terms().flat_map(Term::subterms) {
        if let Term::Var(var) = part {
            *uses.entry(var).or_default() += 1;
        }
    }
    uses
}

impl Candidate {
    fn marked(&self, rows: Vec<Row>, mark: Mark) -> Candidate {
        Candidate { rows, marks: self.marks.iter().cloned().chain([mark]).collect() }
    }

    fn changed(&self, at: usize, clause: Option<Clause>, path: Vec<usize>, fault: Fault) -> Candidate {
        let row = self.rows[at].clone();
        let rows = replacing(&self.rows, at, clause.map(|clause| Row { clause, ..row.clone() }));
        self.marked(rows, Mark { row, at: path, fault })
    }

    fn added(&self, beside: usize, side: Side, clause: Clause, fault: Fault) -> Candidate {
        let (mut rows, row) = (self.rows.clone(), Row { anchor: self.rows[beside].anchor, side, clause });
        rows.insert(beside + usize::from(side == Side::After), row.clone());
        self.marked(rows, Mark { row, at: Vec::new(), fault })
    }

    /// Whether the last change has left a variable that had a partner with none.
    pub fn has_orphan(&self) -> bool {
        let Some(Mark { row: old, .. }) = self.marks.last().filter(|mark| !mark.at.is_empty()) else { return false };
        let new = self.rows.iter().find(|row| (row.anchor, row.side) == (old.anchor, old.side));
        let (before, after) = (uses(&old.clause), new.map(|new| uses(&new.clause)).unwrap_or_default());
        let alone = |uses: &FxHashMap<&Var, usize>| {
            uses.iter().filter(|(var, uses)| **uses == 1 && before.contains_key(*var)).count()
        };
        alone(&after) > alone(&before)
    }
}

impl Changer<'_> {
    fn doubt(&self, row: &Row) -> Option<usize> {
        if row.side == Side::Own { self.problem.doubts[row.anchor] } else { Some(0) }
    }

    fn is_helper(&self, row: &Row) -> bool {
        !self.tested.iter().any(|goal| is_same(self.palette.notation, goal, &row.clause.head))
    }

    /// A fact with no variable, made of more than the simplest values, would only list an answer.
    fn lists_an_answer(&self, clause: &Clause) -> bool {
        let is_simplest = |value: &&Term| [Term::nil(), Term::int(0), Term::int(1)].contains(value);
        clause.body.is_empty()
            && clause.head.is_ground()
            && !self.palette.notation.arguments_of(&clause.head).iter().all(is_simplest)
    }

    /// The changes to `from` that cost just so much.
    pub fn changes(&self, from: &Candidate, cost: usize) -> Vec<Candidate> {
        let mut rows: Vec<(usize, usize)> =
            (0..from.rows.len()).filter_map(|at| Some((self.doubt(&from.rows[at])?, at))).collect();
        // Where a helper and its caller disagree, either could give way. The caller goes by the helper's name.
        rows.sort_by_key(|(doubt, at)| (*doubt, !self.is_helper(&from.rows[*at])));
        let mut changes = Vec::new();
        for (cost, at) in rows.into_iter().filter_map(|(doubt, at)| Some((cost.checked_sub(doubt)?, at))) {
            changes.extend(self.edits(from, at, cost));
            if self.problem.breadth == Breadth::Own {
                changes.extend(self.whole_clause(from, at, cost));
            }
        }
        if self.problem.breadth == Breadth::Own {
            changes.extend(self.new_clauses(from, cost));
        }
        changes
    }

    fn edits(&self, from: &Candidate, at: usize, cost: usize) -> Vec<Candidate> {
        let families: &[(usize, Family)] = if self.problem.breadth == Breadth::Own { &MENDS } else { &CALLS };
        let editor = Editor::new(&from.rows[at].clause, self.palette.notation);
        let edits =
            families.iter().filter(|(own, _)| *own == cost).flat_map(|(_, family)| family(&editor, &self.palette));
        let is_about_order = |fault| matches!(fault, Fault::EarlyGoal | Fault::LateGoal | Fault::MissingCut);
        let edits = edits
            .filter(|edit| !self.lists_an_answer(&edit.clause) && (self.is_ordered || !is_about_order(edit.fault)));
        edits.map(|edit| from.changed(at, Some(edit.clause), edit.at, edit.fault)).collect()
    }

    fn whole_clause(&self, from: &Candidate, at: usize, cost: usize) -> Vec<Candidate> {
        let (clause, notation) = (&from.rows[at].clause, self.palette.notation);
        let siblings =
            || (0..from.rows.len()).filter(|other| is_same(notation, &clause.head, &from.rows[*other].clause.head));
        let dropped = || from.changed(at, None, Vec::new(), Fault::ExtraClause);
        match cost {
            1 if siblings().count() > 1 => vec![dropped()],
            1 | 2 => Vec::new(),
            3 if clause.body.is_empty() && self.is_recursive(from, &clause.head) => {
                let facts =
                    self.palette.base_cases(&clause.head).into_iter().filter(|fact| !self.lists_an_answer(fact));
                let cases = facts.chain(self.palette.single_steps(&clause.head));
                cases.map(|case| from.changed(at, Some(case), vec![0], Fault::BaseCase)).collect()
            }
            4 if self.is_ordered => {
                let move_down = |later: usize| {
                    let mut moved = from.changed(at, None, Vec::new(), Fault::ClauseOrder);
                    moved.rows.insert(
                        later,
                        Row { anchor: from.rows[later].anchor, side: Side::After, clause: clause.clone() },
                    );
                    moved
                };
                siblings().filter(|later| *later > at).take(4).map(move_down).collect()
            }
            5 => {
                let cases = Editor::new(clause, notation).other_cases(&self.palette).into_iter();
                cases.map(|case| from.added(at, Side::After, case, Fault::MissingCase)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn recurses(&self, clause: &Clause) -> bool {
        let notation = self.palette.notation;
        notation.calls(&clause.body).iter().any(|call| is_same(notation, &clause.head, &call.goal))
    }

    fn is_recursive(&self, from: &Candidate, goal: &Term) -> bool {
        from.rows.iter().any(|row| is_same(self.palette.notation, goal, &row.clause.head) && self.recurses(&row.clause))
    }

    fn new_clauses(&self, from: &Candidate, cost: usize) -> Vec<Candidate> {
        let (notation, mut changes) = (self.palette.notation, Vec::new());
        let is_suspect_helper = |row: &Row| self.is_helper(row) && self.doubt(row) == Some(0);
        let stands_alone = self.undefined.is_empty() && !from.rows.iter().any(is_suspect_helper);
        for (first, Row { clause: Clause { head, .. }, .. }) in from.rows.iter().enumerate() {
            let own: Vec<usize> =
                (0..from.rows.len()).filter(|at| is_same(notation, head, &from.rows[*at].clause.head)).collect();
            let doubt = own.iter().filter_map(|at| self.doubt(&from.rows[*at])).min();
            let (Some(cost), Some(last)) =
                (doubt.and_then(|doubt| cost.checked_sub(doubt)), own.last().filter(|_| own[0] == first))
            else {
                continue;
            };
            let recursive = own.iter().filter(|at| self.recurses(&from.rows[**at].clause)).count();
            // What a relation has no clause of at all is tried first, so that no sound clause is bent to stand in for it.
            if cost == if recursive == own.len() { 0 } else { 4 } {
                let facts = self.palette.base_cases(head).into_iter();
                let facts =
                    facts.filter(|fact| !self.lists_an_answer(fact) && (recursive > 0 || !fact.head.is_ground()));
                let cases = facts.chain(self.palette.single_steps(head));
                changes.extend(cases.map(|case| from.added(first, Side::Before, case, Fault::MissingBaseCase)));
            }
            if cost == if recursive == 0 && self.is_sound && stands_alone { 0 } else { 5 } {
                let (cases, fault) = (
                    self.palette.recursive_cases(head),
                    if recursive == 0 { Fault::MissingRecursion } else { Fault::MissingCase },
                );
                changes.extend(cases.into_iter().map(|case| from.added(*last, Side::After, case, fault)));
            }
        }
        for goal in &self.undefined {
            changes.extend(self.respelt(from, goal).filter(|_| cost == 0));
            let facts =
                (cost == 2 && !from.rows.is_empty()).then(|| self.palette.base_cases(goal)).into_iter().flatten();
            let facts = facts.filter(|fact| !fact.head.is_ground());
            changes
                .extend(facts.map(|fact| from.added(from.rows.len() - 1, Side::After, fact, Fault::MissingBaseCase)));
        }
        changes
    }

    /// The relation whose name is nearly that of `goal`, given that name throughout.
    fn respelt(&self, from: &Candidate, goal: &Term) -> Option<Candidate> {
        let notation = self.palette.notation;
        let editable = || from.rows.iter().filter(|row| self.doubt(row).is_some());
        let right = notation.relation_of(goal)?;
        let wrong = nearest(
            right,
            editable().filter_map(|row| notation.relation_of(&row.clause.head)).filter(|name| *name != right),
        )?;
        let respell = |term: &Term| {
            if notation.relation_of(term) == Some(wrong) { notation.with_relation(term, right) } else { term.clone() }
        };
        let rows = from.rows.iter().map(|row| Row {
            clause: row.clause.map(|term| notation.map_calls(term, &mut |call| respell(&call.goal))),
            ..row.clone()
        });
        let row = editable().find(|row| notation.relation_of(&row.clause.head) == Some(wrong))?.clone();
        Some(from.marked(rows.collect(), Mark { row, at: vec![0], fault: Fault::Relation }))
    }
}
