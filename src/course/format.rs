//! Checks the version of a stored file.

use crate::syntax::Diagnostic;

/// This is the newest version of every stored format. A file that names none is of version 1.
pub const FORMAT: u32 = 1;

/// Refuses a file that a later release wrote.
pub fn check_format(file: &str, format: Option<i64>) -> Result<(), Diagnostic> {
    match format.unwrap_or(1) {
        known if (1..=i64::from(FORMAT)).contains(&known) => Ok(()),
        ..=0 => {
            Err(Diagnostic::about_file(file, "formats are numbered from 1").help(format!("write `format = {FORMAT}`")))
        }
        newer => Err(Diagnostic::about_file(
            file,
            format!("this is in format {newer}, and this grader reads up to format {FORMAT}"),
        )
        .help("upgrade grader to a newer release")),
    }
}
