// Sorts and searches the table of students.

import { assignment, students } from "./data.js";
import { byId, store, storedJson, within } from "./dom.js";

const ORDER_KEY = `grader order ${assignment}`;
const tableBody = /** @type {HTMLTableSectionElement} */ (byId("students").querySelector("tbody"));
const tableRows = [...tableBody.rows];
const headings = within(byId("students"), "th");
const collator = new Intl.Collator(undefined, { numeric: true });

/** Lists the students' places in the class, in the table's order and without those that the search hides. */
export const shownStudents = () =>
  [...tableBody.rows].filter((row) => !row.hidden).map((row) => Number(row.dataset.at));

/**
 * @param {number} column
 * @param {number} sign
 */
function sortBy(column, sign) {
  const [heading, isNumeric] = [headings[column], column > 0 && column < headings.length - 1];
  if (!heading) return;
  const keyed = tableRows.map((row) => ({ key: row.cells[column]?.textContent?.trim() ?? "", row }));
  keyed.sort(
    ({ key: a }, { key: b }) => sign * (isNumeric ? Number(a || -1) - Number(b || -1) : collator.compare(a, b)),
  );
  tableBody.replaceChildren(...keyed.map(({ row }) => row));
  for (const other of headings) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
}

for (const [column, heading] of headings.entries()) {
  heading.onclick = () => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    sortBy(column, sign);
    store(ORDER_KEY, JSON.stringify([column, sign]));
  };
}
const lastOrder = storedJson(ORDER_KEY);
if (Array.isArray(lastOrder)) sortBy(lastOrder[0], lastOrder[1]);

/**
 * Unicode does not split these letters into a plain one and an accent.
 * @type {Record<string, string>}
 */
const PLAIN_LETTERS = { ø: "o", ł: "l", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

/**
 * Gives the words without case, accents or apostrophes.
 * @param {string} text
 */
function plainWords(text) {
  const bare = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, "");
  return bare.replace(/./gu, (letter) => PLAIN_LETTERS[letter] ?? letter).split(/[^\p{L}\p{N}]+/u);
}

const searchable = students.map(({ name, names }) => [name, ...names].map((own) => plainWords(own).join("")).join(" "));
/** @type {HTMLInputElement} */
const finder = byId("finder");
finder.oninput = () => {
  const wanted = plainWords(finder.value);
  for (const [at, row] of tableRows.entries()) row.hidden = !wanted.every((word) => searchable[at]?.includes(word));
};
