//! Tests that go past what the author wrote down: guesses, random values and worlds. And the staff's own helpers.

use crate::support::*;

fn one_test(keys: &str, test: &str) -> String {
    format!("{keys}\n[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\n{test}\n")
}

#[test]
fn a_given_relation_that_is_not_offered_leaves_its_name_to_the_student() {
    let cases = [
        (
            "logic",
            "(fact (h 1)) (fact (g ?x) (h ?x) (not (h 2)))",
            "(p ?x)",
            "(fact (p ?x) (g ?x))",
            "(fact (h 2)) (fact (p ?x) (h 2) (g ?x))",
        ),
        ("ail", "h(1). g(X) <- h(X) & ~h(2).", "p(X)", "p(X) <- g(X).", "h(2). p(X) <- h(2) & g(X)."),
        (
            "pl",
            ":- dynamic seen/1. h(1). g(h(X)) :- findall(Y, h(Y), [X]), maplist(h, [X]), \\+ seen(_), assertz(seen(X)).",
            "p(X)",
            "p(X) :- g(h(X)).",
            "h(2). seen(it). p(X) :- h(2), seen(it), g(h(X)).",
        ),
    ];
    for (extension, given, query, solution, colliding) in cases {
        let (file, keys) = (format!("a.{extension}"), format!("given = ['g.{extension}']\noffers = ['g']"));
        let course = Scratch::unblessed(&file, &one_test(&keys, &format!("query = '{query}'")), solution);
        course.write(&format!("assignments/a/g.{extension}"), given).run(&["bless"]).says("answers: 1");
        let report = course.check("a", &file, colliding);
        assert_eq!((&report["score"], &report["diagnostics"]), (&1.into(), &serde_json::json!([])), "{report}");
        course.edit("assignments/a/assignment.toml", "offers = ['g']", "offers = ['gg']");
        course.run(&["check", "a"]).exits(2).says("no given file defines `gg`").says("did you mean `g`?");
        course.edit("assignments/a/assignment.toml", "offers = ['gg']", "");
        assert_eq!(course.check("a", &file, colliding)["score"], 0);
    }
}
