//! Defines errors and warnings that point at a place in a file, and say what to do.

use std::collections::BTreeSet;
use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::{Deserialize, Serialize};

use super::{clip, count, listing, visible};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub file: String,
    /// Lines count from 1. A remark about the whole file has line 1 and no excerpt.
    pub line: usize,
    pub message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub excerpt: Option<Box<Excerpt>>,
    /// This is set if the diagnostic is about the clause that a failure is blamed on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_cause: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// Something was left out because it could not be read.
    Error,
    /// Everything was read, but this is unlikely to be what was meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Excerpt {
    pub text: String,
    pub start: usize,
    pub end: usize,
}

impl Diagnostic {
    pub fn about_file(file: &str, message: impl Into<String>) -> Diagnostic {
        let message = clip(&message.into(), 500).into_owned();
        Diagnostic {
            severity: Severity::Error,
            file: file.into(),
            line: 1,
            message,
            help: None,
            excerpt: None,
            is_cause: false,
        }
    }

    pub fn about_path(path: &std::path::Path, message: impl Into<String>) -> Diagnostic {
        Diagnostic::about_file(&path.display().to_string(), message)
    }

    pub fn help(self, help: impl AsRef<str>) -> Diagnostic {
        Diagnostic { help: Some(clip(help.as_ref(), 1000).into_owned()), ..self }
    }

    pub fn rest(all: &[Diagnostic], shown: usize) -> Option<String> {
        let rest = all.get(shown..).filter(|rest| !rest.is_empty())?;
        let errors = rest.iter().filter(|diagnostic| diagnostic.is_error()).count();
        let kinds = [(errors, "more error"), (rest.len() - errors, "more warning")];
        let lines: BTreeSet<usize> = rest.iter().map(|diagnostic| diagnostic.line).collect();
        Some(format!(
            "… and {}, at {} {}",
            listing(kinds.into_iter().filter(|(number, _)| *number > 0).map(|(number, kind)| count(number, kind))),
            if lines.len() == 1 { "line" } else { "lines" },
            listing(lines.iter().take(8).map(usize::to_string).chain((lines.len() > 8).then(|| "others".to_owned())))
        ))
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub fn styled(&self) -> String {
        self.render(Renderer::styled())
    }

    fn render(&self, renderer: Renderer) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let group = Group::with_title(level.primary_title(visible(&self.message)));
        let file = visible(&self.file);
        let parts = self.excerpt.as_deref().and_then(|Excerpt { text, start, end }| {
            Some([text.get(..*start)?, text.get(*start..*end)?, text.get(*end..)?].map(visible))
        });
        let group = match parts {
            Some(parts) => {
                let marked = AnnotationKind::Primary.span(parts[0].len()..parts[0].len() + parts[1].len());
                group.element(Snippet::source(parts.concat()).line_start(self.line).path(file).annotation(marked))
            }
            None => group.element(Origin::path(file)),
        };
        renderer.render(&[group.elements(self.help.iter().map(|help| Level::HELP.message(visible(help))))])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Renderer::plain()))
    }
}

impl std::error::Error for Diagnostic {}
