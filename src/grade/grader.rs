//! What is kept from one submission to the next.

use std::sync::Mutex;

use super::algorithms::Prepared;
use super::explain::Knowledge;
use super::repair::{RepairProblem, Solution};
use super::verdict::{Judged, Patience};
use crate::cache::Cache;
use crate::course::{AnswerKey, Assignment};
use crate::logic::Clause;
use crate::runner::{Process, Submission};
use crate::syntax::Diagnostic;
use crate::trust::Trust;

/// An assignment with its expected answers. One serves any number of submissions, on any thread.
pub struct Grader {
    pub assignment: Assignment,
    pub(super) key: AnswerKey,
    pub feedback: Feedback,
    pub pictures: Pictures,
    pub patience: Patience,
    pub trust: Trust,
    /// For the first submission.
    pub(super) standby: Mutex<Option<Process>>,
    pub(super) knowledge: Knowledge,
    /// By the place of a question and the clauses that it reaches.
    pub(super) verdicts: Cache<(usize, Vec<Clause>), Judged>,
    pub(super) repairs: Cache<RepairProblem, Solution>,
    #[cfg(not(target_family = "wasm"))]
    pub(super) algorithms: Prepared,
}

/// Feedback never changes a mark, so it can be left out where only marks matter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feedback {
    Off,
    Full,
    /// Also the repairs that pass the hidden tests too, for the staff.
    WithRepairs,
    /// The same after a longer search, and the mended files.
    Repairing,
}

/// Whether the failure that a report explains gets a picture, which only a page can show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pictures {
    Drawn,
    Left,
}

impl Grader {
    pub fn new(assignment: Assignment, trust: Trust) -> Result<Grader, Diagnostic> {
        Ok(Grader::with_key(AnswerKey::load(&assignment)?, assignment, trust))
    }

    /// If `first` needs SWI-Prolog, that starts up while the snapshots are read.
    #[cfg(not(target_family = "wasm"))]
    pub fn expecting(first: &Submission, assignment: Assignment, trust: Trust) -> Result<Grader, Diagnostic> {
        let standby = Mutex::new(super::handover::standby(&assignment, first, trust));
        Ok(Grader { standby, ..Grader::new(assignment, trust)? })
    }

    pub fn with_key(mut key: AnswerKey, mut assignment: Assignment, trust: Trust) -> Grader {
        key.drop_tests_not_run(&mut assignment);
        Grader {
            assignment,
            key,
            feedback: Feedback::Full,
            pictures: Pictures::Left,
            patience: Patience::SecondTry,
            trust,
            standby: Mutex::default(),
            knowledge: Knowledge::default(),
            verdicts: Cache::default(),
            repairs: Cache::default(),
            #[cfg(not(target_family = "wasm"))]
            algorithms: Default::default(),
        }
    }

    pub fn key(&self) -> &AnswerKey {
        &self.key
    }
}
