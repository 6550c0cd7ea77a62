// What the stages are built from.
// The program's text only ever becomes text nodes; drawings come escaped from the compiler.

// Each file of `stages/` adds itself here, with a `title`, a `lesson` and a function to `build` it. That takes the
// function's data and gives its `panes`, perhaps with `tools` for the toolbar and a node to `start` at. One that can be
// stepped also gives its `steps`: their `count`, the `first` to show if not 0, a `title` for each, and a function to
// `show` one.
const STAGES = {};

const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const clamp = (value, count) => Math.max(0, Math.min(value, count - 1));
const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;
const counted = (count, thing) => `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;

// Children may be texts, elements, null, or lists of those.
function fill(element, ...children) {
  if (element.firstChild) element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child !== null) element.append(child);
  return element;
}

const make = (tag, properties, ...children) => fill(Object.assign(document.createElement(tag), properties), children);
const span = (className, ...children) => make("span", { className }, children);
const paragraph = (...children) => make("p", {}, children);
const subheading = (text) => make("h3", {}, text);

// Buttons of which one is pressed.
function choiceButtons(titles, chosen, onChoice) {
  const buttons = titles.map((title, at) =>
    make("button", { onclick: () => (press(buttons, at), onChoice(at)) }, title),
  );
  press(buttons, chosen);
  return buttons;
}

const press = (buttons, chosen) => buttons.forEach((button, at) => button.setAttribute("aria-pressed", at === chosen));
const switchOf = (...choices) => make("div", { className: "switch" }, choiceButtons(...choices));

// `width` is its share of the page. Its `heading` and `contents` can be filled again later.
function pane({ title, width = 1, tools = [], legend = null }, ...children) {
  const heading = make("h2", {}, title);
  const contents = make("div", { className: "contents" }, children);
  const section = make("section", {}, make("div", { className: "bar" }, heading, tools), contents, legend);
  section.style.flexGrow = width;
  return Object.assign(section, { heading, contents });
}

// Each entry is a meaning, the name of a colour, and for an edge the style of its line.
function legendOf(...entries) {
  const sample = (colour, line) => {
    const style = line ? `border-style: ${line}; border-color: var(--${colour})` : `background: var(--${colour})`;
    return make("i", { className: line ? "line" : "", style });
  };
  const entry = ([meaning, colour, line]) => span("", sample(colour, line), meaning);
  return make("div", { className: "legend" }, entries.map(entry));
}

const tableRow = (tag, cells) =>
  make(
    "tr",
    {},
    cells.map((cell) => make(tag, {}, cell)),
  );
const table = (headings, rows) =>
  make(
    "table",
    {},
    tableRow("th", headings),
    rows.map((row) => (row.tagName ? row : tableRow("td", row))),
  );

function droppedPane(build) {
  const toPasses = make("button", { onclick: () => go({ stage: "passes" }) }, "See the passes");
  const remark =
    "Nothing calls this function any more, so it was dropped. Its code may have been inlined into its callers.";
  return pane({ title: index.builds[build] }, paragraph(remark), paragraph(toPasses));
}

// What a title adds if the program was run.
function executed(code) {
  if (code.executed === null) return null;
  return code.executed ? `, ${code.executed.toLocaleString("en")} executed` : ", never called, or inlined";
}

// Listings

// `facts` say what the row is related to: its source `line`, and the `number` of its statement.
function row(margin, text, facts = {}, className = "") {
  return make("div", { className: `row ${className}`, tabIndex: -1, facts }, span("margin", `${margin ?? ""}`), text);
}

// Tab stops at its first row, and the arrow keys go on from there.
function listing(rows) {
  if (rows.length) rows[0].tabIndex = 0;
  return make("div", { className: "listing" }, rows);
}

// A row that stands for a step.
function stepRow(element, step) {
  element.classList.add("choice");
  element.onclick = element.onfocus = () => step !== state.step && go({ step });
  return element;
}

// Shows the row of the present step, and takes the focus along if it was on another's.
function follow(stepRow) {
  if (document.activeElement.matches(".row.choice")) stepRow.focus();
  reveal(stepRow);
}

// Rows from one source line get one colour, in every pane.
function banded(rows) {
  const GOLDEN_ANGLE = 137.5;
  for (const each of rows.filter(({ facts }) => facts.line)) {
    each.classList.add("banded");
    each.style.setProperty("--hue", (each.facts.line * GOLDEN_ANGLE) % 360);
  }
  return rows;
}

// Only the lines that made code in one of the `builds` are related to anything.
function sourceListing(lines, builds) {
  const used = new Set(builds.flatMap((code) => [...statementsOf(code), ...code.assembly]).map(({ line }) => line));
  const rows = lines.flatMap(({ line, text }, at) => {
    const own = row(line, span("", text), used.has(line) ? { line } : {}, "wraps");
    return at > 0 && lines[at - 1].line !== line - 1 ? [row("", "⋯", {}, "quiet"), own] : [own];
  });
  return Object.assign(listing(banded(rows)), { className: "" });
}

const labelled = ({ label, text }) => (label ? `${label}: ${text}` : text);
const statementsOf = (code) => code.blocks.flatMap((block) => block.code);

function statementRows(code) {
  const heading = ({ name, count }) =>
    row(name, count === null ? "" : span("aside", `ran ${counted(count, "time")}`), {}, "heading");
  return code.blocks.flatMap((block) => [
    heading(block),
    ...block.code.map((each) => row(each.number, labelled(each), each)),
  ]);
}

const instructionRows = (code) => code.assembly.map((each) => row(each.number, each.text, each));

// Gives a function that lights some elements, and puts out those that it lit before.
function lamp(className = "lit") {
  let lit = [];
  return (elements) => {
    lit.forEach((each) => each.classList.remove(className));
    lit = elements.filter(Boolean);
    lit.forEach((each) => each.classList.add(className));
  };
}

const reveal = (element) => element?.scrollIntoView({ block: "nearest", inline: element.facts ? "start" : "nearest" });

// The first wins if they do not all fit.
const revealAll = (rows) => [rows.at(-1), rows[0]].forEach(reveal);

const centre = (node) => node.scrollIntoView({ block: "center", inline: "center" });

// Pointing at a row of one of the panes, or moving to it by key, lights the rows that are `related` to it.
function link(panes, related) {
  const light = lamp();
  const onPoint = ({ target }) => {
    const pointed = target.closest(".row, .reason");
    if (!pointed) return;
    const groups = panes.map((each) =>
      all(".row, .reason", each).filter((other) => other === pointed || related(pointed.facts, other.facts)),
    );
    light(groups.flat());
    groups.filter((group) => !group.includes(pointed)).forEach((group) => revealAll(group));
  };
  panes.forEach((each) => ["mouseover", "focusin"].forEach((event) => each.addEventListener(event, onPoint)));
  return panes;
}

const sameLine = (pointed, other) => Boolean(pointed.line) && pointed.line === other.line;

// Code in a reason stands between backquotes.
function reason(text, line = null) {
  const parts = text.split("`");
  const words = parts.map((part, at) => (at % 2 ? make("code", {}, part) : part));
  const facts = { line, quoted: parts[1] };
  return make("div", { className: "reason", tabIndex: -1, facts }, words, line && span("aside", `line ${line}`));
}

// Drawings

function figure(svg) {
  const element = Object.assign(make("div", { className: "figure" }), { innerHTML: svg });
  element.style.setProperty("--width", `${element.firstChild.getAttribute("width")}px`);
  return element;
}

function drawn(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return fill(element, text);
}

// A button that shrinks the drawing in its pane until all of it shows.
function fitButton() {
  const button = make("button", { title: "Show the whole drawing" }, "Fit");
  button.onclick = () => button.setAttribute("aria-pressed", button.closest("section").classList.toggle("whole"));
  return button;
}

// The nodes of a flow graph are ENTRY, the blocks in order, and EXIT. Gives those of the blocks.
function blockNodes(graph, code, onChoice) {
  const most = code.blocks.reduce((most, { count }) => Math.max(most, count), 1);
  const nodes = all(".node", graph).slice(1, -1);
  nodes.forEach((node, at) => {
    // Counts span orders of magnitude, and the square sets the greatest apart.
    const heat = (Math.log1p(code.blocks[at].count) / Math.log1p(most)) ** 2;
    node.classList.add("choice");
    node.onclick = () => onChoice(at);
    node.style.setProperty("--heat", heat);
  });
  graph.classList.toggle("counted", code.executed !== null);
  return nodes;
}
