//! The grader beside SWI-Prolog, GNU Prolog and `rustc`. `cargo bench -- NAME` runs one group.
//!
//! It needs Debian's `swi-prolog-nox`, `gprolog` and `time`. docs/performance.md has the method.

mod measure;
mod page;
mod repair;
mod runaway;

use std::fs;
use std::path::Path;

use measure::{Job, medians, print_memory, print_ratio, print_time, times, write};

type Group = (&'static str, fn(&Path));

const GROUPS: [Group; 11] = [
    ("check", check),
    ("validate", validate),
    ("closure", closure),
    ("scale", scale),
    ("dfs", dfs),
    ("rust", rust),
    ("runaway", runaway::runaway),
    ("swipl", handed_over),
    ("batch", batch),
    ("repair", repair::repair),
    ("page", page::page),
];

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    println!("| Work | Ours | Beside | Ratio | Bar |\n|---|--:|--:|--:|--:|");
    for (_, group) in GROUPS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        group(tempfile::tempdir().unwrap().path());
    }
}

fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

fn program(name: &str) -> String {
    in_repository(&format!("benches/peers/programs/{name}"))
}

fn check(folder: &Path) {
    let swipl = Job::swipl(&program("hw10.pl"), "main");
    // Installed, as `swipl` is. The file that the linker wrote takes a millisecond longer to map.
    let installed = folder.join("grader").display().to_string();
    fs::copy(env!("CARGO_BIN_EXE_grader"), &installed).unwrap();
    let file = in_repository("solutions/hw10/hw10.logic");
    let solution = Job::new(&[&installed, "--course", &in_repository(""), "check", "hw10", &file]);
    print_time(
        "`check hw10` on the solution, beside `swipl` printing a few answers",
        times(101, &solution, &swipl),
        Some(0.4),
    );
    let loops = Job::grader(&["check", "hw10", &program("loops.logic")]).falling_short();
    print_time("`check hw10` where every relation loops, beside the same", times(11, &loops, &swipl), Some(50.0));
    print_memory("its memory, beside the limit", loops.megabytes(), 256.0, 1.0);
    let mixed = Job::grader(&["run", &program("mixed.logic")]);
    print_time("`run` where no one method of `fair` ends, beside the same", times(11, &mixed, &swipl), Some(50.0));
}

/// Ten tests of a quicksort, many of whose mutants loop.
fn validate(folder: &Path) {
    let test = |n| format!("[[question.test]]\nname = 't{n}'\nquery = 'order([{n},3,9,1,3,7], L)'\n");
    let settings = "title = 'Sorting'\nfile = 'a.pl'\n[[question]]\nname = 'q'\npoints = 1\npartial = true\n";
    write(folder, "grader.toml", "name = 'Bench'");
    write(folder, "assignments/a/assignment.toml", settings.to_owned() + &(1..=10).map(test).collect::<String>());
    write(folder, "assignments/a/a.pl", "");
    write(folder, "solutions/a/a.pl", fs::read(program("quicksort.pl")).unwrap());
    let command = |name| Job::new(&[env!("CARGO_BIN_EXE_grader"), "--course", &folder.to_string_lossy(), name]);
    command("bless").seconds();
    let (ours, swipl) = (command("validate"), Job::swipl(&program("hw10.pl"), "main"));
    print_time(
        "`validate` of a quicksort, in CPU time, beside `swipl`'s start",
        medians(11, || ours.cpu_seconds(), || swipl.cpu_seconds()),
        Some(100.0),
    );
}

/// The peer loads the same file, and prints the answers to the queries and guesses that the snapshots hold.
fn handed_over(folder: &Path) {
    let arrows = fs::read_to_string(in_repository("solutions/hw11/hw11.pl")).unwrap() + "foreign => true.\n";
    for (name, file) in [("hw13", in_repository("solutions/hw13/hw13.pl")), ("hw11", write(folder, "hw11.pl", arrows))]
    {
        let snapshots = fs::read_dir(in_repository(&format!("assignments/{name}/snapshots"))).unwrap();
        let queries: String =
            snapshots.map(|file| queries_of(&fs::read_to_string(file.unwrap().path()).unwrap())).collect();
        let goal = format!(
            "set_prolog_flag(occurs_check, true), open('{}', read, S), repeat, read(S, Q), \
             ( Q == end_of_file -> ! ; forall(Q, (writeq(Q), nl)), fail )",
            write(folder, "queries.pl", &queries)
        );
        let work =
            format!("`check {name}` handed over, {} queries, beside `swipl` asking them", queries.lines().count());
        print_time(&work, times(41, &Job::grader(&["check", name, &file]), &Job::swipl(&file, &goal)), Some(2.5));
    }
}

/// A case that has no line in the snapshot is left out, which favours the peer.
fn queries_of(snapshot: &str) -> String {
    let after = |start: &str| snapshot.lines().find_map(|line| line.strip_prefix(start)).unwrap();
    let (query, guessed) = (after("query: "), after("settings: ").split("guess = ").nth(1));
    // In the samples, a result is a last argument.
    let is_output = |field: &&str| query.contains(&format!("{})", field.split(':').next().unwrap()));
    let mut asked = Vec::new();
    for line in snapshot.lines().skip_while(|line| !line.starts_with("answers: ")).skip(1) {
        let (inputs, results): (Vec<&str>, Vec<&str>) = line
            .split('\t')
            .map(|field| field.trim_start_matches("rejects "))
            .filter(|field| *field != "yes")
            .partition(|field| !is_output(field));
        let ask = |guess: Option<&str>| {
            let bindings = inputs.iter().copied().chain(guess).map(|field| field.replacen(": ", " = (", 1) + "), ");
            format!("{}{query}.\n", bindings.collect::<String>())
        };
        asked.extend(Some(ask(None)).filter(|plain| !asked.contains(plain)));
        asked.extend(results.iter().filter(|_| guessed.is_some()).map(|guess| ask(Some(guess))));
    }
    asked.concat()
}

fn closure(folder: &Path) {
    let edges = |edge: fn(usize) -> String| (1..1000).map(edge).collect::<String>();
    for (side, [first, second]) in [("left", ["path", "edge"]), ("right", ["edge", "path"])] {
        let rules = format!("(fact (path ?x ?y) (edge ?x ?y))\n(fact (path ?x ?z) ({first} ?x ?y) ({second} ?y ?z))\n");
        let ours = write(folder, "chain.logic", edges(|n| format!("(fact (edge n{n} n{}))\n", n + 1)) + &rules);
        let rules =
            format!(":- table path/2.\npath(X, Y) :- edge(X, Y).\npath(X, Z) :- {first}(X, Y), {second}(Y, Z).\n");
        let theirs = write(folder, "chain.pl", edges(|n| format!("edge(n{n}, n{}).\n", n + 1)) + &rules);
        let ours = Job::grader(&["run", &ours, "--query", "(path ?x ?y)", "--search", "forward", "--count"]);
        let theirs = Job::swipl(&theirs, "aggregate_all(count, path(_, _), N), writeln(N)");
        let ((our_count, our_memory), (their_count, their_memory)) = (ours.observe(), theirs.observe());
        assert_eq!([our_count, their_count], ["499500\n"; 2]);
        let work = format!("{side}-recursive closure of a 1,000-node chain, forward, beside `swipl` with tabling");
        print_time(&work, times(7, &ours, &theirs), Some(0.25));
        print_memory("its memory", our_memory, their_memory, 1.0);
    }
}

fn scale(folder: &Path) {
    let facts = |n: usize| {
        let parents: String = (0..n).map(|child| format!("(fact (parent p{} p{}))\n", child / 2, child + 1)).collect();
        parents + "(fact (grandparent ?x ?z) (parent ?x ?y) (parent ?y ?z))\n(query (grandparent ?x ?z))"
    };
    let solution = fs::read_to_string(in_repository("solutions/hw10/hw10.logic")).unwrap();
    let list = |n: usize| (0..n).map(|item| format!("i{item} ")).collect::<String>();
    let join = |n| format!("{solution}(query (append-to-form ({}) (end) ?xy))", list(n));
    let split = |n| format!("{solution}(query (append-to-form ?x (end) ({} end)))", list(n));
    type ProgramOfSize<'a> = &'a dyn Fn(usize) -> String;
    let works: [(&str, &str, ProgramOfSize); 4] = [
        ("facts, fair", "fair", &facts),
        ("facts, forward", "forward", &facts),
        ("items to append", "fair", &join),
        ("items to split", "fair", &split),
    ];
    for (work, search, text) in works {
        let [small, large] = [10_000, 100_000]
            .map(|n| Job::grader(&["run", &write(folder, &format!("{n}.logic"), text(n)), "--search", search]));
        print_time(&format!("100,000 {work}, beside 10,000"), times(15, &large, &small), Some(12.0));
        print_memory("its memory", large.megabytes(), small.megabytes(), 12.0);
    }
}

/// `swipl` runs as it ships, with no occurs check, and `gplc` compiles to native code, which has none either.
fn dfs(folder: &Path) {
    let mut files: Vec<String> =
        fs::read_dir(program("dfs")).unwrap().map(|file| file.unwrap().path().display().to_string()).collect();
    files.sort();
    let (native, start) = (
        folder.join("native").display().to_string(),
        write(folder, "start.pl", ":- initialization((main -> halt ; halt(1)))."),
    );
    let mut ratios = Vec::new();
    for file in &files {
        let ours =
            Job::grader(&["run", file, "--query", "main", "--steps", "100000000000", "--count", "--prolog", "builtin"]);
        assert_eq!(ours.observe().0, "1\n");
        let (own, swipl) = times(5, &ours, &Job::swipl(file, "main"));
        print_time(&format!("`{}`, beside `swipl`", file.rsplit('/').next().unwrap()), (own, swipl), Some(1.5));
        Job::new(&[
            "gplc",
            "--no-top-level",
            "--global-size",
            "500000",
            "--trail-size",
            "100000",
            "-o",
            &native,
            file,
            &start,
        ])
        .seconds();
        let compiled = times(3, &ours, &Job::new(&[&native]));
        print_time("beside `gplc`", compiled, None);
        ratios.push([own / swipl, compiled.0 / compiled.1]);
    }
    for (at, peer, bar) in [(0, "swipl", Some(0.7)), (1, "gplc", None)] {
        let mean = (ratios.iter().map(|ratio| ratio[at].ln()).sum::<f64>() / ratios.len() as f64).exp();
        print_ratio(&format!("their geometric mean, beside `{peer}`"), mean, bar);
    }
}

fn rust(folder: &Path) {
    let solution = fs::read_to_string(in_repository("solutions/inference/inference.rs")).unwrap();
    let out = folder.to_string_lossy();
    Job::new(&[
        "rustc",
        "--edition=2024",
        "--crate-type=rlib",
        "--crate-name=logic",
        "-O",
        "--out-dir",
        &out,
        &in_repository("src/logic/mod.rs"),
    ])
    .seconds();
    // A `main` that uses all three types, as nothing unused would be compiled.
    let main = "fn main() { std::hint::black_box((&Unify as &dyn Unifier, &Forward as &dyn ForwardChainer, &Backward as &dyn BackwardChainer)); }";
    let bare = Job::new(&[
        "rustc",
        "--edition=2024",
        "--extern=logic",
        "-L",
        &out,
        "--out-dir",
        &out,
        &write(folder, "bare.rs", format!("{solution}{main}")),
    ]);
    let cache = format!("GRADER_CACHE={out}/cache");
    let check = |file: &str| {
        Job::new(&[
            "env",
            &cache,
            env!("CARGO_BIN_EXE_grader"),
            "--course",
            &in_repository(""),
            "check",
            "inference",
            file,
        ])
    };
    let unchanged = check(&write(folder, "unchanged.rs", &solution));
    unchanged.seconds();
    let mut edits = 0;
    let edited = || {
        edits += 1;
        check(&write(folder, "inference.rs", format!("{solution}// edit {edits}\n"))).seconds()
    };
    print_time(
        "`check inference` after an edit, beside a bare `rustc` build",
        medians(15, edited, || bare.seconds()),
        Some(1.5),
    );
    print_time("`check inference` on an unchanged file, beside the same", times(15, &unchanged, &bare), None);
}

/// Distinct submissions: of every sixty, three loop, twenty are wrong, and the rest are right.
///
/// Of the three, one goes round in a circle, one doubles its terms, and one is built so that no search ends.
fn class(folder: &Path, size: usize) -> String {
    let mut cases: Vec<_> =
        fs::read_dir(in_repository("tests/cases/hw10")).unwrap().map(|file| file.unwrap().path()).collect();
    cases.sort();
    let texts = |kind: &str| -> Vec<String> {
        cases
            .iter()
            .filter(|path| path.file_name().unwrap().to_string_lossy().starts_with(kind))
            .map(|path| fs::read_to_string(path).unwrap())
            .collect()
    };
    let (right, wrong, loops) = (texts("right"), texts("wrong"), fs::read_to_string(program("loops.logic")).unwrap());
    for student in 0..size {
        let text = match student % 60 {
            0 => format!("{}(fact (lt ?x ?y) (lt ?x ?z) (lt ?z ?y))", right[3].replace("(fact (lt ", "(fact (below ")),
            1 => fs::read_to_string(in_repository("tests/cases/hw10/wrong-endless.logic")).unwrap(),
            2 => {
                // One relation of a right file gives way to its looping version.
                let relation = format!(
                    "(fact ({} ",
                    ["append-to-form", "insert", "anagram", "add", "num", "lt"][(student / 60 + student) % 6]
                );
                let kept = right[3].lines().filter(|line| !line.starts_with(&relation));
                kept.chain(loops.lines().filter(|line| line.starts_with(&relation))).collect::<Vec<_>>().join("\n")
            }
            3..23 => wrong[student % wrong.len()].clone(),
            _ => right[student % right.len()].clone(),
        };
        write(
            folder,
            &format!("class-{size}/student{student}.logic"),
            text.replace("?x", &format!("?x{student}")) + &format!("\n; student {student}\n"),
        );
    }
    format!("{}/class-{size}", folder.display())
}

fn batch(folder: &Path) {
    let jobs = std::thread::available_parallelism().unwrap().to_string();
    let (small, large, mut runs) = (class(folder, 1_000), class(folder, 10_000), 0..);
    let mut fresh = |class: &str| {
        Job::grader(&[
            "batch",
            "hw10",
            class,
            "--jobs",
            &jobs,
            "--out",
            &format!("{}/out-{}", folder.display(), runs.next().unwrap()),
        ])
    };
    let each = format!("seq 1000 | xargs -P {jobs} -I@ swipl -q -g main -t halt '{}'", program("hw10.pl"));
    let (ours, theirs) = medians(3, || fresh(&small).seconds(), || Job::new(&["sh", "-c", &each]).seconds());
    print_time(&format!("`batch` of 1,000, beside a `swipl` process each, {jobs} jobs"), (ours, theirs), Some(0.2));
    let (larger, smaller) = (0..3).map(|_| (fresh(&large), fresh(&small))).unzip::<_, _, Vec<_>, Vec<_>>();
    let (mut larger, mut smaller) = (larger.iter(), smaller.iter());
    print_time(
        "`batch` of 10,000, beside 1,000",
        medians(3, || larger.next().unwrap().seconds(), || smaller.next().unwrap().seconds()),
        Some(11.0),
    );
    print_memory("its memory, beside the limit", fresh(&large).megabytes(), 1024.0, 1.0);
}
