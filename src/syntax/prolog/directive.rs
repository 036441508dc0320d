//! Applies the directives that change how the rest of a file is read.

use super::chain::{flatten, one_or_many};
use super::{DoubleQuotes, Operators, Parser};
use crate::logic::{Const, Term};
use crate::syntax::{Dialect, Item};

/// Each line names an SWI-Prolog library, then `autoload` or its operators. `tests/prolog/refresh` writes the file.
const LIBRARIES: &str = include_str!("libraries.txt");

const LOADERS: [&str; 7] = ["use_module", "ensure_loaded", "consult", "load_files", "reexport", "autoload", Term::CONS];

/// These flags change how text is read, and only the values given here are supported.
const SYNTAX_FLAGS: [(&str, &str); 8] = [
    ("allow_dot_in_atom", "false"),
    ("allow_variable_name_as_functor", "false"),
    ("back_quotes", "codes"),
    ("char_conversion", "false"),
    ("character_escapes", "true"),
    ("iso", "false"),
    ("rational_syntax", "compatibility"),
    ("var_prefix", "false"),
];

/// Returns whether SWI-Prolog autoloads a library, or `None` if it has none of this name.
pub fn is_autoloaded(library: &Term) -> Option<bool> {
    entry(&library_path(library)?).map(|entry| entry == "autoload")
}

/// Spells the argument of `library/1` as in `dcg/basics`.
pub fn library_path(library: &Term) -> Option<String> {
    path(library).map(|path| path.strip_suffix(".pl").unwrap_or(&path).to_owned())
}

fn entry(library: &str) -> Option<&'static str> {
    LIBRARIES.lines().find_map(|line| line.strip_prefix(library)?.strip_prefix(' '))
}

fn path(term: &Term) -> Option<String> {
    let parts = flatten(term, "/").into_iter().map(|part| match part {
        Term::Const(Const::Atom(name) | Const::Text(name)) => Some(name),
        _ => None,
    });
    Some(parts.collect::<Option<Vec<_>>>()?.join("/"))
}

fn loaded_by(goal: &Term) -> impl Iterator<Item = &Term> {
    let files = match (goal.name(), goal.args()) {
        (Some(Term::CONS), _) => Some(goal),
        (Some(name), [files, ..]) if LOADERS.contains(&name) => Some(files),
        _ => None,
    };
    files.into_iter().flat_map(one_or_many)
}

/// Checks whether a goal after `?-` is a directive to obey, and not a query to answer.
pub fn is_declaration(goal: &Term) -> bool {
    goal.name().is_some_and(|name| {
        LOADERS.contains(&name)
            || matches!(name, "op" | "module" | "include" | "set_prolog_flag" | "expects_dialect" | "initialization")
            || matches!(name, "if" | "elif" | "else" | "endif" | "begin_tests" | "end_tests") && goal.args().len() < 2
    })
}

/// Applies whatever changes how the rest of the file reads, and returns any unsupported feature.
pub fn obey(dialect: &mut Dialect, directive: &Term) -> Option<String> {
    let mut unsupported = None;
    for goal in flatten(directive, ",") {
        dialect.operators.obey(&goal);
        match (goal.name(), goal.args()) {
            (Some("module"), [_, exports]) => one_or_many(exports).for_each(|export| dialect.operators.obey(export)),
            (Some("set_prolog_flag"), [flag, value]) if flag.is_atom("double_quotes") => {
                dialect.double_quotes = value.name().and_then(DoubleQuotes::named).unwrap_or(dialect.double_quotes);
            }
            _ => {}
        }
        // A goal inside `catch/3` or a conditional counts too. Only a whole goal can be a list of files.
        let inner = goal.subterms().filter(|inner| inner.as_cons().is_none());
        for goal in goal.as_cons().map(|_| &goal).into_iter().chain(inner) {
            unsupported = unsupported.or(unsupported_in(&mut dialect.operators, goal));
        }
    }
    unsupported
}

/// An unsupported library's operators are still declared, so that the queries that use them parse.
fn unsupported_in(operators: &mut Operators, goal: &Term) -> Option<String> {
    match (goal.name(), goal.args()) {
        (Some("expects_dialect"), [dialect]) if !dialect.is_atom("swi") => Some("`expects_dialect/1`".to_owned()),
        (Some("set_prolog_flag"), [flag, value]) => SYNTAX_FLAGS
            .iter()
            .find(|(name, usual)| flag.is_atom(name) && !value.is_atom(usual))
            .map(|(name, _)| format!("the flag `{name}`")),
        _ => {
            let mut unsupported = None;
            let libraries = loaded_by(goal).filter(|file| file.name() == Some("library"));
            for library in libraries.filter_map(|library| library_path(library.args().first()?)) {
                let Some(declared) = entry(&library).filter(|entry| *entry != "autoload") else { continue };
                let declared =
                    Parser::new(&Dialect::prolog(), declared, 0).whole_term().unwrap_or_else(|_| Term::nil());
                one_or_many(&declared).for_each(|operator| operators.obey(operator));
                unsupported.get_or_insert(format!("the library `{library}`"));
            }
            unsupported
        }
    }
}

/// A directive that only names files becomes a `Load` or an `Include`, for the caller who has the files.
pub fn item(directive: &Term) -> Item {
    let files = match (directive.name(), directive.args()) {
        (Some("include"), [file]) => path(file).map(Item::Include),
        (Some("ensure_loaded" | "consult"), [_]) | (Some("use_module"), [_] | [_, _]) | (Some(Term::CONS), _) => {
            loaded_by(directive).map(path).collect::<Option<_>>().map(Item::Load)
        }
        _ => None,
    };
    files.unwrap_or_else(|| Item::Directive(directive.clone()))
}
