//! Nothing that a student has typed into the page is lost.

use super::*;

fn two_files() -> Scratch {
    let course = Scratch::unblessed("board.pl", ONE_QUESTION, "p(1).");
    course.edit("assignments/a/assignment.toml", "file = \"board.pl\"", "files = ['board.pl', 'moves.pl']");
    course.write("assignments/a/moves.pl", "").write("solutions/a/moves.pl", "").run(&["bless"]).exits(0);
    course
}

#[test]
fn opening_a_file_asks_first_and_can_be_taken_back() {
    on_the_page(&two_files(), "a", |visit @ Visit { browser, .. }| {
        visit.write("mine.");
        visit.choose("board.pl", " \n");
        browser.shows("#notice", "board.pl is empty, so it was not opened");
        browser.click("#notice button");
        browser.holds("!$('#notice p')");
        visit.choose("hw9.pl", "other.");
        browser.shows("#question", "This assignment has no file called hw9.pl");
        browser.click("#decline");
        browser.holds("!$('#chooser').value");
        assert_eq!(visit.text(), "mine.");

        visit.open("Moves (1).pl", "move.");
        assert_eq!([browser.read("#files [aria-selected=true]"), visit.text()], ["moves.pl", "move."]);
        visit.open("board.pl", "theirs.");
        assert_eq!(visit.text(), "theirs.");
        browser.press(UNDO);
        assert_eq!(visit.text(), "mine.");

        browser.click("#reset");
        browser.click("#agree");
        browser.holds("$('.cm-content').textContent === ''");
        browser.reload();
        browser.click("#earlier");
        browser.shows("#versions details", "before you opened board.pl");
        browser.click("#versions details button");
        assert_eq!(visit.text(), "mine.");
    });
}

#[test]
fn work_outlasts_a_second_tab_a_new_release_and_a_new_name_for_the_course() {
    let course = crate::stored::with_adjustments();
    course.write("assignments/lists/lists.pl", "% The starter");
    on_the_page(&course, "lists", |visit @ Visit { course, browser, .. }| {
        browser.evaluate(
            "Object.assign(localStorage, JSON.parse(arguments[0]))",
            json!([course.read("page-storage.json")]),
        );
        let first_tab = browser.open_tab(&visit.url(PAGE));
        assert_eq!(visit.text(), "% Mine\nlast([X], X).");
        browser.evaluate(
            "StorageManager.prototype.persist = async () => (document.body.dataset.asked = 'yes')",
            json!([]),
        );
        visit.write(&format!("{TO_THE_END}{ENTER}a"));
        browser.element("[data-asked]");

        browser.open_tab(&visit.url(PAGE));
        browser.shows(".cm-content", "X).\na");
        visit.write(&format!("% New{ENTER}"));
        browser.turn_to(&first_tab);
        browser.shows(".cm-content", "% New\n% Mine");
        visit.write("b.");
        let text = "% New\n% Mine\nlast([X], X).\nab.";
        assert_eq!(visit.text(), text);

        let missed = "localStorage[Object.keys(localStorage).find((key) => key.startsWith('grader ['))] = 'missed.'";
        browser.evaluate(missed, json!([]));
        visit.write(&format!(" {BACKSPACE}"));
        browser.click("#earlier");
        browser.shows("#versions", "from another tab");
        browser.click("#versions form button");

        browser.shows("#downloaded", "Not downloaded yet");
        browser.click("#download");
        assert_eq!(browser.take_download("lists.pl"), text);
        browser.reload();
        browser.holds(
            "/^Downloaded .*\\d/.test($('#downloaded').innerText) && !/changed/.test($('#downloaded').innerText)",
        );
        visit.write(&format!("{TO_THE_END} "));
        browser.shows("#downloaded", ", and changed since");

        assert!(exported(course.write("grader.toml", "name = 'Renamed'"), "lists"));
        browser.reload();
        browser.shows("#notice", "from the course");
        assert_eq!(visit.text(), format!("{text} "));

        browser.evaluate("Storage.prototype.setItem = () => { throw new Error('full') }", json!([]));
        visit.write("c");
        browser.shows("#notice", "Download it before you leave");
        browser.evaluate("window.onbeforeunload = null", json!([]));
    });
}
