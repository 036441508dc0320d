//! The fuzzer's way to the reader of an assignment's text, into which it is compiled under `--cfg fuzzing` only.

use super::readme::{linked_paths, without_comments};
use super::web::text::to_html;

/// No text may put a comment or a script into the page.
pub fn readme(text: &str) {
    let text = without_comments(text);
    let html = to_html(&text, |id| id == "score");
    linked_paths(&text);
    assert!(!html.contains("<!--") && !html.contains("<script") && !html.contains("<h1 id=\"score\""), "{html}");
}
