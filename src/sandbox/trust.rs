//! Decides whether code may run where it cannot be confined.

use std::sync::LazyLock;

use super::confine;
use crate::syntax::{Diagnostic, Severity};
use crate::trust::Trust;

#[derive(Clone, Debug, PartialEq)]
pub enum Confinement {
    Full,
    /// The child has only its limits of time and memory, for this reason.
    Unavailable(String),
}

impl Confinement {
    /// Gives the best that this machine offers. Code that is not trusted is refused unless it can be confined.
    pub fn available(trust: Trust) -> Result<Confinement, Diagnostic> {
        static OBSTACLE: LazyLock<Option<String>> = LazyLock::new(|| confine::probe().err());
        match (&*OBSTACLE, trust) {
            (None, _) => Ok(Confinement::Full),
            (Some(reason), Trust::Trusted) => Ok(Confinement::Unavailable(reason.clone())),
            (Some(reason), Trust::Untrusted) => {
                Err(Diagnostic::about_file("sandbox", format!("other people's code cannot be confined here: {reason}")).help(
                    "grade on Linux 5.13 or later with Landlock enabled, or pass `--unconfined` inside a throwaway machine or container",
                ))
            }
        }
    }

    /// Gives the warning for a report on `file`, if that ran unconfined.
    pub fn warning(&self, file: &str) -> Option<Diagnostic> {
        let Confinement::Unavailable(reason) = self else { return None };
        let warning = Diagnostic::about_file(file, format!("this ran without confinement: {reason}"));
        Some(Diagnostic { severity: Severity::Warning, ..warning.help("run only code that you trust") })
    }
}
