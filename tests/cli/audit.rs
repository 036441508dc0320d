//! `audit`, on courses that use no guesses and no random cases.

use crate::support::*;

const SOLUTION: &str = "
larger(X, Y, M) :- M is max(X, Y).
squeeze([], []).
squeeze([X|T], S) :- ( T = [X|_] -> squeeze(T, S) ; S = [X|R], squeeze(T, R) ).
factorial(N, F) :- N >= 0, numlist(0, N, [_|L]), foldl([X,A,B]>>(B is A * X), L, 1, F).
";

const SETTINGS: &str = "# The staff's remark.
[[question]]
name = 'larger'
points = 1
[[question.test]]
name = 'audit-1'
query = 'larger(2, 5, M)'
[[question.test]]
name = 'down'
query = 'larger(7, -3, M)'

# Another remark.
[[question]]
name = 'squeeze'
points = 1
test = [{ name = 'runs', query = 'squeeze([b,b,a,c,c], S)', compare = 'bag' }]

[[question]]
name = 'factorial'
points = 1
[[question.test]]
name = 'zero'
query = 'factorial(0, F)'
[[question.test]]
name = 'four'
query = 'factorial(4, F)'
";

fn instead(name: &str, definition: &str) -> String {
    SOLUTION.lines().filter(|line| !line.starts_with(name)).collect::<Vec<_>>().join("\n") + "\n" + definition
}

fn class() -> Scratch {
    let course = Scratch::course("a.pl", SETTINGS, SOLUTION);
    let red_cut = "larger(X, Y, X) :- X >= Y, !.\nlarger(_, Y, Y).";
    let sentinel = "squeeze(L, S) :- s(L, banana, S).\ns([], _, []).\n\
        s([X|T], P, S) :- ( X == P -> s(T, X, S) ; S = [X|R], s(T, X, R) ).";
    let submissions = [
        ("cut", instead("larger", red_cut)),
        ("cut-too", instead("larger", &red_cut.replace('X', "A"))),
        ("sentinel", instead("squeeze", sentinel)),
        (
            "table",
            instead(
                "factorial",
                "factorial(0, 1). factorial(1, 1). factorial(2, 2). factorial(3, 6). factorial(4, 24).",
            ),
        ),
        // It loops below zero, where no test asks.
        (
            "right",
            instead("factorial", "factorial(N, F) :- ( N =:= 0 -> F = 1 ; M is N - 1, factorial(M, G), F is N * G )."),
        ),
        ("failing", instead("larger", "larger(X, _, X).")),
    ];
    for (student, text) in submissions {
        course.write(&format!("class/{student}.pl"), text);
    }
    course
}

#[test]
fn audit_finds_shrinks_and_groups_what_the_tests_let_through() {
    let course = class();
    let before = course.tree("");
    insta::assert_snapshot!("audit", course.run(&["audit", "a", "class"]).exits(1).out);
    let report = course.run(&["audit", "a", "class", "--format", "json"]).exits(1).json();
    let findings = report["findings"].as_array().unwrap().iter();
    let accused: Vec<_> = findings.map(|finding| [&finding["student"], &finding["question"]]).collect();
    assert_eq!(accused, [["cut", "larger"], ["cut-too", "larger"], ["sentinel", "squeeze"], ["table", "factorial"]]);
    assert_eq!(course.tree(""), before);
}

#[test]
fn what_is_added_costs_the_wrong_their_marks_and_leaves_the_settings_as_they_were_written() {
    let course = class();
    course
        .run(&["audit", "a", "class", "--add"])
        .exits(1)
        .says("larger/audit-2, squeeze/audit-1 and factorial/audit-1");
    let settings = course.read("assignments/a/assignment.toml");
    assert!(
        SETTINGS.lines().filter(|line| !line.starts_with("test =")).all(|line| settings.contains(line)),
        "{settings}"
    );
    for (student, losses) in
        [("cut", &["larger"][..]), ("sentinel", &["squeeze"]), ("table", &["factorial"]), ("right", &[])]
    {
        assert_eq!(lost(&course.check("a", "a.pl", course.read(&format!("class/{student}.pl")))), losses);
        course.run(&["check", "a", "a.pl", "--public"]).exits(0);
    }
    course.run(&["audit", "a", "class"]).exits(0).says("none differs");
    course.run(&["bless"]).says("0 changed");
}

#[test]
fn audit_tries_new_worlds_and_keeps_the_smallest() {
    let settings = "[world.roads]\nindividuals = ['a', 'b', 'c', 'd', 'e', 'f']\n\
        facts = [{ fact = '(road ?x ?y)', shape = 'layered', chance = 0.8 }]\n\
        [[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nquery = '(way ?x ?y)'\n\
        world = 'roads'\nfacts = '(fact (road a b)) (fact (road b c))'";
    let solution = "(fact (way ?x ?y) (road ?x ?y))\n(fact (way ?x ?z) (road ?x ?y) (way ?y ?z))";
    let (course, shallow) = (Scratch::course("a.logic", settings, solution), edited(solution, "(way ?y", "(road ?y"));
    course.write("class/shallow.logic", &shallow).write("class/right.logic", solution);
    let report = course.run(&["audit", "a", "class", "--add", "--format", "json"]).exits(1).json();
    assert_eq!(report["findings"].as_array().unwrap().len(), 1);
    assert_eq!(report["findings"][0]["message"].as_str().unwrap().matches("(road ").count(), 3, "{report}");
    assert_eq!([shallow.as_str(), solution].map(|text| course.check("a", "a.logic", text)["score"].clone()), [0, 1]);
}

#[test]
fn audit_hunts_in_rust_too() {
    let (solution, settings) = (
        repository_file("solutions/inference/inference.rs"),
        "[[question]]\nname = 'q'\npoints = 1\n[[question.test]]\nname = 't'\nalgorithm = 'unify'\nterms = ['a', 'b']",
    );
    let (course, wrong) =
        (Scratch::course("a.rs", settings, &solution), edited(&solution, " && xs.len() == ys.len()", ""));
    course
        .write("class/wrong.rs", &wrong)
        .run(&["audit", "a", "class", "--add", "--unconfined"])
        .exits(1)
        .says("went to wrong");
    assert_eq!([wrong, solution].map(|text| course.check("a", "a.rs", text)["score"].clone()), [0, 1]);
}
