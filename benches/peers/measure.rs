//! Times whole processes, and prints ratios.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

/// A command line, and the exit code that shows that it did its work.
#[derive(Clone)]
pub struct Job {
    words: Vec<String>,
    exit_code: i32,
}

impl Job {
    pub fn new(words: &[&str]) -> Job {
        Job { words: words.iter().map(|word| word.to_string()).collect(), exit_code: 0 }
    }

    pub fn grader(words: &[&str]) -> Job {
        Job::new(&[&[env!("CARGO_BIN_EXE_grader"), "--course", env!("CARGO_MANIFEST_DIR")], words].concat())
    }

    pub fn swipl(file: &str, goal: &str) -> Job {
        Job::new(&["swipl", "-q", "-g", goal, "-t", "halt", file])
    }

    pub fn falling_short(self) -> Job {
        Job { exit_code: 1, ..self }
    }

    pub fn seconds(&self) -> f64 {
        let (mut command, start) = (Command::new(&self.words[0]), Instant::now());
        let status = command.args(&self.words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).status();
        let seconds = start.elapsed().as_secs_f64();
        assert_eq!(
            status.unwrap_or_else(|error| panic!("{}: {error}", self.words[0])).code(),
            Some(self.exit_code),
            "{:?}",
            self.words
        );
        seconds
    }

    /// User and system time, of its children too. Bash's `time` has the milliseconds that GNU's lacks.
    pub fn cpu_seconds(&self) -> f64 {
        let script = "TIMEFORMAT='%3U %3S'; time \"$@\" >/dev/null 2>&1 </dev/null";
        let output = Command::new("bash").args(["-c", script, "bash"]).args(&self.words).output().unwrap();
        assert_eq!(output.status.code(), Some(self.exit_code), "{:?}", self.words);
        String::from_utf8_lossy(&output.stderr).split_whitespace().map(|part| part.parse::<f64>().unwrap()).sum()
    }

    /// Its standard output, and its peak resident memory in megabytes.
    pub fn observe(&self) -> (String, f64) {
        let output =
            Command::new("/usr/bin/time").args(["-f", "%M"]).args(&self.words).output().expect("GNU time is installed");
        let kilobytes: f64 = String::from_utf8_lossy(&output.stderr).lines().last().unwrap().parse().unwrap();
        (String::from_utf8_lossy(&output.stdout).into_owned(), kilobytes / 1024.0)
    }

    pub fn megabytes(&self) -> f64 {
        self.observe().1
    }
}

/// The median of each of two measurements, taken in turns so that a change in load touches both.
pub fn medians(rounds: usize, mut ours: impl FnMut() -> f64, mut theirs: impl FnMut() -> f64) -> (f64, f64) {
    let (ours, theirs): (Vec<f64>, Vec<f64>) = (0..rounds).map(|_| (ours(), theirs())).unzip();
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    (median(ours), median(theirs))
}

pub fn times(rounds: usize, ours: &Job, theirs: &Job) -> (f64, f64) {
    medians(rounds, || ours.seconds(), || theirs.seconds())
}

pub fn print_time(work: &str, (ours, theirs): (f64, f64), bar: Option<f64>) {
    print_row(work, &format!("{:.1} ms", ours * 1e3), &format!("{:.1} ms", theirs * 1e3), ours / theirs, bar);
}

pub fn print_memory(work: &str, ours: f64, theirs: f64, bar: f64) {
    print_row(work, &format!("{ours:.0} MB"), &format!("{theirs:.0} MB"), ours / theirs, Some(bar));
}

pub fn print_ratio(work: &str, ratio: f64, bar: Option<f64>) {
    print_row(work, "", "", ratio, bar);
}

fn print_row(work: &str, ours: &str, theirs: &str, ratio: f64, bar: Option<f64>) {
    let bar = bar.map(|bar| format!("{bar}{}", if ratio <= bar { "" } else { ", MISSED" }));
    println!("| {work} | {ours} | {theirs} | {ratio:.2} | {} |", bar.unwrap_or_default());
}

pub fn write(folder: &Path, name: &str, text: impl AsRef<[u8]>) -> String {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    path.to_string_lossy().into_owned()
}
