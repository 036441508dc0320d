//! An assignment's text as HTML, with nothing in it that runs or that is fetched from another site.

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

/// Gives the HTML, and the files beside the text that it links to.
pub fn to_html(markdown: &str) -> (String, Vec<String>) {
    let (mut linked, mut images_as_links) = (Vec::new(), Vec::new());
    let mut address = |address: CowStr<'static>| {
        let is_elsewhere = address.contains(':') || address.starts_with("//");
        linked.extend(address.split('#').next().filter(|_| !is_elsewhere).map(String::from));
        let is_safe =
            !is_elsewhere || ["https:", "http:", "mailto:", "//"].iter().any(|start| address.starts_with(start));
        (if is_safe { address } else { "#".into() }, is_elsewhere)
    };
    let events =
        Parser::new_ext(markdown, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH).map(|event| match event {
            Event::Html(text) | Event::InlineHtml(text) if text.starts_with("<!--") => Event::Text("".into()),
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
                Event::Start(Tag::Link { link_type, dest_url: address(dest_url.into_static()).0, title, id })
            }
            Event::Start(Tag::Image { link_type, dest_url, title, id }) => {
                let (dest_url, is_elsewhere) = address(dest_url.into_static());
                images_as_links.push(is_elsewhere);
                Event::Start(if is_elsewhere {
                    Tag::Link { link_type, dest_url, title, id }
                } else {
                    Tag::Image { link_type, dest_url, title, id }
                })
            }
            Event::End(TagEnd::Image) if images_as_links.pop() == Some(true) => Event::End(TagEnd::Link),
            other => other,
        });
    let mut text = String::new();
    html::push_html(&mut text, events);
    (text, linked)
}
