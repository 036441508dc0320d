//! The files of a new course, and of a new assignment.

pub(super) mod template;
mod workflows;

use super::{Files, embedded};
use crate::course::Install;
use crate::syntax::{Diagnostic, Notation};

pub fn new_course() -> Result<Files, Diagnostic> {
    let sample = embedded::SAMPLE.iter().map(|(name, bytes)| (name.to_string(), bytes.to_vec()));
    Ok(sample.chain(workflows::for_staff(&Install::default())?).collect())
}

/// Makes a small working assignment, for its author to turn into a real one.
pub fn new_assignment(name: &str, notation: Notation) -> Files {
    let (comment, query, item, list, solution) = match notation {
        Notation::Logic => (
            ";",
            "(contains ?list ?item)",
            "list",
            r#"{ lists_of = ["a", "b"], up_to = 3, values = ["(a b c d e f)"] }"#,
            "(fact (contains (?item . ?_rest) ?item))\n(fact (contains (?_first . ?rest) ?item) (contains ?rest ?item))\n",
        ),
        Notation::Prolog | Notation::Ailog => (
            "%",
            "contains(List, Item)",
            "List",
            r#"{ lists_of = ["a", "b"], up_to = 3, values = ["[a,b,c,d,e,f]"] }"#,
            "contains([Item|_], Item).\ncontains([_|Rest], Item) :- contains(Rest, Item).\n",
        ),
        Notation::Aima => (
            "#",
            "Contains(list, item)",
            "list",
            r#"{ values = ["Nil", "Cons(A, Nil)", "Cons(A, Cons(B, Nil))", "Cons(F, Cons(E, Cons(D, Cons(C, Cons(B, Cons(A, Nil))))))"] }"#,
            "Contains(Cons(item, rest), item)\nContains(rest, item) ==> Contains(Cons(first, rest), item)\n",
        ),
    };
    let file = format!("{name}.{}", notation.extension());
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let fields = [
        ("TITLE", quoted(name)),
        ("FILE", quoted(&file)),
        ("QUERY", quoted(query)),
        ("INPUT", item.into()),
        ("RESULT", if item == "List" { "Item" } else { "item" }.into()),
        ("LISTS", list.into()),
    ];
    let settings = fields.iter().fold(include_str!("templates/assignment.toml").to_owned(), |text, (key, value)| {
        text.replace(&format!("@{key}@"), value)
    });
    let text = format!(
        "# {name}\n\nWrite your answers in `{file}`, and check them with `grader check {name}`.\n\n## contains (1 point)\n\n\
         Define `{query}`, which holds when the item is somewhere in the list.\n"
    );
    let solution = if notation == Notation::Ailog { solution.replace(":-", "<-") } else { solution.to_owned() };
    let files = [
        (format!("assignments/{name}/assignment.toml"), settings),
        (format!("assignments/{name}/README.md"), text),
        (format!("assignments/{name}/{file}"), format!("{comment} Define {query} here.\n")),
        (format!("solutions/{name}/{file}"), solution),
    ];
    files.map(|(name, text)| (name, text.into_bytes())).into()
}
