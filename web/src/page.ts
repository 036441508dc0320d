// Puts the page together, and has the marks follow the typing.

import { byId, dismiss, notify, tabs } from "./dom";
import { compile, Engine, Stopped } from "./engine";
import { showMarks } from "./marks";
import type { Handout } from "./protocol";
import { offerQueries, offerUnification } from "./queries";
import { openWork } from "./work";

/** A check starts once the typing has paused for so many milliseconds. */
const PAUSE = 250;
const FEEDBACK_TAB = 1;

const handout: Handout = JSON.parse(byId("data").textContent ?? "");
const showView = tabs(byId("views"));
const work = openWork(handout, () => {
  document.body.classList.add("stale");
  withdrawAnswers();
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE);
});
const texts = () => work.editors.map((editor) => editor.text);
const module = compile(handout.module);
const checker = module.then((compiled) => new Engine(compiled, handout));
let withdrawAnswers = () => {};
let timer: ReturnType<typeof setTimeout> | undefined;

async function check(repair = false): Promise<void> {
  try {
    const [engine, checked] = [await checker, texts()];
    // A check that is still running is about an older text.
    if (engine.isBusy) engine.stop();
    const reply = await engine.request("check", { texts: checked, repair });
    if (texts().some((text, at) => text !== checked[at])) return;
    for (const editor of work.editors) editor.mark(reply.report);
    const showFeedback = () => showView(FEEDBACK_TAB);
    dismiss("grader");
    showMarks(reply, {
      showFeedback,
      hasSoughtRepairs: repair,
      goTo: work.goTo,
      repair: handout.showsRepairs ? () => check(true) : undefined,
    });
    document.body.classList.remove("stale");
  } catch (fault) {
    if (fault instanceof Stopped) return;
    byId("score").textContent = "No mark";
    notify("grader", (fault as Error).message);
  }
}

module.then((compiled) => {
  const asker = new Engine(compiled, handout);
  withdrawAnswers = offerQueries(asker, handout, work);
  offerUnification(asker, handout);
  // The tests and the benchmark use this engine to check many files without typing them.
  Object.assign(globalThis, { grader: new Engine(compiled, handout) });
});
check();
