//! What each picture shows, read from its boxes.

use crate::support::*;

const CRIME: &str = "American(x) & Weapon(y) & Sells(x, y, z) & Hostile(z) ==> Criminal(x)\nOwns(Nono, M1)\nMissile(M1)\n\
    Missile(x) & Owns(Nono, x) ==> Sells(West, x, Nono)\nMissile(x) ==> Weapon(x)\nEnemy(x, America) ==> Hostile(x)\n\
    American(West)\nEnemy(Nono, America)\n";
const PATHS: &str = "max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).\npath(X, Y) :- edge(X, Y).\npath(X, Z) :- path(X, Y), edge(Y, Z).\n\
    edge(a, b).\nfac(0, 1).\nfac(N, F) :- N > 0, M is N - 1, fac(M, G), F is N * G.\n";

fn between<'t>(text: &'t str, start: &'t str, end: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

/// A line for each box: its tone, how many lines lead to it, and its words. No two boxes may overlap.
fn boxes(svg: &str) -> String {
    let number =
        |node: &str, name: &str| between(node, &format!(" {name}=\""), "\"").next().unwrap().parse::<i32>().unwrap();
    let nodes: Vec<&str> = between(svg, "<g class=\"node ", "</g>").collect();
    let frames: Vec<_> =
        nodes.iter().map(|node| ["x", "y", "width", "height"].map(|name| number(node, name))).collect();
    for (at, [x, y, width, height]) in frames.iter().enumerate() {
        let overlaps = |[u, v, w, h]: &[i32; 4]| *x < u + w && *u < x + width && *y < v + h && *v < y + height;
        assert!(*x >= 0 && !frames[..at].iter().any(overlaps), "{}", nodes[at]);
    }
    let words = |text: &str| {
        between(text, "<text", "</text>").map(|text| text.split_once('>').unwrap().1).collect::<Vec<_>>().join(" | ")
    };
    let line = |node: &&str| {
        format!("{} {}: {}\n", node.split('"').next().unwrap(), node.matches("<path").count(), words(node))
    };
    nodes.iter().map(line).collect::<String>() + &words(svg.rsplit("</g>").next().unwrap())
}

fn drawn(name: &str, program: &str, query: &str, flags: &[&str]) -> String {
    let scratch = Scratch::new();
    scratch
        .write(name, program)
        .run(&[&["run", name, "--query", query, "--steps", "100000", "--draw", "a.svg"], flags].concat())
        .exits(0);
    boxes(&scratch.read("a.svg"))
}

#[test]
fn each_kind_of_picture_is_as_reviewed() {
    insta::assert_snapshot!("proof", drawn("a.fol", CRIME, "Criminal(x)", &[]));
    insta::assert_snapshot!("rounds", drawn("a.fol", CRIME, "Criminal(x)", &["--search", "forward"]));
    insta::assert_snapshot!(
        "search",
        drawn("a.pl", PATHS, "max(3, 1, M), path(a, Z), Z = c", &["--picture", "search"])
    );
    insta::assert_snapshot!("unification", drawn("a.pl", "", "p(X, f(X)) = p(f(Y), Y)", &[]));
}

#[test]
fn a_large_picture_folds_and_says_what_is_left_out() {
    let proof = drawn("a.pl", PATHS, "fac(20, F)", &["--boxes", "12"]);
    assert!(proof.lines().count() < 16 && proof.ends_with("18 steps left out."), "{proof}");
    assert_has(drawn("a.pl", PATHS, "fac(20, F)", &["--boxes", "12", "--trace"]), "After 12 steps, 1 way left out.");
    let rounds = drawn("a.ail", "num(0).\nnum(s(N)) <- num(N).", "num(X)", &["--search", "forward", "--count"]);
    assert!(rounds.ends_with("The rounds go on."), "{rounds}");
}

#[test]
fn there_is_no_picture_of_what_did_not_happen() {
    let scratch = Scratch::new();
    scratch
        .write("a.pl", PATHS)
        .run(&["run", "a.pl", "--query", "edge(b, X)", "--draw", "a.svg", "--picture", "proof"])
        .exits(2)
        .says("has no answer");
    assert!(!scratch.path("a.svg").exists());
}

#[test]
fn text_in_a_picture_stays_text() {
    let scratch = Scratch::new();
    scratch.run(&["unify", "f(X)", "f('</text><script>&\u{1B}')", "--draw", "a.svg"]).exits(0);
    let svg = scratch.read("a.svg");
    assert!(!svg.contains("<script") && !svg.contains('\u{1B}') && svg.contains("&lt;script&gt;&amp;"), "{svg}");
}

#[test]
fn in_a_report_the_false_step_stands_out() {
    let page = |text: &str| boxes(&check_with("hw10", "hw10.logic", text, &["-q", "lt", "--format", "html"]).out);
    let own = page("(fact (lt 0 ?y))\n(fact (lt (s ?x) (s ?y)) (lt ?x ?y))");
    assert_has(own, "culprit 0: ✗ the false step | (lt 0 0) | by line 1");
    let helper = page("(fact (le 0 ?y))\n(fact (le (s ?x) ?y) (le ?x ?y))\n(fact (lt ?x ?y) (le (s ?x) ?y))");
    assert_has(&helper, "failed 0: false | (lt 0 0)");
    assert_has(&helper, "culprit 1: ✗ the blamed line | (le (s 0) 0) | by line 2");
}
