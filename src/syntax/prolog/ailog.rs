//! Interprets the sentences of Poole and Mackworth's AILog.

use super::chain::flatten;
use super::clause::{ClauseError, clause};
use crate::logic::Term;
use crate::syntax::{Dialect, Item};

pub fn item(dialect: &Dialect, sentence: Term) -> Result<Item, ClauseError> {
    let sentence = match sentence.args() {
        [told] if sentence.name() == Some("tell") => told,
        _ => &sentence,
    };
    match (sentence.name(), sentence.args()) {
        (Some("ask"), [goal]) => Ok(Item::Query(dialect.query(goal))),
        (Some("load"), [file]) if let Some(path) = file.name() => Ok(Item::Load(vec![path.to_owned()])),
        (Some(keyword @ ("askable" | "assumable" | "prob")), [_]) => {
            Err((format!("`{keyword}` is not supported"), "only facts, rules, `tell` and `ask` are"))
        }
        (Some(":-"), _) => Err(("`:-` is Prolog, and this file is read as AILog".to_owned(), "write `head <- a & b.`")),
        (Some("<-"), [_, body]) if flatten(body, ",").len() > 1 => {
            Err(("a comma cannot join goals in AILog".to_owned(), "join them with `&`"))
        }
        (Some("<-"), [head, body]) => clause(head, flatten(body, "&")),
        _ => clause(sentence, Vec::new()),
    }
}
