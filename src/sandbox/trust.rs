//! Whether code may run where it cannot be confined.

use std::sync::LazyLock;

use super::confine;
use crate::syntax::Diagnostic;
use crate::trust::Trust;

/// Why nothing can be confined here, if that is so and the code is trusted. Other code is refused.
pub fn confinement(trust: Trust) -> Result<Option<String>, Diagnostic> {
    static OBSTACLE: LazyLock<Option<String>> = LazyLock::new(|| confine::probe().err());
    match (&*OBSTACLE, trust) {
        (Some(reason), Trust::Untrusted) => {
            Err(Diagnostic::about_file("sandbox", format!("other people's code cannot be confined here: {reason}")).help(
                "grade on Linux 5.13 or later with Landlock enabled, or pass `--unconfined` inside a throwaway machine or container",
            ))
        }
        (obstacle, _) => Ok(obstacle.clone()),
    }
}
