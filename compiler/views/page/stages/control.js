// The flow graph, its dominators and its loops.

STAGES.graph = {
  group: "Control flow",
  title: "Flow graph",
  build: graphStage,
  lesson:
    "A basic block runs from one leader to the next. Control enters it only at the top, and leaves at the bottom.",
};

STAGES.dominators = {
  group: "Control flow",
  title: "Dominators",
  view: "dominators",
  build: dominatorStage,
  lesson: "A block dominates another if every path from the entry to the other goes through it.",
};

STAGES.loops = {
  group: "Control flow",
  title: "Loops",
  view: "loops",
  build: ({ code }) => sheetStage("Loops", code.loops, () => flowGraphPane(code)),
  lesson:
    "A back edge goes to a block that dominates its start. " +
    "Its loop is that header, and all that reaches the edge without passing the header.",
};

STAGES.dependences = {
  group: "Control flow",
  title: "Dependences",
  view: "dependences",
  build: ({ code }) => sheetStage("Dependences", code.dependences, () => host.sourcePanes(code.source, null)),
  lesson:
    "Two accesses depend on each other if they may touch one cell and one of them stores. " +
    "The optimizer may reorder iterations only if each such pair keeps its order. After # is what it did.",
};

function graphStage({ code }) {
  const graphPane = flowGraphPane(code);
  const choose = lamp("chosen");
  const rowOf = ({ name, successors, leader }, at) => {
    const [first, last] = [0, -1].map((end) => code.blocks[at].code.at(end)?.called);
    const cells = [
      name,
      first === last ? (first ?? "none") : `${first} to ${last}`,
      leader.join(", and "),
      cellText(successors.join(", ")),
    ];
    return Object.assign(tableRow("td", cells), {
      onmouseenter: () => choose([graphPane.blocks[at]]),
      onclick: () => centre(graphPane.blocks[at]),
    });
  };
  const headings = ["block", "statements", "the first is a leader, since it", "goes to"];
  const blocks = filledInPart(table(headings, []), code.graph.blocks, rowOf);
  return { panes: [graphPane, pane({ title: counted(code.blocks.length, "basic block") }, blocks)] };
}

function dominatorStage({ code }) {
  const stage = sheetStage("Dominators", code.dominators, () => flowGraphPane(code));
  if (!code.dominators) return stage;
  const [graphPane, tablePane] = stage.panes;
  const treePane = drawingPane({ title: "Tree", width: 0.85 }, code.dominators.graphs[0]);
  return { ...stage, panes: [graphPane, treePane, tablePane] };
}
