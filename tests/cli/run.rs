//! `grader run`.

use serde_json::json;

use crate::support::*;

#[test]
fn a_files_queries_see_the_clauses_above_them() {
    let text = "(query (p ?x))\n(fact (p 1))\n(? (p ?x))\n(load more)\n(query (p 2))";
    let scratch = Scratch::new();
    scratch.write("in/a.logic", text).write("in/more.logic", "(fact (p 2)) (load a.logic)");
    assert_eq!(scratch.run(&["run", "in/a.logic"]).exits(0).out, "Failed.\nSuccess!\nx: 1\nSuccess!\n");
    let queries = &scratch.run(&["run", "in/a.logic", "--format", "json"]).json()["queries"];
    let steps = queries[2]["steps"].as_u64().unwrap();
    assert_eq!(queries[2], json!({"query": "(p 2)", "answers": [{}], "finished": true, "count": 1, "steps": steps}));
}

#[test]
fn each_notation_asks_in_its_own_way() {
    let files = [
        (
            "a.pl",
            ":- op(700, xfx, likes).\n:- write(hi), nl.\na likes 'B'.\n?- X likes Y.",
            "?- X likes Y\nhi\nX = a, Y = 'B'\n",
        ),
        ("a.ail", "tell p(a).\nq(X) ← p(X) ∧ ~r(X).\nask q(X).", "?- q(X)\nX = a\n"),
        ("a.fol", "P(A, y)  # a fact\nask P(x, z)", "?- P(x, z)\nx = A, z = v1\n"),
    ];
    for (name, text, out) in files {
        assert_eq!(Scratch::new().write(name, text).run(&["run", name]).exits(0).out, out);
    }
    Scratch::new()
        .write("a.pl", "p <- q. q.")
        .run(&["run", "a.pl", "--notation", "ailog", "--query", "p"])
        .exits(0)
        .says("true");
    Scratch::new().write("a.txt", "").run(&["run", "a.txt"]).exits(2).says("--notation");
}

#[test]
fn expectations_are_checked_on_request() {
    let text =
        "(fact (p 3)) (fact (p 4))\n(query (p ?x))\n; expect Success! ; x: 4 ; x: 3\n(query (p 5))\n; expect Failed.\n";
    let scratch = Scratch::new();
    scratch.write("a.logic", text).run(&["run", "a.logic", "--test"]).exits(0).says("2 of 2 expectations met");
    scratch
        .run(&["run", "a.logic", "--test", "--search", "classic"])
        .exits(1)
        .says("a.logic:2: (p ?x) is not as expected");
    scratch
        .write("a.logic", edited(text, "(p 5)", "(p 4)"))
        .run(&["run", "a.logic", "--test"])
        .exits(1)
        .says("- Failed.")
        .says("+ Success!");
}

#[test]
fn an_endless_search_can_be_cut_short_and_says_when_it_was() {
    let scratch = Scratch::new();
    scratch.write("a.logic", "(fact (num (s ?n)) (num ?n)) (fact (num 0))");
    let run = |options: &[&str]| scratch.run(&[&["run", "a.logic", "--query", "(num ?n)"], options].concat()).exits(0);
    assert_eq!(run(&["--take", "2"]).out, "Success!\nn: 0\nn: (s 0)\n");
    assert_eq!(run(&["--up-to-size", "50", "--count"]).out, "50\n");
    assert!(run(&["--steps", "500000"]).says("did not finish").out.lines().count() <= 101);
}

#[test]
fn errors_show_in_the_exit_code_and_do_not_stop_the_rest() {
    let scratch = Scratch::new();
    scratch
        .write("a.logic", "(fact (p 1)\n(fact (p 2))\n(query (p ?x))")
        .run(&["run", "a.logic"])
        .exits(1)
        .says("a.logic:1:1")
        .says("x: 2");
    scratch
        .run(&["run", "--query", "member(X, [1, a]), Y is X + 1"])
        .exits(1)
        .says("X = 1, Y = 2")
        .says("`a/0` is not a number");
    scratch.run(&["run", "a.logic", "--query", "(p"]).exits(2);
    scratch.run(&["run", "absent.logic"]).exits(2).says("does not exist");
}
