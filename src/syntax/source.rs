//! Holds a file's text, and maps byte offsets in it to lines.

use std::ops::Range;

use super::{Diagnostic, Excerpt, Severity, clip};

pub type Span = Range<usize>;

/// A source is the decoded text of one file, or of several joined end to end.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
    /// Each file after the first is listed with the number of lines before it.
    joined: Vec<(usize, String)>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source::verbatim(name, without_paste_marks(text.into()))
    }

    /// Creates a source without removing pasted prompts, so that every byte keeps its offset.
    pub fn verbatim(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text: String = text.into();
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Source { name: name.into(), text, line_starts, joined: Vec::new() }
    }

    /// Appends another file, and returns how many bytes and lines come before it.
    pub fn join(&mut self, other: &Source) -> (usize, usize) {
        let (bytes, lines) = (self.text.len() + 1, self.line_starts.len());
        self.text = format!("{}\n{}", self.text, other.text);
        self.line_starts.extend(other.line_starts.iter().map(|start| start + bytes));
        self.joined.push((lines, other.name.clone()));
        (bytes, lines)
    }

    pub fn files(&self) -> impl DoubleEndedIterator<Item = (usize, &str)> {
        [(0, &*self.name)].into_iter().chain(self.joined.iter().map(|(before, name)| (*before, &**name)))
    }

    pub fn place(&self, line: usize) -> (&str, usize) {
        self.files()
            .rfind(|(before, _)| *before < line)
            .map_or((&self.name, line), |(before, name)| (name, line - before))
    }

    /// Returns a line's number for a message, with its file's name if there are several.
    pub fn cite(&self, line: usize) -> String {
        match self.place(line) {
            (name, line) if !self.joined.is_empty() => {
                format!("{line} of {}", name.rsplit(['/', '\\']).next().unwrap_or(name))
            }
            _ => line.to_string(),
        }
    }

    /// Moves a diagnostic from the joined source to the file that it falls in.
    pub fn localised(&self, diagnostic: Diagnostic) -> Diagnostic {
        let (file, line) = self.place(diagnostic.line);
        Diagnostic { file: file.to_owned(), line, ..diagnostic }
    }

    /// Splits `text`, which has this source's lines and perhaps more at its end, into its files.
    pub fn split<'t>(&self, text: &'t str) -> Vec<(&str, &'t str)> {
        let (edited, mut end) = (Source::verbatim("", text), text.len());
        let parts = self.files().rev().map(|(before, name)| {
            let start = edited.line_span(before + 1).start;
            (name, &text[start..std::mem::replace(&mut end, start).max(start)])
        });
        parts.collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    pub fn line_span(&self, line: usize) -> Span {
        let start = self.line_starts.get(line.saturating_sub(1)).map_or(self.text.len(), |start| *start);
        start..self.line_starts.get(line.max(1)).map_or(self.text.len(), |next| next - 1)
    }

    pub fn before_on_line(&self, offset: usize) -> &str {
        &self.text[self.line_span(self.line_of(offset)).start..offset]
    }

    /// Returns where `word` first stands whole inside `within`, or else all of `within`.
    pub fn find_word(&self, word: &str, within: &Span) -> Span {
        let joins = |c: char| c.is_alphanumeric() || matches!(c, '_' | '?');
        let text = &self.text[within.clone()];
        let whole = |at: &usize| !text[..*at].ends_with(joins) && !text[at + word.len()..].starts_with(joins);
        let folded = text.to_ascii_lowercase();
        let found = [text, &folded].into_iter().find_map(|text| text.match_indices(word).map(|(at, _)| at).find(whole));
        found.map_or(within.clone(), |at| within.start + at..within.start + at + word.len())
    }

    /// Quotes the lines of `span` with their numbers, and puts carets under the first line of `marked`.
    pub fn quote(&self, span: &Span, marked: Option<&Span>) -> String {
        const MOST_LINES: usize = 6;
        const WIDTH: usize = 160;
        let marked_line = marked.map(|marked| self.line_of(marked.start));
        let first = self.line_of(span.start).max(marked_line.unwrap_or(0).saturating_sub(MOST_LINES - 2));
        let mut quoted = Vec::new();
        for line in (first..=self.line_of(span.end)).take(MOST_LINES) {
            let bounds = self.line_span(line);
            quoted.push(format!("{:>4} | {}", self.place(line).1, clip(self.text[bounds.clone()].trim_end(), WIDTH)));
            if let Some(marked) =
                marked.filter(|marked| marked_line == Some(line) && marked.start - bounds.start < WIDTH)
            {
                let indent: String =
                    self.before_on_line(marked.start).chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
                let carets = self.text[marked.start..marked.end.min(bounds.end)].chars().count();
                quoted.push(format!("     | {indent}{}", "^".repeat(carets.clamp(1, WIDTH - indent.len()))));
            }
        }
        quoted.join("\n")
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.diagnostic(Severity::Error, span, message.into())
    }

    pub fn warning(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.diagnostic(Severity::Warning, span, message.into())
    }

    fn diagnostic(&self, severity: Severity, span: Span, message: String) -> Diagnostic {
        /// Only this many characters are quoted on each side, as a line may be a whole megabyte.
        const CONTEXT: usize = 100;
        let line = self.line_of(span.start);
        let bounds = self.line_span(line);
        let (before, after) = (&self.text[bounds.start..span.start], &self.text[span.start..bounds.end]);
        let before = before.char_indices().rev().nth(CONTEXT).map_or(before, |(at, _)| &before[at..]);
        let after = after.char_indices().nth(CONTEXT).map_or(after, |(at, _)| &after[..at]);
        let excerpt = Excerpt {
            text: format!("{before}{after}"),
            start: before.len(),
            end: before.len() + span.len().min(after.len()),
        };
        Diagnostic { severity, line, excerpt: Some(Box::new(excerpt)), ..Diagnostic::about_file(&self.name, message) }
    }
}

/// Markdown fences and interpreters' prompts come along when code is pasted, and mean nothing in any notation.
fn without_paste_marks(text: String) -> String {
    const PROMPTS: [&str; 5] = ["logic>", "logic >", "ailog:", "|:", ">>>"];
    let is_marked = |line: &str| PROMPTS.iter().chain(&["```"]).any(|mark| line.starts_with(mark));
    if !text.split('\n').map(str::trim_start).any(is_marked) {
        return text;
    }
    let clean = |line: &str| match PROMPTS.iter().find_map(|prompt| line.trim_start().strip_prefix(prompt)) {
        Some(code) if code.is_empty() || code.starts_with([' ', '(']) => code.trim_start().to_owned(),
        _ if line.trim().strip_prefix("```").is_some_and(|tag| tag.chars().all(char::is_alphanumeric)) => String::new(),
        _ => line.to_owned(),
    };
    text.split('\n').map(clean).collect::<Vec<_>>().join("\n")
}
