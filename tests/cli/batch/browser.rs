//! The class report, used as a TA uses it, in headless Chromium.

use super::*;
use crate::browser::Browser;

const BACKSPACE: &str = "\u{E003}";

impl Browser {
    fn on_report(course: &Scratch) -> Option<Browser> {
        Browser::start(&course.path(""), &format!("file://{}", course.path("out/report.html").display()))
    }

    /// Saves the file, grades again with it, and shows the new page.
    fn save_and_rerun(&self, course: &Scratch) -> Ran {
        let saved = course.path("adjustments.csv");
        self.click("#save");
        assert_has(self.read("[role=status]"), "Saved.");
        for _ in (0..1200).take_while(|_| !saved.metadata().is_ok_and(|file| file.len() > 0)) {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        let ran = batch(course, &["--adjust", "adjustments.csv"]).exits(0);
        std::fs::remove_file(saved).unwrap();
        self.reload();
        ran
    }
}

#[test]
fn a_comment_on_a_group_reaches_each_members_feedback() {
    let slip = || case("wrong-less-or-equal").into_bytes();
    let course =
        with_class(&[("=ada.logic", slip()), ("bo.logic", slip()), ("cy.logic", right()), ("zoë.logic", slip())]);
    course.write("first.csv", "student,question,points,comment\ncy,,-1,</script>Late\ncy,,0.5,Tidy\n");
    batch(&course, &["--adjust", "first.csv"]).exits(0);
    let Some(browser) = Browser::on_report(&course) else { return };
    assert_has(browser.read("#made"), "cy\ttotal\t-0.5\t</script>Late\nTidy\tapplied");

    // One member has a mark of their own, which the group's passes through as it is typed.
    browser.click("#students a[href='#s1']");
    browser.type_in("dialog[open] [aria-label='Points for lt']", "1");
    browser.click("dialog form button:last-child");
    let comment = "- Is 0 < 0, \"really\"? Naïve.";
    browser.click("details summary");
    browser.type_in("details [name=points]", "1,5");
    browser.type_in("details [name=comment]", comment);
    browser.reload();
    browser.click("details summary");
    assert_eq!([browser.read("details [name=points]"), browser.read("details [name=comment]")], ["1,5", comment]);
    assert_has(browser.read("details"), "Marked otherwise: bo.");
    assert_has(browser.read("[role=status]"), "3 changes not yet saved");

    browser.type_in("details [name=points]", "x");
    browser.click("#save");
    assert_has(browser.read("[role=status]"), "Not saved: \"1,5x\" is no mark");
    browser.type_in("details [name=points]", BACKSPACE);
    browser.save_and_rerun(&course);
    assert_eq!(rows(&course, &["student", "score"]), ["'=ada|9.5", "bo|9", "cy|9.5", "zoë|9.5"]);
    for member in ["%3Dada", "bo", "zoë"] {
        assert_has(course.read(&format!("out/feedback/{member}.txt")), &format!("comment: {comment}\n"));
    }
    assert!(!course.read("out/feedback/cy.txt").contains("really"));
    assert_eq!(browser.read("[role=status]"), "4 adjustments applied");

    batch(course.write("class/bo.logic", format!("; again\n{}", case("wrong-less-or-equal"))), &[]).says("has changed");
    browser.reload();
    browser.click("details summary");
    assert_has(browser.read("details"), "Handed in anew since this was written: bo.");
    browser.click("details .standing button");
    assert!(!browser.save_and_rerun(&course).out.contains("has changed"));
}
