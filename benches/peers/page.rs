//! The web page beside the command. It needs Chromium, and what `export web` needs.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/cli/browser.rs"]
mod browser;

use std::path::Path;

use serde_json::json;

use self::browser::{Brand, Browser};
use crate::measure::{Job, medians, print_ratio, print_time};

const TIMED_CHECK: &str = "const start = performance.now();
    const { report } = await grader.request('check', { texts: [arguments[0]], repair: false });
    return report.score === report.max_score ? performance.now() - start : null;";

pub fn page(folder: &Path) {
    let (page, solution) =
        (folder.join("index.html"), concat!(env!("CARGO_MANIFEST_DIR"), "/solutions/hw10/hw10.logic"));
    Job::grader(&["export", "web", "hw10", "--out", &folder.to_string_lossy()]).seconds();
    let browser = Browser::start(Brand::Chromium).expect("Chromium is installed");
    browser.visit(&format!("file://{}", page.display()));
    browser.element("#chips button");
    let (text, native) =
        (std::fs::read_to_string(solution).unwrap(), Job::grader(&["check", "hw10", solution, "--public"]));
    // A new worker each time, since one that has seen these clauses remembers their verdicts.
    let in_page = || {
        browser.evaluate(
            "grader.stop(); await grader.request('unify', { left: 'a', right: 'a', occurs_check: true })",
            json!([]),
        );
        browser.evaluate(TIMED_CHECK, json!([text])).as_f64().unwrap() / 1e3
    };
    print_time(
        "a check of `hw10` in the page, beside the command",
        medians(31, in_page, || native.seconds()),
        Some(3.0),
    );
    let packed = std::process::Command::new("gzip").arg("-c").arg(page).output().unwrap().stdout.len();
    print_ratio("the page with gzip, in MB", packed as f64 / 1e6, Some(2.0));
}
