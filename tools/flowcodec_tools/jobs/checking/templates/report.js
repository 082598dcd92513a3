"use strict";
// The page is whole without this script, which only filters and folds it.
const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const words = (element) => [...element.children].map((child) => child.textContent).join("\n");

const search = one("#search");
const groups = all(".group").map((element) => ({
  element,
  text: `${element.parentElement.dataset.path}\n${words(one("summary", element))}`.toLowerCase(),
  rows: all("[data-row]", element).map((row) => ({ row, text: words(row).toLowerCase() })),
}));

function filter() {
  const terms = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const severities = all("[name=severity]:checked").map((box) => box.value);
  let [shown, total] = [0, 0];
  for (const { element, text, rows } of groups) {
    const wanted = severities.includes(element.dataset.severity);
    const rest = terms.filter((term) => !text.includes(term));
    let fitting = 0;
    for (const each of rows) {
      each.row.hidden = !(wanted && rest.every((term) => each.text.includes(term)));
      fitting += !each.row.hidden;
    }
    element.hidden = !fitting;
    element.open ||= fitting > 0 && terms.length > 0;
    shown += fitting;
    total += rows.length;
  }
  for (const section of all("section")) section.hidden = !one(".group:not([hidden])", section);
  one("#nothing").hidden = shown > 0;
  one("#status").value = shown < total ? `${shown} of the ${total} findings on this page` : "";
}

function fold({ target: button }) {
  const open = button.textContent === "Expand all";
  for (const { element } of groups) element.open = open;
  button.textContent = open ? "Collapse all" : "Expand all";
}

function keepTheBadCellInSight({ target: box }) {
  const group = box.closest(".group");
  const [grid, blamed] = [one(".grid", group), one(".blamed", group)];
  const room = grid.clientWidth - one(".finding", grid).offsetWidth;
  if (blamed) grid.scrollLeft = blamed.offsetLeft + (blamed.offsetWidth - room) / 2;
}

function shortcut(event) {
  if (event.key === "/" && event.target !== search && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    search.focus();
  }
}

function unfoldForPrinting() {
  const folded = all(".group:not([open])");
  for (const group of folded) group.open = true;
  addEventListener("afterprint", () => folded.forEach((group) => (group.open = false)), { once: true });
}

if (search) {
  one("#filters").hidden = false;
  one("#filters").addEventListener("input", filter);
  one("#fold").addEventListener("click", fold);
  for (const box of all(".widen")) box.addEventListener("change", keepTheBadCellInSight);
  addEventListener("keydown", shortcut);
  addEventListener("beforeprint", unfoldForPrinting);
  addEventListener("pageshow", filter); // a browser may restore what was typed
}
