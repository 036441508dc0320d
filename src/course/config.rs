//! Defines the keys of `grader.toml` and `assignment.toml`, as they are written.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZero;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::install::InstallTable;
use super::prolog::Prolog;
use super::world::RelationShape;
use super::{Algorithm, Compare, Points, Repairs, check_format};
use crate::engine::{Indicator, Search};
use crate::syntax::{Diagnostic, Notation, Source, nearest, straighten};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CourseFile {
    #[serde(rename = "format")]
    _format: Option<i64>,
    pub name: String,
    #[serde(default)]
    pub handout: bool,
    #[serde(default)]
    pub limits: LimitsTable,
    #[serde(default)]
    pub install: InstallTable,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LimitsTable {
    pub steps: Option<NonZero<u64>>,
    pub memory_mb: Option<NonZero<u16>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AssignmentFile {
    #[serde(rename = "format")]
    _format: Option<i64>,
    pub title: String,
    pub file: Option<Spanned<String>>,
    #[serde(default)]
    pub files: Vec<Spanned<String>>,
    pub notation: Option<Notation>,
    #[serde(default)]
    pub given: Vec<Spanned<String>>,
    #[serde(default)]
    pub checkers: Vec<Spanned<String>>,
    pub tolerance: Option<f64>,
    /// plunit tests find these words in the flag `argv`.
    #[serde(default)]
    pub argv: Vec<String>,
    pub prolog: Option<Spanned<Prolog>>,
    #[serde(default)]
    pub repairs: Repairs,
    /// A handout records a digest of each clause of the starter.
    #[serde(default)]
    pub starter_clauses: BTreeSet<String>,
    pub offers: Option<Vec<Spanned<String>>>,
    pub search: Option<Search>,
    pub steps: Option<NonZero<u64>>,
    pub memory_mb: Option<NonZero<u16>>,
    pub occurs_check: Option<bool>,
    pub depth_limit: Option<u16>,
    #[serde(default)]
    pub forbid: Vec<Spanned<Indicator>>,
    pub allow: Option<Vec<Spanned<Indicator>>>,
    #[serde(default)]
    pub domain: BTreeMap<String, Spanned<DomainTable>>,
    #[serde(default)]
    pub world: BTreeMap<String, Spanned<WorldTable>>,
    #[serde(default)]
    pub question: Vec<QuestionTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QuestionTable {
    pub name: Spanned<String>,
    pub points: Points,
    #[serde(default)]
    pub partial: bool,
    #[serde(default)]
    pub manual: bool,
    pub hint: Option<String>,
    #[serde(default)]
    pub hidden: bool,
    pub tolerance: Option<f64>,
    pub plunit: Option<Spanned<String>>,
    pub unit: Option<Spanned<String>>,
    #[serde(default)]
    pub hidden_units: Vec<String>,
    #[serde(default)]
    pub skip: Vec<String>,
    #[serde(default)]
    pub given: Vec<Spanned<String>>,
    pub search: Option<Search>,
    pub steps: Option<NonZero<u64>>,
    pub occurs_check: Option<bool>,
    #[serde(default)]
    pub forbid: Vec<Spanned<Indicator>>,
    pub allow: Option<Vec<Spanned<Indicator>>>,
    /// A handout records this count in place of the hidden tests.
    #[serde(default)]
    pub hidden_tests: u32,
    #[serde(default)]
    pub test: Vec<TestTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TestTable {
    pub name: Spanned<String>,
    #[serde(default)]
    pub hidden: bool,
    pub query: Option<Spanned<String>>,
    #[serde(default)]
    pub given: Vec<Spanned<String>>,
    pub search: Option<Search>,
    pub steps: Option<NonZero<u64>>,
    pub occurs_check: Option<bool>,
    pub compare: Option<Compare>,
    pub up_to_size: Option<usize>,
    pub must_finish: Option<bool>,
    pub compare_output: Option<bool>,
    pub for_each: Option<BTreeMap<String, Spanned<String>>>,
    #[serde(default)]
    pub guess: Vec<Spanned<String>>,
    pub check: Option<Spanned<String>>,
    #[serde(default)]
    pub any_order: Vec<Spanned<String>>,
    pub tolerance: Option<f64>,
    #[serde(default)]
    pub deterministic: bool,
    pub throws: Option<Spanned<String>>,
    pub input: Option<String>,
    pub weight: Option<Points>,
    pub world: Option<Spanned<String>>,
    pub facts: Option<Spanned<String>>,
    pub random: Option<NonZero<u16>>,
    pub seed: Option<u64>,
    // The rest are for assignments in Rust.
    pub algorithm: Option<Algorithm>,
    pub notation: Option<Notation>,
    pub terms: Option<[Spanned<String>; 2]>,
    pub clauses: Option<Spanned<String>>,
    pub take: Option<NonZero<usize>>,
    pub theta: Option<BTreeMap<String, Spanned<String>>>,
    pub variety: Option<Spanned<String>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DomainTable {
    #[serde(default)]
    pub values: Vec<Spanned<String>>,
    pub lists_of: Option<Vec<Spanned<String>>>,
    pub next: Option<Spanned<String>>,
    pub up_to: Option<u16>,
    pub lists_over: Option<Spanned<String>>,
    pub integers: Option<[i64; 2]>,
    pub floats: Option<[i32; 2]>,
    pub sentinels: Option<Sentinels>,
    #[serde(default)]
    pub any_of: Vec<Spanned<String>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sentinels {
    Symbols,
    Numbers,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WorldTable {
    pub individuals: Vec<Spanned<String>>,
    pub facts: Vec<FactTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FactTable {
    pub fact: Spanned<String>,
    #[serde(default)]
    pub shape: RelationShape,
    pub chance: Option<f64>,
    #[serde(default)]
    pub at_most: BTreeMap<String, u16>,
}

pub fn read<T: DeserializeOwned>(source: &Source) -> Result<T, Diagnostic> {
    // A newer format may have keys that this release would call unknown, so its number is checked first.
    let numbered = source.text().lines().any(|line| line.trim_start().starts_with("format"));
    if let Some(table) = numbered.then(|| parse_toml(source, str::parse::<toml::Table>).ok()).flatten() {
        check_format(source.name(), table.get("format").and_then(toml::Value::as_integer))?;
    }
    parse_toml(source, |text| toml::from_str(text)).map_err(|error| explain(source, &error))
}

/// Parses TOML as it is or, failing that, with a word processor's quotes and spaces made plain.
pub fn parse_toml<T, E>(source: &Source, parse: impl Fn(&str) -> Result<T, E>) -> Result<T, E> {
    let plain = |c: char| straighten(c).to_string();
    // Padding keeps every byte at its offset, so that spans stay right.
    let outside_strings = |line: &str| {
        let mut inside: Option<char> = None;
        let repair = |c: char| match (inside, straighten(c)) {
            (None, quote @ ('"' | '\'')) => {
                inside = Some(c);
                format!("{quote:>width$}", width = c.len_utf8())
            }
            (Some(opener), quote) if c == opener || (!opener.is_ascii() && quote == straighten(opener)) => {
                inside = None;
                format!("{quote:<width$}", width = c.len_utf8())
            }
            (None, ' ') => plain(c).repeat(c.len_utf8()),
            _ => c.to_string(),
        };
        line.chars().map(repair).collect::<String>()
    };
    parse(source.text()).or_else(|error| {
        match source.text().split_inclusive('\n').map(outside_strings).collect::<String>() {
            repaired if repaired == source.text() => Err(error),
            repaired => parse(&repaired),
        }
    })
}

fn explain(source: &Source, error: &toml::de::Error) -> Diagnostic {
    let (message, text) = (error.message().trim(), source.text());
    let span =
        error.span().map_or(0..0, |span| text.floor_char_boundary(span.start)..text.floor_char_boundary(span.end));
    // serde words these as "unknown field `a`, expected one of `b`, `c`".
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(" `").next(), quoted.next()) {
        (Some(kind @ ("unknown field" | "unknown variant")), Some(unknown)) => {
            let known: Vec<&str> = quoted.collect();
            let likeness = |known: &&&str| (strsim::jaro_winkler(unknown, known) * 100.0) as u32;
            let kind = if kind == "unknown field" { "key" } else { "value" };
            let alike = known.iter().max_by_key(likeness).filter(|known| likeness(known) >= 75).copied();
            let help = match nearest(unknown, known.iter().copied()).or(alike) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None if kind == "key" => {
                    format!("it may belong under another heading. This one takes {}", known.join(", "))
                }
                None => format!("write one of {}", known.join(", ")),
            };
            source.error(span, format!("unknown {kind} `{unknown}`")).help(help)
        }
        (Some("missing field"), Some(key)) => {
            source.error(span, format!("the key `{key}` is missing")).help(format!("add `{key} = ...`"))
        }
        _ => source
            .error(span, message)
            .help("a line is `key = \"text\"`, a `[heading]`, or a comment that starts with `#`"),
    }
}
