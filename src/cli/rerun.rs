//! Commands for the user to paste back, spelled for the shell that they are likely to be in.

use std::env;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Syntax {
    Posix,
    Cmd,
    PowerShell,
}

/// Joins words into a line that the shell splits into just those words.
pub fn command(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let syntax = Syntax::current();
    words.into_iter().map(|word| syntax.quote(word.as_ref())).collect::<Vec<_>>().join(" ")
}

impl Syntax {
    /// On Windows this is a guess, so `quote` relies on it only where `cmd` and PowerShell share no spelling.
    fn current() -> Syntax {
        let is_set = |variable| env::var_os(variable).is_some();
        // `cmd` sets the first variable, and Git Bash the second.
        match (cfg!(windows), is_set("PROMPT"), is_set("MSYSTEM")) {
            (true, true, _) => Syntax::Cmd,
            (true, false, false) => Syntax::PowerShell,
            _ => Syntax::Posix,
        }
    }

    fn quote(self, word: &str) -> String {
        if self == Syntax::Posix {
            return shlex::try_quote(word).unwrap_or_default().into_owned();
        }
        if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./\\:".contains(c)) {
            return word.to_owned();
        }
        // Only a folder's name ends in a backslash, which would escape the closing quote.
        let word = if word.ends_with('\\') { format!("{}/", word.trim_end_matches('\\')) } else { word.to_owned() };
        match self {
            // PowerShell takes curly quotes for straight ones.
            Syntax::PowerShell if word.contains(['$', '`', '"', '“', '”', '„']) => {
                let doubled = |c: char| c.to_string().repeat(if "'‘’‚‛".contains(c) { 2 } else { 1 });
                format!("'{}'", word.chars().map(doubled).collect::<String>())
            }
            // `cmd` fills in `%NAME%` even inside quotes, but leaves `%"NAME"%` alone, as no variable is called that.
            Syntax::Cmd if word.matches('%').count() > 1 => {
                word.split('%').map(in_double_quotes).collect::<Vec<_>>().join("%")
            }
            _ => in_double_quotes(&word),
        }
    }
}

/// Quotes as a Windows program expects: a quote is doubled, and so are the backslashes before one.
fn in_double_quotes(text: &str) -> String {
    let quoted = |part: &str| format!("\"{part}{}\"", &part[part.trim_end_matches('\\').len()..]);
    text.split('"').map(quoted).collect()
}

#[cfg(test)]
mod tests {
    use super::Syntax::{Cmd, Posix, PowerShell};

    #[test]
    fn cmd_and_powershell_share_a_spelling_where_they_can() {
        for (word, spelled) in [
            (r"C:\Users\zoë\hw10.logic", r"C:\Users\zoë\hw10.logic"),
            (r"my work\hw10 (1).logic", r#""my work\hw10 (1).logic""#),
            (r".\my work\", r#"".\my work/""#),
            (r"o'neil&co,@;100%", r#""o'neil&co,@;100%""#),
        ] {
            assert_eq!([Cmd.quote(word), PowerShell.quote(word)], [spelled, spelled]);
        }
    }

    #[test]
    fn no_shell_fills_in_a_variable() {
        assert_eq!(PowerShell.quote(r"c$\it's $HOME"), r"'c$\it''s $HOME'");
        assert_eq!(Cmd.quote(r"a\%OS%.pl"), r#""a\\"%"OS"%".pl""#);
        assert_eq!(Cmd.quote(r#"say "hi""#), r#""say ""hi""""#);
        assert_eq!(Posix.quote("my $HOME"), "'my $HOME'");
    }
}
