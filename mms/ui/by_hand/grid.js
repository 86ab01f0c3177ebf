// Makes a grid usable by mouse and keyboard, and tells the dialog what was pointed at. The server escapes all text.

const CELLS = "th, td, [role=gridcell], [role=rowheader]";
const PAGE = 10; // rows
// Streamlit may mount a grid anew when the page above it changes, so where the user was is kept outside it.
const places = (window.fairSharePlaces ??= {});

function announce(detail) {
  document.dispatchEvent(new CustomEvent("fair-share-request", { detail }));
}

function pointAt(cell, chip) {
  const { person, day, jobs } = cell.dataset;
  if ((person ?? day ?? jobs) === undefined) return;
  const listed = jobs?.split(" ").map(Number) ?? [];
  const number = (text) => (text === undefined ? null : Number(text));
  const at = { person: number(person), day: number(day), jobs: listed, job: number(chip?.dataset.job) };
  cell.toggleAttribute("data-pointed", true);
  places.pointedLeft = cell.getBoundingClientRect().left;
  announce({ at });
}

function destination({ key, ctrlKey }, [row, column], rows) {
  const steps = {
    ArrowUp: [row - 1, column],
    ArrowDown: [row + 1, column],
    ArrowLeft: [row, column - 1],
    ArrowRight: [row, column + 1],
    PageUp: [row - PAGE, column],
    PageDown: [row + PAGE, column],
    Home: [ctrlKey ? 0 : row, 0],
    End: [ctrlKey ? rows.length : row, Infinity],
  };
  return steps[key];
}

// The line stays on the page, since a screen reader announces only changes to one that was there.
function say(parent, change, said) {
  const line = parent.querySelector("[role=status]") ?? parent.appendChild(document.createElement("p"));
  if (line.textContent === change + said) return;
  line.role = "status";
  line.replaceChildren(Object.assign(document.createElement("strong"), { textContent: change }), said);
}

export default function ({ data, parentElement }) {
  say(parentElement, data.change, data.said);
  const old = parentElement.querySelector(".pointable");
  if (old?.content === data.html) return;
  const place = (places[data.key] ??= { at: null, scroll: [0, 0], focused: false });
  const { focused, scroll } = place;
  const root = Object.assign(document.createElement("div"), { className: "pointable", content: data.html });
  root.innerHTML = data.html;
  old ? old.replaceWith(root) : parentElement.append(root);

  const frame = root.querySelector(".wall, .bundles");
  const rows = [...root.querySelectorAll("tr, [role=row]")].map((row) => [...row.querySelectorAll(CELLS)]);
  rows.forEach((cells, row) => cells.forEach((cell, column) => (cell.at = [row, column])));
  const within = (list, index) => list[Math.max(0, Math.min(index, list.length - 1))];
  const cellAt = ([row, column]) => within(within(rows, row), column);

  let current;
  function choose(cell) {
    current?.removeAttribute("tabindex");
    current = Object.assign(cell, { tabIndex: 0 });
    place.at = cell.at;
    return cell;
  }

  choose(place.at ? cellAt(place.at) : (root.querySelector("[role=gridcell]") ?? rows[0][0]));
  frame.scrollTo(...scroll);
  if (focused && document.activeElement === document.body) current.focus({ preventScroll: true });
  place.refocus = () => {
    current.removeAttribute("data-pointed");
    current.focus({ preventScroll: true });
  };

  frame.onscroll = () => (place.scroll = [frame.scrollLeft, frame.scrollTop]);
  root.addEventListener("focusin", () => (place.focused = true));
  // Being taken off the page, or giving way to the dialog, is not the user's leaving.
  root.addEventListener("focusout", () =>
    setTimeout(() => {
      if (root.isConnected && !root.matches(":focus-within") && !places.dialogIsOpen) place.focused = false;
    }),
  );
  root.onclick = ({ target }) => {
    const cell = target.closest(CELLS);
    if (!cell) return;
    choose(cell).focus({ preventScroll: true });
    places.last = place;
    pointAt(cell, target.closest("[data-job]"));
  };
  root.onkeydown = (event) => {
    const to = destination(event, current.at, rows);
    if (to) choose(cellAt(to)).focus();
    else if (event.key === "Enter" || event.key === " ") event.repeat || current.click();
    else if (event.key === "z" && (event.ctrlKey || event.metaKey)) announce({ undo: true });
    else return;
    event.preventDefault();
  };
}
