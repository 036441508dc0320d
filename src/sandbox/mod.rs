//! Runs another program as a confined child. This folder knows no language and no compiler.
//!
//! A command and its [`Permissions`] come in. The child's replies, its other output and the way that it ended go out.
//! Whatever a student hands in runs here unless our own engine runs it, so it can neither read the course nor hang the
//! grader. Only Linux can confine a child: by Landlock, or else as root by making it a user of its own. Elsewhere a
//! child has its limits of time and output alone.
//!
//! Every child speaks one protocol. Its standard input has a line with its mark, and then requests. It writes each
//! reply as the rest of a line after that mark. Anything else that it writes is output:
//!
//! ```text
//! debugging: x = 3          output
//! <mark>a reply             a reply
//! no newline<mark>another   output, and then a reply
//! ```

mod child;
#[cfg(target_os = "linux")]
#[path = "confine_linux.rs"]
mod confine;
#[cfg(not(target_os = "linux"))]
#[path = "confine_elsewhere.rs"]
mod confine;
mod confinement;
#[cfg(target_os = "linux")]
mod mirror;
mod path;
mod permissions;
mod protocol;
mod reach;
mod secrets;
#[cfg(target_os = "linux")]
mod syscalls;
#[cfg(target_os = "linux")]
mod tree;
mod trust;
mod usage;
#[cfg(target_os = "linux")]
mod user;
#[cfg(target_os = "linux")]
mod user_probe;

pub use child::ConfinedChild;
pub use confinement::Confinement;
pub use path::{all_on_path, on_path};
pub use permissions::{Allowance, Exit, Permissions, SystemCalls};
pub use reach::private_folder;
pub use secrets::Secret;
