//! Standard output and standard error.

use std::io::{self, Write};

use crate::files::io_error;
use crate::syntax::{Diagnostic, visible};

/// A reader that has gone away, as `head` does, is not an error.
fn write(mut stream: impl Write, text: &str) -> Result<(), Diagnostic> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(io_error("write to", "standard output".as_ref(), error))
        }
        _ => Ok(()),
    }
}

/// Prints text that has been escaped for its format already.
pub fn raw(text: &str) -> Result<(), Diagnostic> {
    write(io::stdout().lock(), text)
}

/// Prints the grader's own colours, which are kept only on a terminal and without `NO_COLOR`.
pub fn styled(text: &str) -> Result<(), Diagnostic> {
    match anstream::AutoStream::choice(&io::stdout()) {
        // The stream would write each stretch between two colours by itself.
        anstream::ColorChoice::Never => raw(&anstream::adapter::strip_str(text).to_string()),
        _ => write(anstream::stdout().lock(), text),
    }
}

/// Prints anybody's text, with its control characters made visible.
pub fn line(text: impl AsRef<str>) -> Result<(), Diagnostic> {
    raw(&format!("{}\n", visible(text.as_ref())))
}

/// Prints on standard error. If that fails, there is nowhere left to say so.
pub fn remark(text: impl AsRef<str>) {
    let _ = write(io::stderr().lock(), &format!("{}\n", visible(text.as_ref())));
}

pub fn report(diagnostic: &Diagnostic) {
    let _ = write(anstream::stderr().lock(), &format!("{}\n", diagnostic.styled()));
}
