// What the run wrote into the class report. class.rs has the other side.

import { byId } from "./dom.js";

/**
 * @typedef {object} Student
 * @property {string} name
 * @property {string} handle A file of adjustments calls the student this.
 * @property {string} identity
 * @property {string} version
 * @property {string[]} names
 * @property {(number | null)[]} tested The tests give each question this, or `null` if a person marks it.
 */

/**
 * All that is said to one student about one question or the total.
 * @typedef {object} Entry
 * @property {string} points These are as typed, so they may be no number.
 * @property {string} comment
 * @property {string} submission The entry was written for this version of the work.
 * @property {number | null} tested The tests gave this much at that time.
 * @property {boolean} aboveMax
 * @property {string} group This lists the fields that were given to a whole group at once.
 */

/**
 * @typedef {object} Provenance
 * @property {string} id
 * @property {string[]} replaces
 * @property {string} student
 * @property {string} identity
 * @property {string} question
 * @property {string} by
 * @property {string} at
 * @property {"draft" | "saved" | "applied"} state
 * @property {string} title This tells the assignment from another course's of the same name.
 */

/** @typedef {Entry & Provenance} Change */
/** @typedef {Omit<Change, "points" | "question"> & { points: number | null, question: string | null }} Row */

/** @type {{ assignment: string, maxScore: number, questions: [string, number][], students: Student[], rows: Row[] }} */
const data = JSON.parse(byId("data").textContent ?? "");

export const { assignment, maxScore, questions, students } = data;
export const TOTAL = "";
export const subjects = [...questions.map(([name]) => name), TOTAL];

/**
 * These were in force when the report was made.
 * @type {Change[]}
 */
export const applied = data.rows.map((row) => ({
  ...row,
  points: String(row.points ?? ""),
  question: row.question ?? TOTAL,
  state: "applied",
}));
