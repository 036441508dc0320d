//! What the search for a repair costs: on one failing file, and on a class in which most have a fault or two.

use std::fs;
use std::path::Path;

use crate::measure::{Job, medians, print_time, times, write};

const QUESTIONS: [&str; 6] = ["append", "insert", "anagram", "add", "num", "lt"];
const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/programs");

pub fn repair(folder: &Path) {
    let all = fs::read_to_string(format!("{PROGRAMS}/definitions.logic")).unwrap();
    let those = |question: &str, label: &str| -> Vec<&str> {
        all.split("\n;; ").filter_map(|block| block.strip_prefix(&format!("{question} {label}\n"))).collect()
    };
    let peer = format!("{PROGRAMS}/hw10.pl");
    let swipl = Job::swipl(&peer, "main");

    let mut pairs = Vec::new();
    for faulty in QUESTIONS {
        for wrong in those(faulty, "wrong") {
            let text = QUESTIONS.map(|question| if question == faulty { wrong } else { those(question, "right")[0] });
            let check = Job::grader(&["check", "hw10", &write(folder, "hw10.logic", text.concat())]).falling_short();
            pairs.push(times(3, &check, &swipl));
        }
    }
    pairs.sort_by(|one, other| (one.0 / one.1).total_cmp(&(other.0 / other.1)));
    print_time(
        &format!("the median of {} failing checks, beside `swipl`'s start", pairs.len()),
        pairs[pairs.len() / 2],
        Some(10.0),
    );
    print_time("the slowest of them", pairs[pairs.len() - 1], None);

    let mut dice = fastrand::Rng::with_seed(0);
    for student in 0..1_000 {
        let text = QUESTIONS.map(|question| {
            let options = those(question, if dice.u8(..6) == 0 { "wrong" } else { "right" });
            options[dice.usize(..options.len())]
        });
        write(folder, &format!("class/student{student}.logic"), text.concat().replace("?x", &format!("?x{student}")));
    }
    let (jobs, mut runs) = (std::thread::available_parallelism().unwrap().to_string(), 0..);
    let batch = || {
        let (class, out) =
            (format!("{}/class", folder.display()), format!("{}/out-{}", folder.display(), runs.next().unwrap()));
        Job::grader(&["batch", "hw10", &class, "--jobs", &jobs, "--out", &out]).seconds()
    };
    let each = Job::new(&["sh", "-c", &format!("seq 1000 | xargs -P {jobs} -I@ swipl -q -g main -t halt '{peer}'")]);
    print_time(
        "`batch` of 1,000 mixed ones, beside a `swipl` process each",
        medians(3, batch, || each.seconds()),
        Some(0.5),
    );
}
