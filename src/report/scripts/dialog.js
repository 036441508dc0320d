// Shows one student's work beside the fields for their marks. Enter moves on to the next mark that is missing.

import { doubtAbout, unmarkedOf } from "./changes.js";
import { students, subjects } from "./data.js";
import { byId, within } from "./dom.js";
import { editor } from "./editor.js";
import { figure } from "./figure.js";
import { shownStudents } from "./table.js";

/** @import { Student } from "./data.js" */

/** @type {HTMLDialogElement} */
const dialog = byId("student");

/** @param {string | undefined} question */
function focusPoints(question) {
  const own = within(dialog, ".editor").find((made) => made.dataset.question === question);
  own?.querySelector("input")?.focus();
}

/**
 * Opens the student whom the address names, or closes the dialog if it names none.
 * @param {() => void} onChange
 */
export function showStudent(onChange) {
  const at = Number(/^#s(\d+)$/.exec(location.hash)?.[1]);
  const student = students[at];
  if (!student) return dialog.close();
  const template = /** @type {HTMLTemplateElement} */ (byId(`s${at}`));
  byId("details").replaceChildren(template.content.cloneNode(true));
  for (const drawing of dialog.querySelectorAll("svg")) drawing.parentElement?.replaceWith(figure(drawing));
  /** @param {number} other */
  const turnTo = (other) => {
    // The next keystroke may come at once, so this cannot wait for `hashchange`.
    history.replaceState(null, "", `#s${other}`);
    showStudent(onChange);
  };
  // Neighbours follow the table, as it is sorted and searched.
  const order = shownStudents();
  const place = order.indexOf(at);
  for (const step of /** @type {HTMLButtonElement[]} */ (within(dialog, "[data-step]"))) {
    const neighbour = place < 0 ? undefined : order[place + Number(step.dataset.step)];
    step.disabled = neighbour === undefined;
    step.onclick = () => turnTo(neighbour ?? at);
  }
  /** @param {string} question */
  const moveOn = (question) => {
    const waiting = unmarkedOf(student).find((other) => subjects.indexOf(other) > subjects.indexOf(question));
    if (waiting) return focusPoints(waiting);
    const others = [...order.slice(place + 1), ...order.slice(0, place + 1)];
    const unmarked = others.find((other) => unmarkedOf(/** @type {Student} */ (students[other])).length > 0);
    const next = unmarked ?? (student.tested[subjects.indexOf(question)] === null ? undefined : order[place + 1]);
    if (next === undefined) return dialog.close();
    turnTo(next);
    if (unmarked === undefined) focusPoints(question);
  };
  const editors = subjects.map((question) => {
    const made = editor([student], question, question || "Total", onChange);
    made.onkeydown = (event) => {
      const isDone = event.target instanceof HTMLInputElement || event.ctrlKey || event.metaKey;
      if (event.key !== "Enter" || !isDone || event.isComposing) return;
      event.preventDefault();
      if (made.querySelector("input")?.checkValidity() && !doubtAbout(student, question)) moveOn(question);
    };
    return made;
  });
  dialog.querySelector(".editors")?.replaceChildren(...editors);
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  const [source, blamed] = [within(dialog, ".source")[0], within(dialog, ".source mark")[0]];
  if (source && blamed) source.scrollTop = blamed.offsetTop - source.clientHeight / 3;
  focusPoints(subjects.find((question) => doubtAbout(student, question)) ?? unmarkedOf(student)[0]);
}

dialog.onclose = () => dialog.open || history.replaceState(null, "", location.href.split("#")[0]);
dialog.onmousedown = ({ clientX: x, clientY: y, target }) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
};
