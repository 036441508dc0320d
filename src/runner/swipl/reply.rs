//! Reads what the driver says. The submission runs in the same process, so none of it is trusted to be well formed.

use std::sync::LazyLock;

use crate::engine::{Answer, Ending, Fault, Indicator, Stop, UnsupportedFeature, canonical};
use crate::logic::{Const, Term};
use crate::syntax::{Dialect, Notation, Severity};

pub enum Reply {
    Answer(Answer),
    /// The first answer left a choice point.
    ChoicePoint,
    Remark(Remark),
    Ended {
        ending: Ending,
        inferences: u64,
        place: Option<SourceLine>,
    },
    /// This follows each query, even one whose fork has crashed.
    Done(AfterQuery),
    /// The driver has started, or has loaded the program.
    Ready,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AfterQuery {
    BatchGoesOn,
    BatchStops,
    /// The query could not have a fork, so the process may hold what it changed.
    ProcessIsUsed,
}

/// The file is named by the path that SWI-Prolog knows.
#[derive(Clone, Debug)]
pub struct SourceLine {
    pub file: String,
    pub line: usize,
}

/// A remark is an error or a warning from loading.
#[derive(Clone, Debug)]
pub struct Remark {
    pub severity: Severity,
    pub place: SourceLine,
    pub message: String,
}

static PLAIN: LazyLock<Dialect> = LazyLock::new(|| Dialect::new(Notation::Prolog));

fn text(term: &Term) -> Option<String> {
    match term {
        Term::Const(Const::Atom(text) | Const::Text(text)) => Some(text.to_string()),
        _ => None,
    }
}

fn count(term: &Term) -> Option<usize> {
    if let Term::Const(Const::Int(count)) = term { usize::try_from(*count).ok() } else { None }
}

/// A value that we have no term for, such as a dict or a fraction, is compared by its text.
fn value(written: &str) -> Term {
    PLAIN.read_term(written).unwrap_or_else(|_| {
        // The numbers of its variables differ from run to run.
        let mut is_in_name = false;
        let is_kept = |c: &char| {
            let is_dropped = is_in_name && c.is_ascii_digit();
            is_in_name = *c == '_' || is_dropped;
            !is_dropped
        };
        Term::compound("swipl", [Term::Const(Const::Text(written.chars().filter(is_kept).collect::<String>().into()))])
    })
}

fn ending(term: &Term) -> Option<Ending> {
    Some(match (term.name()?, term.args()) {
        ("finished", []) => Ending::Finished,
        ("enough", []) => Ending::Stopped(Stop::Enough),
        ("steps", []) => Ending::Stopped(Stop::Steps),
        ("memory", []) => Ending::Stopped(Stop::Memory),
        ("halted", []) => Ending::Failed(Fault::Halted),
        ("thrown", [ball]) => Ending::Failed(Fault::Thrown(canonical(&[value(&text(ball)?)]).remove(0))),
        ("forbidden", [name, arity]) => {
            Ending::Failed(Fault::Forbidden(Indicator { name: text(name)?, arity: count(arity)? }))
        }
        ("confined", []) => {
            let what = "files, the network or other programs".to_owned();
            Ending::Failed(Fault::Unsupported(UnsupportedFeature { what, predicate: None }))
        }
        _ => return None,
    })
}

fn remark(severity: &Term, place: SourceLine, what: &Term) -> Option<Remark> {
    let message = match (what.name()?, what.args()) {
        ("text", [message]) => text(message)?,
        ("given", [name]) => {
            format!("`{}` is given by the assignment, so your clauses for it are left out", text(name)?)
        }
        ("directive", [how]) => match ending(how) {
            Some(Ending::Stopped(stop)) => format!("this directive was stopped: {stop}"),
            Some(Ending::Failed(fault)) => format!("this directive ended in an error: {}", fault.describe(&PLAIN)),
            _ => "this directive failed".to_owned(),
        },
        _ => return None,
    };
    Some(Remark {
        severity: if severity.is_atom("error") { Severity::Error } else { Severity::Warning },
        place,
        message,
    })
}

impl Reply {
    pub fn read(line: &str) -> Option<Reply> {
        let (letter, rest) = line.split_at_checked(1)?;
        match (letter, rest) {
            ("a", _) => {
                return Some(Reply::Answer(canonical(&rest.split('\t').skip(1).map(value).collect::<Vec<_>>())));
            }
            ("c", _) => return Some(Reply::ChoicePoint),
            ("r", _) => return Some(Reply::Ready),
            ("d", "next") => return Some(Reply::Done(AfterQuery::BatchGoesOn)),
            ("d", "stop") => return Some(Reply::Done(AfterQuery::BatchStops)),
            ("d", "used") => return Some(Reply::Done(AfterQuery::ProcessIsUsed)),
            _ => {}
        }
        let (term, place) =
            (PLAIN.read_term(rest).ok()?, |file, line| Some(SourceLine { file: text(file)?, line: count(line)? }));
        match (letter, term.args()) {
            ("m", [severity, file, line, what]) => remark(severity, place(file, line)?, what).map(Reply::Remark),
            ("e", [how, inferences, at]) => Some(Reply::Ended {
                ending: ending(how)?,
                inferences: count(inferences)? as u64,
                place: if let [file, line] = at.args() { place(file, line) } else { None },
            }),
            _ => None,
        }
    }
}
