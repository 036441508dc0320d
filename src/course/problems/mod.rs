//! The problems that a student's own unifier and chainers are given.
//!
//! A test's settings come in: a stated problem, or a variety and a seed. Cases go out, each a problem with the
//! reference's answers, smallest first. They belong to the course, so every language is given the same ones.

mod case;
mod random;
mod simpler;
mod test;
mod theme;

pub use case::{ProblemCase, Scale, answer_under, reference_answers};
pub use random::DEEP_SHAPES;
pub use simpler::{replacing, simpler_problems, with_own_name};
pub use test::{AlgorithmTest, DrawnCases};
pub use theme::{Theme, unification_of};
