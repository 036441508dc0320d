//! GitHub Actions: annotations on the blamed lines, and a summary of the step.

use super::data::Report;
use super::text::{awaited_mark, plain_explanation, scope};
use crate::syntax::{Diagnostic, clip, visible};

/// GitHub drops the annotations of a level past this many.
const MOST_ANNOTATIONS: usize = 10;

/// Every line is a workflow command, and no text inside one can start another.
pub fn annotations(report: &Report) -> String {
    // GitHub looks the file up by git's name for it, which has no backslashes.
    let file = property(&report.file.replace(std::path::MAIN_SEPARATOR, "/"));
    let on_line = |line: usize| format!("file={file},line={line},");
    let diagnostics = |errors: bool| {
        let chosen = report.diagnostics.iter().filter(move |diagnostic| diagnostic.is_error() == errors);
        chosen.map(move |diagnostic| {
            let text = diagnostic
                .help
                .iter()
                .fold(diagnostic.message.clone(), |message, help| format!("{message}\nhelp: {help}"));
            command(if errors { "error" } else { "warning" }, &on_line(diagnostic.line), &report.assignment, &text)
        })
    };
    let failures = report.questions.iter().filter_map(|question| {
        let test = question.lead_test()?;
        let title = format!("{}: {}/{}", question.name, question.score, question.max_score);
        Some(command(
            "error",
            &on_line(test.lines.first().copied().unwrap_or(1)),
            &title,
            &plain_explanation(question, test),
        ))
    });
    let errors = diagnostics(true).take(MOST_ANNOTATIONS / 2).chain(failures).take(MOST_ANNOTATIONS);
    errors
        .chain(diagnostics(false).take(MOST_ANNOTATIONS))
        .chain([command("notice", "", &report.assignment, &score_line(report))])
        .collect()
}

fn score_line(report: &Report) -> String {
    format!("Score: {}/{}{}", report.score, report.max_score, scope(report))
}

fn command(level: &str, place: &str, title: &str, text: &str) -> String {
    format!("::{level} {place}title={}::{}\n", property(title), message(&clip(text, 4_000)))
}

fn message(text: &str) -> String {
    // The older form of command is obeyed anywhere in a line.
    visible(text).replace('%', "%25").replace('\n', "%0A").replace("##[", "## [")
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}

/// Markdown for `GITHUB_STEP_SUMMARY`.
pub fn step_summary(report: &Report) -> String {
    let mut text = format!(
        "## {}\n\n{}\n\n| Question | Result | Points |\n|---|---|---|\n",
        markdown_text(&report.title),
        score_line(report)
    );
    for question in &report.questions {
        let result = if question.is_passed() { "pass" } else { "**fail**" };
        let cells = match awaited_mark(question) {
            Some(wait) => format!("{wait} |"),
            None => format!("{result} | {}/{}", question.score, question.max_score),
        };
        text += &format!("| {} | {cells} |\n", markdown_text(&question.name));
    }
    for diagnostic in report.diagnostics.iter().take(MOST_ANNOTATIONS) {
        text += &block(&diagnostic.to_string());
    }
    text.extend(Diagnostic::rest(&report.diagnostics, MOST_ANNOTATIONS).map(|rest| format!("\n{rest}\n")));
    for (question, test) in report.questions.iter().filter_map(|question| Some((question, question.lead_test()?))) {
        text += &format!("\n### {}\n{}", markdown_text(&question.name), block(&plain_explanation(question, test)));
    }
    text
}

/// One line of Markdown that shows just this text.
pub fn markdown_text(text: &str) -> String {
    visible(text)
        .chars()
        .map(|c| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.to_string().replace('\n', " ") })
        .collect()
}

/// The fence is longer than any run of backticks inside it.
fn block(text: &str) -> String {
    let text = clip(text, 8_000);
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("\n{fence}text\n{text}\n{fence}\n")
}
