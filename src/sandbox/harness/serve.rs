//! The main loop of a student's program: it answers each call, and knows nothing of what is right.

use std::fs::{self, File};
use std::io::{self, Write};

use super::Unify;
use super::logic::{BackwardChainer, ForwardChainer, Substitution, Unifier};
use super::wire::{Call, Reader, Reply, Writer};

/// The two files in the program's working folder. Neither is its standard input or output.
pub const CALLS: &str = "calls";
pub const REPLIES: &str = "replies";
/// Where its standard output and error go, beside them.
pub const OUTPUT: &str = "output";

/// Those of the three traits that the assignment tests.
#[derive(Default)]
pub struct Implementations<'a> {
    pub unify: Option<&'a dyn Unifier>,
    pub forward: Option<&'a dyn ForwardChainer>,
    pub backward: Option<&'a dyn BackwardChainer>,
}

/// Each reply is written before the next call begins, so a crash points at the call that caused it.
pub fn serve(student: Implementations) -> io::Result<()> {
    std::panic::set_hook(Box::new(|panic| {
        let (file, line) = panic.location().map_or(("", 0), |place| (place.file(), place.line()));
        let message = panic.payload().downcast_ref::<&str>().map(|text| text.to_string());
        let message = message.or(panic.payload().downcast_ref::<String>().cloned()).unwrap_or_default();
        let _ = send(&Reply::Panic { message, file: file.to_owned(), line: line as usize });
        std::process::exit(101);
    }));
    let calls = fs::read_to_string(CALLS)?;
    let mut reader = Reader(&calls);
    while let Some(call) = reader.call() {
        let answers = answer(&student, &call).unwrap_or_default();
        let _ = io::stdout().flush();
        let output_length = fs::metadata(OUTPUT).map_or(0, |file| file.len() as usize);
        send(&Reply::Answers { answers, output_length })?;
    }
    Ok(())
}

/// The chainers get a correct unifier, so that a fault in the student's own costs its points once.
fn answer(student: &Implementations, call: &Call) -> Option<Vec<Substitution>> {
    Some(match call {
        Call::Unify(x, y, theta) => student.unify?.unify(x, y, theta).into_iter().collect(),
        Call::Forward { clauses, query } => student.forward?.ask(&Unify, clauses, query).into_iter().collect(),
        Call::Backward { clauses, goals, take } => student.backward?.ask(&Unify, clauses, goals).take(*take).collect(),
    })
}

fn send(reply: &Reply) -> io::Result<()> {
    File::options().append(true).open(REPLIES)?.write_all(Writer::default().reply(reply).0.as_bytes())
}
