// Colours for each notation. What a file means is left to the engine.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Language } from "./protocol";

/** The first rule that matches gives a token its kind. */
type Rules = [RegExp, string | null][];

const STRING: Rules = [[/"(\\.|[^"\\])*"?/, "string"]];
const NUMBER: Rules = [[/\d+(\.\d+)?/, "number"]];
const PROLOG: Rules = [
  [/%.*/, "comment"],
  [/0'\\?.|'(\\.|[^'\\])*'?/, "string"],
  ...STRING,
  ...NUMBER,
  [/[\p{Lu}_][\p{L}\d_]*/u, "variableName"],
  [/:-|<-|-->|->|=>|\\\+|[!;&~]|is\b/, "keyword"],
  [/\p{L}[\p{L}\d_]*/u, null],
];

const LANGUAGES: Record<Language, { comment: string; rules: Rules }> = {
  prolog: { comment: "%", rules: PROLOG },
  ailog: { comment: "%", rules: PROLOG },
  logic: {
    comment: ";",
    rules: [
      [/;.*/, "comment"],
      ...STRING,
      [/\?[^\s()[\];"]+/, "variableName"],
      [/(fact|query|not)(?![^\s(])/i, "keyword"],
      [/\d+(?![^\s()])/, "number"],
      [/[^\s()[\];"]+/, null],
    ],
  },
  aima: {
    comment: "#",
    rules: [
      [/#.*/, "comment"],
      ...NUMBER,
      [/==?>|[&~]/, "keyword"],
      [/\p{Ll}[\p{L}\d_]*(?![\p{L}\d_(])/u, "variableName"],
      [/\p{L}[\p{L}\d_]*/u, null],
    ],
  },
  rust: {
    comment: "//",
    rules: [
      [/\/\/.*/, "comment"],
      ...STRING,
      ...NUMBER,
      [/(fn|let|mut|if|else|match|for|in|while|loop|return|impl|struct|enum|pub|use)\b/, "keyword"],
      [/\w+/, null],
    ],
  },
};

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, class: "comment" },
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.variableName, class: "variable" },
  { tag: [tags.string, tags.number], class: "literal" },
]);

export function highlighting(name: Language): Extension {
  const { comment, rules } = LANGUAGES[name];
  const language = StreamLanguage.define({
    languageData: { commentTokens: { line: comment } },
    startState: () => ({ isInComment: false }),
    token(stream, state) {
      if (state.isInComment || (name !== "logic" && stream.match("/*"))) {
        state.isInComment = !stream.match(/.*?\*\//);
        if (state.isInComment) stream.skipToEnd();
        return "comment";
      }
      const rule = rules.find(([pattern]) => stream.match(pattern));
      if (!rule) stream.next();
      return rule?.[1] ?? null;
    },
  });
  return [language, syntaxHighlighting(COLOURS)];
}
