// Small tools for the student's page, beside those that it shares with the class report.

import { button, byId, element } from "../../src/report/scripts/dom.js";

export * from "../../src/report/scripts/dom.js";

/** Shows a notice until the reader closes it or `dismiss` is called. A topic has one notice at a time. */
export function notify(topic: string, words: string): void {
  const close = Object.assign(
    button("×", () => dismiss(topic)),
    { ariaLabel: "Close this notice" },
  );
  const notice = element("p", "", element("span", "", words), close);
  notice.dataset.topic = topic;
  dismiss(topic);
  byId("notice").append(notice);
}

export function dismiss(topic: string): void {
  byId("notice").querySelector(`[data-topic=${topic}]`)?.remove();
}

/** Asks whether to go ahead. Closing the dialog in any other way means no. */
export function agree(question: string, action: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>("asker");
  byId("question").textContent = question;
  byId("agree").textContent = action;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === "yes");
  });
}

export function dateAndTime(time: number): string {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** Makes the tabs of a list show the panels that they control. Gives the way to choose one by its place. */
export function tabs(list: HTMLElement, onChoice: (place: number) => void = () => {}): (place: number) => void {
  const all = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
  const choose = (place: number) => {
    for (const [at, tab] of all.entries()) {
      Object.assign(tab, { ariaSelected: String(at === place), tabIndex: at === place ? 0 : -1 });
      byId(tab.getAttribute("aria-controls") ?? "").hidden = at !== place;
    }
    onChoice(place);
  };
  for (const [at, tab] of all.entries()) {
    tab.onclick = () => choose(at);
    tab.onkeydown = ({ key }) => {
      const next = { ArrowLeft: at + all.length - 1, ArrowRight: at + 1, Home: 0, End: all.length - 1 }[key];
      if (next === undefined) return;
      choose(next % all.length);
      all[next % all.length]?.focus();
    };
  }
  choose(0);
  return choose;
}
