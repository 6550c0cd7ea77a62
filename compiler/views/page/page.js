// Shows the data that the compiler put in the page. Each stage is a function from the state to a row of panes.
// The program's text only ever becomes text nodes; drawings come escaped from the compiler.
"use strict";

const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const index = JSON.parse(one("script.index").textContent);
const state = { stage: 0, build: index.firstBuild, step: 0, name: "" };
let shown;

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  children.flat().forEach((child) => element.append(child));
  return element;
}

const pane = (title, ...children) => make("section", {}, make("h2", {}, title), make("div", {}, children.flat()));
const note = (text) => make("p", {}, text);
const options = (texts) => texts.map((text) => new Option(text));
const clamp = (value, count) => Math.max(0, Math.min(value, count - 1));

function table(headings, rows) {
  const row = (tag, cells) => make("tr", {}, cells.map((cell) => make(tag, {}, cell)));
  return make("table", {}, row("th", headings), rows.map((cells) => row("td", cells)));
}

const picture = (svg) => make("div", { innerHTML: svg });

// A row of a listing, which knows its source line and its statement.
function line(margin, text, sourceLine, statement) {
  const element = make("div", { className: "line", tabIndex: -1 }, make("span", {}, String(margin ?? "")), text);
  return Object.assign(element, { sourceLine, statement });
}

const blockTitle = ({ name, count }) => (count === null ? name : `${name}, run ${count} times`);

function codeListing(build) {
  return build.blocks.flatMap((block) => [
    make("div", { className: "block" }, blockTitle(block)),
    ...block.code.map((row) => line(row.number, (row.label ? `${row.label}: ` : "") + row.text, row.line, row.number)),
  ]);
}

const assemblyListing = (build) => build.assembly.map((row) => line(row.number, row.text, row.line, row.number));

// Pointing at a row lights those that `related` accepts, and brings them into view in the other panes.
function link(panes, related) {
  const listings = panes.map((each) => all(".line", each));
  const light = ({ target }) => {
    const pointed = target.closest(".line");
    if (!pointed) return;
    for (const rows of listings) {
      const lit = rows.filter((row) => row.classList.toggle("lit", row === pointed || related(pointed, row)));
      if (!lit.includes(pointed)) lit[0]?.scrollIntoView({ block: "nearest" });
    }
  };
  listings.forEach((rows) => rows[0]?.setAttribute("tabindex", 0));
  panes.forEach((each) => ["mouseover", "focusin"].forEach((event) => each.addEventListener(event, light)));
  return panes;
}

const sameLine = (pointed, row) => Boolean(pointed.sourceLine) && row.sourceLine === pointed.sourceLine;

function stepper(count, what) {
  state.step = clamp(state.step, count);
  const button = (id, text, step) =>
    make("button", { id, disabled: step !== clamp(step, count), onclick: () => update({ step }) }, text);
  const buttons = [button("back", "← Back", state.step - 1), button("next", "Next →", state.step + 1)];
  return make("div", { className: "controls" }, buttons, `${what} ${state.step + 1} of ${count}`);
}

// Rows of which one is the present step.
function choices(rows) {
  rows.forEach((row, step) => (row.onclick = () => update({ step })));
  rows[state.step]?.classList.add("lit", "chosen");
  return rows;
}

function flowGraph(build, onChoice) {
  const drawing = picture(build.flowGraph);
  const most = Math.max(1, ...build.blocks.map((block) => block.count));
  const byName = new Map(all(".node", drawing).map((node) => [one(".name", node).textContent, node]));
  const nodes = build.blocks.map((block, at) => {
    const node = byName.get(block.name);
    node.onclick = () => onChoice(at);
    node.style.cursor = "pointer";
    if (block.count !== null) {
      const heat = (45 * Math.log1p(block.count)) / Math.log1p(most);
      one("rect", node).style.fill = `color-mix(in srgb, var(--back) ${heat}%, var(--paper))`;
      one(".name", node).textContent += ` ×${block.count}`;
    }
    return node;
  });
  return { drawing, nodes };
}

function codeStage(build) {
  const source = build.source.map((row) => line(row.line, row.text, row.line));
  const panes = [pane("Source", source), pane("Three-address code", codeListing(build)), pane("x86-64", assemblyListing(build))];
  return link(panes, (pointed, row) =>
    pointed.statement && row.statement !== undefined ? row.statement === pointed.statement : sameLine(pointed, row));
}

function flowStage(build) {
  const controls = stepper(build.rounds.length, "Round");
  const { drawing, nodes } = flowGraph(build, (step) => update({ stage: 2, step }));
  const answer = build.rounds.at(-1);
  const names = [...new Set(answer.flatMap((block) => [...block.use, ...block.def, ...block.out]))].sort();
  const choice = make("select", { id: "name", onchange: () => update({ name: choice.value }) }, options(["", ...names]));
  choice.value = state.name;
  build.blocks.forEach((block, at) => {
    const texts = all("text", nodes[at]).slice(1);
    nodes[at].classList.toggle("live-in", answer[at].in.includes(state.name));
    block.code.forEach((row, step) => texts[step].classList.toggle("live", row.live.includes(state.name)));
  });
  const keys = ["use", "def", "in", "out"];
  const [round, earlier] = [build.rounds[state.step], build.rounds[state.step - 1]];
  const member = (at, key) => (name) => {
    const isNew = (key === "in" || key === "out") && !earlier?.[at][key].includes(name);
    return [make("span", { className: isNew ? "changed" : "" }, name), " "];
  };
  const rows = round.map((block, at) => [block.name, ...keys.map((key) => block[key].flatMap(member(at, key)))]);
  const remark = round === answer ? "No in set changed, so this is the answer." : "What this round added is marked.";
  return [
    pane("Flow graph: loops are shaded, and back edges dashed", drawing),
    pane(
      "Liveness",
      make("label", { className: "controls" }, "Show where a name is live:", choice),
      note("Orange marks the blocks that it is live on entry to, and the statements that it is live after."),
      controls,
      note(`in = use ∪ (out − def), and out = the union of the successors' in. ${remark}`),
      table(["block", ...keys], rows),
    ),
  ];
}

function blockStage(build) {
  const controls = stepper(build.blocks.length, "Block");
  const { drawing, nodes } = flowGraph(build, (step) => update({ step }));
  const block = build.blocks[state.step];
  if (!block) return [pane("Blocks", note("There are no statements."))];
  nodes[state.step].classList.add("chosen");
  const use = ([name, { live, next_use }]) => `${name}: ${next_use ?? (live ? "live" : "dead")}`;
  const uses = block.code.map((row) => [row.number, row.text, Object.entries(row.nextUse ?? {}).map(use).join(", ")]);
  const texts = [block.code.map((row) => row.text), block.reassembled].map((lines) => lines.join("\n"));
  const details = pane(
    `${blockTitle(block)}: its DAG and next uses`,
    controls,
    picture(block.dag),
    table(["before", "reassembled from the DAG"], [texts]),
    table(["", "statement", "next use after it"], uses),
  );
  details.style.flex = 1.4;
  return [pane("Choose a block", drawing), details];
}

function passStage() {
  const { passes } = shown;
  if (!passes.length) return [pane("Passes", note("No pass changed this function."))];
  const controls = stepper(passes.length, "Pass");
  const { pass, description, reasons, diff } = passes[state.step];
  const row = (each, at) => line(at + 1, `${each.pass.padEnd(15)}${each.before} → ${each.after}`);
  const changes = diff.trimEnd().split("\n").map((text) => {
    if (text.startsWith("@@")) return line("", "⋯");
    const element = line(text[0], text.slice(1));
    element.className += { "+": " added", "-": " removed" }[text[0]] ?? "";
    return element;
  });
  return [
    pane(`Passes of ${index.builds[1]}, with statements before and after`, choices(passes.map(row))),
    pane(`What ${pass} changed`, changes),
    pane("Why", controls, make("h3", {}, `${pass}: ${description}`), make("ul", {}, reasons.map((reason) => make("li", {}, reason)))),
  ];
}

function registerStage(build) {
  const controls = stepper(build.steps.length, "Step");
  const { point, instructions, reasons, registers, addresses } = build.steps[state.step];
  const descriptor = (headings, entries) =>
    table(headings, Object.entries(entries).map(([key, values]) => [key, values.join(", ")]));
  return [
    pane("Statements", choices(build.steps.map((step) => line("", step.point)))),
    pane(point, controls, instructions.map((each) => line("", each)), make("ul", {}, reasons.map((reason) => make("li", {}, reason)))),
    pane("Descriptors after it", descriptor(["register", "holds"], registers), descriptor(["name", "is in"], addresses)),
  ];
}

function sideBySideStage() {
  const panes = (listing, size) =>
    shown.builds.map((build, at) =>
      build ? pane(`${index.builds[at]}: ${build.size[size]} ${size}`, listing(build)) : dropped());
  return link([...panes(codeListing, "statements"), ...panes(assemblyListing, "instructions")], sameLine);
}

const dropped = () => pane("Dropped", note("The optimizer dropped this function, since nothing calls it any more."));

const stages = [
  ["Code", codeStage], ["Flow", flowStage], ["Blocks", blockStage],
  ["Passes", passStage], ["Registers", registerStage], ["Side by side", sideBySideStage],
];

// Draws the page anew, keeping the focus and, within one stage, the places scrolled to.
function update(change) {
  const scrolled = "stage" in change ? [] : all("section > div").map((each) => [each.scrollLeft, each.scrollTop]);
  const focused = document.activeElement.id;
  Object.assign(state, change);
  const [stage, build] = [stages[state.stage][1], shown.builds[state.build]];
  const needsBuild = stage.length > 0;
  one("main").replaceChildren(...(needsBuild && !build ? [dropped()] : stage(build)));
  one("#build").disabled = !needsBuild;
  all("nav button").forEach((button, at) => button.setAttribute("aria-current", at === state.stage));
  all("section > div").forEach((each, at) => each.scrollTo(...(scrolled[at] ?? [0, 0])));
  one(".chosen")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (focused) document.getElementById(focused)?.focus();
}

const chooseStage = (stage) => update({ stage, step: 0 });

function chooseFunction() {
  shown = JSON.parse(all("script.function")[one("#function").selectedIndex].textContent);
  update({ stage: state.stage, step: 0, name: "" });
}

function onKey(event) {
  if (event.target.tagName === "SELECT" || event.ctrlKey || event.altKey || event.metaKey) return;
  const rows = document.activeElement.matches(".line") ? all(".line", document.activeElement.parentNode) : [];
  const down = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const button = { ArrowLeft: one("#back"), ArrowRight: one("#next") }[event.key];
  if (stages[event.key - 1]) chooseStage(event.key - 1);
  else if (button) button.click();
  else if (down && rows.length) rows[clamp(rows.indexOf(document.activeElement) + down, rows.length)].focus();
  else return;
  event.preventDefault();
}

document.title = one("h1").textContent = index.file.split("/").at(-1);
one("#function").append(...options(index.functions));
one("#function").onchange = chooseFunction;
one("#build").append(...options(index.builds));
one("#build").selectedIndex = state.build;
one("#build").onchange = ({ target }) => update({ build: target.selectedIndex, stage: state.stage, step: 0 });
one("nav").append(...stages.map(([title], at) => make("button", { onclick: () => chooseStage(at) }, title)));
one("#theme").onclick = () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
};
document.addEventListener("keydown", onKey);
chooseFunction();
