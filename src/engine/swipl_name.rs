//! Names what SWI-Prolog may have and this engine has never heard of.

use std::fmt;

use super::Indicator;

pub enum SwiplName {
    Predicate(Indicator),
    Function(Indicator),
    Library(String),
}

/// This says whether the installed SWI-Prolog has a name, or gives `None` if there is none to ask.
pub type AskSwipl = fn(&SwiplName) -> Option<bool>;

/// A name is spelt as one word, as in the lists that it is looked up in.
impl fmt::Display for SwiplName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SwiplName::Predicate(indicator) => indicator.fmt(f),
            SwiplName::Function(indicator) => write!(f, "function:{indicator}"),
            SwiplName::Library(path) => write!(f, "library:{path}"),
        }
    }
}
