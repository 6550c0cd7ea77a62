// The dataflow problems iteration by iteration, and SSA form.

const besideFlowGraph = (topic, title, view) => ({
  group: "Dataflow",
  title: title.replace(/ \w+$/, ""),
  view,
  build: ({ code }) => sheetStage(title, code[topic], () => flowGraphPane(code)),
});

STAGES.reaching = {
  ...besideFlowGraph("reaching", "Reaching definitions", "reaching-definitions"),
  lesson:
    "A definition, known by its statement’s number, reaches as far as some path carries it unchanged: " +
    "in = ∪ of the predecessors’ out, and out = gen ∪ (in − kill).",
};

STAGES.available = {
  ...besideFlowGraph("available", "Available expressions", "available-expressions"),
  lesson:
    "An expression is available where every path has computed it since its operands last changed: " +
    "in = ∩ of the predecessors’ out, and out = gen ∪ (in − kill).",
};

STAGES.busy = {
  ...besideFlowGraph("busy", "Very busy expressions", "busy-expressions"),
  lesson:
    "An expression is very busy where every path will compute it before its operands change: " +
    "out = ∩ of the successors’ in, and in = gen ∪ (out − kill).",
};

STAGES.flow = {
  group: "Dataflow",
  title: "Liveness",
  topic: () => "liveness",
  build: livenessStage,
  lesson:
    "A name is live where some path reads it before assigning it: " +
    "out = ∪ of the successors’ in, and in = use ∪ (out − def). Click a name to draw its live range.",
};

STAGES.ssa = {
  group: "Dataflow",
  title: "SSA form",
  view: "ssa",
  build: ({ code }) =>
    sheetStage("Why", code.ssa, () => drawingPane({ title: "SSA form", width: 2 }, code.ssa.graphs[0])),
  lesson: "Each name is assigned once. Where two versions meet, a φ takes the one for the edge that control came by.",
};

function livenessStage({ code }) {
  const graphPane = flowGraphPane(code, [["chosen name is live", "live", "solid"]]);
  const answer = code.liveness.rounds.at(-1);
  // Iteration 0 is where the solver starts.
  const iterations = [answer.map((sets) => ({ ...sets, in: [], out: [] })), ...code.liveness.rounds];
  const names = [...new Set(answer.flatMap((sets) => [...sets.use, ...sets.def, ...sets.out]))].sort(naturalOrder);
  const chooser = make(
    "select",
    { id: "name", ariaLabel: "Name", onchange: () => go({ name: chooser.value }) },
    new Option("choose a name", ""),
    names.map((name) => new Option(name)),
  );
  const legend = legendOf(["added in this iteration", "lit"]);
  const tablePane = pane({ title: "Liveness", width: 1.45, tools: [chooser], legend });
  tablePane.onclick = ({ target }) => {
    if (target.matches(".name")) go({ name: target.textContent === state.name ? "" : target.textContent });
    else if (target.matches("td:first-child")) centre(graphPane.blocks[target.parentNode.rowIndex - 1]);
  };

  function show(step) {
    const isAnswer = iterations[step] === answer;
    chooser.value = names.includes(state.name) ? state.name : "";
    const sets = livenessTable(iterations[step], iterations[step - 1]);
    fill(tablePane.contents, paragraph(livenessRemark(step, isAnswer)), sets);
    markLive(graphPane.contents, graphPane.blocks, code, iterations[step], isAnswer);
  }
  const last = iterations.length - 1;
  const title = (step) => `Iteration ${step} of ${last}`;
  return { panes: [graphPane, tablePane], steps: { count: iterations.length, first: last, title, show } };
}

function livenessRemark(iteration, isAnswer) {
  if (iteration === 0) return "Every “in” and “out” starts empty.";
  if (isAnswer) return "No block’s “in” changed, so this is the answer. Step back to see how it was reached.";
  return "The blocks are visited against the flow of control. Some “in” changed, so another iteration follows.";
}

function livenessTable(iteration, earlier = iteration) {
  function members(at, key) {
    const member = (name) => {
      const classes = ["name", earlier[at][key].includes(name) ? "" : "changed", name === state.name ? "chosen" : ""];
      return span(classes.join(" "), name);
    };
    return ["{", iteration[at][key].map((name, place) => [place ? ", " : null, member(name)]), "}"];
  }
  const keys = ["use", "def", "in", "out"];
  const rowOf = ([name], at) => tableRow("td", [name, ...keys.map((key) => members(at, key))]);
  const rows = iteration.map((sets) => [sets.name, ...keys.map((key) => sets[key])]);
  return filledInPart(Object.assign(table(["block", ...keys], []), { className: "sets" }), rows, rowOf);
}

// Draws the chosen name's live range: along edges, and down the side of blocks from one statement to the next.
// Before the answer, only the ends of blocks are known.
function markLive(graph, nodes, code, iteration, isAnswer) {
  all(".range", graph).forEach((range) => range.remove());
  for (const edge of all(".edge", graph)) {
    const target = iteration[edge.dataset.to - 1];
    edge.classList.toggle("live", Boolean(target?.in.includes(state.name)));
  }
  if (!state.name) return;
  const isLiveAfter = ({ live }) => isAnswer && live.split(" ").includes(state.name);
  nodes.forEach((node, at) => {
    const within = code.blocks[at].code.slice(0, -1).map(isLiveAfter);
    drawRange(node, [iteration[at].in.includes(state.name), ...within, iteration[at].out.includes(state.name)]);
  });
}

// `pieces` tells, from the top of the block to the first statement and so on to the bottom, which are to be drawn.
function drawRange(node, pieces) {
  const BASELINE = 4;
  const middles = all("text.code", node).map((text) => text.getAttribute("y") - BASELINE);
  const bottom = one("rect", node).getAttribute("height");
  const ends = [0, ...middles, bottom, bottom];
  pieces.forEach((isLive, at) => {
    if (isLive) node.append(drawn("path", { class: "range", d: `M2 ${ends[at]}V${ends[at + 1]}` }));
  });
}
