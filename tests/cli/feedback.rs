//! What a student is told.

use crate::hw10::CASES;
use crate::support::*;

#[test]
fn each_wrong_case_gets_its_reviewed_report() {
    for (name, _) in CASES.iter().filter(|(name, _)| name.starts_with("wrong") || *name == "right-plain") {
        insta::assert_snapshot!(*name, check_with("hw10", "hw10.logic", case(name), &[]).out);
    }
}

#[test]
fn the_blamed_line_comes_first() {
    let blamed = [
        ("dot-spacing", "insert", 5),
        ("general-base", "append", 2),
        ("less-or-equal", "lt", 12),
        ("missing-paren", "add", 9),
        ("proves-everything", "num", 2),
        ("typo", "append", 3),
    ];
    for (name, question, line) in blamed {
        assert_eq!(
            lead(&check("hw10", "hw10.logic", case(&format!("wrong-{name}"))), question)["lines"][0],
            line,
            "{name}"
        );
    }
}

#[test]
fn a_fault_in_a_helper_is_found_by_the_proofs_that_use_it() {
    let text = edited(
        &case("right-other-definitions"),
        "(fact (plus ?x ?y ?z) (add ?x ?y ?z))",
        "(fact (plus ?x ?y (s ?z)) (add ?x ?y ?z))",
    );
    let lines = lead(&check("hw10", "hw10.logic", text), "add")["lines"].clone();
    assert_eq!(lines, serde_json::json!([9, 8]));
    let text = edited(
        &repository_file("solutions/hw11/hw11.pl"),
        "backwards_onto([], Passed, Passed)",
        "backwards_onto([], _, [])",
    );
    assert!(lead(&check("hw11", "hw11.pl", text), "backwards")["lines"].as_array().unwrap().contains(&5.into()));
}

#[test]
fn prolog_mistakes_are_explained() {
    let solution = repository_file("solutions/hw11/hw11.pl");
    let mistakes = [
        ("forbidden", "backwards", "backwards_onto(List, [], Reversed).", "reverse(List, Reversed)."),
        (
            "is-too-early",
            "total",
            "total(Rest, Subtotal), Total is First + Subtotal",
            "Total is First + Subtotal, total(Rest, Subtotal)",
        ),
        ("no-guard", "factorial", "N > 0, ", ""),
        ("no-cut", "without", "Rest) :- !, ", "Rest) :- "),
        ("twice", "larger", "X >= Y, !, Max = X.\nlarger(_, Y, Y).", "X >= Y, Max = X.\nlarger(X, Y, Y) :- Y >= X."),
    ];
    for (name, question, old, new) in mistakes {
        insta::assert_snapshot!(
            format!("prolog-{name}"),
            check_with("hw11", "hw11.pl", edited(&solution, old, new), &["-q", question]).exits(1).out
        );
    }
}

#[test]
fn right_logic_in_the_wrong_order_is_called_that() {
    let settings =
        "[[question]]\nname = \"path\"\npoints = 1\n[[question.test]]\nname = \"from-a\"\nquery = \"path(a, X)\"";
    let facts = "edge(a, b).\nedge(b, c).\npath(X, Y) :- edge(X, Y).\n";
    let course = Scratch::course("a.pl", settings, &format!("{facts}path(X, Z) :- edge(X, Y), path(Y, Z)."));
    let report = course.check("a", "a.pl", format!("{facts}path(X, Z) :- path(X, Y), edge(Y, Z)."));
    assert_has(
        &lead(&report, "path")["feedback"],
        "path(a,_1) leads to the same call again, by line 4.\\nYour logic is right, but the order is wrong.",
    );
    assert_eq!((&lead(&report, "path")["finished"], &lead(&report, "path")["lines"][0]), (&false.into(), &4.into()));
}

#[test]
fn slips_get_a_warning_with_a_mend() {
    let slips = [
        ("hw10", "(fact (num (s ?n)) (nun ?n))", "no clause defines `nun`", "did you mean `num`?"),
        (
            "hw10",
            "(fact (add 0 ?y ?y))\n(fact (add (s ?x) ?y (s ?z)) (add ?x ?z))",
            "`add` has 2 arguments here, but 3 elsewhere",
            "number of arguments",
        ),
        ("hw10", "(fact (insert ?item ?list (?item . ?lsit)))", "`?list` is used only once", "did you mean `?lsit`?"),
        ("hw10", "(fact (num (s ?n)) (num n))", "`n` is a symbol here", "write `?n`"),
        ("hw10", "(fact (insert ?a ?r (?a .?r)))", "`.?r` is one symbol", "write `. ?r`"),
        ("hw10", "(fact (insert ?a ?r (?a.?r)))", "`?a.?r` is one variable", "write `?a . ?r`"),
        ("hw10", "(fact (anagarm () ()))", "the assignment asks for `anagram`", "did you mean `anagram`?"),
        ("hw10", "(fact (add 0 Y Y))", "`Y` is a symbol here", "write `?y`"),
        (
            "hw10",
            "num(0).\nnum(s(N)) :- num(N).",
            "this looks like Prolog, but the file is read as Logic",
            "(fact (mortal ?x) (man ?x))",
        ),
        (
            "hw11",
            "(fact (total () 0))",
            "this looks like Logic, but the file is read as Prolog",
            "mortal(X) :- man(X).",
        ),
        ("hw11", "backwards(list, List).", "`list` is a constant here", "write `List`"),
        ("hw12", "Parent(X, y) & Female(x) ==> Mother(y, y)", "`X` is a constant here", "write `x`"),
        ("hw12", "Parent(X, Y) & Female(X) ==> Mother(X, Y)", "`X` is a constant here", "write `x`"),
    ];
    for (assignment, text, message, mend) in slips {
        check_with(assignment, "work.txt", text, &[]).exits(1).says(message).says(mend).says("^");
    }
}

#[test]
fn a_hidden_test_shows_only_its_name_unless_staff_ask() {
    let numerals = (0..14).map(|n| format!("(fact (num {}0{}))\n", "(s ".repeat(n), ")".repeat(n)));
    let text: String = numerals.collect();
    let hidden_query = format!("(num {}0", "(s ".repeat(17));
    for format in ["text", "json", "junit", "github", "gradescope", "html"] {
        let shown = |extra: &[&str]| {
            check_with("hw10", "hw10.logic", &text, &[&["-q", "num", "--format", format], extra].concat()).exits(1).out
        };
        assert!(!shown(&[]).contains(&hidden_query) && shown(&["--show-hidden"]).contains(&hidden_query), "{format}");
    }
}

#[test]
fn hidden_facts_cannot_be_smuggled_out() {
    let settings = "[[question]]\nname = \"q\"\npoints = 1\n[[question.test]]\nname = \"secret\"\nquery = \"p(X)\"\ngiven = [\"h.pl\"]\nhidden = true";
    let course = Scratch::unblessed("a.pl", settings, "p(X) :- key(X).");
    course.write("assignments/a/h.pl", "key(swordfish).").run(&["bless"]).exits(0);
    for attempt in
        [":- key(X), throw(X).", "p(X) :- key(Y), throw(Y-X).", "p(f(X)) :- key(X), write(X).", "p(X) :- kye(X)."]
    {
        let report = course.check("a", "a.pl", attempt).to_string();
        assert!(!report.contains("swordfish") && !report.contains("mean `key`"), "{report}");
    }
}
