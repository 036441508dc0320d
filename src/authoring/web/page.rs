//! Puts the page together. All is in `index.html`, so that it works from any site, and from a disk too.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use minijinja::{Environment, context};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::kit::kit;
use super::text::to_html;
use crate::authoring::readme::linked_paths;
use crate::authoring::{Files, handout};
use crate::course::{Assignment, Course, Language, Repairs};
use crate::files::io_error;
use crate::picture::STYLE;
use crate::syntax::{Diagnostic, decode_faithfully};

const SIGNATURE: &str = r#"<meta name="generator" content="grader">"#;
const TEMPLATE: &str = include_str!("page.html");

/// Whose page a file is, which decides whether it may be replaced.
pub enum PageOwner {
    Nobody,
    Assignment(String),
    /// The grader did not write the file.
    Stranger,
}

pub fn page_owner(path: &Path) -> PageOwner {
    let assignment = || {
        let text = std::fs::read_to_string(path).ok().filter(|text| text.contains(SIGNATURE))?;
        let (data, _) = text.split_once(r#"<script type="application/json" id="data">"#)?.1.split_once("</script>")?;
        Some(serde_json::from_str::<serde_json::Value>(data).ok()?["assignment"].as_str()?.to_owned())
    };
    if path.exists() { assignment().map_or(PageOwner::Stranger, PageOwner::Assignment) } else { PageOwner::Nobody }
}

pub fn web_page(course: &Course, assignment: &Assignment, announce: impl FnOnce()) -> Result<Files, Diagnostic> {
    let (handout, [module, page_script, worker_script]) = (handout(course, assignment)?, kit(announce)?);
    let folder = format!("assignments/{}/", assignment.name);
    let is_needed = |path: &str| path == Course::FILE || path.starts_with(&folder);
    let texts = handout
        .iter()
        .filter(|(path, _)| is_needed(path))
        .filter_map(|(path, bytes)| Some((&**path, decode_faithfully(bytes).ok()?)));
    let mut texts: BTreeMap<&str, String> = texts.collect();
    let markdown = texts.remove(&*format!("{folder}README.md")).unwrap_or_default();
    // The script gives each file's editor an id such as `file-0`.
    let is_taken = |id: &str| TEMPLATE.contains(&format!(" id=\"{id}\"")) || id.starts_with("file-");
    let (text, linked) = (to_html(&markdown, is_taken), linked_paths(&markdown));
    let starter = |name: &str| json!({ "name": name, "starter": texts.get(&*format!("{folder}{name}")) });
    let data = json!({
        "course": course.name,
        "assignment": assignment.name,
        "language": if assignment.language == Language::Rust { json!("rust") } else { json!(assignment.dialect.notation()) },
        "files": assignment.files().map(starter).collect::<Vec<_>>(),
        "example": assignment.public_queries().next().map(|test| assignment.dialect.print_goals(&test.query.goals)),
        "showsRepairs": assignment.repairs == Repairs::Students,
        "handout": texts,
        "worker": String::from_utf8_lossy(&worker_script),
        "module": STANDARD.encode(packed(&module)?),
    });
    let script = String::from_utf8_lossy(&page_script);
    let values = context! {
        signature => SIGNATURE,
        course => &course.name,
        title => &assignment.title,
        name => &assignment.name,
        text,
        style => [include_str!("../../report/templates/shared.css"), include_str!("page.css"), STYLE].concat(),
        // Escaping `<` keeps the data from ending the element that holds it.
        data => data.to_string().replace('<', "\\u003c"),
        script_digest => STANDARD.encode(Sha256::digest(&*script)),
        script => &*script,
    };
    let page = Environment::new().render_named_str("page.html", TEMPLATE, values);
    let page = page.map_err(|error| Diagnostic::about_file("page.html", format!("cannot make the page: {error}")))?;
    let attachments =
        handout.iter().filter_map(|(path, bytes)| Some((path.strip_prefix(&folder)?.to_owned(), bytes.clone())));
    Ok(attachments
        .filter(|(name, _)| linked.contains(name))
        .chain([("index.html".to_owned(), page.into_bytes())])
        .collect())
}

fn packed(bytes: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::best());
    packer
        .write_all(bytes)
        .and_then(|()| packer.finish())
        .map_err(|error| io_error("pack", Path::new("grader.wasm"), error))
}
