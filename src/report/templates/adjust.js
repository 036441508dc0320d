// Lets a TA write adjustments, keeps them in the browser until a run has applied them, and saves them as a file.
const { questions, students, otherRows } = JSON.parse(document.getElementById("data").textContent);
const TOTAL = "", FIELDS = ["points", "comment"], STORE = `grader adjustments ${location.pathname} ${document.title}`;
const subjects = [...questions.map(([name]) => name), TOTAL];
const groups = [...document.querySelectorAll("details")].filter(group => group.dataset.members);
// For each editor, what brings it up to date.
const refreshers = new WeakMap();

// An entry is all that is said to one student about one question or the total.
const keyOf = (student, question) => JSON.stringify([student.identity, question]);
const rowsOf = (student, question) => student.rows.filter(row => (row.question ?? TOTAL) === question);
const isBlank = entry => FIELDS.every(field => !entry[field].trim());
const numberIn = points => points.trim() ? Number(points.replace(",", ".")) : null;
const gist = entry => isBlank(entry) ? "" : JSON.stringify([String(numberIn(entry.points)), entry.comment.trim(), entry.submission]);

function applied(student, question) {
  const rows = rowsOf(student, question), marks = rows.map(row => row.points).filter(points => points !== null);
  const points = question === TOTAL ? marks.reduce((sum, more) => sum + more, 0) : marks.at(-1);
  return {
    points: marks.length ? String(Number(points.toFixed(4))) : "",
    comment: rows.map(row => row.comment).filter(Boolean).join("\n"),
    submission: rows.find(row => row.submission !== student.version)?.submission ?? student.version,
  };
}

// Drafts are the entries that differ from the applied ones. Where the browser keeps nothing, they last as the page does.
let drafts = {}, isKept = true;

function loadDrafts() {
  try { if (isKept) drafts = JSON.parse(localStorage.getItem(STORE)) ?? {}; } catch { isKept = false; }
}

function changeDrafts(change) {
  loadDrafts();
  change();
  try { localStorage.setItem(STORE, JSON.stringify(drafts)); } catch { isKept = false; }
  show();
}

const draftOf = (student, question) => drafts[keyOf(student, question)];
const entryOf = (student, question) => draftOf(student, question) ?? applied(student, question);
const everyEntry = () => students.flatMap((student, at) => subjects
  .filter(question => draftOf(student, question) || rowsOf(student, question).length)
  .map(question => ({ student, at, question, draft: draftOf(student, question), entry: entryOf(student, question) })));

function edit(members, question, fields) {
  changeDrafts(() => members.forEach(student => {
    const entry = { ...entryOf(student, question), ...fields, submission: student.version };
    const base = gist(applied(student, question));
    if (gist(entry) === base) delete drafts[keyOf(student, question)];
    else drafts[keyOf(student, question)] = { ...entry, base, isSaved: false };
  }));
}

// A draft has done its work once a run has applied it, or whatever the saved file was changed to.
function dropAppliedDrafts() {
  for (const { student, question, draft } of everyEntry().filter(({ draft }) => draft)) {
    const now = gist(applied(student, question));
    if (gist(draft) === now || (draft.isSaved && draft.base !== now)) delete drafts[keyOf(student, question)];
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const pointsPattern = question => `\\s*(${question === TOTAL ? "[+\\-]?" : ""}(\\d+([.,]\\d{0,4})?|[.,]\\d{1,4}))?\\s*`;

// A group's value is the one that most of its members have. Those with another keep it when the group's changes.
function sharedValue(members, question, field) {
  const counts = new Map([["", 0]]);
  for (const student of members) {
    const value = entryOf(student, question)[field];
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return [...counts].reduce((most, other) => other[1] > most[1] ? other : most)[0];
}

function followers(members, question, field) {
  const shared = sharedValue(members, question, field);
  return members.filter(student => ["", shared].includes(entryOf(student, question)[field]));
}

function editor(members, question, label) {
  const at = subjects.indexOf(question), subject = question || "the total";
  const inputs = {
    points: element("input", {
      name: "points", inputMode: "decimal", pattern: pointsPattern(question), ariaLabel: `Points for ${subject}`, autocomplete: "off",
      placeholder: question === TOTAL ? "+ or −" : members.length > 1 ? "keep" : members[0].tested[at] ?? "",
    }),
    comment: element("textarea", { name: "comment", rows: 1, ariaLabel: `Comment on ${subject}`, placeholder: "A comment for the feedback" }),
  };
  for (const field of FIELDS) {
    // Fixed for as long as the typing goes on, so that passing through a member's own value does not capture it.
    let targets;
    inputs[field].oninput = () => {
      targets ??= followers(members, question, field);
      edit(targets, question, { [field]: inputs[field].value });
    };
    inputs[field].onblur = () => targets = undefined;
  }
  const standing = element("span", { className: "standing" });
  const maximum = element("span", { className: "faint" }, question === TOTAL ? "" : `of ${questions[at][1]}`);
  const made = element("div", { className: "editor" }, element("b", {}, label), inputs.points, maximum, inputs.comment, standing);
  const refresh = () => {
    const shared = Object.fromEntries(FIELDS.map(field => [field, sharedValue(members, question, field)]));
    for (const field of FIELDS) if (inputs[field] !== document.activeElement) inputs[field].value = shared[field];
    const apart = members.filter(student => FIELDS.some(field => entryOf(student, question)[field] !== shared[field]));
    const stale = members.filter(student => isStale(student, entryOf(student, question)));
    const names = list => list.map(student => student.name).join(", ");
    standing.replaceChildren(apart.length ? `Marked otherwise: ${names(apart)}. ` : "");
    if (!stale.length) return;
    const confirm = element("button", { onclick: () => edit(stale, question, {}) }, "It still holds");
    standing.append(element("span", { className: "bad" }, `Handed in anew since this was written: ${names(stale)}.`), confirm);
  };
  refreshers.set(made, refresh);
  refresh();
  return made;
}

const isStale = (student, entry) => !isBlank(entry) && entry.submission !== student.version;
const membersOf = group => group.dataset.members.split(" ").map(at => students[at]);
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

function show() {
  for (const made of document.querySelectorAll(".editor")) refreshers.get(made)();
  for (const group of groups) {
    const members = membersOf(group), done = members.filter(student => !isBlank(entryOf(student, group.dataset.question)));
    group.querySelector("small").textContent = done.length ? `${done.length} of ${members.length} adjusted` : "";
  }
  const entries = everyEntry();
  document.querySelector("#made tbody").replaceChildren(...entries.map(({ student, at, question, draft, entry }) => {
    const state = isStale(student, entry) ? ["bad", "handed in anew"]
      : !draft ? ["faint", "applied"] : ["hand", isBlank(entry) ? "to be removed" : draft.isSaved ? "saved" : "not saved"];
    const cells = [element("a", { href: `#s${at}` }, student.name), question || "total", entry.points, entry.comment];
    return element("tr", {}, ...cells.map(cell => element("td", {}, cell)), element("td", { className: state[0] }, state[1]));
  }));
  const changes = entries.filter(({ draft }) => draft), unsaved = changes.filter(({ draft }) => !draft.isSaved).length;
  say(unsaved ? `${counted(unsaved, "change")} not yet saved${isKept ? "" : ", and this browser cannot keep them"}`
    : changes.length ? "Saved. To apply it, run the batch again with --adjust adjustments.csv"
    : `${counted(entries.length, "adjustment")} applied`);
  window.onbeforeunload = unsaved && !isKept ? event => event.preventDefault() : null;
}

function say(text, className = "faint") {
  Object.assign(document.querySelector("[role=status]"), { textContent: text, className });
}

// The apostrophe keeps a spreadsheet from taking a cell for a formula, and `--adjust` drops it again.
const textCell = text => `"${(/^\s*[=+\-@]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
const line = row => [textCell(row.student), textCell(row.question ?? ""), row.points ?? "", textCell(row.comment), row.submission].join(",");

function save() {
  const entries = everyEntry();
  const unread = entries.find(({ question, entry }) => !new RegExp(`^(?:${pointsPattern(question)})$`).test(entry.points));
  if (unread) return say(`Not saved: "${unread.entry.points}" is no mark for ${unread.student.name}'s ${unread.question || "total"}`, "bad");
  const rows = entries.filter(({ entry }) => !isBlank(entry)).flatMap(({ student, question, draft }) => {
    const own = draft ? [{ ...draft, question, points: numberIn(draft.points) }] : rowsOf(student, question);
    return own.map(row => ({ ...row, student: student.handle }));
  });
  const text = ["student,question,points,comment,submission", ...[...rows, ...otherRows].map(line), ""].join("\n");
  const file = new Blob([/[^\0-\x7F]/.test(text) ? "\uFEFF" : "", text], { type: "text/csv" });
  element("a", { href: URL.createObjectURL(file), download: "adjustments.csv" }).click();
  changeDrafts(() => {
    for (const { draft } of everyEntry()) if (draft) draft.isSaved = true;
  });
}

changeDrafts(dropAppliedDrafts);
for (const group of groups) {
  const members = membersOf(group);
  group.append(editor(members, group.dataset.question, members.length > 1 ? `For all ${members.length}` : "Mark"));
}
dialog.addEventListener("student", (/** @type {CustomEvent} */ { detail: at }) => {
  dialog.querySelector(".editors").replaceChildren(...subjects.map(question => editor([students[at]], question, question || "Total")));
});
document.getElementById("save").onclick = save;
addEventListener("storage", () => { loadDrafts(); show(); });
