//! The class report, used as a TA uses it.

use serde_json::json;

use super::*;
use crate::browser::Brand;
use crate::pages::*;

const REPORT: &str = "out/report.html";

fn less_or_equal() -> Vec<u8> {
    case("wrong-less-or-equal").into()
}

impl Visit<'_> {
    fn open_student(&self, at: usize) {
        self.browser.click(&format!("#students a[href='#s{at}']"));
        self.browser.element("dialog[open] .editor");
    }

    fn close_student(&self) {
        self.browser.click("dialog form button:last-child");
        self.browser.holds("!location.hash");
    }

    /// Types over what a field holds.
    fn overwrite(&self, selector: &str, text: &str) {
        self.browser.click(selector);
        self.browser.press(&format!("{SELECT_ALL}{BACKSPACE}{text}"));
    }

    fn mark(&self, at: usize, subject: &str, points: &str) {
        self.open_student(at);
        self.overwrite(&format!("dialog [aria-label='Points for {subject}']"), points);
        self.close_student();
    }

    fn save_as(&self, name: &str) -> String {
        self.browser.click("#save");
        self.course.write(name, self.browser.take_download("adjustments.csv")).read(name)
    }

    /// Saves the file, grades again with it, and shows the new page.
    fn save_and_rerun(&self) -> Ran {
        self.save_as("saved.csv");
        let ran = batch(&self.course, &["--adjust", "saved.csv"]).exits(0);
        self.browser.reload();
        ran
    }

    /// Makes this browser another marker's, who has typed nothing yet.
    fn become_marker(&self, name: &str) {
        self.browser.evaluate("localStorage.clear()", json!([]));
        self.browser.reload();
        self.browser.type_in("#marker", name);
    }
}

#[test]
fn a_groups_mark_reaches_each_member_who_has_none_of_their_own() {
    let course = with_class(&[("=ada.logic", less_or_equal()), ("bo.logic", less_or_equal()), ("cy.logic", right())]);
    course.write("first.csv", "student,question,points,comment\ncy,,-1,</script>Late\ncy,,0.5,Tidy\n");
    batch(&course, &["--adjust", "first.csv"]).exits(0);
    everywhere(&course, |visit @ Visit { course, browser, .. }| {
        visit.go_to(REPORT);
        browser.shows("#made", "cy\ttotal\t-0.5\t</script>Late\nTidy\tapplied");
        let comment = "- Is 0 < 0, \"really\"? Naïve.";
        browser.click("details summary");
        browser.type_in("details [name=points]", "0,5");
        browser.type_in("details [name=comment]", comment);
        // In a group of two, no count of values could tell the group's mark from the member's own.
        visit.mark(0, "lt", "1");
        browser.reload();
        browser.click("details summary");
        assert_eq!([browser.read("details [name=points]"), browser.read("details [name=comment]")], ["0,5", comment]);
        browser.shows("details", "Marked otherwise: =ada.");
        browser.shows("#status", "2 changes not yet saved");
        browser.type_in("details [name=points]", "x");
        browser.click("#save");
        browser.shows("#status", "Not saved: \"0,5x\" is no mark");
        browser.type_in("details [name=points]", BACKSPACE);
        visit.save_and_rerun();
        assert_eq!(rows(course, &["student", "score"]), ["'=ada|9", "bo|8.5", "cy|9.5"]);
        for member in ["%3Dada", "bo"] {
            assert_has(course.read(&format!("out/feedback/{member}.txt")), &format!("comment: {comment}\n"));
        }
        browser.shows("#status", "3 adjustments applied");

        // The run remembers which mark was the group's, for any marker.
        visit.become_marker("Lee");
        browser.click("details summary");
        visit.overwrite("details [name=points]", "1.5");
        visit.save_and_rerun();
        assert_eq!(rows(course, &["lt"]), ["1", "1.5", "2"]);

        // A new comment for the group does not say that a new submission has been looked at.
        batch(course.write("class/bo.logic", [b"; again\n", &less_or_equal()[..]].concat()), &[]).says("has changed");
        browser.reload();
        browser.shows("#flags", "bo: the submission has changed");
        browser.click("details summary");
        browser.type_in("details [name=comment]", "!");
        browser.shows("details", "Handed in anew since this was written: bo.");
        visit.save_and_rerun().says("has changed");
        assert_eq!(rows(course, &["status"]), ["graded", "review", "graded"]);
        browser.click("details summary");
        browser.click("details .standing button");
        visit.save_and_rerun();
        assert_eq!(rows(course, &["status"]), ["graded"; 3]);
    });
}

#[test]
fn no_marker_tab_or_reload_undoes_a_mark() {
    let course = with_class(&[("ada.logic", right()), ("bo.logic", right()), ("cy.logic", right())]);
    batch(&course, &[]).exits(0);
    everywhere(&course, |visit @ Visit { course, browser, .. }| {
        let marks = || rows(course, &["score"]).join(" ");
        let stale_tab = browser.open_tab(&visit.url(REPORT));
        visit.become_marker("Kim");
        visit.mark(0, "the total", "-1");
        let kims = visit.save_as("kim.csv");
        visit.become_marker("Lee");
        visit.mark(1, "lt", "1");
        let lees = visit.save_as("lee.csv");
        batch(course, &["--adjust", "kim.csv"]).exits(0);
        batch(course, &["--adjust", "lee.csv"]).exits(0);
        assert_eq!(marks(), "9 9 10");
        batch(course.write("joined.csv", [&*kims, &lees, &kims].concat()), &["--adjust", "joined.csv"]).exits(0);
        assert_eq!(marks(), "9 9 10");
        let other = ["batch", "hw11", "class", "--out", "other", "--adjust", "kim.csv"];
        course.run(&other).exits(2).says("kim.csv:2").says("this mark is for `hw10`");

        // A tab that was open across those runs learns of its own browser's mark, and erases no one's.
        let fresh_tab = browser.open_tab(&visit.url(REPORT));
        browser.shows("#status", "2 adjustments applied");
        browser.turn_to(&stale_tab);
        browser.shows("#status", "Another run has applied 1 change");
        visit.mark(2, "lt", "0");
        visit.save_as("stale.csv");
        batch(course, &["--adjust", "stale.csv"]).exits(0);
        assert_eq!(marks(), "9 9 8");

        // Changes and removals that are saved outlast a reload, and a student's absence from the download.
        browser.turn_to(&fresh_tab);
        browser.reload();
        visit.mark(1, "lt", "1.5");
        visit.mark(2, "lt", "");
        visit.save_as("changed.csv");
        browser.reload();
        browser.shows("#made", "bo\tlt\t1.5\t\tsaved\tLee\ncy\tlt\t\t\tto be removed");
        course.shell("mv class/ada.logic class/bo.logic .").exits(0);
        batch(course, &["--adjust", "changed.csv"]).exits(0).says("bo: the adjustment of `lt` is not in force");
        browser.reload();
        visit.mark(0, "add", "1");
        visit.save_and_rerun();
        course.shell("mv ada.logic bo.logic class").exits(0);
        batch(course, &["--adjust", "lee.csv", "--adjust", "stale.csv"]).exits(0);
        assert_eq!(marks(), "9 9.5 9");

        // Lee types a mark, and another is applied before it is saved.
        browser.reload();
        visit.mark(0, "lt", "0.5");
        batch(course.write("hand.csv", "student,question,points,comment\nada,lt,1,\n"), &["--adjust", "hand.csv"])
            .exits(0);
        browser.reload();
        browser.shows("#status", "Markers disagree on 1 mark");
        visit.save_as("rival.csv");
        batch(course, &["--adjust", "rival.csv"]).exits(2).says("1 (written by hand").says("0.5 (by Lee at 20");
        visit.open_student(0);
        browser.click("dialog .mine");
        visit.close_student();
        visit.save_and_rerun();
        assert_eq!(marks(), "7.5 9.5 9");

        // Firefox ties the storage of a file to its path, so there the page can only warn.
        visit.mark(2, "num", "0");
        if browser.brand == Brand::Firefox && visit.server.is_none() {
            return browser.shows("#status", "Save before you move this folder");
        }
        course.shell("mv out renamed").exits(0);
        visit.go_to("renamed/report.html");
        browser.shows("#made", "cy\tnum\t0\t\tnot saved");
    });
}

#[test]
fn marking_takes_the_mark_and_enter_with_the_work_in_view() {
    let course = with_an_essay();
    let long = [&"; padding\n".repeat(150).into_bytes(), &less_or_equal()[..]].concat();
    course.write("class/garcamara_7_83_hw10.logic", long).write("class/okaforada_5120_81_hw10.logic", right());
    course.write("class/okaforada_5120_82_essay.pdf", "%PDF-1.4 Ada's").write("class/zed_9_84_hw10.logic", right());
    course.write("class/zz_11_85_scan.pdf", "%PDF-1.4 a scan");
    let sheet = "Student,ID,hw10 (1)\n\"García, María\",7,\n\"Okafor, Ada\",5120,\n";
    crate::gradebook::fill(&course, sheet, &[]).exits(0);
    everywhere(&course, |visit @ Visit { course, browser, .. }| {
        visit.go_to(REPORT);
        let shown = || {
            browser
                .read("#students tbody")
                .lines()
                .filter_map(|row| row.split([' ', '\t']).next())
                .collect::<Vec<_>>()
                .join(" ")
        };
        for (wanted, found) in
            [("Ada Okafor", "okaforada"), ("Okafor, Ada", "okaforada"), ("5120", "okaforada"), ("garcia", "garcamara")]
        {
            visit.overwrite("#finder", wanted);
            assert_eq!(shown(), found, "{wanted}");
        }
        browser.shows("#students tbody", "García, María");
        visit.overwrite("#finder", "");
        browser.click("#students th");
        browser.click("#students th");
        browser.reload();
        assert_eq!(shown(), "zz zed okaforada garcamara");
        browser.shows("#flags", "Files: scan.pdf. To clear this, give the total 0 or more points");

        browser.shows("#flags .countdown", "4 yet to be marked");
        visit.open_student(2);
        browser.press(&format!("1{ENTER}"));
        browser.shows("dialog h2", "okaforada (Okafor, Ada)");
        let link = browser.evaluate("return document.querySelector('dialog .files a').href", json!([]));
        assert_eq!(course.read(link.as_str().unwrap().strip_prefix(&visit.url("")).unwrap()), "%PDF-1.4 Ada's");
        // Enter does not pass over a mark that is above the maximum.
        browser.press(&format!("25{ENTER}"));
        browser.shows("dialog", "That makes 25 of 3.");
        browser.press(&format!("{BACKSPACE}.5{ENTER}"));
        browser.shows("dialog .countdown", "2 yet to be marked");
        browser.holds(
            "[$('dialog .source mark'), $('dialog :focus')].every((own) => {
                const { left, top } = own.getBoundingClientRect();
                return document.elementFromPoint(left + 8, top + 8) === own;
            })",
        );
        browser.press(&format!("3{ENTER}0{ENTER}"));
        browser.holds("!$('dialog').open");
        browser.shows("#flags .countdown", "0 yet to be marked");
        visit.save_and_rerun();
        assert_eq!(rows(course, &["essay"]), ["3", "2.5", "1", "0"]);

        visit.mark(1, "the total", "2");
        visit.save_and_rerun().says("okaforada: the total is 14.5 of 13");
        visit.open_student(1);
        browser.click("dialog .standing button");
        visit.close_student();
        visit.save_and_rerun();
        assert_eq!(cells(course, "out/gradebook.csv", &["hw10 (1)"]), ["11", "14.5"]);

        visit.go_narrow(REPORT);
        browser.click("details summary");
        visit.assert_fits("section, footer > *, details .editor :is(input, textarea)");
        visit.open_student(0);
        visit.assert_fits("dialog, dialog :is(input, textarea, button, .source, figure)");
        assert!(!course.read(REPORT).contains("light-dark("));
    });
}

#[test]
fn the_unsaved_marks_of_the_first_release_are_taken_over() {
    let course = crate::stored::with_adjustments();
    course.run(&["batch", "lists", "class", "--out", "out"]).exits(0);
    everywhere(&course, |visit @ Visit { course, browser, .. }| {
        visit.go_to(REPORT);
        browser.evaluate(
            "Object.assign(localStorage, JSON.parse(arguments[0]))",
            json!([course.read("report-storage.json")]),
        );
        for _ in 0..2 {
            browser.reload();
            browser.shows("#status", "2 changes not yet saved");
        }
        visit.save_as("saved.csv");
        course.run(&["batch", "lists", "class", "--out", "out", "--adjust", "saved.csv"]).exits(0);
        assert_eq!(rows(course, &["student", "last"]), ["one|0.75", "two|0.25"]);
        assert_has(course.read("out/feedback/one.txt"), "comment: Late");
        assert_has(course.read("out/feedback/two.txt"), "comment: Typed, and never saved");
    });
}
