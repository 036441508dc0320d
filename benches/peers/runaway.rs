//! What a Rust submission costs whose three algorithms never end.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measure::{print_time, write};

const MOST_CPU_SECONDS: f64 = 8.0;

pub fn runaway(folder: &Path) {
    let starter = fs::read_to_string(crate::in_repository("assignments/inference/inference.rs")).unwrap();
    // The first check also builds the grader's own libraries.
    cpu_seconds(folder, &starter);
    for (work, body) in [("loops", "loop {}"), ("prints for ever", "loop { println!(\"still here\") }")] {
        let text = starter.replace("todo!()", body);
        // A comment makes each a new file, so that its build is counted.
        let mut seconds = [1, 2, 3].map(|edit| cpu_seconds(folder, &format!("{text}// edit {edit}\n")));
        seconds.sort_by(f64::total_cmp);
        let work = format!("`check inference` where every algorithm {work}, in CPU time, beside the limit");
        print_time(&work, (seconds[1], MOST_CPU_SECONDS), Some(1.0));
    }
}

/// Of the grader, the compiler and the program together.
fn cpu_seconds(folder: &Path, text: &str) -> f64 {
    let output = Command::new("/usr/bin/time")
        .args(["-f", "%U %S", env!("CARGO_BIN_EXE_grader"), "--course", &crate::in_repository("")])
        .args(["check", "inference", &write(folder, "inference.rs", text)])
        .env("GRADER_CACHE", folder.join("cache"))
        .output()
        .expect("GNU time is installed");
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("Your code ") && report.contains("Score: 0/10"), "{report}");
    let times = String::from_utf8_lossy(&output.stderr);
    times.lines().last().unwrap().split(' ').map(|seconds| seconds.parse::<f64>().unwrap()).sum()
}
