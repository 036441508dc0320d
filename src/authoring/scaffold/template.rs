//! Fills in the files that repeat a course's settings. Each filter keeps a text from being read as anything else.

use minijinja::syntax::SyntaxConfig;
use minijinja::{Environment, Error, Value};

use crate::report::markdown_text;
use crate::syntax::Diagnostic;

const TEMPLATES: [(&str, &str); 4] = [
    ("github.yml", include_str!("../templates/github.yml")),
    ("gitlab.yml", include_str!("../templates/gitlab.yml")),
    ("handout-readme.md", include_str!("../templates/handout-readme.md")),
    ("steps.txt", include_str!("../templates/steps.txt")),
];

pub fn fill(name: &str, values: &Value) -> Result<Vec<u8>, Diagnostic> {
    let text = environment().and_then(|environment| environment.get_template(name)?.render(values));
    text.map(String::into_bytes).map_err(|error| Diagnostic::about_file(name, format!("cannot fill this in: {error}")))
}

fn environment() -> Result<Environment<'static>, Error> {
    let mut environment = Environment::new();
    // The usual braces are GitHub's and the shell's.
    environment.set_syntax(
        SyntaxConfig::builder()
            .variable_delimiters("[[", "]]")
            .block_delimiters("[%", "%]")
            .comment_delimiters("[#", "#]")
            .trim_blocks(true)
            .keep_trailing_newline(true)
            .build()?,
    );
    environment.add_filter("shell_word", |word: &str| shlex::try_quote(word).unwrap_or_default().into_owned());
    environment.add_filter("github_text", github_text);
    environment.add_filter("markdown_text", markdown_text);
    TEMPLATES.into_iter().try_for_each(|(name, text)| environment.add_template(name, text))?;
    Ok(environment)
}

/// Writes a YAML string, and escapes `${{` so that GitHub evaluates nothing in it.
fn github_text(text: &str) -> String {
    serde_json::Value::from(text.replace("${{", "${{ '${{' }}")).to_string()
}
