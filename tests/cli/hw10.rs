//! The marks of the sample submissions. Their first lines say what each should get.

use crate::support::*;

pub const CASES: [(&str, &[&str]); 14] = [
    ("right-duplicate-proofs", &[]),
    ("right-left-recursive", &[]),
    ("right-other-definitions", &[]),
    ("right-plain", &[]),
    ("right-recursion-first", &[]),
    ("wrong-dot-spacing", &["insert", "anagram"]),
    ("wrong-endless", &["add"]),
    ("wrong-general-base", &["append"]),
    ("wrong-less-or-equal", &["lt"]),
    ("wrong-missing-paren", &["add"]),
    ("wrong-no-base-case", &["anagram"]),
    ("wrong-proves-everything", &["append", "insert", "anagram", "add", "num", "lt"]),
    ("wrong-table-of-answers", &["num"]),
    ("wrong-typo", &["append"]),
];

/// Shuffles the clauses, which are one a line, and the hypotheses of each.
fn shuffled(text: &str, random: &mut fastrand::Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    for line in lines
        .iter_mut()
        .filter(|line| line.starts_with("(fact (") && line.matches('(').count() == line.matches(')').count())
    {
        let mut depth = 0;
        let ends_part = |c: char| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        };
        let mut parts: Vec<&str> = line["(fact".len()..line.len() - 1].split_inclusive(ends_part).collect();
        random.shuffle(&mut parts[1..]);
        *line = format!("(fact{})", parts.concat());
    }
    random.shuffle(&mut lines);
    lines.join("\n")
}

#[test]
fn every_case_gets_its_marks_in_any_order_of_clauses_and_goals() {
    let mut random = fastrand::Rng::with_seed(10);
    for (name, losses) in CASES {
        for text in [case(name)].into_iter().chain((0..12).map(|_| shuffled(&case(name), &mut random))) {
            assert_eq!(lost(&check("hw10", "hw10.logic", &text)), losses, "{name}:\n{text}");
        }
    }
}

#[test]
fn right_definitions_of_other_shapes_get_full_marks() {
    let others = [
        (
            "anagram",
            "(fact (anagram () ())) (fact (anagram (?x . ?a) (?x . ?b)) (anagram ?a ?b)) (fact (anagram (?x ?y . ?r) (?y ?x . ?r)) (anagram ?r ?r))\n(fact (anagram ?a ?c) (anagram ?a ?b) (anagram ?b ?c))",
        ),
        (
            "anagram",
            "(fact (anagram ?a ?b) (same-length ?a ?b) (draws ?a ?b)) (fact (draws () ()))\n(fact (draws ?a (?x . ?b)) (draws ?rest ?b) (insert ?x ?rest ?a))\n(fact (same-length () ()))\n(fact (same-length (?_x . ?a) (?_y . ?b)) (same-length ?a ?b))",
        ),
        (
            "anagram",
            "(fact (anagram () ()))\n(fact (anagram (?x . ?r) ?b) (append-to-form ?f ?t ?s) (anagram ?r ?s) (append-to-form ?f (?x . ?t) ?b))",
        ),
        (
            "append-to-form",
            "(fact (append-to-form ?x ?y ?z) (onto ?x () ?r) (onto ?r ?y ?z))\n(fact (onto () ?a ?a))\n(fact (onto (?h . ?t) ?a ?r) (onto ?t (?h . ?a) ?r))",
        ),
        ("add", "(fact (add 0 ?y ?y) (num ?y))\n(fact (add (s ?x) ?y ?z) (add ?x (s ?y) ?z))"),
        (
            "add",
            "(fact (add ?x ?y ?z) (add ?y ?x ?z)) (fact (add 0 0 0))\n(fact (add (s ?x) ?y (s ?z)) (add ?x ?y ?z))",
        ),
        ("lt", "(fact (lt ?x ?y) (num ?x) (num ?d) (add ?x (s ?d) ?y))"),
        (
            "lt",
            "(fact (lt ?x ?y) (not (le ?y ?x)) (num ?x) (num ?y)) (fact (le 0 ?_y))\n(fact (le (s ?x) (s ?y)) (le ?x ?y))",
        ),
        ("num", "(fact (num ?n) (add ?n 0 ?n))"),
    ];
    let mut random = fastrand::Rng::with_seed(11);
    for (relation, definition) in others {
        let plain = case("right-plain");
        let rest: Vec<&str> = plain.lines().filter(|line| !line.starts_with(&format!("(fact ({relation} "))).collect();
        let text = format!("{}\n{}", rest.join("\n"), definition.replace(") (fact", ")\n(fact"));
        for text in (0..4).map(|_| shuffled(&text, &mut random)) {
            assert_eq!(lost(&check("hw10", "hw10.logic", &text)), [""; 0], "{text}");
        }
    }
}

#[test]
fn a_right_but_slow_program_gets_a_second_try_and_a_stopped_one_is_told_so() {
    let count = |digits: usize| format!("(count ({}))", "0 ".repeat(digits));
    let test =
        "steps = 100_000\n[[question]]\nname = \"q\"\npoints = 1\n[[question.test]]\nname = \"t\"\nquery = \"(p ?x)\"";
    let course = Scratch::course("a.logic", test, "(fact (p quick)) (fact (p slow))");
    let slow = |digits| {
        format!(
            "(fact (p quick))\n(fact (p slow) {})\n(fact (count ?n) (ones ?n))\n(fact (count ?n) (next ?n ?m) (count ?m))
(fact (ones ()))\n(fact (ones (1 . ?r)) (ones ?r))
(fact (next (0 . ?r) (1 . ?r)))\n(fact (next (1 . ?r) (0 . ?s)) (next ?r ?s))",
            count(digits)
        )
    };
    course
        .write("a.logic", slow(12))
        .run(&["run", "a.logic", "--query", "(p slow)", "--steps", "100000"])
        .says("did not finish");
    course.run(&["check", "a"]).exits(0);
    course.write("a.logic", slow(30)).run(&["check", "a"]).exits(1).says("right but too roundabout");
}

#[test]
fn a_right_program_keeps_its_marks_however_often_it_is_repeated() {
    let repeated = repository_file("solutions/hw12/hw12.fol").repeat(1_000);
    assert_eq!(Scratch::sample().check("hw12", "hw12.fol", &repeated)["score"], 10);
}

#[test]
fn the_solution_passes_and_the_starter_an_empty_file_and_no_file_get_zero() {
    let course = Scratch::sample();
    course.run(&["check", "hw10", "solutions/hw10"]).exits(0).says("Score: 10/10");
    course.run(&["check", "hw10"]).exits(1).says("assignments/hw10/hw10.logic").says("Score: 0/10");
    course.write("hw10.logic", "").run(&["check", "hw10"]).exits(1).says("Logic  hw10.logic").says("Score: 0/10");
    course.run(&["check", "hw10", "absent.logic"]).exits(1).says("does not exist").says("Score: 0/10");
}

#[test]
fn a_file_with_an_error_falls_short_even_with_full_marks() {
    check_with("hw10", "hw10.logic", case("right-plain") + "(fact (oops", &[])
        .exits(1)
        .says("Score: 10/10, but the file has errors");
}

#[test]
fn grading_ignores_a_files_own_queries_and_never_loads_another() {
    let course = Scratch::sample();
    assert_eq!(
        course.check("hw10", "hw10.logic", "(load solutions/hw10/hw10.logic)\n(query (num ?n))\n; expect Failed.")["score"],
        0
    );
    assert_eq!(
        course.check(
            "hw11",
            "hw11.pl",
            ":- consult('solutions/hw11/hw11.pl').\n:- true, consult('solutions/hw11/hw11.pl')."
        )["score"],
        0
    );
}

#[test]
fn reports_are_the_same_from_run_to_run() {
    for (name, _) in CASES {
        let report = || check_with("hw10", "hw10.logic", case(name), &["--format", "json", "--show-hidden"]).out;
        assert_eq!(report(), report());
    }
}

#[test]
fn questions_and_public_tests_can_be_picked() {
    let report = check_with(
        "hw10",
        "hw10.logic",
        case("wrong-typo"),
        &["-q", "lt", "-q", "num", "--public", "--format", "json"],
    )
    .exits(0)
    .json();
    assert_eq!([&report["score"], &report["max_score"], &report["tests_withheld"]], [3, 3, 4]);
    check_with("hw10", "hw10.logic", "", &["-q", "apend"]).exits(2).says("did you mean `append`?");
}
