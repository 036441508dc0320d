//! Draws random problems for a student's unifier or chainer, the same for a given seed on every machine.
//!
//! A test's algorithm, variety, count and seed come in, and problems with their right answers go out. Courses rely on
//! what a seed draws, so never change how a variety uses the random source: add another variety.

mod choose;
mod cycles;
mod deep;
mod endless;
mod pairs;
mod plain;
mod programs;

pub use deep::DEEP_SHAPES;

use self::choose::Chooser;
use crate::course::algorithm::{Algorithm, Draw, Variety};
use crate::course::problems::case::ProblemCase;

/// Draws a test's problems, smallest first, so that the first failure is the easiest to read.
pub fn draw_cases(Draw { algorithm, variety, count, seed }: Draw) -> Vec<ProblemCase> {
    let mut choose = Chooser::new(seed);
    let draw = |turn: usize| match (variety, algorithm) {
        (Variety::Plain { occurs_check }, _) => ProblemCase::new(plain::problem(&mut choose, algorithm, occurs_check)),
        (Variety::Mixed, Algorithm::Unify) if turn.is_multiple_of(3) => {
            ProblemCase::new(pairs::constants(&mut choose, turn / 3))
        }
        (Variety::Mixed, Algorithm::Unify) => ProblemCase::new(pairs::problem(&mut choose)),
        (Variety::Mixed, _) if turn.is_multiple_of(5) => ProblemCase::new(programs::constants(algorithm, turn / 5)),
        (Variety::Mixed, _) => programs::problem(&mut choose, algorithm).and_then(ProblemCase::new),
        (Variety::Cycles, _) => ProblemCase::new(cycles::problem(&mut choose)),
        (Variety::Endless, Algorithm::Forward) => endless::forward(&mut choose),
        (Variety::Endless, _) => ProblemCase::new(endless::backward(&mut choose)),
        (Variety::Deep | Variety::Deeper | Variety::DeepCycles, _) => {
            ProblemCase::deep(deep::problem(&mut choose, algorithm, variety, turn))
        }
    };
    let mut cases: Vec<ProblemCase> = (0..).filter_map(draw).take(count).collect();
    cases.sort_by_cached_key(|case| case.problem.size());
    cases
}
