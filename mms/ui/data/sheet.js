// Draws a sheet, and lets the user select cells and say what they are. Cells are set as text, never as markup.

const PARTS = { people: "People", jobs: "Days or jobs", marks: "Marks", limits: "Limits and skills", ignored: "Ignored" };
const ACTIONS = { people: "The people", jobs: "The days or jobs", marks: "The answers", ignored: "Ignore" };
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const WHOLE = -1; // in place of a row or a column, for its number or letter in the margin

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function drawTable(parent, data) {
  const table = add(add(parent, "div", { className: "frame" }), "table", { role: "grid", ariaLabel: "Your sheet" });
  table.ariaMultiSelectable = "true";
  const margin = add(add(table, "thead"), "tr");
  add(margin, "th");
  data.letters.forEach((letter, column) => add(margin, "th", { textContent: letter, at: [WHOLE, column] }));
  const body = add(table, "tbody");
  const cells = data.rows.map(({ number, cells, parts }, row) => {
    const line = add(body, "tr");
    add(line, "th", { textContent: number, at: [row, WHOLE] });
    return cells.map((text, column) => {
      const name = data.letters[column] + number;
      const title = [name, PARTS[parts[column]], text].filter(Boolean).join(": ");
      const cell = add(line, "td", { textContent: text, className: parts[column], title, role: "gridcell" });
      cell.dataset.cell = name;
      return Object.assign(cell, { tabIndex: row || column ? -1 : 0, at: [row, column] });
    });
  });
  return { table, cells };
}

// A selection that reaches the edge of what is drawn goes on to the sheet's end.
function extent(data, { from, to }) {
  const ends = (axis, count) =>
    from[axis] === WHOLE ? [0, count - 1] : [from[axis], Math.max(0, to[axis])].sort((a, b) => a - b);
  const [top, bottom] = ends(0, data.rows.length);
  const [left, right] = ends(1, data.letters.length);
  const [first, last] = [data.rows[top].number, data.rows[bottom].number];
  const runsDown = data.moreRows && bottom === data.rows.length - 1 && bottom > top;
  const runsOn = data.moreColumns && right === data.letters.length - 1 && right > left && !runsDown;
  const start = data.letters[left] + first;
  const end = (runsOn ? "" : data.letters[right]) + (runsDown ? "" : last);
  let text = start === end ? start : `${start}:${end}`;
  if (from[0] === WHOLE) text = `${data.letters[left]}:${data.letters[right]}`;
  if (from[1] === WHOLE) text = `${first}:${last}`;
  return { text, holds: ([row, column]) => top <= row && row <= bottom && left <= column && column <= right };
}

export default function ({ data, parentElement, setTriggerValue }) {
  const content = JSON.stringify(data);
  const old = parentElement.querySelector(".sheet");
  if (old?.content === content) return; // a solve's progress must not undo a selection
  const [scrollLeft, scrollTop] = ["scrollLeft", "scrollTop"].map((way) => old?.querySelector(".frame")[way] ?? 0);
  old?.remove();

  const root = add(parentElement, "div", { className: "sheet", content });
  const bar = add(root, "div", { className: "bar" });
  const { table, cells } = drawTable(root, data);
  table.parentElement.scrollTo(scrollLeft, scrollTop);
  let selections = [];

  function showLegend() {
    const used = new Set(data.rows.flatMap((row) => row.parts.filter((_, column) => row.cells[column])));
    for (const [part, textContent] of Object.entries(PARTS)) {
      if (used.has(part)) add(bar, "span", { className: `key ${part}`, textContent });
    }
    const cut = data.moreRows || data.moreColumns ? "This is the sheet's beginning. " : "";
    add(bar, "span", { className: "hint", textContent: `${cut}To read it otherwise, drag over cells and say what they are.` });
  }

  function showActions(ranges) {
    add(bar, "strong", { textContent: `${ranges}:`, role: "status" });
    for (const [part, textContent] of Object.entries(ACTIONS)) {
      const onclick = () => {
        setTriggerValue("pointed", { part, cells: ranges });
        select([]);
      };
      add(bar, "button", { textContent, className: part, onclick });
    }
    add(bar, "span", { className: "hint", textContent: "Hold Ctrl to add more cells. Esc lets go." });
  }

  function select(chosen) {
    selections = chosen;
    const extents = selections.map((selection) => extent(data, selection));
    for (const cell of cells.flat()) cell.ariaSelected = String(extents.some(({ holds }) => holds(cell.at)));
    bar.replaceChildren();
    extents.length ? showActions(extents.map(({ text }) => text).join(",")) : showLegend();
  }

  function stretch(to) {
    select([...selections.slice(0, -1), { from: selections.at(-1)?.from ?? to, to }]);
  }

  table.onmousedown = ({ target: { at }, shiftKey, ctrlKey, metaKey, button }) => {
    if (!at || button) return;
    shiftKey ? stretch(at) : select([...(ctrlKey || metaKey ? selections : []), { from: at, to: at }]);
  };
  table.onmouseover = ({ target: { at }, buttons }) => at && buttons === 1 && selections.length && stretch(at);
  table.addEventListener("focusin", ({ target }) => {
    for (const cell of table.querySelectorAll("td[tabindex='0']")) cell.tabIndex = -1;
    target.tabIndex = 0;
  });
  root.onkeydown = (event) => {
    const { key, shiftKey, target: { at } } = event;
    if (key === "Escape") select([]);
    if (!at || !(key in STEPS || key === "Enter" || key === " ")) return;
    event.preventDefault();
    if (!selections.length) select([{ from: at, to: at }]);
    if (!(key in STEPS)) return bar.querySelector("button").focus();
    const next = cells[at[0] + STEPS[key][0]]?.[at[1] + STEPS[key][1]];
    if (!next) return;
    next.focus();
    shiftKey ? stretch(next.at) : select([{ from: next.at, to: next.at }]);
  };
  select([]);
}
