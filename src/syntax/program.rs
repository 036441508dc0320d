//! Defines what a reader makes of a file.

use super::{Diagnostic, Source, Span};
use crate::logic::{Clause, Term, Var};

/// A program is everything in a file that could be read, and what is wrong with the rest.
#[derive(Clone, Debug)]
pub struct Program {
    pub source: Source,
    pub items: Vec<(Item, Origin)>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Clause(Clause),
    Query(Query),
    /// The goal runs as the file loads, as Prolog's `:- dynamic seen/1.` does.
    Directive(Term),
    /// These other files are to be loaded.
    Load(Vec<String>),
    /// The clauses of this file count as the including file's own.
    Include(String),
    /// Only SWI-Prolog reads this. The text completes "the grader lacks ...".
    Unsupported(String),
}

#[derive(Clone, Debug)]
pub struct Origin {
    pub line: usize,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub goals: Vec<Term>,
    /// An answer shows these variables, in order of first appearance.
    pub vars: Vec<Var>,
    /// `expect` holds the lines of the `; expect` comments that follow the query.
    pub expect: Vec<String>,
}

impl Item {
    pub fn as_directive(&self) -> Option<&Term> {
        match self {
            Item::Directive(goal) => Some(goal),
            _ => None,
        }
    }
}

impl Program {
    /// More diagnostics than this would only bury the first.
    const MAX_DIAGNOSTICS: usize = 100;

    pub(super) fn new(source: Source) -> Program {
        Program { source, items: Vec::new(), diagnostics: Vec::new() }
    }

    pub(super) fn push(&mut self, item: Item, span: Span) {
        self.items.push((item, Origin { line: self.source.line_of(span.start), span }));
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let alike = self.diagnostics.iter().filter(|other| other.severity == diagnostic.severity);
        if alike.count() < Program::MAX_DIAGNOSTICS {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn clauses(&self) -> impl Iterator<Item = (&Clause, &Origin)> {
        self.items.iter().filter_map(|(item, origin)| match item {
            Item::Clause(clause) => Some((clause, origin)),
            _ => None,
        })
    }

    /// Returns the first unsupported feature. With one, the syntax errors may be the reader's and not the student's.
    pub fn unsupported(&self) -> Option<&str> {
        self.items.iter().find_map(|(item, _)| if let Item::Unsupported(what) = item { Some(&**what) } else { None })
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.is_error()).filter(|_| self.unsupported().is_none())
    }
}

impl Query {
    pub fn new(goals: Vec<Term>) -> Query {
        let vars = Term::compound("", goals.iter().cloned()).vars();
        Query { goals, vars, expect: Vec::new() }
    }

    pub fn goals_with(&self, values: &[Term]) -> Vec<Term> {
        let value_of = |var: &Var| match self.vars.iter().position(|shown| shown == var) {
            Some(at) => values[at].clone(),
            None => Term::Var(var.clone()),
        };
        self.goals.iter().map(|goal| goal.map_vars(value_of)).collect()
    }
}

/// A syntax error becomes a [`Diagnostic`] once it is tied to its source.
#[derive(Clone, Debug)]
pub(super) struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: String,
}

impl SyntaxError {
    pub fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), help: help.into() }
    }

    pub fn too_deep(span: Span) -> SyntaxError {
        SyntaxError::new(
            span,
            format!("this is nested more than {} deep", super::MAX_NESTING),
            "split it into smaller terms",
        )
    }

    pub fn error_in(self, source: &Source) -> Diagnostic {
        source.error(self.span, self.message).help(self.help)
    }
}
