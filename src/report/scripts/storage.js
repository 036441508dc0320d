// Keeps this browser's changes, under the assignment's name so that they outlast a move of the output folder.

import { assignment } from "./data.js";
import { store, storedJson, storedKeys } from "./dom.js";

/** @import { Change } from "./data.js" */

const PREFIX = "grader changes ";
export const CHANGES_KEY = PREFIX + assignment;
const DAY = 24 * 60 * 60 * 1000;
/** A browser has little room. An applied change is kept only for the sake of tabs that were open before its run. */
const DAYS_KEPT = { draft: Infinity, saved: 120, applied: 14 };

/** @type {Change[]} */
let lastKnown = [];
/** Where the browser keeps nothing, changes last only as long as the page. */
export let isKept = true;

/** @param {string} key */
function changesUnder(key) {
  const found = storedJson(key);
  return Array.isArray(found) ? /** @type {Change[]} */ (found) : [];
}

export function loadChanges() {
  if (isKept) lastKnown = changesUnder(CHANGES_KEY);
  return lastKnown;
}

/** @param {Change[]} changes */
export function keepChanges(changes) {
  lastKnown = changes;
  isKept = store(CHANGES_KEY, JSON.stringify(changes));
}

export function forgetOldChanges() {
  for (const key of storedKeys().filter((key) => key.startsWith(PREFIX))) {
    const all = changesUnder(key);
    const recent = all.filter(({ at, state }) => !(Date.now() - Date.parse(at) > DAYS_KEPT[state] * DAY));
    if (recent.length < all.length) store(key, recent.length > 0 ? JSON.stringify(recent) : null);
  }
}
