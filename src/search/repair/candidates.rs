//! Lists the changes that can be made to a question's clauses at each cost.

use std::borrow::Cow;

use super::change::{Alteration, mentions};
use super::costs;
use super::problem::{Breadth, RepairProblem, Row, Side};
use crate::logic::{Clause, Term};
use crate::proof::unify;
use crate::search::mutation::{Edit, Editor, FaultKind, Vocabulary, is_recursive, is_same};
use crate::syntax::{Notation, nearest};

const MOST_UNDEFINED: usize = 4;

pub struct Changer<'a> {
    pub problem: &'a RepairProblem,
    pub notation: Notation,
    pub vocabulary: Vocabulary,
    /// Each relation that is called or tested, but not defined, has one goal here.
    pub undefined: Vec<Term>,
    /// Each relation that the question tests has one goal here. The others are helpers.
    pub tested: Vec<Term>,
    /// A sound program has given no wrong answer and no error so far.
    pub is_sound: bool,
    pub is_ordered: bool,
}

fn is_ground_fact(clause: &Clause) -> bool {
    clause.body.is_empty() && clause.head.is_ground()
}

impl Changer<'_> {
    fn suspicion(&self, row: &Row) -> Option<usize> {
        if row.side == Side::Own { self.problem.suspicions[row.anchor] } else { Some(0) }
    }

    fn is_helper(&self, row: &Row) -> bool {
        !self.tested.iter().any(|goal| is_same(self.notation, goal, &row.clause.head))
    }

    /// A helper is suspect unless it is the staff's or another question shows that it works.
    fn is_suspect_helper(&self, row: &Row) -> bool {
        self.is_helper(row) && self.suspicion(row) == Some(0)
    }

    /// Names the suspect helpers that only this row calls, apart from their own clauses.
    pub fn helpers_kept_by<'r>(&self, row: &Row, rows: &'r [Row]) -> Vec<Cow<'r, str>> {
        let name_of = |row: &'r Row| self.notation.relation_of(&row.clause.head);
        let is_kept = |name: &Cow<str>| {
            let mut callers =
                rows.iter().filter(|other| name_of(other).as_ref() != Some(name) && mentions(&other.clause, name));
            callers.next() == Some(row) && callers.next().is_none()
        };
        let helpers = rows.iter().filter(|other| self.is_suspect_helper(other)).filter_map(name_of);
        helpers.filter(|name| self.suspicion(row).is_some() && mentions(&row.clause, name)).filter(is_kept).collect()
    }

    /// A ground fact with more than the simplest values would pass a test only by listing its answer.
    fn lists_an_answer(&self, clause: &Clause) -> bool {
        let is_simplest = |value: &&Term| self.vocabulary.is_simplest(value);
        is_ground_fact(clause) && !self.notation.arguments_of(&clause.head).iter().all(is_simplest)
    }

    /// Lists the changes that cost exactly `cost`, each with the index of its row.
    pub fn changes(&self, rows: &[Row], cost: usize) -> Vec<(usize, Alteration)> {
        let mut suspects: Vec<(usize, usize)> =
            (0..rows.len()).filter_map(|at| Some((self.suspicion(&rows[at])?, at))).collect();
        // Where a helper and its caller disagree, the helper is changed first: its name says what the caller expects.
        suspects.sort_by_key(|(suspicion, at)| (*suspicion, !self.is_helper(&rows[*at])));
        let (mut changes, mut additions, mut relations) = (Vec::new(), Vec::new(), Vec::new());
        if cost == costs::RENAME && self.problem.breadth == Breadth::Own {
            changes.extend(self.respellings(rows));
        }
        for (cost, at) in suspects.into_iter().filter_map(|(suspicion, at)| Some((cost.checked_sub(suspicion)?, at))) {
            changes.extend(self.edits(&rows[at].clause, cost).into_iter().map(|edit| (at, Alteration::Edit(edit))));
            let is_sibling = |other: &usize| is_same(self.notation, &rows[at].clause.head, &rows[*other].clause.head);
            let siblings: Vec<usize> = (0..rows.len()).filter(is_sibling).collect();
            if self.problem.breadth == Breadth::Own && !siblings.is_empty() {
                changes.extend(self.whole_clause(rows, at, &siblings, cost).into_iter().map(|change| (at, change)));
                additions.extend(self.other_cases(&rows[at].clause, cost).into_iter().map(|change| (at, change)));
                if !relations.contains(&siblings[0]) {
                    relations.push(siblings[0]);
                    additions.extend(self.new_base_cases(rows, &siblings, cost));
                    additions.extend(self.new_recursive_cases(rows, &siblings, cost));
                }
            }
        }
        let undefined = self.undefined.iter().take(MOST_UNDEFINED).filter(|_| self.problem.breadth == Breadth::Own);
        changes.extend(additions);
        changes.extend(undefined.flat_map(|goal| self.definitions(rows, goal, cost)));
        changes
    }

    /// Places each respelling at a clause of the tested relation, if one has the misspelt name.
    fn respellings(&self, rows: &[Row]) -> impl Iterator<Item = (usize, Alteration)> {
        self.vocabulary.respellings.iter().filter_map(|respelling| {
            let changeable = (0..rows.len()).filter(|at| self.suspicion(&rows[*at]).is_some());
            let places = changeable.filter_map(|at| Some((at, respelling.place_in(&rows[at].clause, self.notation)?)));
            let (at, path) = places.min_by_key(|(at, _)| self.is_helper(&rows[*at]))?;
            Some((at, Alteration::Respell(respelling.clone(), path)))
        })
    }

    fn edits(&self, clause: &Clause, cost: usize) -> Vec<Edit> {
        let editor = Editor::new(clause, self.notation);
        let edits = costs::edits(&editor, &self.vocabulary, self.problem.breadth, cost).into_iter().flatten();
        let is_about_order =
            |fault| matches!(fault, FaultKind::EarlyGoal | FaultKind::LateGoal | FaultKind::MissingCut);
        // A swap that breaks a recursion down a list only disables the clause, which a few tests may not notice.
        let descents = self.descents(clause);
        edits
            .filter(|edit| edit.fault != FaultKind::Swapped || descents == 0 || self.descents(&edit.clause) >= descents)
            .filter(|edit| !self.lists_an_answer(&edit.clause) && (self.is_ordered || !is_about_order(edit.fault)))
            .collect()
    }

    /// Counts the arguments in which a clause takes a list and calls itself with the tail.
    fn descents(&self, Clause { head, body }: &Clause) -> usize {
        let is_rest = |(list, passed): (&Term, &Term)| list.as_cons().is_some_and(|(_, rest)| rest == passed);
        let calls = body.iter().filter(|goal| is_same(self.notation, head, goal));
        let arguments = |goal| self.notation.arguments_of(goal);
        calls.flat_map(|call| arguments(head).into_iter().zip(arguments(call))).filter(|pair| is_rest(*pair)).count()
    }

    fn whole_clause(&self, rows: &[Row], at: usize, siblings: &[usize], cost: usize) -> Vec<Alteration> {
        let clause = &rows[at].clause;
        let is_data = siblings.iter().all(|at| is_ground_fact(&rows[*at].clause));
        let drop = if is_data { costs::DROP_DATA } else { costs::DROP_CLAUSE };
        let mut changes = Vec::from_iter((siblings.len() > 1 && cost == drop).then_some(Alteration::Drop));
        if let Some(goals @ (0 | 1)) = cost.checked_sub(costs::REPLACE_BASE_CASE)
            && clause.body.is_empty()
            && self.recursive(rows, siblings) > 0
        {
            let replace = |clause| Alteration::Edit(Edit { clause, at: vec![0], fault: FaultKind::BaseCase });
            changes.extend(self.base_cases(&clause.head).filter(|case| case.body.len() == goals).map(replace));
        }
        if cost == costs::MOVE_CLAUSE && self.is_ordered {
            changes.extend(siblings.iter().filter(|later| **later > at).take(4).map(|later| Alteration::Move(*later)));
        }
        changes
    }

    fn other_cases(&self, clause: &Clause, cost: usize) -> Vec<Alteration> {
        let is_due = cost == costs::ADD_OTHER_CASE + usize::from(!self.is_sound);
        let cases = is_due.then(|| Editor::new(clause, self.notation).other_cases(&self.vocabulary));
        cases.into_iter().flatten().map(|case| Alteration::Add(Side::After, case, FaultKind::MissingCase)).collect()
    }

    fn recursive(&self, rows: &[Row], siblings: &[usize]) -> usize {
        siblings.iter().filter(|at| is_recursive(self.notation, &rows[**at].clause)).count()
    }

    fn base_cases(&self, goal: &Term) -> impl Iterator<Item = Clause> {
        let facts = self.vocabulary.base_cases(goal).into_iter().filter(|fact| !self.lists_an_answer(fact));
        facts.chain(self.vocabulary.single_steps(goal))
    }

    /// Tells whether a missing clause may be a sound relation's only fault. It must not yet recurse, and no helper may
    /// be suspect, since a new clause could pass the tests by going round a faulty helper.
    fn may_only_lack_a_clause(&self, rows: &[Row], siblings: &[usize]) -> bool {
        let (notation, head) = (self.notation, &rows[siblings[0]].clause.head);
        let has_other_arity =
            |own: &Term| notation.relation_of(own) == notation.relation_of(head) && !is_same(notation, own, head);
        let may_be_faulty = |row: &Row| {
            (self.is_suspect_helper(row) && !is_ground_fact(&row.clause)) || has_other_arity(&row.clause.head)
        };
        self.is_sound && self.recursive(rows, siblings) == 0 && !rows.iter().any(may_be_faulty)
    }

    fn new_base_cases(&self, rows: &[Row], siblings: &[usize], cost: usize) -> Vec<(usize, Alteration)> {
        let (first, recursive) = (siblings[0], self.recursive(rows, siblings));
        let always_recurses = recursive == siblings.len();
        let has_only_rules = self.is_sound
            && recursive == 0
            && !self.is_helper(&rows[first])
            && siblings.iter().all(|at| !rows[*at].clause.body.is_empty());
        let wants_urgent = cost == costs::ADD_URGENT_CASE && (always_recurses || has_only_rules);
        if !wants_urgent && cost != costs::ADD_BASE_CASE {
            return Vec::new();
        }
        let may_only_lack_one = self.may_only_lack_a_clause(rows, siblings);
        // No helper is to blame for a case that fits no head.
        let is_apart = |case: &Clause| siblings.iter().all(|at| unify(&rows[*at].clause.head, &case.head).is_none());
        let is_urgent = |case: &Clause| always_recurses || (has_only_rules && (may_only_lack_one || is_apart(case)));
        let has_recursion = rows.iter().any(|row| is_recursive(self.notation, &row.clause));
        let cases = self.base_cases(&rows[first].clause.head).filter(|case| has_recursion || !case.head.is_ground());
        let due = cases.filter(|case| is_urgent(case) == wants_urgent);
        due.map(|case| (first, Alteration::Add(Side::Before, case, FaultKind::MissingBaseCase))).collect()
    }

    fn new_recursive_cases(&self, rows: &[Row], siblings: &[usize], cost: usize) -> Vec<(usize, Alteration)> {
        let is_urgent = self.undefined.is_empty() && self.may_only_lack_a_clause(rows, siblings);
        if cost != if is_urgent { costs::ADD_URGENT_CASE } else { costs::ADD_RECURSIVE_CASE } {
            return Vec::new();
        }
        let fault =
            if self.recursive(rows, siblings) > 0 { FaultKind::MissingCase } else { FaultKind::MissingRecursion };
        let cases = self.vocabulary.recursive_cases(&rows[siblings[0]].clause.head).into_iter();
        cases.map(|case| (siblings[siblings.len() - 1], Alteration::Add(Side::After, case, fault))).collect()
    }

    /// Defines an undefined relation, by renaming one that has nearly its name or by adding a fact.
    fn definitions(&self, rows: &[Row], goal: &Term, cost: usize) -> Vec<(usize, Alteration)> {
        let name_at = |at: usize| self.suspicion(&rows[at]).and(self.notation.relation_of(&rows[at].clause.head));
        match (cost, self.notation.relation_of(goal), rows.len().checked_sub(1)) {
            (costs::RENAME, Some(right), _) => {
                let names: Vec<_> = (0..rows.len()).filter_map(name_at).filter(|name| *name != right).collect();
                let wrong = nearest(&right, names.iter().map(|name| &**name));
                let misspelt = (0..rows.len()).find(|at| wrong.is_some() && name_at(*at).as_deref() == wrong);
                Vec::from_iter(misspelt.map(|at| (at, Alteration::Rename(right.to_string()))))
            }
            (costs::DEFINE_BY_FACT, _, Some(last)) => {
                let facts = self.vocabulary.base_cases(goal).into_iter().filter(|fact| !fact.head.is_ground());
                facts.map(|fact| (last, Alteration::Add(Side::After, fact, FaultKind::MissingBaseCase))).collect()
            }
            _ => Vec::new(),
        }
    }
}
