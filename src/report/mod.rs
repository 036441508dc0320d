//! Renders a report as text, JSON, HTML, JUnit XML, or for GitHub or Gradescope.
//!
//! Each renderer escapes what students wrote, so that it can never act as markup or as a command.

mod answers;
#[cfg(not(target_family = "wasm"))]
mod class;
mod data;
#[cfg(not(target_family = "wasm"))]
mod entry;
#[cfg(not(target_family = "wasm"))]
mod github;
#[cfg(not(target_family = "wasm"))]
mod gradescope;
#[cfg(not(target_family = "wasm"))]
mod html;
#[cfg(not(target_family = "wasm"))]
mod junit;
mod text;

pub use answers::{LONGEST_LINE, answer_line, bindings};
pub use data::Place;
pub use data::{
    Adjustment, Bindings, Caret, Certainty, Change, QuestionReport, Repair, Repaired, Report, Status, TestReport,
};
pub use text::{comments, plain_details, plain_explanation, plain_repair, plain_text, styled_diff, text};
#[cfg(not(target_family = "wasm"))]
pub use {
    class::{Class, class_page},
    entry::{AdjustmentRow, Authorship, ClassEntry, HandedFile},
    github::{annotations, markdown_text, step_summary},
    gradescope::gradescope,
    html::report_page,
    junit::junit,
};

pub fn json(report: &Report) -> String {
    pretty(report)
}

fn pretty(value: &impl serde::Serialize) -> String {
    // Nothing in a report can fail to serialise: its only maps have strings for keys.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}
