//! Tracks the parts of a file that loading skips: false branches of `:- if`, and plunit units.

use crate::logic::Term;

/// The open sections are listed from the outermost in.
#[derive(Clone, Default)]
pub struct Sections(Vec<BranchState>);

#[derive(Clone, Copy, PartialEq)]
enum BranchState {
    Taken,
    /// This branch is skipped, but a later one may be taken.
    Refused,
    Past,
}

pub enum LoadAction<'a> {
    Run,
    /// The branch is taken if this goal holds.
    Test(&'a Term),
    Nothing,
}

impl Sections {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|branch| *branch != BranchState::Taken)
    }

    pub fn take_branch(&mut self) {
        self.0.last_mut().into_iter().for_each(|branch| *branch = BranchState::Taken);
    }

    pub fn meet<'a>(&mut self, directive: &'a Term) -> LoadAction<'a> {
        let is_skipping = self.is_skipping();
        match (directive.name(), directive.args(), self.0.last_mut()) {
            (Some("if"), [condition], _) if !is_skipping => {
                self.0.push(BranchState::Refused);
                return LoadAction::Test(condition);
            }
            (Some("elif"), [condition], Some(BranchState::Refused)) => return LoadAction::Test(condition),
            (Some("else"), [], Some(BranchState::Refused)) => self.take_branch(),
            (Some("elif"), [_], Some(branch)) | (Some("else"), [], Some(branch)) => *branch = BranchState::Past,
            // A unit is a module of its own, which no other clause sees.
            (Some("if"), [_], _) | (Some("begin_tests"), [_] | [_, _], _) => self.0.push(BranchState::Past),
            (Some("endif"), [], _) | (Some("end_tests"), [_], _) => drop(self.0.pop()),
            _ if !is_skipping => return LoadAction::Run,
            _ => {}
        }
        LoadAction::Nothing
    }
}
