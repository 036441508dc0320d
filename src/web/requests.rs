//! The requests of a page, and their replies.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::grading::{PageGrader, PageQuery};
use crate::syntax::Diagnostic;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum PageRequest {
    Open { assignment: String, handout: BTreeMap<String, String> },
    Check { texts: Vec<String>, repair: bool },
    Ask { texts: Vec<String>, question: PageQuery },
    Unify { left: String, right: String, occurs_check: bool },
}

pub fn answer(grader: &mut Option<PageGrader>, request: &[u8]) -> Value {
    let refusal = |why: String| Diagnostic::about_file("page", why);
    let reply = match (serde_json::from_slice(request), &grader) {
        (Err(fault), _) => Err(refusal(fault.to_string())),
        (Ok(PageRequest::Open { assignment, handout }), _) => PageGrader::open(handout, &assignment).map(|opened| {
            *grader = Some(opened);
            json!({})
        }),
        (Ok(_), None) => Err(refusal("no assignment is open".to_owned())),
        (Ok(PageRequest::Check { texts, repair }), Some(grader)) => grader.check(&texts, repair),
        (Ok(PageRequest::Ask { texts, question }), Some(grader)) => grader.ask(&texts, &question),
        (Ok(PageRequest::Unify { left, right, occurs_check }), Some(grader)) => {
            grader.unify(&left, &right, occurs_check)
        }
    };
    reply.unwrap_or_else(|fault| json!({ "error": fault.to_string() }))
}
