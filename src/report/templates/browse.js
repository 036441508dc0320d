// Opens a student, and sorts and filters the table of students.
const dialog = document.querySelector("dialog"), body = document.getElementById("students").querySelector("tbody");

function showStudent() {
  const template = document.getElementById(location.hash.slice(1));
  if (!(template instanceof HTMLTemplateElement)) return dialog.close();
  dialog.lastElementChild.replaceChildren(template.content.cloneNode(true));
  dialog.dispatchEvent(new CustomEvent("student", { detail: Number(template.id.slice(1)) }));
  // Neighbours follow the table, as it is sorted and filtered.
  const links = [...body.rows].filter(row => !row.hidden).map(row => row.querySelector("a"));
  const place = links.findIndex(link => link.hash === location.hash);
  for (const button of [...dialog.querySelectorAll("button")].filter(button => button.dataset.step)) {
    const neighbour = place >= 0 && links[place + Number(button.dataset.step)];
    button.disabled = !neighbour;
    button.onclick = () => location.replace(neighbour.hash);
  }
  dialog.showModal();
}
addEventListener("hashchange", showStudent);
dialog.addEventListener("close", () => history.replaceState(null, "", location.href.split("#")[0]));
dialog.addEventListener("mousedown", event => {
  const box = dialog.getBoundingClientRect();
  if (event.clientX < box.left || event.clientX > box.right || event.clientY < box.top || event.clientY > box.bottom) dialog.close();
});
addEventListener("DOMContentLoaded", showStudent);

const collator = new Intl.Collator(undefined, { numeric: true });
const headings = document.querySelectorAll("#students th");
for (const [column, heading] of headings.entries()) heading.addEventListener("click", () => {
  const sign = heading.ariaSort === "ascending" ? -1 : 1, isNumeric = column > 0 && column < headings.length - 1;
  const keyed = [...body.rows].map(row => ({ key: row.cells[column].textContent.trim(), row }));
  keyed.sort(({ key: a }, { key: b }) => sign * (isNumeric ? Number(a || -1) - Number(b || -1) : collator.compare(a, b)));
  body.replaceChildren();
  body.append(...keyed.map(({ row }) => row));
  for (const other of headings) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
});

const finder = document.getElementById("students").querySelector("input");
finder.addEventListener("input", () => {
  const wanted = finder.value.toLowerCase();
  for (const row of body.rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
});
