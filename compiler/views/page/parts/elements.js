// What every stage is built from.
// The program's text only ever becomes text nodes; drawings come escaped from the compiler.

// The files of `stages/` add to this, in the order of the pipeline. A stage has a `group`, a `title`, a `lesson` and a
// function to `build` it. Its name is that of its topic in `topic.rs`, unless it has a function to give the `topic`. It
// may be for one `kind` of source only, and may name the `view` of `tacc show` that prints the same.
//
// `build` takes the function's data, and gives its `panes`, perhaps with `tools`. One that can be stepped also gives its
// `steps`: their `count`, the `first` to show if not 0, a `title` for each, and a function to `show` one.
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

function checkbox(title, checked, onChange) {
  const input = make("input", { type: "checkbox", checked, onchange: () => onChange(input.checked) });
  return make("label", {}, input, title);
}

// A stage with nothing but a few words.
const remarkStage = (title, ...words) => ({
  panes: [
    pane(
      { title },
      words.map((each) => paragraph(each)),
    ),
  ],
});

// For a function that one of the builds does not have.
function absentPane(build, isPart) {
  if (isPart)
    return pane({ title: index.builds[build] }, paragraph("Only the optimizer splits this part off its function."));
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

function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
