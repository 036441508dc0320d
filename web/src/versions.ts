// The dialog in which a student reads the earlier versions of a file, and goes back to one.

import { button, byId, dateAndTime, element } from "./dom";
import type { Version } from "./kept";

export function offerVersions(name: string, versions: Version[], restore: (text: string) => void): void {
  const dialog = byId<HTMLDialogElement>("versions");
  const entries = versions.map(({ text, reason, time }, at) => {
    const back = button("Go back to this", () => {
      dialog.close();
      restore(text);
    });
    const summary = element("summary", "", time === undefined ? reason : `${dateAndTime(time)}, ${reason}`);
    return Object.assign(element("details", "", summary, element("pre", "", text), back), { open: at === 0 });
  });
  const none = entries.length === 0 ? element("p", "faint", "There are none yet.") : "";
  dialog.lastElementChild?.replaceChildren(element("h2", "", `Earlier versions of ${name}`), none, ...entries);
  dialog.showModal();
}
