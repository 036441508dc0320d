//! Whose code is run.

/// It decides what happens where it cannot be confined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    /// The user's own, or the staff have chosen `--unconfined`: go on, and say so.
    Trusted,
    /// Someone else's: refuse.
    Untrusted,
}
