// The fields for the points and the comment of one question, for one student or for all who made the same mistake.

import { changesOf, doubtAbout, edit, entryOf, isHandwritten, pointsPattern, rivalsIn, testedNow } from "./changes.js";
import { questions, subjects, TOTAL } from "./data.js";
import { button, element, within } from "./dom.js";

/** @import { Entry, Student } from "./data.js" */
/** @typedef {"points" | "comment"} Field */

/** @type {Field[]} */
const FIELDS = ["points", "comment"];
/** @type {WeakMap<HTMLElement, () => void>} */
const refreshers = new WeakMap();

export function refreshEditors() {
  for (const made of within(document, "[open] .editor")) refreshers.get(made)?.();
}

/** @param {Student[]} members */
const namesOf = (members) => members.map(({ name }) => name).join(", ");

/**
 * Finds a group's value for a field, and the members who take a new one. A member's own value is never overwritten.
 * @param {Student[]} members
 * @param {string} question
 * @param {Field} field
 */
function shared(members, question, field) {
  const values = members.map((student) => entryOf(student, question)[field]);
  if (members.length === 1) return { value: values[0] ?? "", followers: members };
  const isGroups = members.map((student) => entryOf(student, question).group.includes(field));
  // A hand-written row does not say whether it was for the group, so it counts as such if most members have it.
  const isCommon = members.map(
    (student, at) =>
      changesOf(student, question).every(isHandwritten) &&
      2 * values.filter((value) => value === values[at]).length > members.length,
  );
  const follows = values.map((value, at) => value === "" || isGroups[at] || isCommon[at]);
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const value of values.filter((value, at) => value && follows[at]))
    counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value] = [...counts].reduce((most, other) => (other[1] > most[1] ? other : most), ["", 0]);
  const followers = members.filter((student, at) => follows[at] && rivalsIn(changesOf(student, question)).length === 0);
  return { value, followers };
}

/**
 * @param {Student} student
 * @param {string} question
 * @param {() => void} onChange
 */
function disputeNotes(student, question, onChange) {
  /** @param {Partial<Entry>} fields */
  const settle = (fields) => {
    edit([student], question, () => fields);
    onChange();
  };
  return rivalsIn(changesOf(student, question)).map(({ by, points, comment, submission, tested, aboveMax }) => {
    const words = `${by || "A hand-written file"} gave ${student.name} ${points || "no points"}${comment && `, “${comment}”`}.`;
    const theirs = button("Take theirs", () => settle({ points, comment, submission, tested, aboveMax }), "theirs");
    return element(
      "div",
      "bad",
      words,
      button("Keep mine", () => settle({}), "mine"),
      theirs,
    );
  });
}

/**
 * @param {Student[]} members
 * @param {string} question
 * @param {() => void} onChange
 */
function doubtNotes(members, question, onChange) {
  const doubts = members.map((student) => doubtAbout(student, question));
  const distinct = new Map(doubts.flatMap((doubt) => (doubt ? [[doubt.words, doubt.action]] : [])));
  return [...distinct].map(([words, action]) => {
    const concerned = members.filter((_, at) => doubts[at]?.words === words);
    const confirm = () => {
      edit(concerned, question, (_, student) => doubtAbout(student, question)?.fields ?? {});
      onChange();
    };
    return element(
      "div",
      "bad",
      members.length > 1 ? `${words}: ${namesOf(concerned)}.` : `${words}.`,
      button(action, confirm),
    );
  });
}

/**
 * @param {Student[]} members
 * @param {string} question
 * @param {string} label
 * @param {() => void} onChange
 */
export function editor(members, question, label, onChange) {
  const [subject, only] = [question || "the total", members.length === 1 ? members[0] : undefined];
  const inputs = {
    points: Object.assign(element("input", ""), {
      name: "points",
      ariaLabel: `Points for ${subject}`,
      inputMode: question === TOTAL ? "text" : "decimal",
      autocomplete: "off",
      pattern: pointsPattern(question),
      placeholder: question === TOTAL ? "+ or −" : only ? String(testedNow(only, question) ?? "") : "keep",
    }),
    comment: Object.assign(element("textarea", ""), {
      name: "comment",
      ariaLabel: `Comment on ${subject}`,
      rows: 1,
      placeholder: "A comment for the feedback",
    }),
  };
  for (const field of FIELDS) {
    /**
     * The followers stay the same while the typing goes on.
     * @type {Student[] | undefined}
     */
    let followers;
    inputs[field].oninput = () => {
      followers ??= shared(members, question, field).followers;
      edit(followers, question, (entry, student) => {
        const group = FIELDS.filter((own) => (own === field ? !only : entry.group.includes(own))).join(" ");
        // Only new points show that the marker has judged the work as it is now.
        const isJudged = field === "points" || !entry.points.trim();
        const terms = isJudged && {
          submission: student.version,
          tested: testedNow(student, question),
          aboveMax: false,
        };
        return { [field]: inputs[field].value, group, ...terms };
      });
      onChange();
    };
    inputs[field].onblur = () => {
      followers = undefined;
    };
  }
  const maximum = element(
    "span",
    "faint",
    question === TOTAL ? "" : `of ${questions[subjects.indexOf(question)]?.[1]}`,
  );
  const standing = element("div", "standing");
  const made = element("div", "editor", element("b", "", label), inputs.points, maximum, inputs.comment, standing);
  made.dataset.question = question;
  const refresh = () => {
    const values = FIELDS.map((field) => shared(members, question, field).value);
    for (const [at, field] of FIELDS.entries()) {
      if (inputs[field] !== document.activeElement || !document.hasFocus()) inputs[field].value = values[at] ?? "";
    }
    const apart = members.filter((student) =>
      FIELDS.some((field, at) => entryOf(student, question)[field] !== values[at]),
    );
    standing.replaceChildren(
      apart.length > 0 ? `Marked otherwise: ${namesOf(apart)}.` : "",
      ...members.flatMap((student) => disputeNotes(student, question, onChange)),
      ...doubtNotes(members, question, onChange),
    );
  };
  refreshers.set(made, refresh);
  refresh();
  return made;
}
