// stages.js: the six stages.
// Each takes the function's data and gives its `panes`, and perhaps `tools` for the toolbar. One that can be stepped
// also gives its `steps`: their `count`, the `first` to show if not 0, a `title` for each, and a function to `show` one.

function codeStage({ code }) {
  const panes = [
    pane({ title: "Source", width: 1.25 }, sourceListing(code.source, [code])),
    pane({ title: [counted(code.statements, "three-address statement"), executed(code)] }, listing(banded(statementRows(code)))),
    pane({ title: counted(code.instructions, "x86-64 instruction") }, listing(banded(instructionRows(code)))),
  ];
  const server = ({ foldedInto, number }) => foldedInto ?? number;
  const related = (pointed, other) =>
    pointed.number && "number" in other ? server(pointed) === server(other) : sameLine(pointed, other);
  return { panes: link(panes, related) };
}

function flowStage({ code }) {
  const graph = figure(code.flowGraph);
  const nodes = blockNodes(graph, code, (step) => go({ stage: "blocks", step }));
  const isProfiled = code.executed !== null;
  if (isProfiled) nodes.forEach((node, at) => addCount(node, code.blocks[at].count));

  // Round 0 is where the iteration starts.
  const answer = code.rounds.at(-1);
  const rounds = [answer.map((sets) => ({ ...sets, in: [], out: [] })), ...code.rounds];
  const names = [...new Set(answer.flatMap((sets) => [...sets.use, ...sets.def, ...sets.out]))];
  names.sort(new Intl.Collator("en", { numeric: true }).compare);
  const chooser = make("select", { id: "name", ariaLabel: "Name", onchange: () => go({ name: chooser.value }) },
    new Option("choose a name", ""), names.map((name) => new Option(name)));

  const colouring = switchOf(["Counts", "Loops"], 0, (choice) => graph.classList.toggle("counted", choice === 0));
  const legend = legendOf(["loop", "loop1"], ["inner loop", "loop2"], ["deeper", "loop3"],
    ...(isProfiled ? [["ran most", "back"]] : []), ["back edge", "back", "dashed"], ["chosen name is live", "live", "solid"]);
  const graphPane = pane({ title: ["Flow graph", code.executed === 0 ? executed(code) : null], width: 1.2, tools: [isProfiled ? colouring : null, fitButton()], legend }, graph);
  const tablePane = pane({ title: "Liveness", tools: [chooser], legend: legendOf(["added in this round", "lit"]) });
  tablePane.onclick = ({ target }) => {
    if (target.matches(".name")) go({ name: target.textContent === state.name ? "" : target.textContent });
  };

  function show(step) {
    const isAnswer = rounds[step] === answer;
    const remark = step === 0 ? "Every “in” and “out” starts empty."
      : isAnswer ? "No block’s “in” changed in this round, so this is the answer. Step back to see how it was reached."
      : "The blocks are visited against the flow of control. Some block’s “in” changed, so another round follows.";
    chooser.value = state.name;
    fill(tablePane.contents, paragraph(remark), livenessTable(rounds[step], rounds[step - 1]));
    markLive(graph, nodes, code, rounds[step], isAnswer);
  }
  const title = (step) => `Round ${step} of ${code.rounds.length}`;
  return { panes: [graphPane, tablePane], steps: { count: rounds.length, first: rounds.length - 1, title, show } };
}

function addCount(node, count) {
  const text = `×${count.toLocaleString("en")}`;
  node.append(drawn("text", { class: "count", x: one("rect", node).getAttribute("width") - 8, y: 16 }, text));
}

function livenessTable(round, earlier = round) {
  const members = (at, key) => round[at][key].map((name) => {
    const classes = ["name", earlier[at][key].includes(name) ? "" : "changed", name === state.name ? "chosen" : ""];
    return [span(classes.join(" "), name), " "];
  });
  const keys = ["use", "def", "in", "out"];
  return table(["block", ...keys], round.map(({ name }, at) => [name, ...keys.map((key) => members(at, key))]));
}

// Draws the chosen name's live range: along edges, and down the side of blocks from one statement to the next.
// Before the answer, only the ends of blocks are known.
function markLive(graph, nodes, code, round, isAnswer) {
  all(".range", graph).forEach((range) => range.remove());
  all(".edge", graph).forEach((edge) => edge.classList.toggle("live", Boolean(round[edge.dataset.to - 1]?.in.includes(state.name))));
  if (!state.name) return;
  nodes.forEach((node, at) => {
    const within = code.blocks[at].code.slice(0, -1).map(({ live }) => isAnswer && live.split(" ").includes(state.name));
    const isLive = [round[at].in.includes(state.name), ...within, round[at].out.includes(state.name)];
    const ends = [0, ...all("text.code", node).map((text) => text.getAttribute("y") - 4), one("rect", node).getAttribute("height")];
    isLive.forEach((holds, point) => {
      if (holds) node.append(drawn("path", { class: "range", d: `M2 ${ends[point]}V${ends[point + 1] ?? ends.at(-1)}` }));
    });
  });
}

function blockStage({ code }) {
  if (!code.blocks.length) return { panes: [pane({ title: "Blocks" }, paragraph("There are no statements."))] };
  const outline = figure(code.outline);
  const nodes = blockNodes(outline, code, (step) => go({ step }));
  const legend = legendOf(["shared", "added"], ["killed", "removed"], ["dead", "ground"], ["output: live on exit", "loop2"], ["kills", "back", "dotted"]);
  const dagPane = pane({ title: "", width: 3.2, tools: [fitButton()], legend });
  const tablePane = pane({ title: "", width: 2.4 });
  const choose = lamp("chosen");

  function show(step) {
    const { name, code: statements, count, dag, reassembled } = code.blocks[step];
    const byStatement = (heading, key) =>
      table(["", "statement", heading], statements.map((each) => [each.number, each.text, each[key]]));
    const before = statements.map(({ text }) => text);
    fill(dagPane.heading, `The DAG of ${name}`);
    fill(dagPane.contents, dag.includes("class='node") ? figure(dag) : paragraph("This block computes nothing."));
    fill(tablePane.heading, count === null ? name : `${name}, which ran ${counted(count, "time")}`);
    fill(tablePane.contents,
      table(["before", "after: reassembled from the DAG"], [[before.join("\n"), reassembled.join("\n")]]),
      subheading("Next use"), byStatement("after it", "nextUse"),
      subheading("How the DAG was built"), byStatement("what it did", "working"));
    choose([nodes[step]]);
    reveal(nodes[step]);
  }
  const title = (step) => `Block ${step + 1} of ${nodes.length}`;
  const longest = code.blocks.reduce((best, block, at) => (block.code.length > code.blocks[best].code.length ? at : best), 0);
  return { panes: [pane({ title: "Blocks" }, outline), dagPane, tablePane], steps: { count: nodes.length, first: longest, title, show } };
}

function passStage({ passes }) {
  if (!passes.length) return { panes: [pane({ title: "Passes" }, paragraph(`No pass of ${index.builds[1]} changed this function.`))] };
  const largest = Math.max(...passes.map(({ before, after }) => Math.max(before, after)));
  const timeline = passes.map(({ pass, before, after }, at) => {
    const bar = make("span", { className: "size", style: `width: ${(60 * after) / largest}px` });
    return stepRow(row(at + 1, [pass.padEnd(15), bar, span("", `${after}`), span("aside", signed(after - before))]), at);
  });
  const [diffPane, reasonPane] = [pane({ title: "", width: 1.35 }), pane({ title: "Why", width: 1.35 })];
  const related = (pointed, other) => {
    const [said, listed] = "quoted" in pointed ? [pointed, other] : [other, pointed];
    return "quoted" in said && "text" in listed && (said.quoted ? listed.text.includes(said.quoted) : sameLine(said, listed));
  };
  link([diffPane, reasonPane], related);
  const choose = lamp();

  function show(step) {
    const { pass, description, reasons, diff } = passes[step];
    fill(diffPane.heading, `What ${pass} changed`);
    fill(diffPane.contents, listing(diffRows(diff))).scrollTo(0, 0);
    const purpose = paragraph(make("b", {}, pass), `: ${description}.`);
    const list = reasons.map(({ text, line }) => reason(text, line));
    if (list.length) list[0].tabIndex = 0;
    fill(reasonPane.contents, purpose, list).scrollTo(0, 0);
    choose([timeline[step]]);
    reveal(timeline[step]);
  }
  const title = (step) => `Pass ${step + 1} of ${passes.length}`;
  const timelinePane = pane({ title: `Statements after each pass, from ${passes[0].before}` }, listing(timeline));
  return { panes: [timelinePane, diffPane, reasonPane], steps: { count: passes.length, title, show } };
}

const signed = (change) => (change > 0 ? `+${change}` : change < 0 ? `−${-change}` : "");

// A row that stands for a step.
function stepRow(element, step) {
  element.classList.add("choice");
  element.onclick = element.onfocus = () => go({ step });
  return element;
}

function diffRows(diff) {
  const SIGNS = { added: "+", removed: "−" };
  const partners = pairedLines(diff);
  return diff.map(([kind, text, line], at) => {
    if (kind === "gap") return row("", "⋯", {}, "quiet");
    const words = partners.has(at) ? markDifference(text, diff[partners.get(at)][1]) : text;
    return row(SIGNS[kind], words, kind === "same" ? {} : { line, text }, text.startsWith(" ") ? kind : `${kind} heading`);
  });
}

// Where as many lines are added as were just removed, each is taken for the new form of the other.
function pairedLines(diff) {
  const partners = new Map();
  const runEnd = (start, kind) => {
    let end = start;
    while (diff[end]?.[0] === kind) end++;
    return end;
  };
  for (let start = 0; start < diff.length; ) {
    const middle = runEnd(start, "removed");
    const end = runEnd(middle, "added");
    for (let at = start; at < middle && middle - start === end - middle; at++) {
      partners.set(at, at + middle - start).set(at + middle - start, at);
    }
    start = Math.max(end, start + 1);
  }
  return partners;
}

function markDifference(text, otherText) {
  const [words, others] = [text, otherText].map((each) => each.split(/([^\w.])/));
  let [start, fromEnd] = [0, 0];
  while (start < words.length && words[start] === others[start]) start++;
  while (start + fromEnd < Math.min(words.length, others.length) && words.at(-1 - fromEnd) === others.at(-1 - fromEnd)) fromEnd++;
  const end = words.length - fromEnd;
  return [words.slice(0, start).join(""), make("mark", {}, words.slice(start, end).join("")), words.slice(end).join("")];
}

function registerStage({ code }) {
  const { steps } = code;
  const spills = steps.flatMap(({ reasons }, at) => (reasons.some((text) => /^(spill|drop) /.test(text)) ? [at] : []));
  const { rows, stepRows } = allocatorRows(code, new Set(spills));
  const instructions = instructionRows(code);
  const toSpill = () => go({ step: spills.find((step) => step > state.step) ?? spills[0] });
  const spillButton = make("button", { id: "spill", disabled: !spills.length, onclick: toSpill }, spills.length ? "Next spill" : "No spills");
  const statePane = pane({ title: "", width: 1.3, legend: legendOf(["changed in this step", "lit"]) });
  // A register keeps its row while it is free, so that the table stands still.
  const registers = [...new Set(steps.flatMap((step) => step.registers.map(([register]) => register)))];
  const light = lamp();

  function show(at) {
    const [step, earlier] = [steps[at], steps[at - 1] ?? { registers: [], addresses: [] }];
    const own = step.instructions.map((each) => instructions[each]);
    const names = step.addresses.map(([name]) => name);
    fill(statePane.heading, step.point);
    fill(statePane.contents,
      make("div", { className: "pair" },
        descriptorTable(["register", "holds"], registers, step.registers, earlier.registers),
        descriptorTable(["name", "is in"], names, step.addresses, earlier.addresses)),
      step.reasons.length ? subheading("Why") : null, step.reasons.map((text) => reason(text)));
    light([stepRows[at], ...own]);
    [stepRows[at], own.at(-1), own[0]].forEach(reveal);
  }
  const panes = [pane({ title: "Statements", width: 1.15, tools: [spillButton] }, listing(rows)), pane({ title: "x86-64" }, listing(instructions)), statePane];
  return { panes, steps: { count: steps.length, title: (step) => `Step ${step + 1} of ${steps.length}`, show } };
}

// The steps, and among them the statements that have none.
function allocatorRows(code, spills) {
  const statements = statementsOf(code);
  const [rows, stepRows] = [[], []];
  let listed = 0;
  code.steps.forEach(({ point, number }, at) => {
    for (const { number: skipped, text, foldedInto } of statements.slice(listed, number ? number - 1 : 0)) {
      rows.push(row(skipped, [text, span("aside", foldedInto ? `part of ${foldedInto}` : "no code")], {}, "quiet"));
    }
    listed = number ?? listed;
    const text = [number ? statements[number - 1].text : point, spills.has(at) ? span("aside", "spill") : null];
    stepRows.push(stepRow(row(number, text, {}, `${number ? "" : "heading"} ${spills.has(at) ? "spill" : ""}`), at));
    rows.push(stepRows[at]);
  });
  return { rows, stepRows };
}

function descriptorTable(headings, keys, entries, earlierEntries) {
  const [now, earlier] = [entries, earlierEntries].map((each) => new Map(each.map(([key, values]) => [key, values.join(", ")])));
  const entry = (key) =>
    Object.assign(tableRow("td", [key, now.get(key) ?? ""]), { className: now.get(key) === earlier.get(key) ? "" : "changed" });
  return table(headings, keys.map(entry));
}

function sideBySideStage({ builds }) {
  const present = builds.filter(Boolean);
  const panes = builds.map((code, at) => (code ? pane({ title: "" }) : droppedPane(at)));
  const forms = [[statementRows, "statements", "statement"], [instructionRows, "instructions", "instruction"]];

  function showForm(form) {
    const [rowsOf, size, unit] = forms[form];
    builds.forEach((code, at) => {
      if (!code) return;
      fill(panes[at].heading, `${index.builds[at]}: ${counted(code[size], unit)}`, size === "statements" ? executed(code) : null);
      fill(panes[at].contents, listing(banded(rowsOf(code))));
    });
  }
  showForm(0);
  const sourcePane = pane({ title: "Source", width: 1.25 }, sourceListing(present.at(-1).source, present));
  return { panes: link([sourcePane, ...panes], sameLine), tools: switchOf(["Three-address code", "x86-64"], 0, showForm) };
}

function executed(code) {
  if (code.executed === null) return null;
  return code.executed ? `, ${code.executed.toLocaleString("en")} executed` : ", never called, or inlined";
}

function droppedPane(build) {
  const toPasses = make("button", { onclick: () => go({ stage: "passes" }) }, "See the passes");
  const remark = "Nothing calls this function any more, so it was dropped. Its code may have been inlined into its callers.";
  return pane({ title: index.builds[build] }, paragraph(remark), paragraph(toPasses));
}

const STAGES = {
  code: {
    title: "Code", build: codeStage,
    lesson: "Each colour is one line of source. Point at a line to light what it became, or what it came from.",
  },
  flow: {
    title: "Flow", build: flowStage,
    lesson: "A name is live where some path reads it before assigning it: out is the union of the successors' in, and in = use ∪ (out − def).",
  },
  blocks: {
    title: "Blocks", build: blockStage,
    lesson: "A block's DAG has one node for each distinct value, and x₀ is x on entry. A next use is the statement that next reads a name, or “live” if a later block does.",
  },
  passes: {
    title: "Passes", build: passStage, showsBothBuilds: true,
    lesson: "The passes that changed this function, in order. Point at a reason to light the lines that it is about.",
  },
  registers: {
    title: "Registers", build: registerStage,
    lesson: "The register descriptor says what each register holds, and the address descriptor where each live name is. When no register is free, the value whose next use is farthest is spilled.",
  },
  both: {
    title: "Side by side", build: sideBySideStage, showsBothBuilds: true,
    lesson: "The same function without and with optimization. Point at a line to light what came from the same line of source.",
  },
};
