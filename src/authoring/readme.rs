//! An assignment's `README.md` as students get it: without the staff's comments, and with the files that it links to.

use std::ops::Range;

use percent_encoding::percent_decode_str;
use pulldown_cmark::{Event, Options, Parser, Tag};

pub fn parse(markdown: &str) -> Parser<'_> {
    Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH)
}

/// Removes every `<!-- comment -->` that is not in code, however many lines or paragraphs it spans.
pub fn without_comments(markdown: &str) -> String {
    let mut text = markdown.to_owned();
    // A comment may hold half a code fence, so what follows it is parsed afresh.
    while let Some(comment) = first_comment(&text) {
        text.replace_range(comment, "");
    }
    text
}

fn first_comment(text: &str) -> Option<Range<usize>> {
    let code: Vec<Range<usize>> = parse(text)
        .into_offset_iter()
        .filter_map(|(event, span)| matches!(event, Event::Code(_) | Event::Start(Tag::CodeBlock(_))).then_some(span))
        .collect();
    let is_markup = |start: &usize| !text[..*start].ends_with('\\') && !code.iter().any(|span| span.contains(start));
    text.match_indices("<!--").map(|(start, _)| start).filter(is_markup).find_map(|start| {
        let starts_line = text[..start].rsplit('\n').next().is_some_and(|before| before.trim().is_empty());
        // As in HTML, `<!-->` is a whole comment, and one that opens a line and is never closed runs to the end.
        let end = text[start + 2..].find("-->").map(|length| start + 2 + length + 3);
        Some(start..end.or(starts_line.then_some(text.len()))?)
    })
}

pub fn is_elsewhere(address: &str) -> bool {
    address.contains(':') || address.starts_with("//")
}

/// Lists the paths that the links and images name, as a browser would ask for them from the text's folder.
pub fn linked_paths(markdown: &str) -> Vec<String> {
    let path = |address: &str| {
        let path = percent_decode_str(address.split(['#', '?']).next()?).decode_utf8().ok()?;
        Some(path.split('/').filter(|part| *part != ".").collect::<Vec<_>>().join("/"))
    };
    let paths = parse(markdown).filter_map(|event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) if !is_elsewhere(&dest_url) => {
            path(&dest_url)
        }
        _ => None,
    });
    paths.collect()
}
