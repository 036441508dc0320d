//! Defines the values of the flag `double_quotes`, which says what `"text"` is read as.

#[derive(Clone, Copy, Debug, Default)]
pub enum DoubleQuotes {
    #[default]
    Text,
    Codes,
    Chars,
    Atom,
}

impl DoubleQuotes {
    pub fn named(name: &str) -> Option<DoubleQuotes> {
        Some(match name {
            "string" => DoubleQuotes::Text,
            "codes" => DoubleQuotes::Codes,
            "chars" => DoubleQuotes::Chars,
            "atom" => DoubleQuotes::Atom,
            _ => return None,
        })
    }
}
