//! The main loop of a student's program: it answers each call, and knows nothing of what is right.

use std::io::{self, Write};

use super::Unify;
use super::logic::{BackwardChainer, ForwardChainer, Substitution, Unifier};
use super::wire::{WireCall, WireReader, WireReply, WireWriter};

/// Only the traits that the assignment tests are given.
#[derive(Default)]
pub struct Implementations<'a> {
    pub unify: Option<&'a dyn Unifier>,
    pub forward: Option<&'a dyn ForwardChainer>,
    pub backward: Option<&'a dyn BackwardChainer>,
}

/// Each reply is written before the next call begins, so a crash points at the call that caused it.
pub fn serve(student: Implementations) -> io::Result<()> {
    let input = io::read_to_string(io::stdin())?;
    let (mark, calls) = input.split_once('\n').unwrap_or_default();
    let own_mark = mark.to_owned();
    std::panic::set_hook(Box::new(move |panic| {
        let (file, line) = panic.location().map_or(("", 0), |place| (place.file(), place.line()));
        let message = panic.payload().downcast_ref::<&str>().map(|text| text.to_string());
        let message = message.or(panic.payload().downcast_ref::<String>().cloned()).unwrap_or_default();
        let _ = send(&own_mark, &WireReply::Panic { message, file: file.to_owned(), line: line as usize });
        std::process::exit(101);
    }));
    let mut reader = WireReader(calls);
    while let Some(call) = reader.call() {
        send(mark, &WireReply::Answers(answer(&student, &call).unwrap_or_default()))?;
    }
    Ok(())
}

/// The chainers get a correct unifier, so that a fault in the student's own costs its points once.
fn answer(student: &Implementations, call: &WireCall) -> Option<Vec<Substitution>> {
    Some(match call {
        WireCall::Unify(x, y, theta) => student.unify?.unify(x, y, theta).into_iter().collect(),
        WireCall::Forward { clauses, query } => student.forward?.ask(&Unify, clauses, query).into_iter().collect(),
        WireCall::Backward { clauses, goals, take } => {
            student.backward?.ask(&Unify, clauses, goals).take(*take).collect()
        }
    })
}

fn send(mark: &str, reply: &WireReply) -> io::Result<()> {
    writeln!(io::stdout(), "{mark}{}", WireWriter::default().reply(reply).0)
}
