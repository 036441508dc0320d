//! Decides whether code may run where it cannot be confined.

use super::confine;
use super::confinement::{Confinement, Obstacle};
use crate::syntax::Diagnostic;
use crate::trust::Trust;

impl Confinement {
    /// Gives the best that this machine offers. Code that is not trusted is refused unless it can be confined.
    pub fn available(trust: Trust) -> Result<Confinement, Diagnostic> {
        confine::probe().or_else(|Obstacle { reason, remedy }| match trust {
            Trust::Trusted => Ok(Confinement::Unavailable(reason)),
            Trust::Untrusted => {
                Err(Diagnostic::about_file("sandbox", format!("other people's code cannot be confined here: {reason}"))
                    .help(format!("{remedy}, or pass `--unconfined` inside a throwaway machine or container")))
            }
        })
    }
}
