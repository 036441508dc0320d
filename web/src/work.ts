// The student's files: an editor for each, kept in the browser from one visit to the next.

import { button, byId, download, element, notify, tabs } from "./dom";
import { Editor } from "./editor";
import type { Handout } from "./protocol";

/** The grader takes no larger submission. */
const LARGEST_FILE = 1 << 20;

export interface Work {
  editors: Editor[];
  goTo(file: string, line: number): void;
}

function stored(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

function store(key: string, text: string): void {
  try {
    localStorage.setItem(key, text);
  } catch {
    notify("This browser does not let the page keep your work. Download it before you leave.");
  }
}

/** Reads UTF-8 or UTF-16, and failing those Windows-1252, as the command does. */
function decode(bytes: Uint8Array): string {
  const utf16 = { 65534: "utf-16le", 65279: "utf-16be" }[((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0)];
  try {
    return new TextDecoder(utf16 ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function openWork({ course, assignment, files, language }: Handout, onChange: () => void): Work {
  const editors = files.map(({ name, starter }, at) => {
    const key = `grader ${JSON.stringify([course, assignment, name])}`;
    const panel = Object.assign(element("div", ""), { id: `file-${at}`, role: "tabpanel" });
    const tab = Object.assign(button(name, onChange), { role: "tab" });
    tab.setAttribute("aria-controls", panel.id);
    byId("files").append(tab);
    byId("editors").append(panel);
    const editor: Editor = new Editor(name, stored(key) ?? starter ?? "", language, panel, () => {
      if (stored(key) !== editor.text) store(key, editor.text);
      onChange();
    });
    // Otherwise the tab that is typed in last would undo what was written in the other.
    addEventListener("storage", (event) => {
      if (event.key === key) editor.text = stored(key) ?? editor.text;
    });
    return editor;
  });
  let shown = 0;
  const show = tabs(byId("files"), (place) => {
    shown = place;
    byId("download").textContent = `Download ${files[place]?.name}`;
  });
  const editor = () => editors[shown] as Editor;
  const chooser = byId<HTMLInputElement>("chooser");
  byId("download").onclick = () => download(editor().name, editor().text);
  byId("reset").onclick = () => {
    if (confirm(`Put the starter in place of ${editor().name}?`)) editor().text = files[shown]?.starter ?? "";
  };
  byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    const [file] = chooser.files ?? [];
    const text = file && file.size <= LARGEST_FILE ? decode(new Uint8Array(await file.arrayBuffer())) : "\0";
    chooser.value = "";
    if (text.includes("\0")) notify(`${file?.name} is not a text file of at most 1 MB, so it was not opened.`);
    else editor().text = text;
  };
  const goTo = (file: string, line: number) => {
    show(Math.max(0, files.map(({ name }) => name).indexOf(file)));
    editor().goTo(line);
  };
  return { editors, goTo };
}
