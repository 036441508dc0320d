// Opens a student, and sorts and filters the table of students.
const dialog = document.querySelector("dialog"), body = document.querySelector("#students tbody");

function showStudent() {
  const template = document.getElementById(location.hash.slice(1));
  if (!(template instanceof HTMLTemplateElement)) return dialog.close();
  dialog.lastElementChild.replaceChildren(template.content.cloneNode(true));
  dialog.dispatchEvent(new CustomEvent("student", { detail: Number(template.id.slice(1)) }));
  // Neighbours follow the table, as it is sorted and filtered.
  const links = [...body.querySelectorAll("tr:not([hidden]) a")], place = links.findIndex(link => link.hash === location.hash);
  for (const button of dialog.querySelectorAll("[data-step]")) {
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
document.querySelectorAll("#students th").forEach((heading, column, headings) => heading.addEventListener("click", () => {
  const sign = heading.ariaSort === "ascending" ? -1 : 1, isNumeric = column > 0 && column < headings.length - 1;
  const keyed = [...body.rows].map(row => [row.cells[column].textContent.trim(), row]);
  keyed.sort(([a], [b]) => sign * (isNumeric ? (a || -1) - (b || -1) : collator.compare(a, b)));
  body.replaceChildren();
  body.append(...keyed.map(([, row]) => row));
  headings.forEach(other => other.ariaSort = null);
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
}));

document.querySelector("input[type=search]").addEventListener("input", event => {
  const wanted = event.target.value.toLowerCase();
  for (const row of body.rows) row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted);
});
