//! Puts trials to a student's compiled program.

use super::judge::Flaw;
use crate::course::{ProblemCase, Scale};
use crate::runner::{Pace, Response, RustProgram};
use crate::syntax::Diagnostic;

#[derive(Clone)]
pub struct ProblemFailure {
    pub trial: ProblemCase,
    pub flaw: Flaw,
    /// What the program printed during this trial.
    pub printed: String,
}

pub fn scale_of(trials: &[ProblemCase]) -> Scale {
    trials.iter().map(|trial| trial.scale).max().unwrap_or(Scale::Small)
}

impl RustProgram<'_> {
    /// How each trial went in one process, up to the first that crashes.
    fn attempt<'t>(
        &self,
        trials: Vec<&'t ProblemCase>,
        pace: Pace,
    ) -> Result<impl Iterator<Item = Option<ProblemFailure>> + use<'t>, Diagnostic> {
        let calls: Vec<_> = trials.iter().map(|trial| trial.call()).collect();
        let responses = self.run(&calls, pace)?;
        Ok(trials.into_iter().zip(responses).map(|(trial, Response { answers, printed })| {
            let flaw = answers.map_or_else(|crash| Some(Flaw::Crash(crash)), |answers| trial.judge(&answers))?;
            Some(ProblemFailure { trial: trial.clone(), flaw, printed })
        }))
    }

    /// Which of these tests pass within a moment, all in one process. The others may yet pass.
    ///
    /// Nothing else leaves that process, which sees hidden problems beside public ones.
    pub fn glance(&self, tests: &[&[ProblemCase]]) -> Result<Vec<bool>, Diagnostic> {
        let mut outcomes = self.attempt(tests.iter().copied().flatten().collect(), Pace::Glance)?;
        let mut passes = |count: usize| outcomes.by_ref().take(count).filter(Option::is_none).count() == count;
        Ok(tests.iter().map(|trials| passes(trials.len())).collect())
    }

    /// The first of these trials that goes wrong in a way that `counts`.
    pub fn first_failure_like(
        &self,
        trials: &[ProblemCase],
        counts: impl Fn(&Flaw) -> bool,
    ) -> Result<Option<ProblemFailure>, Diagnostic> {
        let outcomes = self.attempt(trials.iter().collect(), scale_of(trials).pace())?;
        Ok(outcomes.flatten().find(|failure| counts(&failure.flaw)))
    }

    /// The first of these trials that goes wrong although its control, if it has one, does not.
    pub fn first_failure(&self, trials: &[ProblemCase]) -> Result<Option<ProblemFailure>, Diagnostic> {
        let Some(failure) = self.first_failure_like(trials, |_| true)? else { return Ok(None) };
        match &failure.trial.control {
            Some(control) if self.first_failure(std::slice::from_ref(control))?.is_some() => {
                let rest: Vec<ProblemCase> = trials.iter().filter(|trial| trial.control.is_none()).cloned().collect();
                self.first_failure(&rest)
            }
            _ => Ok(Some(failure)),
        }
    }
}
