//! Names predicates, and says which of them an exercise allows.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct Indicator {
    pub name: String,
    pub arity: usize,
}

/// A policy limits the built-in and library predicates that a submission may use, but not its own definitions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    pub forbid: Vec<Indicator>,
    /// If `allow` is given, all others are forbidden, apart from `,`, `true` and `=`.
    pub allow: Option<Vec<Indicator>>,
    /// The submission has to define these, so not even a test may reach the library's.
    pub own: Vec<Indicator>,
}

impl FromStr for Indicator {
    type Err = String;

    fn from_str(text: &str) -> Result<Indicator, String> {
        let parts = text.rsplit_once('/').and_then(|(name, arity)| Some((name.trim(), arity.trim().parse().ok()?)));
        let (name, arity) = parts.ok_or_else(|| format!("`{text}` is not a name with an arity, such as `append/3`"))?;
        let bare =
            [('(', ')'), ('\'', '\'')].iter().find_map(|(open, close)| name.strip_prefix(*open)?.strip_suffix(*close));
        Ok(Indicator { name: bare.unwrap_or(name).to_owned(), arity })
    }
}

impl TryFrom<String> for Indicator {
    type Error = String;

    fn try_from(text: String) -> Result<Indicator, String> {
        text.parse()
    }
}

impl fmt::Display for Indicator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}
