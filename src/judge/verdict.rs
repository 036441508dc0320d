//! What comes of running some checks.

#[derive(Clone)]
pub struct Verdict<F> {
    pub result: Conclusion<F>,
    /// This many checks came before the one that ended the run.
    pub passed: usize,
    /// Every search that passed ran to its end.
    pub finished: bool,
    /// A query passed with a choice point that its test warns of.
    pub leaves_choice_point: bool,
    pub has_answers: bool,
    /// All the checks together cost these steps, and the longest search took `most_steps`.
    pub steps: u64,
    pub most_steps: u64,
}

#[derive(Clone)]
pub enum Conclusion<F> {
    Passed,
    /// Checks come smallest first, so the first failure is the easiest to read.
    Failed(Box<F>),
    OutOfBudget,
    /// The test at this place had already lost the question.
    Skipped {
        after: usize,
    },
    /// The work could not be loaded.
    NotRun,
}

impl<F> Verdict<F> {
    pub fn of(result: Conclusion<F>) -> Verdict<F> {
        Verdict {
            result,
            passed: 0,
            finished: true,
            leaves_choice_point: false,
            has_answers: false,
            steps: 0,
            most_steps: 0,
        }
    }

    pub fn is_passed(&self) -> bool {
        matches!(self.result, Conclusion::Passed)
    }

    pub fn failure(&self) -> Option<&F> {
        if let Conclusion::Failed(failure) = &self.result { Some(failure) } else { None }
    }

    pub fn into_failure(self) -> Option<F> {
        if let Conclusion::Failed(failure) = self.result { Some(*failure) } else { None }
    }

    pub fn map<G>(self, change: impl FnOnce(F) -> G) -> Verdict<G> {
        let Verdict { result, passed, finished, leaves_choice_point, has_answers, steps, most_steps } = self;
        let result = match result {
            Conclusion::Failed(failure) => Conclusion::Failed(change(*failure).into()),
            Conclusion::Passed => Conclusion::Passed,
            Conclusion::OutOfBudget => Conclusion::OutOfBudget,
            Conclusion::Skipped { after } => Conclusion::Skipped { after },
            Conclusion::NotRun => Conclusion::NotRun,
        };
        Verdict { result, passed, finished, leaves_choice_point, has_answers, steps, most_steps }
    }
}
