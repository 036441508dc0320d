// Puts the class report together, and keeps its lists and its status line up to date with the marks.

import {
  doubtAbout,
  entryIn,
  entryOf,
  everyCell,
  isBlank,
  isInReport,
  reload,
  rivalsIn,
  unmarkedOf,
  update,
} from "./changes.js";
import { students, subjects } from "./data.js";
import { showStudent } from "./dialog.js";
import { byId, counted, element, within } from "./dom.js";
import { editor, refreshEditors } from "./editor.js";
import { takeOverOldDrafts } from "./migration.js";
import { pendingChanges, save } from "./saving.js";
import { CHANGES_KEY, forgetOldChanges, isKept } from "./storage.js";

/** @import { Change, Student } from "./data.js" */

const places = new Map(students.map(({ identity }, at) => [identity, at]));
const groups = within(document, "details[data-members]").map((group) => ({
  group,
  question: group.dataset.question ?? "",
  members: (group.dataset.members ?? "").split(" ").flatMap((at) => students[Number(at)] ?? []),
}));
/** Firefox gives each file on a disk a storage of its own, which a move of the folder leaves behind. */
const isKeptByPath = location.protocol === "file:" && navigator.userAgent.includes("Firefox");

/** @param {Student} student */
const linkTo = ({ name, identity }) => Object.assign(element("a", "", name), { href: `#s${places.get(identity)}` });

/**
 * Makes the row for one question or total in the list of adjustments.
 * @param {Change[]} changes
 */
function listRow(changes) {
  const last = /** @type {Change} */ (changes.at(-1));
  const student = students[places.get(last.identity) ?? -1];
  const entry = entryIn(changes, student?.version ?? "");
  if (isBlank(entry) && last.state === "applied") return [];
  const isHere = student && subjects.includes(last.question);
  const doubt = rivalsIn(changes).length > 0 ? "markers disagree" : isHere && doubtAbout(student, last.question)?.words;
  const progress = { draft: "not saved", saved: "saved", applied: isHere ? "applied" : "kept, but not in this report" };
  const state = doubt
    ? element("td", "bad", doubt.toLowerCase())
    : element(
        "td",
        last.state === "applied" ? "faint" : "hand",
        isBlank(entry) ? "to be removed" : progress[last.state],
      );
  const cells = [student ? linkTo(student) : last.student, last.question || "total", entry.points, entry.comment];
  const by = [...new Set(changes.flatMap(({ by }) => by || []))].join(", ");
  return element("tr", "", ...cells.map((cell) => element("td", "", cell)), state, element("td", "faint", by));
}

/** @param {number} adjustments */
function statusWords(adjustments) {
  const pending = pendingChanges();
  const [unsaved, saved] = ["draft", "saved"].map((own) => pending.filter(({ state }) => state === own).length);
  const risk = !isKept
    ? ", and this browser cannot keep them"
    : isKeptByPath
      ? ". Save before you move this folder"
      : "";
  window.onbeforeunload = unsaved && !isKept ? (event) => event.preventDefault() : null;
  if (unsaved) return `${counted(unsaved, "change")} not yet saved${risk}`;
  if (saved) return "Saved. To apply it, run the batch again with --adjust adjustments.csv";
  if (pending.length > 0)
    return `Another run has applied ${counted(pending.length, "change")} that this report lacks. Reload it`;
  return `${counted(adjustments, "adjustment")} applied when this report was made`;
}

/** A list of more rows than this is slow to draw, so it waits until the typing has paused for this many milliseconds. */
const [LONG_LIST, PAUSE] = [50, 300];
/** @type {ReturnType<typeof setTimeout> | undefined} */
let listTimer;

const waitingStudents = () => students.filter((student) => unmarkedOf(student).length > 0);

function showLists() {
  clearTimeout(listTimer);
  byId("unmarked").replaceChildren(...waitingStudents().flatMap((student) => [" ", linkTo(student)]));
  byId("made")
    .querySelector("tbody")
    ?.replaceChildren(...everyCell().flatMap(listRow));
}

function show() {
  refreshEditors();
  for (const { group, question, members } of groups) {
    const done = members.filter((student) => !isBlank(entryOf(student, question))).length;
    group.querySelector("small")?.replaceChildren(done > 0 ? `${done} of ${members.length} adjusted` : "");
  }
  const waiting = waitingStudents();
  const hasManual = students.some(({ tested }) => tested.includes(null));
  for (const count of within(document, ".countdown"))
    count.textContent = hasManual ? `${waiting.length} yet to be marked` : "";
  const cells = everyCell();
  clearTimeout(listTimer);
  if (cells.length > LONG_LIST) listTimer = setTimeout(showLists, PAUSE);
  else showLists();
  const adjustments = cells.filter((changes) => !changes.every(isBlank)).length;
  const disputes = cells.filter((changes) => rivalsIn(changes).length > 0).length;
  const warning = disputes > 0 ? `. Markers disagree on ${counted(disputes, "mark")}: choose before the next run` : "";
  Object.assign(byId("status"), {
    textContent: statusWords(adjustments) + warning,
    className: warning ? "bad" : "faint",
  });
}

forgetOldChanges();
update((changes) => changes.map((change) => (isInReport(change) ? { ...change, state: "applied" } : change)));
takeOverOldDrafts();
for (const { group, question, members } of groups) {
  group.append(editor(members, question, members.length > 1 ? `For all ${members.length}` : "Mark", show));
  group.ontoggle = refreshEditors;
}
byId("save").onclick = () => {
  const refusal = save();
  show();
  if (refusal) Object.assign(byId("status"), { textContent: refusal, className: "bad" });
};
addEventListener("storage", ({ key }) => {
  if (key !== CHANGES_KEY && key !== null) return;
  reload();
  show();
});
addEventListener("hashchange", () => showStudent(show));
show();
showLists();
showStudent(show);
