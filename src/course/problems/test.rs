//! A test of an implementation, and its cases.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::case::ProblemCase;
use super::random::draw_cases;
use crate::course::algorithm::{Algorithm, Draw, Problem};
use crate::engine::Answer;
use crate::syntax::Dialect;

#[derive(Clone, Debug)]
pub enum AlgorithmTest {
    Stated { problem: Problem, dialect: Dialect },
    Random(DrawnCases),
}

/// The cases of a draw are made when they are first needed, and then serve every submission.
#[derive(Clone)]
pub struct DrawnCases {
    pub draw: Draw,
    cases: Arc<OnceLock<Vec<ProblemCase>>>,
}

impl AlgorithmTest {
    pub fn algorithm(&self) -> Algorithm {
        match self {
            AlgorithmTest::Stated { problem, .. } => problem.algorithm,
            AlgorithmTest::Random(drawn) => drawn.draw.algorithm,
        }
    }

    /// `stored` has the answers of the test's snapshot. Random problems have none, as the reference answers them.
    pub fn cases(&self, stored: &[Answer]) -> Cow<'_, [ProblemCase]> {
        match self {
            AlgorithmTest::Stated { problem, .. } => {
                vec![ProblemCase::expecting(problem.clone(), stored.to_vec())].into()
            }
            AlgorithmTest::Random(drawn) => drawn.cases().into(),
        }
    }
}

impl DrawnCases {
    pub fn new(draw: Draw) -> DrawnCases {
        DrawnCases { draw, cases: Arc::default() }
    }

    pub fn cases(&self) -> &[ProblemCase] {
        self.cases.get_or_init(|| draw_cases(self.draw))
    }
}

/// A fingerprint of the assignment must not depend on whether the cases have been made yet.
impl fmt::Debug for DrawnCases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.draw.fmt(f)
    }
}
