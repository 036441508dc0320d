// The student's files: an editor for each, and the buttons that open, restore and download them.

import { agree, button, byId, dateAndTime, dismiss, download, element, notify, tabs } from "./dom";
import { Editor } from "./editor";
import { KeptFile } from "./kept";
import { placeOf, readWork } from "./opening";
import type { Handout } from "./protocol";
import { offerVersions } from "./versions";

export interface Work {
  editors: Editor[];
  goTo(file: string, line: number): void;
}

interface OpenFile {
  editor: Editor;
  kept: KeptFile;
  starter: string;
}

let hasAskedToPersist = false;

function keep({ editor, kept }: OpenFile, before: string): void {
  const isKept = kept.save(editor.text, before);
  if (isKept) dismiss("storage");
  else notify("storage", "This browser does not let the page keep your work. Download it before you leave.");
  window.onbeforeunload = isKept ? null : (event) => event.preventDefault();
  // Some browsers clear a site's storage after a week, unless it has asked them not to.
  if (!hasAskedToPersist) navigator.storage?.persist?.().catch(() => {});
  hasAskedToPersist = true;
}

function openFile(handout: Handout, at: number, onChange: () => void): OpenFile {
  const { name, starter } = handout.files[at] as Handout["files"][0];
  const kept = new KeptFile(handout.course, handout.assignment, name);
  const panel = Object.assign(element("div", ""), { id: `file-${at}`, role: "tabpanel" });
  const tab = Object.assign(
    button(name, () => {}),
    { role: "tab" },
  );
  tab.setAttribute("aria-controls", panel.id);
  byId("files").append(tab);
  byId("editors").append(panel);
  const [found] = kept.text === null ? kept.elsewhere() : [];
  if (found)
    notify("found", `This is the work that this browser kept ${found.reason}. If this is another course, start over.`);
  const editor = new Editor(name, kept.text ?? found?.text ?? starter ?? "", handout.language, panel, (before) => {
    if (before !== undefined) keep(file, before);
    onChange();
  });
  const file: OpenFile = { editor, kept, starter: starter ?? "" };
  // Otherwise the tab that is typed in last would undo what was written in the other.
  addEventListener("storage", ({ key }) => key === kept.key && editor.follow(kept.text ?? editor.text));
  return file;
}

function replace({ editor, kept }: OpenFile, text: string, reason: string): void {
  if (text !== editor.text) kept.remember(editor.text, reason);
  editor.replace(text);
}

function downloadState({ editor, kept }: OpenFile): string {
  const { downloaded } = kept.history;
  if (!downloaded) return "Not downloaded yet";
  return `Downloaded ${dateAndTime(downloaded.time)}${downloaded.text === editor.text ? "" : ", and changed since"}`;
}

export function openWork(handout: Handout, onChange: () => void): Work {
  const names = handout.files.map(({ name }) => name);
  const files = names.map((_, at) =>
    openFile(handout, at, () => {
      showState();
      onChange();
    }),
  );
  let shown = files[0] as OpenFile;
  const showState = () => {
    byId("download").textContent = `Download ${shown.editor.name}`;
    byId("downloaded").textContent = downloadState(shown);
  };
  const show = tabs(byId("files"), (place) => {
    shown = files[place] ?? shown;
    showState();
  });
  const staysKept = "What is there now stays under Earlier versions.";

  const open = async (chosen: File) => {
    const [read, place] = [await readWork(chosen), placeOf(chosen.name, names)];
    if ("refusal" in read) return notify("opening", `${chosen.name} ${read.refusal}, so it was not opened.`);
    dismiss("opening");
    if (place !== undefined) show(place);
    const [file, { name, text }] = [shown, shown.editor];
    const isAtStake = text.trim() !== "" && text !== file.starter.replaceAll("\r\n", "\n") && text !== read.text;
    const doubt = place === undefined ? `This assignment has no file called ${chosen.name}. ` : "";
    if (
      isAtStake &&
      !(await agree(`${doubt}Put ${chosen.name} in place of your work in ${name}? ${staysKept}`, "Replace it"))
    )
      return;
    replace(file, read.text, `before you opened ${chosen.name}`);
  };
  const chooser = byId<HTMLInputElement>("chooser");
  byId("open").onclick = () => chooser.click();
  chooser.onchange = async () => {
    for (const chosen of [...(chooser.files ?? [])]) await open(chosen);
    chooser.value = "";
  };
  byId("download").onclick = () => {
    download(shown.editor.name, shown.editor.text);
    shown.kept.record({ downloaded: { time: Date.now(), text: shown.editor.text } });
    showState();
  };
  byId("reset").onclick = async () => {
    const file = shown;
    if (await agree(`Put the starter in place of ${file.editor.name}? ${staysKept}`, "Start over"))
      replace(file, file.starter, "before you started over");
  };
  byId("earlier").onclick = () => {
    const [file, { editor, kept }] = [shown, shown];
    const versions = [...kept.history.versions, ...kept.elsewhere()].filter(({ text }) => text !== editor.text);
    offerVersions(editor.name, versions, (text) => replace(file, text, "before you went back"));
  };
  const goTo = (file: string, line: number) => {
    show(Math.max(0, names.indexOf(file)));
    shown.editor.goTo(line);
  };
  return { editors: files.map(({ editor }) => editor), goTo };
}
