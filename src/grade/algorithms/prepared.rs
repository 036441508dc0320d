//! The sandbox and the drawn problems, each made when first needed.

use std::sync::OnceLock;

use crate::runner::RustCompiler;
use crate::syntax::Diagnostic;

/// What every submission of a Rust assignment shares.
#[derive(Default)]
pub struct Prepared {
    pub(super) sandbox: OnceLock<Result<RustCompiler, Diagnostic>>,
}
