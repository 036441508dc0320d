//! Turns verdicts into points. It is a pure function, which runs nothing and knows no runner.
//!
//! A question and the verdicts on its tests come in, and its points go out. A question is all or nothing unless it is
//! `partial`, where each test earns its share by weight: passing 3 of 4 equal tests of a 2-point question earns 1.5.
//! A person's adjustments are applied afterwards, to the report.

mod adjust;
mod score;

pub use score::score;
