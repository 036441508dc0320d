//! Several markers type, save and reload in several tabs, while runs apply their files in any order.
//!
//! The model knows nothing of the files. It knows only what each marker could see when they typed.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::*;
use crate::browser::{Brand, Browser};
use crate::pages::*;

const MARKERS: [&str; 3] = ["Kim", "Lee", "Max"];
/// Few cells make many collisions. Each is a student's place and a question, which is empty for the total.
const CELLS: [(usize, &str); 4] = [(0, "lt"), (0, ""), (1, "lt"), (1, "")];
const STEPS: usize = 70;

/// Edits are known by their places in `Play::edits`.
type Edits = BTreeSet<usize>;

struct Edit {
    marker: usize,
    cell: usize,
    /// No two marks have the same hundredths of a point. A removal has none.
    hundredths: Option<i32>,
    seen: Edits,
}

struct Tab {
    marker: usize,
    handle: Value,
    /// These had been applied when the tab was loaded.
    applied: Edits,
}

struct Play<'a> {
    course: Scratch,
    browser: &'a Browser,
    tabs: Vec<Tab>,
    edits: Vec<Edit>,
    /// A file stands for all that its marker had typed.
    files: Vec<Edits>,
    applied: Edits,
    /// This is what each marker's last tab left in the browser's storage.
    storage: [Value; 3],
    disagreements: usize,
}

impl Play<'_> {
    fn typed_by(&self, marker: usize) -> Edits {
        let own = self.edits.iter().enumerate().filter(|(_, edit)| edit.marker == marker);
        own.flat_map(|(at, edit)| edit.seen.iter().copied().chain([at])).collect()
    }

    fn known_in(&self, tab: usize) -> Edits {
        &self.tabs[tab].applied | &self.typed_by(self.tabs[tab].marker)
    }

    /// Lists the edits of a cell that no other has changed.
    fn latest(&self, edits: &Edits, cell: usize) -> Vec<&Edit> {
        let is_changed = |at: &usize| edits.iter().any(|other| self.edits[*other].seen.contains(at));
        edits.iter().filter(|at| !is_changed(at)).map(|at| &self.edits[*at]).filter(|edit| edit.cell == cell).collect()
    }

    /// Two marks disagree, and so do a mark and a removal of what that mark changed.
    fn rivals(&self, edits: &Edits, cell: usize) -> Vec<[&'static str; 2]> {
        let latest = self.latest(edits, cell);
        let pairs = latest.iter().flat_map(|one| latest.iter().map(move |other| (one, other)));
        let rivals = pairs.filter(|(one, other)| {
            one.hundredths != other.hundredths
                && (one.hundredths.and(other.hundredths).is_some() || !one.seen.is_disjoint(&other.seen))
        });
        rivals.map(|(one, other)| [MARKERS[one.marker], MARKERS[other.marker]]).collect()
    }

    fn mark_in(&self, edits: &Edits, cell: usize) -> Option<i32> {
        self.latest(edits, cell).iter().find_map(|edit| edit.hundredths)
    }

    fn in_tab(&mut self, tab: usize, act: impl FnOnce(&mut Self)) {
        const STORAGE: &str = "localStorage.getItem('grader changes hw10')";
        let marker = self.tabs[tab].marker;
        self.browser.turn_to(&self.tabs[tab].handle);
        // A person takes longer to turn to a tab than the browser takes to tell it of a change.
        self.browser.holds(&format!("({STORAGE} ?? '[]') === {}", self.storage[marker]));
        act(self);
        self.storage[marker] = self.browser.evaluate(&format!("return {STORAGE}"), json!([]));
    }

    fn edit(&mut self, tab: usize, cell: usize, removes: bool) {
        const SCRIPT: &str = "const [student, question, points] = arguments;
            const opened = new Promise((done) => addEventListener('hashchange', done, { once: true }));
            location.hash = `s${student}`;
            await opened;
            const field = document.querySelector(`dialog [data-question='${question}'] input`), shown = field.value;
            field.value = points;
            field.dispatchEvent(new Event('input'));
            document.querySelector('dialog').close();
            history.replaceState(null, '', location.pathname);
            return shown";
        let (known, (student, question)) = (self.known_in(tab), CELLS[cell]);
        let is_saved = |at: &usize| self.files.iter().any(|file| file.contains(at));
        let has_saved_mark =
            self.mark_in(&known, cell).is_some() && known.iter().all(|at| self.edits[*at].cell != cell || is_saved(at));
        let next = self.edits.len() as i32 + 1;
        let hundredths = Some(if question.is_empty() { -next } else { next }).filter(|_| !(removes && has_saved_mark));
        let text =
            |hundredths: Option<i32>| hundredths.map(|own| (f64::from(own) / 100.0).to_string()).unwrap_or_default();
        let shown = self.browser.evaluate(SCRIPT, json!([student, question, text(hundredths)]));
        if self.rivals(&known, cell).is_empty() {
            assert_eq!(shown, text(self.mark_in(&known, cell)), "the page shows another mark in {:?}", CELLS[cell]);
        }
        let seen = known.into_iter().filter(|at| self.edits[*at].cell == cell).collect();
        self.edits.push(Edit { marker: self.tabs[tab].marker, cell, hundredths, seen });
    }

    fn save(&mut self, tab: usize) {
        let marker = self.tabs[tab].marker;
        if self
            .edits
            .iter()
            .enumerate()
            .any(|(at, edit)| edit.marker == marker && !self.tabs[tab].applied.contains(&at))
        {
            self.browser.click("#save");
            self.course.write(&format!("{}.csv", self.files.len()), self.browser.take_download("adjustments.csv"));
            self.files.push(self.typed_by(marker));
        }
    }

    fn reload(&mut self, tab: usize) {
        self.browser.reload();
        self.tabs[tab].applied = self.applied.clone();
    }

    fn run(&mut self, files: &[usize]) {
        let names: Vec<String> = files.iter().map(|file| format!("--adjust={file}.csv")).collect();
        let ran = batch(&self.course, &names.iter().map(String::as_str).collect::<Vec<_>>());
        let merged = files.iter().fold(self.applied.clone(), |all, file| &all | &self.files[*file]);
        let rivals: Vec<_> = (0..CELLS.len()).flat_map(|cell| self.rivals(&merged, cell)).collect();
        if rivals.is_empty() {
            (_, self.applied) = (ran.exits(0), merged);
        } else {
            let said = ran.exits(2).err;
            assert!(rivals.iter().any(|pair| pair.iter().all(|name| said.contains(&format!("by {name} ")))), "{said}");
            self.disagreements += 1;
        }
        let expected = [0, 2].map(|cell| {
            let (question, total) =
                (self.mark_in(&self.applied, cell).unwrap_or(200), self.mark_in(&self.applied, cell + 1));
            format!("{}|{}", f64::from(question) / 100.0, f64::from(800 + question + total.unwrap_or(0)) / 100.0)
        });
        assert_eq!(rows(&self.course, &["lt", "score"]), expected);
    }
}

/// Gives how many runs stopped at a disagreement.
fn play(browser: &Browser, seed: u64) -> usize {
    println!("in {:?}, with the seed {seed}", browser.brand);
    let (mut random, course) =
        (fastrand::Rng::with_seed(seed), with_class(&[("ada.logic", right()), ("bo.logic", right())]));
    batch(&course, &[]).exits(0);
    let sites = MARKERS.map(|_| Server::of(course.path("out")));
    let tabs = [0, 0, 1, 1, 2].map(|marker| {
        let handle = browser.open_tab(&format!("{}report.html", sites[marker].url));
        browser.evaluate("Object.assign(document.getElementById('marker'), { value: arguments[0] }).dispatchEvent(new Event('input'))", json!([MARKERS[marker]]));
        Tab { marker, handle, applied: Edits::new() }
    });
    let (edits, files, storage) = (Vec::new(), Vec::new(), MARKERS.map(|_| json!("[]")));
    let mut play =
        Play { course, browser, tabs: tabs.into(), edits, files, applied: Edits::new(), storage, disagreements: 0 };
    for _ in 0..STEPS {
        let (tab, saved) = (random.usize(..play.tabs.len()), play.files.len());
        match random.u8(..10) {
            0..4 => play.in_tab(tab, |play| play.edit(tab, random.usize(..CELLS.len()), random.bool())),
            4..6 => play.in_tab(tab, |play| play.save(tab)),
            6..8 => play.in_tab(tab, |play| play.reload(tab)),
            _ if saved > 0 => play.run(&[random.usize(..saved), saved - 1][random.usize(..2)..]),
            _ => {}
        }
    }
    // Each marker in turn settles what the page shows as disputed. Then every file, old or new, is given once more.
    for tab in [0, 2, 4] {
        play.in_tab(tab, |play| {
            play.reload(tab);
            for cell in 0..CELLS.len() {
                if !play.rivals(&play.known_in(tab), cell).is_empty() {
                    browser.shows("#status", "Markers disagree");
                    play.edit(tab, cell, false);
                }
            }
            play.save(tab);
        });
        play.run(&Vec::from_iter(play.files.len().checked_sub(1)));
    }
    play.run(&Vec::from_iter((0..play.files.len()).rev()));
    assert_eq!(play.applied.len(), play.edits.len());
    play.disagreements
}

#[test]
fn every_saved_mark_counts_once_and_markers_who_disagree_are_named() {
    for browser in each_browser() {
        let seeds = if browser.brand == Brand::Chromium { [1, 2] } else { [3, 4] };
        assert!(seeds.map(|seed| play(&browser, seed)).iter().sum::<usize>() > 0, "no markers ever disagreed");
    }
}
