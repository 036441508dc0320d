// Saves the changes that the report's run has not applied, as a file for `--adjust`.

import { everyCell, isInReport, numberIn, pointsPattern, randomDigits, reload, update } from "./changes.js";
import { assignment } from "./data.js";
import { byId, download, store, stored } from "./dom.js";

/** @import { Change } from "./data.js" */

const HEADINGS =
  "student,question,points,comment,above_max,assignment,by,at,submission,tested,group,identity,change,replaces";

/** @type {HTMLInputElement} */
const marker = byId("marker");
marker.value = stored("grader marker") ?? "";
marker.oninput = () => store("grader marker", marker.value);

/** Markers who give no name can still be told apart. */
function markerName() {
  const unnamed = stored("grader unnamed marker") ?? `unnamed marker ${randomDigits(2)}`;
  store("grader unnamed marker", unnamed);
  return marker.value.trim() || unnamed;
}

export const pendingChanges = () => everyCell().flatMap((changes) => changes.filter((change) => !isInReport(change)));

/**
 * The apostrophe keeps a spreadsheet from taking a cell for a formula, and `--adjust` drops it again.
 * @param {string} text
 */
const textCell = (text) => `"${(/^\s*[=+\-@]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;

/**
 * This FNV-1a hash lets the run's file.rs tell whether a person has edited the row since.
 * @param {string[]} cells
 */
function checksum(cells) {
  const bytes = new TextEncoder().encode(cells.join("\n"));
  const hash = bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** @param {Change} change */
function csvLine(change) {
  const { question, aboveMax, by, at, submission, tested, group, identity, id, replaces } = change;
  const [student, points] = [change.student.trim(), String(numberIn(change.points) ?? "")];
  // A control character would make the run take the whole file for binary.
  const comment = change.comment.replace(/[^\P{Cc}\n\t]/gu, " ").trim();
  const check = checksum([student, question, points, comment, String(aboveMax)]);
  const said = [textCell(student), textCell(question), points, textCell(comment), aboveMax ? "yes" : ""];
  const terms = [
    textCell(assignment),
    textCell(by),
    at,
    submission,
    tested ?? "",
    group,
    textCell(encodeURI(identity)),
  ];
  return [...said, ...terms, `${id}.${check}`, replaces.join(" ")].join(",");
}

/** Downloads the file, or says why it cannot. */
export function save() {
  reload();
  const unread = pendingChanges().find(
    ({ question, points }) => !new RegExp(`^(?:${pointsPattern(question)})$`).test(points),
  );
  if (unread) return `Not saved: "${unread.points}" is no mark for ${unread.student}'s ${unread.question || "total"}`;
  const [ids, by] = [new Set(pendingChanges().map(({ id }) => id)), markerName()];
  if (ids.size === 0) return "There is nothing to save: this report has every change";
  update((all) => all.map((own) => (own.state === "draft" && ids.has(own.id) ? { ...own, by, state: "saved" } : own)));
  const text = [HEADINGS, ...pendingChanges().map(csvLine), ""].join("\n");
  // Excel needs a byte-order mark to read accents.
  download("adjustments.csv", /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text);
  return undefined;
}
