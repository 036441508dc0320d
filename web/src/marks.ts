// Shows a report: the score, a chip for each question, and the feedback.

import { button, byId, element, within } from "./dom";
import { firstPlace } from "./editor";
import { picture } from "./picture";
import type { Checked, Diagnostic, Question, Report } from "./protocol";

export interface Actions {
  showFeedback(): void;
  goTo(file: string, line: number): void;
  /** This is set only where the assignment shows repairs to students. */
  repair: (() => void) | undefined;
  /** Whether this report comes from a search for repairs. */
  hasSoughtRepairs: boolean;
}

const MOST_DIAGNOSTICS = 4;

/** The questions that the reader has opened or closed, which stay so while the marks change. */
const isOpen = new Map<string, boolean>();

function standing({ tests, score, max_score, manual_points }: Question, isUnrun: boolean): [string, string, string] {
  if (manual_points !== undefined) return ["faint", "·", `marked by a person, out of ${manual_points}`];
  if (tests.length === 0) return ["faint", "·", "all its tests are hidden"];
  if (isUnrun || tests.some((test) => test.unsupported)) return ["faint", "?", "needs the command"];
  const hasPassed = tests.every((test) => test.status === "pass");
  return [hasPassed ? "good" : "bad", hasPassed ? "✓" : "✗", `${score}/${max_score}`];
}

/** Code and carets keep their columns, and sentences wrap. */
function lines(text: string): HTMLElement {
  const kind = (line: string) => {
    const colour = /^(\s*\d*\s)?\s?- /.test(line) ? "bad" : /^\s+\+ /.test(line) ? "good" : "";
    return /^\s/.test(line) ? `quoted ${colour}` : /^(how sure|hint):/.test(line) ? "faint" : "";
  };
  return element("pre", "", ...text.split("\n").map((line) => element("span", kind(line), line)));
}

/** Urgent diagnostics stand before the failures, and the others after them. */
function isUrgent({ severity, is_cause, excerpt }: Diagnostic): boolean {
  return severity === "error" || is_cause === true || !excerpt;
}

function withCode(words: string): (Node | string)[] {
  return words.split("`").map((part, at) => (at % 2 === 1 ? element("code", "", part) : part));
}

export function diagnostic(
  { severity, file, line, message, help, excerpt }: Diagnostic,
  goTo: Actions["goTo"],
): HTMLElement {
  const place = excerpt ? [button(`${file}, line ${line}`, () => goTo(file, line)), " "] : [];
  const kind = element("b", severity === "error" ? "bad" : "", `${severity}: `);
  return element(
    "p",
    "",
    ...place,
    kind,
    ...withCode(message),
    element("span", "faint", ...withCode(help ? ` (${help})` : "")),
  );
}

function needsCommand({ diagnostics }: Report): boolean {
  return diagnostics.some(({ message }) => /^this needs (SWI-Prolog|rustc)/.test(message));
}

/** Redraws the marks, and gives the focus back to the control that stands in the place of the one that had it. */
function keepingFocus(redraw: () => void): void {
  const controls = (holder: Element | null) => (holder ? within(holder, "summary, button, [tabindex]") : []);
  const old = document.activeElement as HTMLElement;
  const holder = old?.closest<HTMLElement>("#marks > details, #marks, #chips") ?? null;
  const place = controls(holder).indexOf(old);
  redraw();
  if (!holder || place < 0) return;
  const isSame = (own: HTMLElement) => own.dataset.question === holder.dataset.question;
  const now = holder.isConnected ? holder : (within(byId("marks"), "details").find(isSame) ?? null);
  const wanted = controls(now)[place];
  (wanted?.textContent === old.textContent || holder.id === "chips" ? wanted : controls(now)[0])?.focus({
    preventScroll: true,
  });
}

function score(report: Report): string {
  const { score, max_score, tests_withheld, diagnostics, questions } = report;
  if (needsCommand(report) || questions.some(({ tests }) => tests.some((test) => test.unsupported))) {
    return "No mark here: use the command `grader check`";
  }
  const errors = diagnostics.some(({ severity }) => severity === "error") ? ", with errors" : "";
  return `${score}/${max_score}${tests_withheld > 0 ? " on the public tests" : ""}${errors}`;
}

export function showMarks({ report, shown }: Checked, actions: Actions): void {
  byId("score").textContent = score(report);
  const firstFailing = report.questions.find(({ lead }) => lead !== undefined);
  const [chips, sections]: [HTMLElement[], HTMLElement[]] = [[], []];
  for (const [at, question] of report.questions.entries()) {
    const [colour, sign, points] = standing(question, needsCommand(report));
    const summary = element("summary", colour, `${sign} ${question.name}`, element("small", "", points));
    const section = element("details", "", summary);
    section.dataset.question = question.name;
    section.open = question.lead !== undefined && (isOpen.get(question.name) ?? question === firstFailing);
    summary.onclick = () => isOpen.set(question.name, !section.open);
    const [{ explanation, picture: drawn, repair }, lead] = [
      shown[at] as Checked["shown"][0],
      question.tests[question.lead ?? -1],
    ];
    const place = lead && firstPlace(report, lead);
    section.append(explanation ? lines(explanation) : element("p", "faint", "There is nothing to mend here."));
    if (place)
      section.append(
        button(`Go to ${place.file}, line ${place.line}`, () => actions.goTo(place.file, place.line)),
        " ",
      );
    if (lead && actions.repair && !repair && colour === "bad") {
      const none = Object.assign(element("p", "faint", "No small repair was found for this question."), {
        role: "status",
      });
      section.append(actions.hasSoughtRepairs ? none : button("Look for a repair", actions.repair));
    }
    if (repair) section.append(lines(repair));
    if (drawn) section.append(picture(drawn));
    const reveal = () => {
      actions.showFeedback();
      isOpen.set(question.name, true);
      section.open = true;
      summary.focus();
      section.scrollIntoView({ block: "nearest" });
    };
    chips.push(button(`${sign} ${question.name} ${colour === "faint" ? "" : points}`, reveal, colour));
    sections.push(section);
  }
  const chosen = report.diagnostics.slice(0, MOST_DIAGNOSTICS);
  const remarks = (areUrgent: boolean) =>
    chosen.filter((own) => isUrgent(own) === areUrgent).map((own) => diagnostic(own, actions.goTo));
  const more = report.diagnostics.length - chosen.length;
  const rest = more > 0 ? [element("p", "faint", `… and ${more} more, which the editor marks`)] : [];
  const questions = (doFail: boolean) =>
    sections.filter((_, at) => (report.questions[at]?.lead !== undefined) === doFail);
  keepingFocus(() => {
    byId("chips").replaceChildren(...chips);
    byId("marks").replaceChildren(
      ...remarks(true),
      ...questions(true),
      ...remarks(false),
      ...rest,
      ...questions(false),
    );
  });
}
