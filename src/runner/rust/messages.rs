//! Turns what `rustc` says into our diagnostics.

use serde_json::Value;

use crate::syntax::{Diagnostic, Source, is_title};

/// The student's file is compiled under this name.
pub const SUBMISSION: &str = "submission.rs";

pub fn compiler_fault(log: &str, what: &str) -> Diagnostic {
    let in_words = |line: &str| match serde_json::from_str::<Value>(line) {
        // The linker's own words come last, after its long command line.
        Ok(message) => {
            let last_note = message["children"].as_array().and_then(|notes| notes.last()?["message"].as_str());
            message["message"].as_str().into_iter().chain(last_note).collect::<Vec<_>>().join(": ")
        }
        Err(_) => line.to_owned(),
    };
    let log = log.lines().map(in_words).collect::<Vec<_>>().join("\n");
    Diagnostic::about_file("rustc", format!("the compiler {what}: {}", log.trim()))
        .help("the grader needs Rust 1.85 or later, and a C linker called `cc`")
}

/// Gives rustc's errors at the student's own lines.
pub fn compile_errors(log: &str, source: &Source) -> Vec<Diagnostic> {
    /// Later errors often only follow from these.
    const MOST: usize = 10;
    let messages = log
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .filter(|message| message["level"] == "error");
    let errors = messages.filter_map(|message| {
        let spans = message["spans"].as_array()?;
        let primary = spans.iter().find(|span| span["is_primary"] == true)?;
        let text = message["message"].as_str()?;
        // An error inside a macro leads, through its expansions, to where the student used it.
        let mut places = std::iter::successors(Some(primary), |span| span["expansion"].get("span"));
        let Some(place) = places.find(|span| span["file_name"] == SUBMISSION) else {
            let help = "keep the starter's `pub struct` lines, and implement each trait for its struct";
            return Some(
                Diagnostic::about_file(
                    source.name(),
                    text.replace("submission::", "").replace(" in module `submission`", ""),
                )
                .help(help),
            );
        };
        let offset = |key: &str| Some(source.text().floor_char_boundary(place[key].as_u64()? as usize));
        let notes = message["children"]
            .as_array()?
            .iter()
            .filter(|note| note["level"] == "help")
            .filter_map(|note| note["message"].as_str());
        let advice: Vec<&str> = primary["label"].as_str().into_iter().chain(notes).collect();
        let error = source.error(offset("byte_start")?..offset("byte_end")?, text);
        if error.line == 1
            && source.text().lines().next().is_some_and(|line| is_title(line) && !line.contains([';', '{']))
        {
            return Some(error.help("if this line is a title, start a comment with `//`"));
        }
        Some(if advice.is_empty() { error } else { error.help(advice.join("; ")) })
    });
    errors.take(MOST).collect()
}
