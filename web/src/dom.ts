// Small tools for the page. Text always goes in as text.

export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  return document.getElementById(id) as Type;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(label: string, act: () => void, className = ""): HTMLButtonElement {
  return Object.assign(element("button", className, label), { type: "button", onclick: act });
}

export function notify(words: string): void {
  Object.assign(byId("notice"), { textContent: words, hidden: words === "" });
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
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
