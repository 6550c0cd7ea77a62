// Listings of code, whose rows light their relatives in other panes.

const EMPTY_ROW = make("div", { tabIndex: -1 }, span("margin"));

// `facts` say what the row is related to: its source `line`, and the `number` of its statement.
function row(margin, text, facts = {}, className = "") {
  const element = Object.assign(EMPTY_ROW.cloneNode(true), { className: `row ${className}`, facts });
  element.firstChild.textContent = margin;
  element.append(...[text].flat(Infinity).filter((part) => part !== null));
  return element;
}

// Tab stops at its first row, and the arrow keys go on from there.
function listing(rows) {
  if (rows.length) rows[0].tabIndex = 0;
  return make("div", { className: "listing" }, inChunks(rows));
}

// The browser styles and lays out only the chunks that are in view.
function inChunks(rows) {
  const [ROWS_PER_CHUNK, ROW_HEIGHT] = [50, 20];
  const chunks = Map.groupBy(rows, (_, at) => Math.floor(at / ROWS_PER_CHUNK));
  const style = (own) => `content-visibility: auto; contain-intrinsic-height: auto ${own.length * ROW_HEIGHT}px`;
  return chunks.size > 2 ? [...chunks.values()].map((own) => make("div", { style: style(own) }, own)) : rows;
}

// A row that stands for a step.
function stepRow(element, step) {
  element.classList.add("choice");
  element.onclick = element.onfocus = () => step !== shownStep && go({ step });
  return element;
}

// Shows the row of the present step, and takes the focus along if it was on another's.
function follow(stepRow) {
  if (document.activeElement.matches(".row.choice")) stepRow.focus();
  reveal(stepRow);
}

// Rows from one source line get one colour, in every pane.
function band(element, line) {
  const GOLDEN_ANGLE = 137.5;
  element.classList.add("banded");
  element.style.setProperty("--hue", (line * GOLDEN_ANGLE) % 360);
}

function banded(rows) {
  rows.filter(({ facts }) => facts.line).forEach((each) => band(each, each.facts.line));
  return rows;
}

// The source lines that made code in one of the `builds`.
const linesUsed = (builds) =>
  new Set(builds.flatMap((code) => [...statementsOf(code), ...code.assembly]).map(({ line }) => line));

const statementsOf = (code) => code.blocks.flatMap((block) => block.code);

function statementRows(code) {
  const heading = ({ name, count }) =>
    row(name, count === null ? "" : span("aside", `ran ${counted(count, "time")}`), {}, "heading");
  return code.blocks.flatMap((block) => [
    heading(block),
    ...block.code.map((each) => row(each.called, each.text, each)),
  ]);
}

function instructionRows(code) {
  const statements = statementsOf(code);
  const text = (each) => [each.text, each.slot ? span("comment", `  ; ${each.slot}`) : null];
  return code.assembly.map((each) => row(statements[each.number - 1]?.called, text(each), each));
}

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

// Pointing at a row of one of the panes, or moving to it by key, lights the rows that are `related` to it.
// The host's source takes part too.
function link(panes, related) {
  const light = lamp();
  function lightRelatives(facts, pointed) {
    const groups = panes.map((each) =>
      all(".row, .reason", each).filter((other) => other === pointed || related(facts, other.facts)),
    );
    light(groups.flat());
    groups.filter((group) => !group.includes(pointed)).forEach((group) => revealAll(group));
    host.lightLine(facts.line);
  }
  function onPoint({ target }) {
    const pointed = target.closest(".row, .reason");
    if (pointed) lightRelatives(pointed.facts, pointed);
  }
  panes.forEach((each) => ["mouseover", "focusin"].forEach((event) => each.addEventListener(event, onPoint)));
  host.onLine = (line) => lightRelatives({ line }, null);
  return panes;
}

const sameLine = (pointed, other) => Boolean(pointed.line) && pointed.line === other.line;

// Code in a sentence stands between backquotes.
const withCode = (text) => text.split("`").map((part, at) => (at % 2 ? make("code", {}, part) : part));

function reason(text, line = null) {
  const facts = { line, quoted: text.split("`")[1] };
  const place = line && span("aside", `line ${line}`);
  return make("div", { className: "reason", tabIndex: -1, facts }, withCode(text), place);
}
