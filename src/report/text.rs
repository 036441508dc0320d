//! The report for a terminal: short when all is well, and never a flood when all is wrong.

use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, group_diff_ops};

use crate::course::Points;
use crate::report::data::{Adjustment, Certainty, Change, QuestionReport, Repair, Report, TestReport};
use crate::syntax::{Diagnostic, clip, count, diff, visible};

const GOOD: Style = AnsiColor::Green.on_default();
const BAD: Style = AnsiColor::Red.on_default();
const BOLD: Style = Style::new().bold();
const FAINT: Style = Style::new().dimmed();

/// Only so many diagnostics and failed questions are shown in full, since one repair often clears the rest.
const FULL_DIAGNOSTICS: usize = 3;
const FULL_QUESTIONS: usize = 2;
const DIFF_LINES: usize = 8;
const WIDTH: usize = 200;

/// Gives the command that grades this file again, for the question of that name alone.
type Rerun<'a> = &'a dyn Fn(&str) -> String;

pub fn text(report: &Report, rerun: Option<Rerun>) -> String {
    let mut lines = vec![format!(
        "{BOLD}{}: {}{BOLD:#}  {FAINT}{}{FAINT:#}",
        visible(&report.assignment),
        visible(&report.title),
        one_line(&report.file)
    )];
    lines.extend(diagnostics(report));
    lines.push(String::new());
    let width = report.questions.iter().map(|question| question.name.chars().count()).max().unwrap_or(0);
    // Questions that are not begun must not crowd out the first that is.
    let is_begun = |question: &&QuestionReport| {
        question.lead_test().is_some_and(|lead| !lead.missing_clause) && deferral(report, question).is_none()
    };
    let (first_begun, mut shown_in_full) = (report.questions.iter().find(is_begun).map(|own| &own.name), 0);
    for question in &report.questions {
        lines.push(headline(question, width));
        let own = report.adjustments.iter().filter(|adjustment| adjustment.question.as_ref() == Some(&question.name));
        lines.extend(own.flat_map(comment_lines).map(|line| format!("        {line}")));
        let Some(lead) = question.lead_test() else { continue };
        let mut details = match deferral(report, question) {
            Some(deferral) => vec![deferral],
            None if shown_in_full < FULL_QUESTIONS || first_begun == Some(&question.name) || rerun.is_none() => {
                shown_in_full += 1;
                explanation(question, lead)
            }
            None => vec![one_line(if lead.mistake.is_empty() { &lead.feedback } else { &lead.mistake })],
        };
        let repair =
            question.repair.as_ref().filter(|_| report.repaired.as_ref().is_none_or(|whole| whole.text.is_none()));
        details.extend(repair.map(|repair| format!("{FAINT}repair:{FAINT:#}\n{}", styled_repair(&repair.changes))));
        details.extend(rerun.map(|command| format!("{FAINT}rerun:{FAINT:#} {}", one_line(&command(&question.name)))));
        lines.extend(details.iter().flat_map(|detail| detail.lines()).map(|line| format!("        {line}")));
    }
    lines.push(String::new());
    for adjustment in report.adjustments.iter().filter(|adjustment| adjustment.question.is_none()) {
        lines.extend(adjustment.points.map(|points| format!("Total adjusted by hand: {points:+}")));
        lines.extend(comment_lines(adjustment));
    }
    lines.extend(report.repaired.iter().filter(|_| !report.is_success()).map(|whole| match whole.text {
        Some(_) => format!("With this repair, every test that was run passes:\n{}\n", styled_repair(&whole.changes)),
        None => "No small repair was found that passes every test.\n".to_owned(),
    }));
    lines.push(total(report));
    lines.join("\n") + "\n"
}

/// Points to the question whose fault this one's failure comes from, if there is one.
fn deferral(report: &Report, question: &QuestionReport) -> Option<String> {
    let (cause, lead) = question.caused_by.as_ref().zip(question.lead_test())?;
    let how = match lead.certainty {
        Some(Certainty::Tested | Certainty::Likely) => format!("fails here only because {cause} does"),
        _ => format!("rests on {cause}, which fails"),
    };
    let does_fail = report.questions.iter().any(|other| other.name == *cause && !other.is_passed());
    does_fail.then(|| format!("{} {how}. Mend {cause} first.", visible(&lead.query)))
}

pub fn plain_details(report: &Report, question: &QuestionReport) -> String {
    let explanation = || question.lead_test().map(|test| plain_explanation(question, test));
    deferral(report, question).or_else(explanation).unwrap_or_default()
}

pub fn plain_text(report: &Report) -> String {
    strip(&text(report, None))
}

/// Renders the comments alone, for a submission that has no report.
pub fn comments<'a>(adjustments: impl Iterator<Item = &'a Adjustment>) -> String {
    let lines = adjustments.filter(|adjustment| !adjustment.comment.is_empty()).flat_map(|adjustment| {
        adjustment.question.iter().map(|question| format!("On {}:", visible(question))).chain(comment_lines(adjustment))
    });
    lines.map(|line| line + "\n").collect()
}

fn comment_lines(adjustment: &Adjustment) -> Vec<String> {
    let starts = ["comment: "].into_iter().chain(std::iter::repeat("         "));
    starts.zip(visible(&adjustment.comment).lines()).map(|(start, line)| format!("{start}{line}")).collect()
}

fn strip(styled: &str) -> String {
    anstream::adapter::strip_str(styled).to_string()
}

fn one_line(text: &str) -> String {
    clip(&visible(text), 2 * WIDTH).replace('\n', " ")
}

fn diagnostics(report: &Report) -> Vec<String> {
    let all = &report.diagnostics;
    // What explains a failure is never cut. Once the fault is known, a warning about anything else gets one line.
    let errors = all.iter().filter(|own| own.is_error()).count();
    let is_sure = |test: &TestReport| test.certainty.is_some_and(|certainty| certainty != Certainty::Guessed);
    let is_explained = all.iter().any(|own| own.is_cause)
        || report.questions.iter().filter_map(QuestionReport::lead_test).any(is_sure);
    let is_shown =
        |(at, own): &(usize, &Diagnostic)| *at < FULL_DIAGNOSTICS || (own.is_cause && *at < errors + FULL_DIAGNOSTICS);
    let (shown, rest): (Vec<_>, Vec<_>) = all.iter().enumerate().partition(is_shown);
    let is_brief = |own: &Diagnostic| {
        report.is_success() || (is_explained && !own.is_cause && !own.is_error() && own.excerpt.is_some())
    };
    let show = |(at, own): (usize, &Diagnostic)| match at >= FULL_DIAGNOSTICS || is_brief(own) {
        true => format!("{FAINT}warning: line {}: {}{FAINT:#}", own.line, one_line(&own.message)),
        false => format!("\n{}", own.styled()),
    };
    let rest = Diagnostic::rest(&rest.into_iter().map(|(_, own)| own.clone()).collect::<Vec<_>>(), 0);
    shown.into_iter().map(show).chain(rest.map(|rest| format!("{FAINT}{rest}{FAINT:#}"))).collect()
}

fn headline(question: &QuestionReport, width: usize) -> String {
    let failed = question.tests.iter().filter(|test| !test.is_passed()).count();
    let unfinished = question.tests.iter().filter(|test| !test.finished).count();
    let (style, word, remark) = match (failed, unfinished) {
        _ if let Some(wait) = awaited_mark(question) => {
            return format!("  {FAINT}hand{FAINT:#}  {:width$}  {wait}", visible(&question.name));
        }
        _ if let Some(tested) = question.tested_score => {
            let replaced = question.manual_points.is_none().then(|| format!("; the tests gave {tested}"));
            (BOLD, "hand", format!("  marked by a person{}", replaced.unwrap_or_default()))
        }
        _ if question.tests.is_empty() => {
            return format!("  {FAINT}skip{FAINT:#}  {:width$}  all its tests are hidden", visible(&question.name));
        }
        (0, 0) => (GOOD, "pass", String::new()),
        (0, _) => (
            GOOD,
            "pass",
            format!("  in {} the search did not finish, but found no wrong answer", count(unfinished, "test")),
        ),
        _ => (BAD.bold(), "FAIL", format!("  {failed} of {} failed", count(question.tests.len(), "test"))),
    };
    let line = format!(
        "  {style}{word}{style:#}  {:width$}  {}/{}",
        visible(&question.name),
        question.score,
        question.max_score
    );
    if remark.is_empty() { line } else { format!("{line}{FAINT}{remark}{FAINT:#}") }
}

fn explanation(question: &QuestionReport, test: &TestReport) -> Vec<String> {
    let mut lines = Vec::new();
    if !test.query.is_empty() {
        lines.push(format!("{FAINT}query:{FAINT:#} {BOLD}{}{BOLD:#}", one_line(&test.query)));
    }
    if test.expected != test.actual {
        lines.push(format!("{FAINT}answers ({BAD}-{BAD:#}{FAINT} expected, {GOOD}+{GOOD:#}{FAINT} yours):{FAINT:#}"));
        let side = |answers: &[String]| {
            if answers.is_empty() { "(no answer)\n".to_owned() } else { answers.join("\n") + "\n" }
        };
        lines.push(styled_diff(&side(&test.expected), &side(&test.actual), DIFF_LINES));
    }
    lines.push(visible(&test.feedback).into_owned());
    lines.extend(test.certainty.map(|certainty| format!("{FAINT}how sure:{FAINT:#} {}", how_sure(certainty, test))));
    lines.extend(question.hint.iter().map(|hint| format!("{FAINT}hint:{FAINT:#} {}", visible(hint.trim()))));
    lines
}

fn how_sure(certainty: Certainty, test: &TestReport) -> String {
    let tests = if test.hidden { "tests" } else { "public tests" };
    match certainty {
        Certainty::Tested if test.missing_clause => {
            format!("tried. With one more clause, the question's {tests} pass.")
        }
        Certainty::Tested => format!("tried. With a small change there, the question's {tests} pass."),
        Certainty::Likely => format!("likely. Such a change passes the question's {tests}, but they are few."),
        Certainty::Traced => "traced from this failure. There may be more to mend.".to_owned(),
        Certainty::Guessed => "a guess. The fault may be elsewhere.".to_owned(),
    }
}

/// Shows the lines that a repair removes, with their numbers, and those that it adds.
fn styled_repair(changes: &[Change]) -> String {
    let (mut lines, has_several) = (Vec::new(), changes.iter().any(|change| change.file != changes[0].file));
    for Change { file, line, old, new } in changes {
        lines.extend(has_several.then(|| format!("  {}", one_line(file))));
        let [old, new] = [old, new].map(|text| text.lines().collect::<Vec<_>>());
        let edits = diff(&old, &new).into_iter().flat_map(|edit| edit.iter_changes(&old, &new));
        for change in edits.filter(|change| change.tag() != ChangeTag::Equal) {
            let (style, number) = change.old_index().map_or((GOOD, String::new()), |at| (BAD, (line + at).to_string()));
            lines.push(format!("{number:>4} {style}{} {}{style:#}", change.tag(), one_line(change.value())));
        }
    }
    lines.join("\n")
}

pub fn plain_repair(repair: &Repair) -> String {
    strip(&styled_repair(&repair.changes))
}

pub fn plain_explanation(question: &QuestionReport, test: &TestReport) -> String {
    strip(&explanation(question, test).join("\n"))
}

/// Shows at most `most` changed lines, with a little context.
pub fn styled_diff(old: &str, new: &str, most: usize) -> String {
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let edits = group_diff_ops(diff(&old, &new), 1);
    let changes: Vec<_> = edits.iter().flatten().flat_map(|edit| edit.iter_changes(&old, &new)).collect();
    // Neither side may crowd the other out.
    let (mut removed, mut added) = (0, 0);
    let has_both =
        [ChangeTag::Delete, ChangeTag::Insert].iter().all(|tag| changes.iter().any(|change| change.tag() == *tag));
    let mut fits = |tag: ChangeTag| {
        let seen = if tag == ChangeTag::Delete { &mut removed } else { &mut added };
        *seen += 1;
        *seen <= if has_both { most / 2 } else { most }
    };
    let mut lines = Vec::new();
    for change in changes.iter().filter(|change| fits(change.tag())).take(most) {
        let style = match change.tag() {
            ChangeTag::Delete => BAD,
            ChangeTag::Insert => GOOD,
            ChangeTag::Equal => Style::new(),
        };
        let line = clip(&visible(change.value().trim_end()), WIDTH).replace('\t', "  ");
        lines.push(format!("  {style}{} {line}{style:#}", change.tag()));
    }
    let left_out = changes.len() - lines.len();
    lines.extend((left_out > 0).then(|| format!("  {FAINT}… and {}{FAINT:#}", count(left_out, "more line"))));
    lines.join("\n")
}

fn total(report: &Report) -> String {
    let style = if report.is_success() { GOOD } else { BAD }.bold();
    let has_full_marks = report.score == report.max_score && report.adjustments.is_empty();
    let unread = if has_full_marks && !report.is_success() { ", but the file has errors" } else { "" };
    format!("{style}Score: {}/{}{style:#}{}{unread}", report.score, report.max_score, scope(report))
}

/// Says what a score leaves out, in words that follow it.
pub(super) fn scope(report: &Report) -> String {
    let hidden = (report.tests_withheld > 0)
        .then(|| format!(" on the public tests; {} not run", count(report.tests_withheld, "hidden test")));
    let unmarked = Some(report.unmarked_points())
        .filter(|points| *points > Points::default())
        .map(|points| format!("; a person has yet to mark {points} more"));
    hidden.into_iter().chain(unmarked).collect()
}

/// Gives the words that stand in for the points of a question which waits for a person.
pub(super) fn awaited_mark(question: &QuestionReport) -> Option<String> {
    question.unmarked_points().map(|points| format!("to be marked by a person, out of {points}"))
}
