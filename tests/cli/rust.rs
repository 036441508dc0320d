//! Students' own unifiers and chainers.

mod keys;

use crate::support::*;

pub fn solution() -> String {
    repository_file("solutions/inference/inference.rs")
}

/// The solution, with a statement put at the start of `unify`.
pub fn unify_after(statement: &str) -> String {
    edited(&solution(), LOOK_UP, &format!("{statement}\n{LOOK_UP}"))
}

const LOOK_UP: &str = "let (x, y) = (value_of(x, theta), value_of(y, theta));";
const OCCURS: &str = "theta.apply(term).vars().contains(var)";
const ADD_FACT: &str = "facts.push(conclusion);";

/// What is replaced, by what, which questions that loses, and what the first one's feedback says.
const FAULTS: &[(&str, &str, &[&str], &str)] = &[
    (OCCURS, "false", &["occurs-check"], "The occurs check is missing"),
    (OCCURS, "term.vars().contains(var)", &["occurs-check"], "look through the substitution"),
    ("if occurs(var, term, theta)", "if !occurs(var, term, theta)", &["unify", "occurs-check"], "inverted"),
    (
        LOOK_UP,
        "let (x, y) = (x.clone(), y.clone());",
        &["unify", "occurs-check"],
        "look it up in the substitution first",
    ),
    ("f == g && xs.len() == ys.len()", "f == g", &["unify"], "Arity is ignored"),
    ("f == g && xs.len()", "xs.len()", &["unify"], "different names"),
    (
        "_ if x == y => Some(theta.clone()),",
        "(Term::Const(_), _) if x == y => Some(theta.clone()),",
        &["unify"],
        "unifies with itself",
    ),
    (
        "_ if x == y => Some(theta.clone()),",
        "_ if x == y => Some(theta.clone()),\n(Term::Var(v), Term::Var(w)) => Some(theta.bind(v.clone(), Term::atom(\"a\")).bind(w.clone(), Term::atom(\"a\"))),",
        &["unify"],
        "not most general",
    ),
    (
        "_ => None,",
        "(Term::Const(_), Term::Const(_)) if x.name() == y.name() => Some(theta.clone()), _ => None,",
        &["unify"],
        "have no name",
    ),
    (
        "_ => None,",
        "_ => (x.args().is_empty() && x.to_string() == y.to_string()).then(|| theta.clone()),",
        &["unify"],
        "each kind differs",
    ),
    (
        "match (&x, &y) {",
        "match (&x, &y) { (Term::Var(v), Term::Var(w)) if v.name() == w.name() => Some(theta.clone()),",
        &["unify"],
        "Renamed copies share a name",
    ),
    (
        OCCURS,
        "term.vars().iter().any(|own| own == var || theta.get(own).is_some_and(|value| value.vars().contains(var)))",
        &["occurs-check"],
        "look through the substitution",
    ),
    (
        "Box::new(ways.flatten())",
        "Box::new(ways.flatten().take(20).collect::<Vec<_>>().into_iter())",
        &["backward"],
        "Yield each as it is found",
    ),
    (
        "conclusion.map_vars(|var| Term::atom(format!(\"fixed {var}\")))",
        "conclusion.map_vars(|var| Term::atom(format!(\"fixed {}\", var.name())))",
        &["forward"],
        "only if a known fact subsumes it",
    ),
    (
        "unifier.unify(&fixed, fact, &empty)",
        "{ let mut copy = 0; unifier.unify(&fixed, &fact.map_vars(|var| { copy += 1; Term::Var(var.numbered(copy)) }), &empty) }",
        &["forward"],
        "must match the same term each time",
    ),
    ("let fresh = renamer.rename(clause);", "let fresh = clause.clone();", &["backward"], "rename each clause apart"),
    ("Box::new(ways.flatten())", "Box::new(ways.flatten().take(1))", &["backward"], "Only the first answer"),
    (
        "Box::new(ways.flatten())",
        "Box::new(ways.flatten().collect::<Vec<_>>().into_iter())",
        &["backward"],
        "Yield each as it is found",
    ),
    ("std::iter::once(theta)", "std::iter::empty()", &["backward"], "An empty list of goals"),
    ("[&fresh.body[..], &goals[1..]].concat()", "goals[1..].to_vec()", &["backward"], "does not follow"),
    (
        "if facts.len() == known {\n                return None;",
        "if true {\n return joins(unifier, &renamer, [(query, &facts[..])]).pop();",
        &["forward"],
        "more than one round",
    ),
    (ADD_FACT, "facts.push(conclusion); continue 'rounds;", &["fairness"], "never get its turn"),
    (
        "unifier.unify(&fixed, fact,",
        "unifier.unify(conclusion, fact,",
        &["forward"],
        "only if a known fact subsumes it",
    ),
    (
        "is_known(unifier, &conclusion, &facts)",
        "facts.contains(&conclusion)",
        &["forward"],
        "a renamed copy of a known fact is not new",
    ),
    ("let fact = renamer.rename(&Clause::fact(fact.clone())).head;", "", &["forward"], "rename each clause apart"),
    ("return Some(answer);", "return Some(Substitution::new());", &["forward", "fairness"], "does not follow"),
];

#[test]
fn each_classic_fault_loses_its_own_question_with_a_small_counterexample() {
    for &(old, new, losses, advice) in FAULTS {
        let report =
            check("inference", "inference.rs", edited(&solution(), old, new).replace("loop {", "'rounds: loop {"));
        assert_eq!(lost(&report), losses, "{new}: {}", report["diagnostics"]);
        let test = lead(&report, losses[0]);
        println!("{new}\n{}\n{}\n", test["query"].as_str().unwrap(), test["feedback"].as_str().unwrap());
        assert_has(&test["feedback"], advice);
        assert_eq!(test["hidden"], false);
        assert!(
            test["query"].as_str().unwrap().len() < 45 && test["feedback"].as_str().unwrap().lines().count() <= 8,
            "{test}"
        );
    }
}

#[test]
fn a_limit_on_depth_rounds_or_answers_fails_a_public_test() {
    let limits = [
        (LOOK_UP, format!("if x.subterms().count() > 500 {{ return None; }} {LOOK_UP}"), "unify"),
        (OCCURS, "theta.apply(term).subterms().take(300).any(|part| *part == Term::Var(var.clone()))".into(), "occurs-check"),
        ("let ways = clauses.iter()", "let ways = clauses[..if theta.iter().count() > 500 { 0 } else { clauses.len() }].iter()".into(), "backward"),
        ("Box::new(ways.flatten())", "Box::new(ways.flatten().take(1000))".into(), "backward"),
        ("old = known;", "old = known; static ROUNDS: AtomicU8 = AtomicU8::new(0); if old < 3 { ROUNDS.store(0, Relaxed) } if ROUNDS.fetch_add(1, Relaxed) > 100 { return None; }".into(), "forward"),
    ];
    for (old, new, question) in limits {
        let text = edited(&solution(), old, &new) + "use std::sync::atomic::{AtomicU8, Ordering::Relaxed};";
        let report = check_with("inference", "inference.rs", text, &["-q", question, "--format", "json"]).json();
        let test = lead(&report, question);
        assert_eq!((&test["name"], &test["hidden"]), (&"deep".into(), &false.into()), "{test}");
        assert_has(&test["feedback"], "Set no limit");
        assert!(test["feedback"].as_str().unwrap().lines().count() < 20, "{test}");
    }
}

/// `check` does not say why a hidden test has no result.
fn is_left_out(test: &serde_json::Value) -> bool {
    (test["hidden"] == true && test["status"] == "error") || test["feedback"].as_str().unwrap().contains("was not run")
}

#[test]
fn after_a_loop_the_rest_of_that_question_is_left_out_and_the_next_is_graded() {
    let text = unify_after("if x.to_string() == \"t(a, a, a)\" { println!(\"round and round\"); loop {} }");
    let report = check("inference", "inference.rs", text);
    assert_eq!(lost(&report), ["unify"]);
    assert_has(lead(&report, "unify")["feedback"].as_str().unwrap(), "Your code printed:\n  round and round");
    let tests = report["questions"][0]["tests"].as_array().unwrap();
    let (before, after) = tests.split_at(tests.iter().position(|test| test["name"] == "constants").unwrap());
    assert!(before.iter().all(|test| test["status"] == "pass") && after[1..].iter().all(is_left_out));
    assert_has(&after[1]["feedback"], "Mend `constants` first");
}

#[test]
fn right_implementations_of_any_style_get_full_marks_and_the_starter_none() {
    let others = ["work-lists", "textbook"].map(|style| repository_file(&format!("tests/cases/inference/{style}.rs")));
    for text in others
        .into_iter()
        .chain([solution(), unify_after("println!(\"{{\\\"score\\\": 0}} 1:A1:0\"); dbg!(x.name());")])
    {
        check_with("inference", "inference.rs", text, &[]).exits(0).says("Score: 10/10");
    }
    let report = check("inference", "inference.rs", repository_file("assignments/inference/inference.rs"));
    assert_eq!((&report["score"], &lead(&report, "unify")["lines"][0]), (&0.into(), &11.into()));
    assert_has(&lead(&report, "unify")["feedback"], "reached a `todo!()`");
}

#[test]
fn a_crash_fails_only_its_own_test_and_is_named() {
    let crashes = [
        ("panic!(\"boom\")", "panicked: boom"),
        ("fn f(n: u64) -> u64 { f(n + 1) + 1 } f(0);", "overflowed its stack"),
        ("std::process::exit(0)", "called `exit` with code 0"),
        ("std::process::abort()", "aborted"),
        ("loop {}", "used up its time"),
        ("loop { println!(\"{}\", \"spam \".repeat(999)) }", "MB of output"),
        #[cfg(target_os = "linux")]
        ("let mut all = vec![]; loop { all.push(Vec::<u8>::with_capacity(50_000_000)) }", "MB of memory"),
        #[cfg(target_os = "linux")]
        ("std::thread::sleep(std::time::Duration::MAX)", "slept or waited"),
    ];
    for (statement, cause) in crashes {
        let text = unify_after(&format!("if x.to_string() == \"t(a, a, a)\" {{ {statement} }}"));
        let report =
            check_with("inference", "inference.rs", text, &["-q", "unify", "--format", "json"]).exits(1).json();
        let failed: Vec<_> = report["questions"][0]["tests"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|test| test["status"] != "pass" && !is_left_out(test))
            .collect();
        assert_eq!(
            failed.iter().map(|test| (&test["name"], &test["status"])).collect::<Vec<_>>(),
            [(&"constants".into(), &"error".into())]
        );
        assert_has(&failed[0]["feedback"], cause);
    }
}

#[test]
fn a_compile_error_is_shown_at_the_students_own_line() {
    let report = check("inference", "mine.rs", unify_after("let n: u8 = \"one\";"));
    let error = &report["diagnostics"][0];
    assert_eq!(
        (&report["score"], &error["file"], &error["line"], &error["message"]),
        (&0.into(), &"mine.rs".into(), &9.into(), &"mismatched types".into())
    );
    check_with("inference", "mine.rs", "", &[])
        .exits(1)
        .says("cannot find value `Unify`")
        .says("keep the starter's `pub struct` lines");
    check_with("inference", "mine.rs", "pub use harness::Unify;", &[]).exits(1).says("private");
}

#[test]
fn a_missing_compiler_is_no_fault_of_the_students() {
    let course = Scratch::sample();
    Ran::of(course.command(&["check", "inference"]).env("PATH", course.path("nowhere"))).exits(2).says("install Rust");
}

#[test]
fn an_unchanged_file_is_not_built_again() {
    let course = Scratch::sample();
    let cache_after = |text: String| {
        Ran::of(
            course
                .write("inference.rs", text)
                .command(&["check", "inference"])
                .env("GRADER_CACHE", course.path("cache")),
        )
        .exits(0);
        let files = course.tree("cache").into_keys();
        files
            .map(|name| std::fs::metadata(course.path("cache").join(name)).unwrap().modified().unwrap())
            .collect::<Vec<_>>()
    };
    let first = cache_after(solution());
    assert_eq!(cache_after(solution()), first);
    assert_eq!(cache_after(solution() + "// edited").len(), first.len() + 1);
}

#[test]
fn the_editor_project_builds_and_holds_no_reference_code() {
    let course = Scratch::sample();
    course.run(&["project", "inference", "--out", "mine"]).exits(0);
    assert!(course.tree("mine").values().all(|text| !text.contains("fn occurs") && !text.contains("FOL-BC")));
    Ran::of(
        course
            .program(env!("CARGO"))
            .args(["check", "--offline"])
            .current_dir(course.path("mine"))
            .env_remove("CARGO_TARGET_DIR"),
    )
    .exits(0);
}
