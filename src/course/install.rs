//! Checks `[install]` in `grader.toml`, which says where a course's students and workflows get the grader.
//!
//! These values are repeated in YAML, in Markdown and in commands for three shells, so they may hold only
//! characters that none of those would read as anything but text.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::syntax::{Diagnostic, Source};

type InstallValue = Option<Spanned<String>>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct InstallTable {
    release: InstallValue,
    version: InstallValue,
    git: InstallValue,
    tag: InstallValue,
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Install {
    pub release: Option<Release>,
    pub git: Option<Repository>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Release {
    /// The address has no slash at its end.
    pub url: String,
    pub version: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Repository {
    pub url: String,
    pub tag: Option<String>,
}

impl InstallTable {
    pub fn resolve(self, source: &Source) -> Result<Install, Diagnostic> {
        let alone = |given: Spanned<String>, key: &str, needed: &str, value: &str| {
            Err(source
                .error(given.span(), format!("`{key}` needs `{needed}` beside it"))
                .help(format!("add `{needed} = \"{value}\"`")))
        };
        let release = match (self.release, self.version) {
            (Some(folder), Some(version)) => Some(Release {
                url: url(source, folder, &["https://", "file://"])?,
                version: label(source, version, "", "write it as in the names of the release's files, such as 0.1.0")
                    .map(|version| version.trim_start_matches('v').to_owned())?,
            }),
            (Some(folder), None) => return alone(folder, "release", "version", env!("CARGO_PKG_VERSION")),
            (None, Some(version)) => return alone(version, "version", "release", "URL"),
            (None, None) => None,
        };
        let git = match (self.git, self.tag) {
            (Some(repository), tag) => Some(Repository {
                url: url(source, repository, &["https://", "ssh://", "file://"])?,
                tag: tag.map(|tag| label(source, tag, "/+", "name a tag such as v0.1.0")).transpose()?,
            }),
            (None, Some(tag)) => return alone(tag, "tag", "git", "URL"),
            (None, None) => None,
        };
        Ok(Install { release, git })
    }
}

fn first_unsafe(text: &str, also: &str) -> Option<char> {
    text.chars().find(|c| !c.is_ascii_alphanumeric() && !"-._".contains(*c) && !also.contains(*c))
}

fn label(source: &Source, setting: Spanned<String>, also: &str, help: &str) -> Result<String, Diagnostic> {
    let text = setting.get_ref();
    if text.starts_with(|c: char| c.is_ascii_alphanumeric()) && first_unsafe(text, also).is_none() {
        return Ok(setting.into_inner());
    }
    Err(source.error(setting.span(), "this must be letters and digits, with `.`, `-` or `_` between").help(help))
}

fn url(source: &Source, setting: Spanned<String>, schemes: &[&str]) -> Result<String, Diagnostic> {
    let text = setting.get_ref().trim_end_matches('/');
    let refuse = |message: &str, help: String| Err(source.error(setting.span(), message).help(help));
    let Some(rest) = schemes.iter().find_map(|scheme| text.strip_prefix(scheme)) else {
        return refuse("the grader cannot be installed from this", format!("start it with {}", schemes.join(" or ")));
    };
    if let Some(character) = first_unsafe(rest, "/:@%+~") {
        let spelled: String = character.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect();
        return refuse(&format!("this address cannot hold {character:?}"), format!("write `{spelled}` in its place"));
    }
    // A token often stands in place of the user's name, so only SSH may have a login.
    let login = rest.split('/').next().and_then(|host| host.rsplit_once('@'));
    if login.is_some_and(|(login, _)| login.contains(':') || !text.starts_with("ssh://")) {
        return refuse(
            "this address holds a login, which every handout would repeat",
            "use one that needs none".into(),
        );
    }
    Ok(text.to_owned())
}
