//! An alteration describes one change to a program. The changed program is built only when it is tried.

use std::borrow::Cow;

use super::problem::{Candidate, Mark, Row, Side};
use crate::logic::{Clause, Term};
use crate::search::mutation::{Edit, FaultKind, Path, Respelling, variable_uses};
use crate::syntax::{Notation, names_in};

/// Each alteration applies to one row, whose index is kept beside it.
pub enum Alteration {
    Edit(Edit),
    Drop,
    Add(Side, Clause, FaultKind),
    /// The row moves to just after the row of this later index.
    Move(usize),
    /// The row's relation gets this name, wherever it is defined or called.
    Rename(String),
    /// The names change in every row. The path leads to the first of them in this row.
    Respell(Respelling, Path),
}

pub fn mentions(clause: &Clause, name: &str) -> bool {
    clause.body.iter().flat_map(names_in).any(|other| other == name)
}

impl Alteration {
    pub fn drops_any(&self, helpers: &[Cow<str>]) -> bool {
        match self {
            Alteration::Edit(edit) => helpers.iter().any(|name| !mentions(&edit.clause, name)),
            _ => false,
        }
    }

    pub fn makes_singleton(&self, old: &Clause) -> bool {
        let Alteration::Edit(edit) = self else { return false };
        let before = variable_uses(old);
        let after =
            variable_uses(&edit.clause).into_iter().filter(|(var, uses)| *uses == 1 && before.contains_key(var));
        after.count() > before.values().filter(|uses| **uses == 1).count()
    }
}

impl Candidate {
    pub fn with(&self, at: usize, change: Alteration, notation: Notation) -> Candidate {
        let (Candidate { mut rows, mut marks }, row) = (self.clone(), self.rows[at].clone());
        marks.push(match change {
            Alteration::Edit(Edit { clause, at: path, fault }) => {
                rows[at].clause = clause;
                Mark { row, at: path, fault }
            }
            Alteration::Drop => Mark { row: rows.remove(at), at: Vec::new(), fault: FaultKind::ExtraClause },
            Alteration::Add(side, clause, fault) => {
                let row = Row { side, clause, ..row };
                rows.insert(at + usize::from(side == Side::After), row.clone());
                Mark { row, at: Vec::new(), fault }
            }
            Alteration::Move(later) => {
                rows.insert(later + 1, Row { anchor: rows[later].anchor, side: Side::After, ..row });
                Mark { row: rows.remove(at), at: Vec::new(), fault: FaultKind::ClauseOrder }
            }
            Alteration::Rename(name) => {
                let is_it = |goal: &Term| notation.relation_of(goal) == notation.relation_of(&row.clause.head);
                let rename = |goal: Term| if is_it(&goal) { notation.with_relation(&goal, &name) } else { goal };
                for Row { clause, .. } in &mut rows {
                    *clause = clause.map(|term| notation.map_calls(term, &mut |call| rename(call.goal)));
                }
                Mark { row, at: vec![0], fault: FaultKind::Relation }
            }
            Alteration::Respell(respelling, at) => {
                rows.iter_mut().for_each(|row| row.clause = respelling.apply(&row.clause, notation));
                Mark { row, at, fault: FaultKind::Spelling }
            }
        });
        Candidate { rows, marks }
    }
}
