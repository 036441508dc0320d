//! Implements unification, forward chaining and backward chaining as the textbook writes them.
//!
//! Clauses and a query come in, and substitutions go out.
//!
//! The figures cited are those of Russell and Norvig, *Artificial Intelligence: A Modern Approach*,
//! third edition. This code is the oracle for everything faster, so it puts being plainly right
//! before speed: it has no budget, and it recurses on the depth of terms and proofs.
//!
//! ```
//! use grader::logic::{BackwardChainer, Clause, Term};
//! use grader::reference::{Backward, Unify};
//!
//! let man = |who| Term::compound("man", [who]);
//! let mortal = |who| Term::compound("mortal", [who]);
//! let clauses = [
//!     Clause::fact(man(Term::atom("socrates"))),
//!     Clause { head: mortal(Term::var("X")), body: vec![man(Term::var("X"))] },
//! ];
//! let goals = [mortal(Term::var("Who"))];
//! let answer = Backward::default().ask(&Unify, &clauses, &goals).next().unwrap();
//! assert_eq!(answer.apply(&Term::var("Who")), Term::atom("socrates"));
//! ```

mod backward;
mod forward;
#[cfg(test)]
mod tests;
mod unify;

pub use backward::Backward;
pub use forward::Forward;
pub use unify::Unify;
pub(crate) use unify::subsumes;
