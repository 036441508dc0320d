//! One renderer a format. Each keeps students' text from meaning anything in its format.

mod class;
mod entry;
mod github;
mod gradescope;
mod html;
mod junit;
mod text;

pub use class::{Class, class_page};
pub use entry::{Entry, Made};
pub use github::{annotations, markdown_text, step_summary};
pub use gradescope::gradescope;
pub use html::report_page;
pub use junit::junit;
pub use text::{comments, plain_explanation, plain_text, styled_diff, text};

use crate::grade::Report;

pub fn json(report: &Report) -> String {
    pretty(report)
}

fn pretty(value: &impl serde::Serialize) -> String {
    // Nothing in a report can fail to serialise: its only maps have strings for keys.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}
