// The editor of one file, with the grader's remarks in their places.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, type Diagnostic as Remark, setDiagnostics } from "@codemirror/lint";
import { type Line, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { highlighting } from "./language";
import type { Diagnostic, Language, Report, Test } from "./protocol";

const setBlamed = StateEffect.define<Line[]>();
const BLAMED = Decoration.line({ class: "blamed" });

const blamedLines = StateField.define({
  create: () => Decoration.none,
  update(marks, { changes, effects }) {
    const lines = effects.find((effect) => effect.is(setBlamed))?.value as Line[] | undefined;
    const ranges = lines?.map(({ from }) => BLAMED.range(from));
    return ranges ? Decoration.set(ranges, true) : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;

  constructor(
    readonly name: string,
    text: string,
    language: Language,
    parent: HTMLElement,
    /** An edit in this tab gives the text before it, and one that `follow` makes gives none. */
    onChange: (before: string | undefined) => void,
  ) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      bracketMatching(),
      highlighting(language),
      blamedLines,
      // Tab is left to move on, so that the keyboard is never trapped.
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorView.updateListener.of(({ docChanged, startState, transactions }) => {
        const isOwn = transactions.some((own) => own.docChanged && !own.annotation(Transaction.remote));
        if (docChanged) onChange(isOwn ? startState.doc.toString() : undefined);
      }),
    ];
    this.view = new EditorView({ doc: text, extensions, parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The editor takes the focus, so that Ctrl+Z undoes this. */
  replace(text: string): void {
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
    this.view.focus();
  }

  /** Takes on another tab's text. Only the part that differs is replaced, so that the cursor keeps its place. */
  follow(text: string): void {
    const old = this.text;
    const shortest = Math.min(old.length, text.length);
    let [from, after] = [0, 0];
    while (from < shortest && old[from] === text[from]) from++;
    while (from + after < shortest && old.at(-1 - after) === text.at(-1 - after)) after++;
    const changes = { from, to: old.length - after, insert: text.slice(from, text.length - after) };
    this.view.dispatch({ changes, annotations: [Transaction.remote.of(true), Transaction.addToHistory.of(false)] });
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: this.line(line).from }, scrollIntoView: true });
    this.view.focus();
  }

  /** The report must be about the text as it now is. */
  mark(report: Report): void {
    const remarks = report.diagnostics.filter(({ file }) => file === this.name).flatMap((own) => this.remark(own));
    const lines = new Map<number, Line>();
    for (const { name, lead, tests } of report.questions) {
      const test = tests[lead ?? -1];
      const place = test && firstPlace(report, test);
      if (!test || place?.file !== this.name || lines.has(place.line)) continue;
      const line = this.line(test.caret?.line ?? place.line);
      const offset = (column: number) => line.from + [...line.text].slice(0, column - 1).join("").length;
      const [from, to] = test.caret ? [offset(test.caret.start), offset(test.caret.end)] : [line.from, line.to];
      const fault = /^(The|One) fault is in line .*$/m.exec(test.feedback)?.[0];
      remarks.push({ from, to, severity: "error", source: name, message: [test.mistake, fault].join("\n").trim() });
      lines.set(place.line, line);
    }
    this.view.dispatch(setDiagnostics(this.view.state, remarks), { effects: setBlamed.of([...lines.values()]) });
  }

  private line(number: number): Line {
    return this.view.state.doc.line(Math.max(1, Math.min(number, this.view.state.doc.lines)));
  }

  private remark({ severity, line: number, message, help, excerpt }: Diagnostic): Remark[] {
    if (!excerpt) return [];
    const [line, bytes] = [this.line(number), new TextEncoder().encode(excerpt.text)];
    const start = line.from + Math.max(0, line.text.indexOf(excerpt.text));
    const offset = (end: number) => Math.min(line.to, start + new TextDecoder().decode(bytes.slice(0, end)).length);
    return [{ from: offset(excerpt.start), to: offset(excerpt.end), severity, message: [message, help].join("\n") }];
  }
}

/** Finds the clause that is blamed first. */
export function firstPlace(report: Report, { places, lines: [line] }: Test) {
  return places?.[0] ?? (line === undefined ? undefined : { file: report.file, line });
}
