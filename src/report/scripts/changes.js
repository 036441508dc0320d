// The marks as this page knows them: those that its run applied, and this browser's changes on top of those.
//
// A change lists the ids of all that it replaces, and is in force until another lists it. `--adjust` goes by the same
// rule, so a page that is out of date can add to the marks, but cannot undo what it has not seen.

import { applied, maxScore, questions, students, subjects, TOTAL } from "./data.js";
import { keepChanges, loadChanges } from "./storage.js";

/** @import { Change, Entry, Student } from "./data.js" */

/** @param {{ identity: string, question: string }} change */
const cellOf = ({ identity, question }) => JSON.stringify([identity, question]);
const byIdentity = new Map(students.map((student) => [student.identity, student]));
const appliedIds = new Set(applied.flatMap((row) => [row.id, ...row.replaces].map((id) => cellOf(row) + id)));

/** @type {Change[]} */
let own = [];
/** @type {Map<string, Change[]>} */
let cells = new Map();

/** @param {Change} change */
export const isInReport = (change) => appliedIds.has(cellOf(change) + change.id);
/** @param {Change} change */
export const isHandwritten = ({ id }) => id.startsWith("h");
/** @param {Entry} entry */
export const isBlank = ({ points, comment }) => !points.trim() && !comment.trim();
/** @param {string} points */
export const numberIn = (points) => (points.trim() ? Number(points.replace(",", ".")) : null);
/** @param {string} question */
export const pointsPattern = (question) =>
  `\\s*(${question === TOTAL ? "[+\\-]?" : ""}(\\d{1,6}([.,]\\d{0,4})?|[.,]\\d{1,4}))?\\s*`;

/** @param {Change} change */
function isForThisClass({ identity, title, submission, state }) {
  const student = byIdentity.get(identity);
  return student
    ? title === document.title || submission === student.version
    : title === document.title && state !== "applied";
}

/** @param {Change[]} changes */
function index(changes) {
  own = changes;
  cells = new Map();
  for (const change of [...applied, ...own.filter((change) => isForThisClass(change) && !isInReport(change))]) {
    cells.set(cellOf(change), [...(cells.get(cellOf(change)) ?? []), change]);
  }
}

export function reload() {
  index(loadChanges());
}

/**
 * Reads the storage afresh first, since another tab may have changed it.
 * @param {(changes: Change[]) => Change[]} change
 */
export function update(change) {
  reload();
  const changes = change(own);
  keepChanges(changes);
  index(changes);
}

/** @param {Change[]} changes */
const inForce = (changes) => changes.filter(({ id }) => !changes.some(({ replaces }) => replaces.includes(id)));

/** Lists, for each student's question or total that has any, the changes in force. */
export const everyCell = () => [...cells.values()].map(inForce);

/**
 * @param {Student} student
 * @param {string} question
 */
export const changesOf = ({ identity }, question) => inForce(cells.get(cellOf({ identity, question })) ?? []);

/**
 * @param {Entry} one
 * @param {Entry} other
 */
const saysTheSame = (one, other) =>
  Object.is(numberIn(one.points), numberIn(other.points)) && one.comment.trim() === other.comment.trim();

/**
 * Whether two changes cannot both hold. The run's history.rs has the same rule.
 * @param {Change} one
 * @param {Change} other
 */
function disagree(one, other) {
  const [points, others] = [numberIn(one.points), numberIn(other.points)];
  if (points === null || others === null) {
    return points !== others && one.replaces.some((id) => other.replaces.includes(id));
  }
  if (one.question !== TOTAL) return points !== others;
  return !isHandwritten(one) && !isHandwritten(other) && !saysTheSame(one, other);
}

/**
 * Lists the changes that disagree with the last, which is the one on show.
 * @param {Change[]} changes
 */
export function rivalsIn(changes) {
  const last = changes.at(-1);
  return changes.filter((change) => last && change !== last && disagree(change, last));
}

/**
 * Sums up the changes in force on one question or total.
 * @param {Change[]} changes
 * @param {string} version
 * @returns {Entry}
 */
export function entryIn(changes, version) {
  const rivals = rivalsIn(changes);
  const held = changes.filter((change) => !rivals.includes(change) && !isBlank(change));
  const all = held.filter((change, at) =>
    held.slice(0, at).every((other) => !saysTheSame(change, other) || (isHandwritten(change) && isHandwritten(other))),
  );
  const marks = all.filter(({ points }) => points.trim());
  const last = marks.at(-1);
  const sum = marks.reduce((sum, { points }) => sum + (numberIn(points) ?? 0), 0);
  return {
    points: marks.length > 1 && last?.question === TOTAL ? String(Number(sum.toFixed(4))) : (last?.points ?? ""),
    comment: all.flatMap(({ comment }) => comment || []).join("\n"),
    submission: held.find(({ submission }) => submission !== version)?.submission ?? version,
    tested: last?.tested ?? null,
    aboveMax: marks.some(({ aboveMax }) => aboveMax),
    group: all.length === 1 ? (all[0]?.group ?? "") : "",
  };
}

/**
 * @param {Student} student
 * @param {string} question
 */
export const entryOf = (student, question) => entryIn(changesOf(student, question), student.version);

/**
 * @param {Student} student
 * @param {string} question
 */
export const testedNow = (student, question) => student.tested[subjects.indexOf(question)] ?? null;

/**
 * Gives each of these students the fields that `revise` makes of their entry.
 * @param {Student[]} members
 * @param {string} question
 * @param {(entry: Entry, student: Student) => Partial<Entry>} revise
 */
export function edit(members, question, revise) {
  update((changes) => {
    const edited = members.map((student) => cellOf({ identity: student.identity, question }));
    const drafts = members.flatMap((student) => draftFor(student, question, revise) ?? []);
    /** @param {Change} change */
    const isOldDraft = (change) =>
      change.state === "draft" && edited.includes(cellOf(change)) && isForThisClass(change);
    return [...changes.filter((change) => !isOldDraft(change)), ...drafts];
  });
}

/**
 * Makes the draft that replaces all that is on show, or none if that would change nothing.
 * @param {Student} student
 * @param {string} question
 * @param {(entry: Entry, student: Student) => Partial<Entry>} revise
 * @returns {Change | undefined}
 */
function draftFor(student, question, revise) {
  const { identity, version, handle } = student;
  const all = cells.get(cellOf({ identity, question })) ?? [];
  const settled = all.filter(({ state }) => state !== "draft");
  const shown = entryOf(student, question);
  const [entry, base] = [{ ...shown, ...revise(shown, student) }, entryIn(inForce(settled), version)];
  const known = new Set(settled.flatMap(({ id, replaces }) => [...replaces, id]));
  const replaces = [...new Set([...all.flatMap(({ replaces }) => replaces), ...known])];
  /** @param {Entry} entry */
  const terms = (entry) => (isBlank(entry) ? "" : [entry.submission, entry.tested, entry.aboveMax, entry.group].join());
  const isSame = saysTheSame(entry, base) && terms(entry) === terms(base);
  if (isSame && replaces.length === known.size && rivalsIn(inForce(settled)).length === 0) return undefined;
  const [id, at] = [`c${randomDigits(6)}`, new Date().toISOString().replace(/\.\d+/, "")];
  return {
    ...entry,
    id,
    replaces,
    student: handle,
    identity,
    question,
    by: "",
    at,
    state: "draft",
    title: document.title,
  };
}

/** @param {number} bytes */
export function randomDigits(bytes) {
  return [...crypto.getRandomValues(new Uint8Array(bytes))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

/**
 * Says why a run would doubt this entry, and which fields confirm it. The run's apply.rs has the same rules.
 * @param {Student} student
 * @param {string} question
 * @returns {{ words: string, action: string, fields: Partial<Entry> } | undefined}
 */
export function doubtAbout(student, question) {
  const [entry, now] = [entryOf(student, question), testedNow(student, question)];
  const points = numberIn(entry.points);
  const confirmed = { action: "It still holds", fields: { submission: student.version, tested: now } };
  if (isBlank(entry)) return undefined;
  if (entry.submission !== student.version) return { words: "Handed in anew since this was written", ...confirmed };
  if (points === null) return undefined;
  if (now !== null && now > points && now > (entry.tested ?? now))
    return { words: `The tests now give ${now}`, ...confirmed };
  const marks = () =>
    questions.map(([name]) => numberIn(entryOf(student, name).points) ?? testedNow(student, name) ?? 0);
  const score =
    question === TOTAL
      ? Number(
          marks()
            .reduce((sum, more) => sum + more, points)
            .toFixed(4),
        )
      : points;
  const maximum = questions[subjects.indexOf(question)]?.[1] ?? maxScore;
  if (entry.aboveMax || !(points > 0 && score > maximum)) return undefined;
  return { words: `That makes ${score} of ${maximum}`, action: "Allow it", fields: { aboveMax: true } };
}

/**
 * Lists the questions that still wait for a person's mark.
 * @param {Student} student
 */
export function unmarkedOf(student) {
  return subjects.filter((name, at) => student.tested[at] === null && !entryOf(student, name).points.trim());
}
