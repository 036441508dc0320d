//! The textbooks' worked examples, each in its own notation.

use crate::support::*;

const LISTS: &str = "
(fact (append-to-form () ?x ?x))
(fact (append-to-form (?a . ?r) ?y (?a . ?z)) (append-to-form ?r ?y ?z))
(fact (insert ?a ?r (?a . ?r)))
(fact (insert ?a (?b . ?r) (?b . ?s)) (insert ?a ?r ?s))
(fact (anagram () ()))
(fact (anagram (?a . ?r) ?b) (insert ?a ?s ?b) (anagram ?r ?s))";

const CRIME: &str = "
(American(x) & Weapon(y) & Sells(x, y, z) & Hostile(z)) ==> Criminal(x)
Owns(Nono, M1)
Missile(M1)
(Missile(x) & Owns(Nono, x)) ==> Sells(West, x, Nono)
Missile(x) ==> Weapon(x)
Enemy(x, America) ==> Hostile(x)
American(West)
Enemy(Nono, America)";

fn run(file: &str, text: &str, query: &str, options: &[&str]) -> Ran {
    Scratch::new()
        .write(file, text)
        .run(&[&["run", file, "--query", query, "--steps", "1000000"], options].concat())
        .exits(0)
}

/// Each answer's values, and whether the search finished.
fn answers(file: &str, text: &str, query: &str, search: &str) -> (Vec<String>, bool) {
    let result = &run(file, text, query, &["--search", search, "--format", "json"]).json()["queries"][0];
    let values = |answer: &serde_json::Value| {
        answer.as_object().unwrap().values().map(|value| value.as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    (result["answers"].as_array().unwrap().iter().map(values).collect(), result["finished"] == true)
}

fn words((answers, _): (Vec<String>, bool)) -> String {
    answers.iter().map(|answer| answer.replace(['(', ')', ' '], "")).collect::<Vec<_>>().join(" ")
}

#[test]
fn unification() {
    let cases = [
        ("((a b) c (a b))", "(?x c ?x)", 0, "x: (a b)"),
        ("((a b) c (a b))", "((a ?y) ?z (a b))", 0, "y: b\nz: c"),
        ("((a b) c (a b))", "(?x ?x ?x)", 1, "No unifier: c is not (a b)."),
        ("(?x ?x)", "((a ?y c) (a b ?z))", 0, "x: (a b c)\ny: b\nz: c"),
        ("lt(Y,Y)", "lt(X,s(X))", 1, "No unifier: X occurs in s(X) (the occurs check)."),
        ("p(a,X,f(g(Y)))", "p(Z,f(Z),f(U))", 0, "X = f(a)\nZ = a\nU = g(Y)"),
        ("p(X,Y)", "p(Y,X)", 0, "X = Y"),
        ("p(X,f(X))", "p(f(Y),Y)", 1, "No unifier: Y occurs in f(f(Y)) (the occurs check)."),
        ("t(a,a,a)", "t(Y,b,W)", 1, "No unifier: a is not b."),
        ("t(X,X,X)", "t(a,b,a)", 1, "No unifier: a is not b."),
        ("p(X,W)", "p(W,W)", 0, "X = W"),
        ("f(a)", "f(a,b)", 1, "No unifier: f(a) is not f(a,b)."),
        ("f(_,a)", "f(b,_)", 0, "They unify as they are."),
    ];
    for (a, b, code, result) in cases {
        assert_eq!(Scratch::new().run(&["unify", a, b]).exits(code).out.trim_end(), result);
    }
    Scratch::new()
        .run(&["unify", "(?x ?x)", "((a ?y c) (a b ?z))", "--trace"])
        .says("bind ?x to (a ?y c)")
        .says("is now (a b c)");
    Scratch::new()
        .run(&["unify", "Knows(John, x)", "Knows(y, Mother(y))", "--notation", "aima"])
        .says("x = Mother(John)");
}

#[test]
fn lists_in_the_classic_order() {
    let classic = |query| answers("a.logic", LISTS, query, "classic");
    assert_eq!(run("a.logic", LISTS, "(append-to-form ?left (c d) (e b c d))", &[]).out, "Success!\nleft: (e b)\n");
    let splits = run("a.logic", LISTS, "(append-to-form ?l ?r (a b c d e))", &["--search", "classic"]).out;
    assert!(splits.starts_with("Success!\nl: ()\tr: (a b c d e)\n") && splits.lines().count() == 7, "{splits}");
    assert_eq!(classic("(append-to-form ?x ?y ?z)").0.len(), 21);
    assert_eq!(classic("(append-to-form ?x ?y ?z)").0[1], "(?_1) ?_2 (?_1 . ?_2)");
    assert!(
        ["dfs", "fair", "forward"]
            .iter()
            .all(|search| !answers("a.logic", LISTS, "(append-to-form ?x ?y ?z)", search).1)
    );
    assert_eq!(words(classic("(insert a (r t) ?x)")), "art rat rta");
    assert_eq!(words(classic("(anagram ?x (a r t))")), "art atr rat rta tar tra");
    assert_eq!(words(classic("(anagram (a r t) ?x)")), "art atr rat tar rta tra");
}

#[test]
fn fair_search_finishes_anagrams_whichever_hypothesis_comes_first() {
    assert!(!answers("a.logic", LISTS, "(anagram (a r t) ?x)", "dfs").1);
    for text in [LISTS, &edited(LISTS, "(insert ?a ?s ?b) (anagram ?r ?s)", "(anagram ?r ?s) (insert ?a ?s ?b)")] {
        for query in ["(anagram (a r t) ?x)", "(anagram ?x (a r t))"] {
            let (mut found, finished) = answers("a.logic", text, query, "fair");
            found.sort();
            assert_eq!((words((found, finished)).as_str(), finished), ("art atr rat rta tar tra", true));
        }
    }
}

#[test]
fn the_classic_search_walks_a_list_of_20_but_not_21() {
    let walk = |length, options: &[&str]| {
        run(
            "a.logic",
            LISTS,
            &format!("(append-to-form ({}) () ?_)", "a ".repeat(length)),
            &[&["--search", "classic", "--count"], options].concat(),
        )
        .out
    };
    assert_eq!([walk(20, &[]), walk(21, &[]), walk(21, &["--depth-limit", "50"])], ["1\n", "0\n", "1\n"]);
}

#[test]
fn addition() {
    let increments: String = (1..6).map(|n| format!("(fact (increment {n} {}))", n + 1)).collect();
    let text = increments
        + "(fact (add 1 ?x ?x+1) (increment ?x ?x+1))
        (fact (add ?x+1 ?y ?z+1) (increment ?x ?x+1) (increment ?z ?z+1) (add ?x ?y ?z))";
    for search in ["classic", "dfs", "fair", "forward"] {
        assert_eq!(answers("a.logic", &text, "(add 2 3 ?z)", search), (vec!["5".into()], true));
        assert_eq!(words(answers("a.logic", &text, "(add ?x ?y 5)", search)), "14 23 32 41");
    }
}

#[test]
fn the_occurs_check() {
    assert_eq!(run("a.pl", "lt(X,s(X)).", "lt(Y,Y)", &[]).out, "false\n");
    for search in ["dfs", "fair", "forward", "classic"] {
        assert_eq!(
            run("a.pl", "lt(X,s(X)).", "lt(Y,Y)", &["--no-occurs-check", "--search", search]).out,
            "Y = s(...)\n"
        );
    }
    run("a.pl", "lt(X,s(X)).", "lt(Y,Y), lt(Z,Z), Y = Z, write(Y), assertz(kept(Y))", &["--no-occurs-check"])
        .says("s(...)\nY = s(...), Z = s(...)");
    Scratch::new().run(&["unify", "lt(Y,Y)", "lt(X,s(X))", "--no-occurs-check"]).exits(0).says("X = s(X)");
}

#[test]
fn an_endless_rule_does_not_starve_the_rest() {
    let text = "num(0).\nnum(s(N)) <- num(N).\na <- b.\nb.";
    assert_eq!(answers("a.ail", text, "a", "forward"), (vec![String::new()], true));
    assert_eq!(
        run("a.ail", text, "a", &["--search", "forward", "--trace"]).out,
        "stated:\n  num(0)\n  b\nround 1:\n  num(s(0))\n  a\ntrue\n"
    );
}

#[test]
fn the_last_item_of_a_list() {
    let (text, query) =
        ("append(c(A,X),Y,c(A,Z)) <- append(X,Y,Z).\nappend(nil,Z,Z).", "append(F,c(L,nil),c(l,c(i,c(s,c(t,nil)))))");
    assert_eq!(run("a.ail", text, query, &[]).out, "F = c(l,c(i,c(s,nil))), L = t\n");
    insta::assert_snapshot!("trace", run("a.ail", text, query, &["--trace"]).out);
    assert_eq!(
        run("a.ail", "append([A|X],Y,[A|Z]) <- append(X,Y,Z).\nappend([],Z,Z).", "append(F,[L],[l,i,s,t])", &[]).out,
        "F = [l,i,s], L = t\n"
    );
}

#[test]
fn knowledge_bases_both_ways() {
    let cases = [
        (CRIME, "Criminal(x)", "West"),
        ("King(John)\nGreedy(y)\nKing(x) & Greedy(x) ==> Evil(x)", "Evil(x)", "John"),
        ("P(F(A))\nP(x) ==> Q(x)", "Q(x)", "F(A)"),
        ("Knows(x,Liz)", "Knows(John,x)", "Liz"),
        ("Likes(A,Ice)\nSweet(Ice)\nSweet(y) ==> Likes(x,y)", "Likes(B,Ice)", ""),
    ];
    for (text, query, answer) in cases {
        for search in ["forward", "dfs", "fair"] {
            assert_eq!(answers("a.fol", text, query, search), (vec![answer.into()], true), "{query} by {search}");
        }
    }
    let trace = run("a.fol", CRIME, "Criminal(x)", &["--search", "forward", "--trace"]).out;
    assert!(
        trace.ends_with(
            "round 1:\n  Sells(West, M1, Nono)\n  Weapon(M1)\n  Hostile(Nono)\nround 2:\n  Criminal(West)\nx = West\n"
        ),
        "{trace}"
    );
}
