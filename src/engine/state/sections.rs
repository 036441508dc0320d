//! The parts of a file that loading leaves out: branches of `:- if` that do not hold, and units of tests.

use crate::logic::Term;

/// The sections that are open, from the outermost in.
#[derive(Clone, Default)]
pub struct Sections(Vec<Branch>);

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// A later branch may be taken.
    Refused,
    Past,
}

/// What is left to do about a directive.
pub enum Duty<'a> {
    Run,
    /// If this holds, take the branch.
    Test(&'a Term),
    Nothing,
}

impl Sections {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|branch| *branch != Branch::Taken)
    }

    pub fn take_branch(&mut self) {
        self.0.last_mut().into_iter().for_each(|branch| *branch = Branch::Taken);
    }

    pub fn meet<'a>(&mut self, directive: &'a Term) -> Duty<'a> {
        let is_skipping = self.is_skipping();
        match (directive.name(), directive.args(), self.0.last_mut()) {
            (Some("if"), [condition], _) if !is_skipping => {
                self.0.push(Branch::Refused);
                return Duty::Test(condition);
            }
            (Some("elif"), [condition], Some(Branch::Refused)) => return Duty::Test(condition),
            (Some("else"), [], Some(Branch::Refused)) => self.take_branch(),
            (Some("elif"), [_], Some(branch)) | (Some("else"), [], Some(branch)) => *branch = Branch::Past,
            // A unit is a module of its own, which no other clause sees.
            (Some("if"), [_], _) | (Some("begin_tests"), [_] | [_, _], _) => self.0.push(Branch::Past),
            (Some("endif"), [], _) | (Some("end_tests"), [_], _) => drop(self.0.pop()),
            _ if !is_skipping => return Duty::Run,
            _ => {}
        }
        Duty::Nothing
    }
}
