//! Explains why a student's own unifier or chainer fails a problem.
//!
//! The problem, the right answers and what the program did come in. A test's report goes out, with the classic mistake
//! that the failure looks like, such as a missing occurs check.

mod advice;
mod mistakes;

pub use advice::describe_problem;
