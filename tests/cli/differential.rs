//! Our engine, the hand-over and plain `swipl` agree on random programs.
//!
//! Plain `swipl` runs each query, and its answers and output become the solution of an assignment. The program itself
//! must then get full marks on both engines. `GRADER_DIFFERENTIAL_SEEDS=100..2000` makes a long run.

mod programs;

use std::ops::Range;

use rayon::prelude::*;

use crate::support::*;

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("GRADER_DIFFERENTIAL_SEEDS") else { return 0..12 };
    let (first, end) = range.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

/// Gives clauses that answer and write as plain `swipl` does, and the names of their queries.
fn replayed(program: &str) -> (String, Vec<String>) {
    let (scratch, mut names) =
        (Scratch::new(), Vec::from_iter((0..programs::QUERIES).map(|number| format!("q{number}"))));
    let mut swipl = scratch.write("a.pl", program).program(std::env::var_os("GRADER_SWIPL").unwrap_or("swipl".into()));
    // A process with a second thread, such as the garbage collector's, cannot fork.
    swipl.args(["--no-threads", "-q", "-f", "none", "-g", &format!("replay([{}])", names.join(",")), "-t", "halt"]);
    let clauses = Ran::of(swipl.args(["a.pl", &format!("{ROOT}/tests/prolog/replay.pl")])).exits(0).out;
    names.retain(|name| clauses.contains(&format!(":-({name}(")));
    (clauses, names)
}

/// Lists the disagreements, and counts the queries that were compared.
fn compare(seed: u64) -> (Vec<String>, usize) {
    let program = programs::program(seed);
    let (solution, names) = replayed(&program);
    let question = |name: &String| {
        format!(
            "[[question]]\nname = '{name}'\npoints = 1\n[[question.test]]\nname = 't'\n\
             query = '{name}(X, Y, Ball)'\ncompare = 'ordered'\ncompare_output = true\n"
        )
    };
    let course = Scratch::course("a.pl", &names.iter().map(question).collect::<String>(), &solution);
    let (mut disagreements, mut compared) = (Vec::new(), names.len());
    for engine in engines() {
        let report =
            course.write("a.pl", &program).run(&[&["check", "a", "--format", "json"], &engine[..]].concat()).json();
        let told = |name| format!("seed {seed}, {}, {name}: {}", engine[1], lead(&report, name));
        // Our engine may decline a query, which is no disagreement.
        let is_declined = |name: &&str| engine[1] == "builtin" && lead(&report, name)["unsupported"] == true;
        let (declined, wrong): (Vec<_>, Vec<_>) = lost(&report).into_iter().partition(is_declined);
        compared -= declined.len();
        disagreements.extend(wrong.into_iter().map(told));
    }
    disagreements.extend((!disagreements.is_empty()).then(|| format!("{program}\n% Plain swipl:\n{solution}")));
    (disagreements, compared)
}

#[test]
fn random_programs_do_on_both_engines_what_they_do_in_plain_swipl() {
    needs_swipl!();
    let (disagreements, counts): (Vec<_>, Vec<_>) = seeds().into_par_iter().map(compare).unzip();
    let (disagreements, compared) = (disagreements.concat().join("\n"), counts.iter().sum::<usize>());
    println!("{compared} queries were compared");
    assert!(disagreements.is_empty(), "{disagreements}");
    assert!(compared * 10 > seeds().count() * programs::QUERIES * 9, "too many queries were left out");
}
