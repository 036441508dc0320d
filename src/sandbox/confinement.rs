//! The ways in which a child can be confined.

use std::path::PathBuf;

use crate::syntax::{Diagnostic, Severity};

#[derive(Clone, Debug, PartialEq)]
pub enum Confinement {
    /// Landlock leaves the child only the files that it is permitted.
    Full,
    /// The child is a user of its own, so it can read only its own folder and what every user can.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    OwnUser {
        /// Every user can pass through this folder, so the tools and builds that children need are kept in it.
        open_folder: PathBuf,
    },
    /// The child has only its limits of time and memory, for this reason.
    Unavailable(String),
}

/// An obstacle keeps a child from being confined.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub reason: String,
    pub remedy: String,
}

impl Obstacle {
    /// Makes an obstacle that no setting of this machine's folders removes.
    pub fn of_system(reason: impl Into<String>) -> Obstacle {
        let remedy = "grade on Linux, either with Landlock (5.13 or later) or as root".to_owned();
        Obstacle { reason: reason.into(), remedy }
    }
}

impl Confinement {
    pub fn is_enforced(&self) -> bool {
        !matches!(self, Confinement::Unavailable(_))
    }

    /// Gives the warning for a report on `file`, if that ran unconfined.
    pub fn warning(&self, file: &str) -> Option<Diagnostic> {
        let Confinement::Unavailable(reason) = self else { return None };
        let warning = Diagnostic::about_file(file, format!("this ran without confinement: {reason}"));
        Some(Diagnostic { severity: Severity::Warning, ..warning.help("run only code that you trust") })
    }
}
