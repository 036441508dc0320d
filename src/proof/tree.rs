//! Draws a proof as an indented tree.

use super::derivation::{Author, Derivation};
use crate::syntax::{Dialect, clip};

/// Prints at most `max_lines` of the proof, from `roots` down. `remark` may add a word to an inference's line.
///
/// A given clause is shown by its conclusion alone, as its hypotheses may be the staff's secret.
pub fn proof_tree(
    proof: &Derivation,
    roots: &[usize],
    dialect: &Dialect,
    cite: impl Fn(usize) -> String,
    max_lines: usize,
    remark: impl Fn(usize) -> &'static str,
) -> String {
    let mut rows = Vec::new();
    let mut pending: Vec<(usize, usize)> = roots.iter().rev().map(|root| (*root, 0)).collect();
    while let Some((at, depth)) = pending.pop() {
        if rows.len() == max_lines {
            rows.push((format!("{}…", "  ".repeat(depth + 1)), String::new()));
            break;
        }
        let inference = &proof.inferences[at];
        let reason = match inference.author {
            Author::Student { line } => format!("by line {}", cite(line)),
            Author::Running => "asserted".to_owned(),
            Author::User | Author::Staff | Author::Library => "given".to_owned(),
        };
        let conclusion = format!("{}{}", "  ".repeat(depth + 1), clip(&dialect.print(&inference.conclusion), 100));
        rows.push((conclusion, format!("{reason}{}", remark(at))));
        if inference.author != Author::Staff {
            pending.extend(inference.premises.iter().rev().map(|premise| (*premise, depth + 1)));
        }
    }
    let width = rows.iter().map(|(conclusion, _)| conclusion.chars().count()).max().unwrap_or(0);
    let lines = rows.iter().map(|(conclusion, reason)| format!("{conclusion:width$}   {reason}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}
