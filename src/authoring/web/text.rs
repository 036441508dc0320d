//! An assignment's text as HTML, with nothing in it that runs or that is fetched from another site.

use std::collections::HashSet;

use indexmap::IndexMap;
use percent_encoding::percent_decode_str;
use pulldown_cmark::{CowStr, Event, Tag, TagEnd, html};

use crate::authoring::readme::{is_elsewhere, parse};

/// `is_taken` says which ids the page needs for itself.
pub fn to_html(markdown: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let (ids, mut images_as_links) = (heading_ids(markdown, is_taken), Vec::new());
    let address = |address: CowStr<'_>| -> CowStr<'static> {
        let heading = address
            .strip_prefix('#')
            .and_then(|name| ids.get(&percent_decode_str(name).decode_utf8_lossy().to_lowercase()));
        let is_safe = !is_elsewhere(&address)
            || ["https:", "http:", "mailto:", "//"].iter().any(|start| address.starts_with(start));
        match heading {
            Some(id) => format!("#{id}").into(),
            None if is_safe => address.into_static(),
            None => "#".into(),
        }
    };
    let mut unused_ids = ids.values();
    let events = parse(markdown).map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
        Event::Start(Tag::Heading { level, classes, attrs, .. }) => {
            Event::Start(Tag::Heading { level, id: unused_ids.next().map(|id| id.clone().into()), classes, attrs })
        }
        Event::Start(Tag::Link { link_type, dest_url, title, id }) => {
            Event::Start(Tag::Link { link_type, dest_url: address(dest_url), title, id })
        }
        Event::Start(Tag::Image { link_type, dest_url, title, id }) => {
            let (is_link, dest_url) = (is_elsewhere(&dest_url), address(dest_url));
            images_as_links.push(is_link);
            Event::Start(if is_link {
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
    text
}

/// Maps the name that GitHub gives each heading to its id in the page, which is the same unless that is taken.
fn heading_ids(markdown: &str, is_taken: impl Fn(&str) -> bool) -> IndexMap<String, String> {
    let (mut names, mut words) = (Vec::new(), String::new());
    let mut seen = HashSet::new();
    for event in parse(markdown) {
        match event {
            Event::Start(Tag::Heading { .. }) => words.clear(),
            Event::Text(text) | Event::Code(text) => words += &text,
            Event::End(TagEnd::Heading(_)) => {
                let name = words
                    .trim()
                    .to_lowercase()
                    .replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "")
                    .replace(' ', "-");
                let numbered = (1..).map(|number| format!("{name}-{number}"));
                names.extend([name.clone()].into_iter().chain(numbered).find(|name| seen.insert(name.clone())));
            }
            _ => {}
        }
    }
    // No heading's name has a full stop, so the changed id is free.
    let id = |name: &String| if name.is_empty() || is_taken(name) { format!("text.{name}") } else { name.clone() };
    names.iter().map(|name| (name.clone(), id(name))).collect()
}
