//! Says whose code is being run.

/// Trust decides what happens to a program that cannot be confined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trust {
    /// The code is the user's own, or the staff chose `--unconfined`, so it runs with a warning.
    Trusted,
    /// The code is someone else's, so it is refused.
    Untrusted,
}

impl Trust {
    /// The trust that students' code gets from the staff's flag `--unconfined`.
    pub fn given(unconfined: bool) -> Trust {
        if unconfined { Trust::Trusted } else { Trust::Untrusted }
    }
}
