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

const LARGER: &str = "larger(X, Y, M) :- M is max(X, Y).";

#[test]
fn a_guess_is_asked_with_each_right_value_and_with_near_misses() {
    let test = "query = 'larger(X, Y, M)'\nfor_each = { X = 'n', Y = 'n' }\nguess = ['M']\nsteps = 100_000";
    let course = Scratch::course("a.pl", &one_test("[domain]\nn = { integers = [1, 3] }", test), LARGER);
    assert_has(course.read("assignments/a/snapshots/q.t.snap"), "X: 2\tY: 1\trejects M: 1\t");
    std::fs::remove_dir_all(course.path("solutions")).unwrap();
    let verdicts = [
        ("larger(X, Y, X) :- X >= Y, !.\nlarger(_, Y, Y).", "larger(2,1,1) is proved, and should not be."),
        ("larger(X, Y, M) :- var(M), M is max(X, Y).", "larger(1,1,1) should be proved, and is not."),
        ("larger(X, Y, M) :- between(0, inf, M), M >= X, M >= Y, !.", "is proved, and should not be."),
        ("larger(X, Y, M) :- repeat, M is max(X, Y), !.", "did not finish"),
    ];
    for (text, mistake) in verdicts {
        assert_has(&lead(&course.check("a", "a.pl", text), "q")["mistake"], mistake);
    }
    assert_eq!(course.check("a", "a.pl", "larger(X, Y, M) :- X >= Y, !, M = X.\nlarger(_, Y, Y).")["score"], 1);
}

#[test]
fn a_guess_of_one_variable_leaves_the_others_to_be_found() {
    let test = "query = 'split([a,b,a], Front, Back)'\nguess = ['Front']\ncompare = 'bag'";
    let course = Scratch::course("a.pl", &one_test("", test), "split(L, F, B) :- append(F, B, L).");
    let by_length = "split(L, F, B) :- append(G, B, L), length(G, N), length(F, N), ignore(F = G).";
    assert_has(&lead(&course.check("a", "a.pl", by_length), "q")["mistake"], "should not be");
    assert_eq!(course.check("a", "a.pl", "split(L, [], L).\nsplit([X|L], [X|F], B) :- split(L, F, B).")["score"], 1);
}

#[test]
fn a_float_is_never_a_wrong_guess_for_the_integer_that_it_equals() {
    let course = Scratch::course("a.pl", &one_test("", "query = 'larger(2.0, 1, M)'\nguess = ['M']"), LARGER);
    let lenient = "larger(X, Y, M) :- ( var(M) -> M is max(X, Y) ; M =:= max(X, Y) ).";
    assert_eq!(course.check("a", "a.pl", lenient)["score"], 1);
}

#[test]
fn keys_that_cannot_work_are_refused_with_the_reason() {
    let domains = "[domain]\nn = { integers = [1, 200] }\nl = { lists_over = 'n', up_to = 9 }";
    let mistakes = [
        (domains, "guess = ['Max']", "the query has no variable `Max`"),
        (domains, "for_each = { M = 'n' }\nguess = ['M']", "`for_each` gives this variable its values"),
        (domains, "for_each = { M = 'l' }", "draw some with `random = 50`"),
        (domains, "random = 5", "nothing to draw"),
        (domains, "seed = 5", "without `random`"),
        ("[domain]\nl = { lists_over = 'l', up_to = 2 }", "", "made from itself"),
        ("[domain]\nn = { integers = [9, 1] }", "", "range is empty"),
        ("", "world = 'w'\nrandom = 5", "no such world"),
        (
            "[world.w]\nindividuals = ['a']\nfacts = [{ fact = 'p(X)' }]",
            "world = 'w'\nrandom = 5",
            "give a fact a `chance`",
        ),
        (
            "[world.w]\nindividuals = ['a']\nfacts = [{ fact = 'p(X)', chance = 1 }]",
            "world = 'w'",
            "do not make a world",
        ),
    ];
    for (tables, keys, reason) in mistakes {
        let settings = one_test(tables, &format!("query = 'larger(5, 2, M)'\n{keys}"));
        Scratch::unblessed("a.pl", &settings, LARGER).run(&["bless"]).exits(2).says(reason).says("assignment.toml:");
    }
    let (settings, red_cut) =
        (one_test("", "query = 'larger(5, 2, M)'\nguess = ['M']"), "larger(X, Y, X) :- X >= Y, !. larger(_, Y, Y).");
    Scratch::unblessed("a.pl", &settings, red_cut).run(&["bless"]).exits(2).says("larger(5,2,2) is proved");
}

/// Stored snapshots depend on these draws, so they must never change.
#[test]
fn a_seed_draws_the_same_cases_and_worlds_in_every_release() {
    let tables = "[domain]\nitem = { values = ['a'], sentinels = 'symbols', integers = [-9, 9], floats = [0, 2] }\n\
        list = { lists_over = 'item', up_to = 5 }\n\
        [world.w]\nindividuals = ['a', 'b', 'c', 'd', 'e']\nfacts = [\n\
        { fact = 'above(X, Y)', shape = 'layered', chance = 0.7, at_most = { Y = 1 } },\n\
        { fact = 'before(X, Y)', shape = 'acyclic', chance = 0.2 },\n\
        { fact = 'beside(X, Y)', shape = 'symmetric', chance = 0.2 }]";
    let tests = "query = 'length(L, N)'\nfor_each = { L = 'list' }\nrandom = 8\nseed = 3\n\
        [[question.test]]\nname = 'u'\nquery = 'above(a, X)'\nworld = 'w'\nrandom = 4";
    let course = Scratch::course("a.pl", &one_test(tables, tests), "");
    insta::assert_snapshot!("draws", course.tree("assignments/a/snapshots").into_values().collect::<String>());
}

#[test]
fn a_handout_keeps_the_domains_that_public_tests_are_made_from_and_no_others() {
    let course = Scratch::sample();
    for name in ["hw11", "hw12"] {
        course.run(&["handout", name, "--out", "students"]).exits(0);
        course.run(&["--course", "students", "check", name, &format!("solutions/{name}")]).exits(0);
    }
    let settings = course.read("students/assignments/hw11/assignment.toml");
    assert!(
        settings.contains("[domain.sublist]") && !settings.contains("[domain.large]") && !settings.contains("seed")
    );
}

#[test]
fn the_public_tests_of_the_samples_catch_the_faults_that_examples_miss() {
    let faults = [
        (
            "hw11.pl",
            "larger(X, Y, Max) :- X >= Y, !, Max = X.\nlarger(_, Y, Y).",
            "larger(X, Y, Y) :- X =< Y, !.\nlarger(X, _, X).",
            "larger",
        ),
        (
            "hw11.pl",
            "factorial(0, 1).\nfactorial(N, F) :- N > 0,",
            "factorial(0, 1) :- !.\nfactorial(N, F) :-",
            "factorial",
        ),
        ("hw11.pl", "squeeze([], []).", "squeeze([], []).\nsqueeze([nil|T], S) :- !, squeeze(T, S).", "squeeze"),
        ("hw11.pl", "total([], 0).", "total([], N) :- flag(calls, N, N + 1).", "total"),
        (
            "hw12.fol",
            "Ancestor(z, y) ==>",
            "Grandparent(z, w) & Parent(w, y) ==> Ancestor(x, y)\nGrandparent(x, y) ==> Ancestor(x, y)\nParent(x, z) & Grandparent(z, y) ==>",
            "ancestor",
        ),
        ("hw12.fol", "Parent(p, x) & Parent(p, y) &", "Mother(p, x) & Mother(p, y) &", "sibling"),
    ];
    for (file, old, new, question) in faults {
        let (name, _) = file.split_once('.').unwrap();
        let text = edited(&repository_file(&format!("solutions/{name}/{file}")), old, new);
        assert_eq!(lost(&check_with(name, file, text, &["--public", "--format", "json"]).json())[0], question);
    }
}

#[test]
fn a_failure_in_a_generated_world_shows_the_smallest_world() {
    let text = edited(
        &repository_file("solutions/hw12/hw12.fol"),
        "Parent(p, x) & Parent(p, y) &",
        "Mother(p, x) & Mother(p, y) &",
    );
    insta::assert_snapshot!("half-siblings", check_with("hw12", "hw12.fol", text, &["-q", "sibling"]).out);
}

#[test]
fn a_helper_of_hw12_may_have_any_name() {
    let text =
        repository_file("solutions/hw12/hw12.fol").replace("Ancestor", "Before") + "Before(x, y) ==> Ancestor(x, y)";
    check_with("hw12", "hw12.fol", text, &[]).exits(0);
}
