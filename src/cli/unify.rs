//! `grader unify`

use std::path::PathBuf;

use super::{CommandResult, ExitStatus, console};
use crate::files::write_atomically;
use crate::logic::{Substitution, Term, Var};
use crate::picture;
use crate::proof::Unification;
use crate::syntax::{Diagnostic, Dialect, Notation};
use crate::toplevel::{guess_notation, read_pair};

/// Print the most general unifier of two terms
#[derive(clap::Args)]
#[command(after_help = "Example:\n  grader unify '(?x ?x)' '((a ?y c) (a b ?z))' --trace")]
pub struct UnifyCommand {
    #[arg(allow_negative_numbers = true)]
    a: String,
    #[arg(allow_negative_numbers = true)]
    b: String,
    /// Show each binding as it is made
    #[arg(long)]
    trace: bool,
    /// Draw the steps, as SVG
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// Let a variable be bound to a term that contains it, which is unsound
    #[arg(long)]
    no_occurs_check: bool,
    /// [default: logic if A or B holds a ?variable or starts with a parenthesis, else prolog]
    #[arg(long, value_enum)]
    notation: Option<Notation>,
}

/// A unifier can be exponentially larger than the terms.
const MOST_SYMBOLS: usize = 1_000_000;

impl UnifyCommand {
    pub fn run(self) -> CommandResult {
        let dialect = Dialect::new(self.notation.unwrap_or_else(|| guess_notation(&[&self.a, &self.b])));
        let [a, b] = read_pair(&dialect, &self.a, &self.b)?;
        if let Some(path) = &self.draw {
            write_atomically(path, picture::unification(&dialect, &a, &b, !self.no_occurs_check).file())?;
        }
        let Unification { steps, clash, theta } = Unification::of(&a, &b, !self.no_occurs_check);
        let mut symbols_left = MOST_SYMBOLS;
        let mut resolve = |term: &Term, theta: &Substitution| {
            let term = theta.apply(term);
            symbols_left =
                symbols_left.checked_sub(term.subterms().take(MOST_SYMBOLS + 1).count()).ok_or_else(|| {
                    Diagnostic::about_file("unify", format!("the result has more than {MOST_SYMBOLS} symbols"))
                        .help("try smaller terms")
                })?;
            Ok(term)
        };
        let show = |var: &Var| dialect.print(&Term::Var(var.clone()));
        for (var, value) in steps.iter().filter(|_| self.trace) {
            console::line(format!("bind {} to {}", show(var), dialect.print(value)))?;
        }
        if let Some((left, right)) = clash {
            let reason = match (resolve(&left, &theta)?, resolve(&right, &theta)?) {
                (Term::Var(var), term) | (term, Term::Var(var)) => {
                    format!("{} occurs in {} (the occurs check)", show(&var), dialect.print(&term))
                }
                (left, right) => format!("{} is not {}", dialect.print(&left), dialect.print(&right)),
            };
            return console::line(format!("No unifier: {reason}.")).map(|()| ExitStatus::FellShort);
        }
        let mut lines = Vec::new();
        for var in Term::compound("", [a, b]).vars().into_iter().filter(|var| !var.name().starts_with("_#")) {
            let Some(bound) = theta.get(&var) else { continue };
            let value = resolve(&Term::Var(var.clone()), &theta)?;
            if self.trace && value != *bound {
                console::line(format!(
                    "so {}, which was {}, is now {}",
                    show(&var),
                    dialect.print(bound),
                    dialect.print(&value)
                ))?;
            }
            lines.push(dialect.print_answer(&[var], &[value]));
        }
        console::line(if lines.is_empty() { "They unify as they are.".to_owned() } else { lines.join("\n") })
            .map(|()| ExitStatus::Passed)
    }
}
