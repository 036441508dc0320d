//! Draws a picture as SVG. Whatever is in a box stays text.

use super::figure::{Picture, PictureNode, Tone};
use super::layout::{HEADING, LARGE, MARGIN, PADDING, Rect, SMALL, frames, width_of};
use crate::syntax::visible;

/// A page that holds many pictures needs the style sheet only once.
pub const STYLE: &str = include_str!("style.css");

fn escaped(text: &str) -> String {
    let markup = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("\n", " "), ("\t", " ")];
    markup.iter().fold(visible(text).into_owned(), |text, (from, to)| text.replace(from, to))
}

fn text(class: &str, x: f32, y: f32, words: &str) -> String {
    format!(r#"<text class="{class}" x="{x:.0}" y="{y:.0}">{}</text>"#, escaped(words))
}

fn boxed(node: &PictureNode, Rect { x, y, width, height }: Rect) -> String {
    let mut drawn = format!(r#"<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" rx="6"/>"#);
    let mut top = y + PADDING[1];
    for (lines, class, [_, height]) in
        [(&node.above, "above", SMALL), (&node.lines, "main", LARGE), (&node.below, "below", SMALL)]
    {
        for line in lines {
            drawn += &text(class, x + width / 2.0, top + 0.75 * height, line);
            top += height;
        }
    }
    drawn
}

impl Picture {
    fn edge(&self, from: Rect, to: Rect) -> String {
        let curve = if self.columns.is_empty() {
            let ([x1, y1], [x2, y2]) =
                ([from.x + from.width / 2.0, from.y + from.height], [to.x + to.width / 2.0, to.y]);
            let bend = y2 - 15.0;
            format!("M{x1:.0} {y1:.0}V{:.0}C{x1:.0} {y2:.0} {x2:.0} {:.0} {x2:.0} {y2:.0}", bend - 15.0, bend - 15.0)
        } else {
            let ([x1, y1], [x2, y2]) =
                ([from.x + from.width, from.y + from.height / 2.0], [to.x, to.y + to.height / 2.0]);
            format!(
                "M{x1:.0} {y1:.0}H{:.0}C{:.0} {y1:.0} {:.0} {y2:.0} {x2:.0} {y2:.0}",
                x2 - 70.0,
                x2 - 30.0,
                x2 - 40.0
            )
        };
        format!(r#"<path d="{curve}"/>"#)
    }

    pub fn element(&self) -> String {
        self.svg("", "")
    }

    pub fn file(&self) -> String {
        self.svg(r#" xmlns="http://www.w3.org/2000/svg""#, &format!("<style>{STYLE}</style>")) + "\n"
    }

    fn svg(&self, attributes: &str, style: &str) -> String {
        let frames = frames(self);
        let captions = [&self.title, &self.left_out].map(|words| MARGIN + width_of(words, LARGE));
        let width = frames.iter().map(|frame| frame.x + frame.width).chain(captions).fold(0.0, f32::max) + MARGIN;
        let bottom = frames.iter().map(|frame| frame.y + frame.height).fold(MARGIN + HEADING, f32::max);
        let height = bottom + MARGIN + if self.left_out.is_empty() { 0.0 } else { HEADING };
        let mut body = text("title", MARGIN, MARGIN + 14.0, &self.title);
        for (column, heading) in self.columns.iter().enumerate() {
            let first = self.nodes.iter().position(|node| node.column == column).map(|at| frames[at]);
            body.extend(
                first.map(|frame| text("column", frame.x + frame.width / 2.0, MARGIN + HEADING + 18.0, heading)),
            );
        }
        for (node, frame) in self.nodes.iter().zip(&frames) {
            let edges: String =
                node.from.iter().filter_map(|from| Some(self.edge(*frames.get(*from)?, *frame))).collect();
            let tone = format!("{:?}", node.tone).to_lowercase();
            let lines: Vec<String> = node.whole.lines().map(escaped).collect();
            let whole = if lines.is_empty() { String::new() } else { format!("<title>{}</title>", lines.join("\n")) };
            body += &format!(r#"<g class="node {tone}">{whole}{edges}{}</g>"#, boxed(node, *frame));
        }
        body.extend((!self.left_out.is_empty()).then(|| text("note", MARGIN, bottom + HEADING - 4.0, &self.left_out)));
        let marked = self.nodes.iter().filter(|node| node.tone != Tone::Absent);
        let spoken = marked.map(|node| [&node.lines[..], &node.above, &node.below].concat().join(", "));
        format!(
            r#"<svg{attributes} class="picture" role="img" viewBox="0 0 {width:.0} {height:.0}" width="{width:.0}" height="{height:.0}"><title>{}</title><desc>{}</desc>{style}<rect class="paper" width="100%" height="100%"/>{body}</svg>"#,
            escaped(&self.title),
            escaped(&spoken.collect::<Vec<_>>().join(". "))
        )
    }
}
