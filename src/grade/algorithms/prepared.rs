//! The sandbox and the drawn problems, each made when first needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::judge::ProblemCase;
use super::random;
use crate::course::{AlgorithmTest, Draw, Snapshot, Test};
use crate::sandbox::Sandbox;
use crate::syntax::Diagnostic;

/// What every submission of a Rust assignment shares.
#[derive(Default)]
pub struct Prepared {
    pub(super) sandbox: OnceLock<Result<Sandbox, Diagnostic>>,
    drawn: Mutex<HashMap<Draw, Arc<[ProblemCase]>>>,
}

impl Prepared {
    pub(super) fn trials(&self, draw: Draw) -> Arc<[ProblemCase]> {
        let drawn = || self.drawn.lock().unwrap_or_else(PoisonError::into_inner);
        let known = drawn().get(&draw).cloned();
        known.unwrap_or_else(|| {
            let trials: Arc<[ProblemCase]> = random::trials(draw).into();
            drawn().insert(draw, trials.clone());
            trials
        })
    }

    pub(super) fn trials_of(&self, test: &Test, snapshot: &Snapshot) -> Arc<[ProblemCase]> {
        match test.as_algorithm() {
            Some(AlgorithmTest::Stated { problem, .. }) => snapshot
                .cases
                .iter()
                .map(|case| ProblemCase::expecting(problem.clone(), case.answers.clone()))
                .collect(),
            Some(AlgorithmTest::Random(draw)) => self.trials(*draw),
            None => Arc::default(),
        }
    }
}
