// The dialog. The server says what it shows, and gets back only the number of a button. All text is set as text.

const places = (window.fairSharePlaces ??= {});
const SENDING_TIME = 20; // ms
const SIGNS = { good: "✓", open: "?", bad: "!" };

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function addButtons(parent, buttons, press) {
  for (const { label, name, number, primary } of buttons) {
    const className = primary ? "primary" : "";
    add(parent, "button", { textContent: label, ariaLabel: name || null, className, onclick: () => press(number) });
  }
}

function addEntry(list, { name, text, tone, verdict, effects, buttons }, press) {
  const item = add(list, "li");
  const words = add(item, "div", { className: "words" });
  const line = add(words, "p");
  add(line, "strong", { textContent: name });
  line.append(` ${text}`);
  if (verdict) {
    const said = add(words, "p", { className: `verdict ${tone}` });
    add(said, "b", { textContent: SIGNS[tone], ariaHidden: "true" });
    said.append(verdict);
  }
  for (const [person, ...figures] of effects) {
    const unbroken = figures.filter(Boolean).map((figure) => figure.replaceAll(" ", "\u00a0"));
    add(words, "p", { className: "effect", textContent: `${person}: ${unbroken.join(" · ")}` });
  }
  addButtons(add(item, "div", { className: "buttons" }), buttons, press);
}

function draw(dialog, view, send) {
  dialog.replaceChildren();
  dialog.ariaBusy = String(!view);
  const header = add(dialog, "header");
  add(header, "h2", { id: "title", textContent: view?.title ?? "One moment…" });
  add(header, "button", { textContent: "×", ariaLabel: "Close", className: "close", onclick: () => dialog.close() });
  if (!view) return;

  let until;
  const press = (button) => {
    if (dialog.ariaBusy === "true") return;
    dialog.ariaBusy = "true";
    send({ button, view: view.number, until: until ? Number(until.value) : null });
  };
  if (view.note) add(dialog, "p", { className: "note", textContent: view.note });
  if (view.alert.length) {
    const alert = add(dialog, "div", { role: "alert" });
    for (const textContent of view.alert) add(alert, "p", { textContent });
  }
  if (view.buttons.length) addButtons(add(dialog, "div", { className: "buttons" }), view.buttons, press);
  if (view.span) {
    const line = add(dialog, "div", { className: "buttons" });
    until = add(add(line, "label", { textContent: `${view.span.label} ` }), "select");
    for (const [value, textContent] of view.span.days) add(until, "option", { value, textContent });
    addButtons(line, view.span.buttons, press);
  }
  const lists = add(dialog, "div", { className: "lists" });
  for (const { heading, entries } of view.lists.filter(({ entries }) => entries.length)) {
    add(lists, "h3", { textContent: heading });
    const list = add(lists, "ul", { ariaLabel: heading });
    for (const entry of entries) addEntry(list, entry, press);
  }
  if (view.footnote) add(lists, "p", { className: "note", textContent: view.footnote });
  (dialog.querySelector(".primary") ?? dialog.querySelector("button:not(.close)") ?? header.lastChild).focus();
}

export default function ({ data, parentElement, setStateValue }) {
  const dialog = parentElement.querySelector("dialog") ?? add(parentElement, "dialog", { role: "dialog" });
  dialog.setAttribute("aria-labelledby", "title");

  // A request is state and not a trigger, so that none is lost when the page is being redrawn.
  function send(request) {
    places.asked = `${Date.now()} ${Math.random()}`;
    setStateValue("request", { ...request, id: places.asked });
  }

  function open() {
    places.dialogIsOpen = true;
    dialog.className = places.pointedLeft < window.innerWidth / 2 ? "right" : "left"; // so the cell stays in view
    if (!dialog.open) dialog.showModal();
  }

  dialog.onclose = () => {
    if (dialog.open) return; // opened again since
    if (places.dialogIsOpen) send({ close: true });
    places.dialogIsOpen = false;
    places.last?.refocus();
  };
  dialog.onmousedown = ({ target, clientX, clientY }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && !(left <= clientX && clientX <= right && top <= clientY && clientY <= bottom)) dialog.close();
  };
  dialog.onkeydown = (event) => {
    if (event.repeat && event.key === "Enter") event.preventDefault(); // still held from opening it
  };

  document.removeEventListener("fair-share-request", places.listener);
  places.listener = ({ detail }) => {
    send(detail);
    if (!detail.at) return;
    places.dialogIsOpen = true;
    draw(dialog, null, send);
    // Opening takes a while over a large roster, so the request leaves first, and the server works meanwhile.
    setTimeout(() => places.dialogIsOpen && open(), SENDING_TIME);
  };
  document.addEventListener("fair-share-request", places.listener);

  if (data.answers !== places.asked || dialog.answered === data.answers) return;
  dialog.answered = data.answers;
  if (data.view && places.dialogIsOpen) {
    open();
    draw(dialog, data.view, send);
  } else {
    places.dialogIsOpen = false;
    dialog.close();
  }
}
