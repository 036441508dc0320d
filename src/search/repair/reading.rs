//! Repairs syntax errors: a missing or extra bracket, comma or full stop, or an operator of another language.

use std::cmp::Reverse;

use crate::syntax::{Dialect, Notation, Source};

const FOREIGN: [(&str, &str); 7] =
    [("<=", "=<"), ("=>", ">="), ("!=", "\\="), ("<>", "\\="), ("/=", "\\="), ("&&", ","), (":=", ":-")];
/// Files and tokens are limited because each attempt parses the whole file.
const LONGEST_FILE: usize = 30_000;
const MOST_TOKENS: usize = 150;

/// Lists the texts, one small change away, that have fewer syntax errors. Likelier changes come first.
pub fn readable_versions(text: &str, dialect: &Dialect) -> Vec<String> {
    let errors = |text: &str| {
        let program = dialect.clone().read(&Source::verbatim("", text));
        program.diagnostics.into_iter().filter(|error| error.is_error()).map(|error| error.line).collect::<Vec<_>>()
    };
    let (source, before) = (Source::verbatim("", text), errors(text));
    let Some(line) = before.first().filter(|_| text.len() <= LONGEST_FILE) else { return Vec::new() };
    let near = source.line_span(line.saturating_sub(1)).start..source.line_span(line + 3).end;
    let mut tokens: Vec<_> =
        dialect.token_spans(text).into_iter().filter(|token| near.contains(&token.start)).collect();
    tokens.sort_by_key(|token| (source.line_of(token.start).abs_diff(*line), Reverse(token.start)));
    let marks: &[&str] = if dialect.notation() == Notation::Logic { &[")"] } else { &[".", ")", "]", ","] };
    let (mut swaps, mut others) = (Vec::new(), Vec::new());
    for token in tokens.into_iter().take(MOST_TOKENS) {
        let (start, rest) = text.split_at(token.start);
        let (written, after) = (&text[token.clone()], &text[token.end..]);
        let swap = |(foreign, own): &(&str, &str)| Some(format!("{start}{own}{}", rest.strip_prefix(foreign)?));
        swaps.extend(FOREIGN.iter().filter_map(swap));
        others.extend(matches!(written, "(" | ")" | "]" | ",").then(|| format!("{start}{after}")));
        others.extend((written == ",").then(|| format!("{start}.{after}")));
        others.extend(marks.iter().map(|mark| format!("{start}{written}{mark}{after}")));
    }
    let mut versions: Vec<String> =
        swaps.into_iter().chain(others).filter(|text| errors(text).len() < before.len()).collect();
    versions.dedup();
    versions
}
