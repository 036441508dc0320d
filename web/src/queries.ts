// The box for queries, and the one for unifying two terms.

import { button, byId, element } from "./dom";
import { type Engine, Stopped } from "./engine";
import { diagnostic } from "./marks";
import { picture } from "./picture";
import type { Answered, Handout, Query } from "./protocol";
import type { Work } from "./work";

const BOXES = 24;
const MOST_BOXES = 1_500;

const field = (id: string) => byId<HTMLInputElement>(id);

function fault(reason: unknown): HTMLElement {
  return reason instanceof Stopped
    ? element("p", "faint", "Stopped.")
    : element("pre", "bad", (reason as Error).message);
}

/** Gives the function to call after an edit, since the answers on show may then no longer hold. */
export function offerQueries(engine: Engine, { example }: Handout, work: Work): () => void {
  let latest: Query | undefined;

  const show = (
    question: Query,
    { errors, output, lines, answers, remark, picture: drawn, isFolded, undrawn }: Answered,
  ) => {
    const first = Math.max(0, lines.length - answers);
    const rows = lines.map((line, at) => {
      if (at < first || answers < 2) return element("li", "", line);
      const choice = button(line, () => ask({ ...question, picture: "proof", answer: at - first + 1, boxes: BOXES }));
      choice.ariaPressed = String(question.answer === at - first + 1);
      return element("li", "", Object.assign(choice, { title: "Draw its proof" }));
    });
    const hadFocus = byId("answers").contains(document.activeElement);
    const [written, said] = [output && element("pre", "", output), remark && element("p", "faint", remark)];
    const warning =
      errors.length > 0 ? element("p", "bad", "Your work has errors, so this query did not see all of it:") : "";
    const faults = errors.map((error) => diagnostic(error, work.goTo));
    byId("answers").replaceChildren(warning, ...faults, written, element("ol", "", ...rows), said ?? "");
    if (hadFocus) byId("answers").querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
    const unfold = button("Unfold more", () => ask({ ...question, boxes: 2 * question.boxes }));
    const actions = isFolded && question.boxes < MOST_BOXES ? [unfold] : [];
    byId("drawn").replaceChildren(
      drawn ? picture(drawn, ...actions) : element("p", "faint", `No picture: ${undrawn}.`),
    );
  };

  const ask = async (question: Query) => {
    latest = question;
    if (engine.isBusy) engine.stop();
    byId("stop").hidden = false;
    const reply = await engine.request("ask", { texts: work.editors.map(({ text }) => text), question }).catch(fault);
    if (latest !== question) return;
    byId("stop").hidden = true;
    if (reply instanceof HTMLElement) {
      byId("answers").replaceChildren(reply);
      byId("drawn").replaceChildren();
    } else show(question, reply);
  };

  field("query").placeholder = example ?? "";
  byId("stop").onclick = () => engine.stop();
  byId("asking").onsubmit = (event) => {
    event.preventDefault();
    const [search, picture] = [field("search").value || undefined, field("picture").value || undefined];
    ask({ query: field("query").value, search, picture, boxes: BOXES });
  };
  for (const id of ["search", "picture"]) {
    byId(id).onchange = () => latest && byId<HTMLFormElement>("asking").requestSubmit();
  }
  return () => {
    if (!latest) return;
    latest = undefined;
    if (engine.isBusy) engine.stop();
    byId("stop").hidden = true;
    const again = button("Ask again", () => byId<HTMLFormElement>("asking").requestSubmit());
    byId("answers").replaceChildren(element("p", "faint", "Your work has changed since this was asked. ", again));
    byId("drawn").replaceChildren();
  };
}

export function offerUnification(engine: Engine, { language }: Handout): void {
  const examples = { logic: ["(?x ?x)", "((a ?y) (a b))"], aima: ["Knows(John, x)", "Knows(y, Mother(y))"] };
  const [left, right] = examples[language as keyof typeof examples] ?? ["p(X, f(X))", "p(a, Y)"];
  field("left").value = left ?? "";
  field("right").value = right ?? "";
  byId("unifying").onsubmit = async (event) => {
    event.preventDefault();
    const terms = { left: field("left").value, right: field("right").value, occurs_check: field("occurs").checked };
    byId("unified").replaceChildren(
      await engine.request("unify", terms).then((reply) => picture(reply.picture), fault),
    );
  };
}
