// Takes over the unsaved marks that the first release of the report kept under the page's path and title.

import { edit, entryOf, isBlank, numberIn, update } from "./changes.js";
import { students, subjects } from "./data.js";
import { store, storedJson, storedKeys } from "./dom.js";
import { isKept } from "./storage.js";

/** @import { Entry } from "./data.js" */
/** @typedef {Entry & { base: string, isSaved: boolean }} OldDraft */

/**
 * That release described the applied entry under each draft like this.
 * @param {Entry} entry
 */
const gist = (entry) =>
  isBlank(entry) ? "" : JSON.stringify([String(numberIn(entry.points)), entry.comment.trim(), entry.submission]);

export function takeOverOldDrafts() {
  const keys = storedKeys().filter(
    (key) => key.startsWith("grader adjustments ") && key.endsWith(` ${document.title}`),
  );
  for (const key of keys) {
    const drafts = /** @type {Record<string, OldDraft>} */ (storedJson(key) ?? {});
    for (const student of students) {
      for (const question of subjects) {
        const cell = JSON.stringify([student.identity, question]);
        const [draft, now] = [drafts[cell], gist(entryOf(student, question))];
        delete drafts[cell];
        if (!draft || gist(draft) === now || (draft.isSaved && draft.base !== now)) continue;
        const { points, comment, submission } = draft;
        edit([student], question, () => ({ points, comment, submission }));
        // Its marker never saw what has been applied since, so it replaces nothing, and any disagreement shows.
        if (draft.base !== now)
          update((all) => all.map((own, at) => (at < all.length - 1 ? own : { ...own, replaces: [] })));
      }
    }
    if (isKept) store(key, Object.keys(drafts).length > 0 ? JSON.stringify(drafts) : null);
  }
}
