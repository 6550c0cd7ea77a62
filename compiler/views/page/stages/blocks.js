// Within one block: its DAG and next uses, and the order of evaluation that needs the fewest registers.

STAGES.blocks = {
  group: "Optimizer",
  title: "DAG",
  topic: () => "dag",
  build: dagStage,
  lesson:
    "A block’s DAG has one node for each distinct value, and x₀ is x on entry. " +
    "The blocks are as the dag pass finds them. A next use is the statement that next reads a name.",
};

STAGES.ershov = {
  group: "Optimizer",
  title: "Ershov numbers",
  build: ershovStage,
  lesson: "A node’s number is how many registers it needs. The operand that needs more is evaluated first.",
};

const indexOfGreatest = (sizes) => sizes.indexOf(sizes.reduce((greatest, size) => Math.max(greatest, size), 0));

function dagStage({ code: { dag } }) {
  if (!dag?.blocks.length) return remarkStage("DAG", "There are no statements.");
  const outline = figure(dag.outline);
  const nodes = blockNodes(outline, dag.blocks.length);
  nodes.forEach((node, step) => {
    node.classList.add("choice");
    node.onclick = () => go({ step });
  });
  const outlinePane = pane({ title: "Blocks" }, outline);
  outlinePane.contents.classList.add("canvas");
  const legend = legendOf(["shared", "added"], ["killed", "removed"], ["dead", "ground"], ["live on exit", "loop2"]);
  const dagPane = drawingPane({ title: "", width: 1.3, legend });
  const tablePane = pane({ title: "" });
  const both = make("div", { className: "beside", style: "flex-grow: 6" }, dagPane, tablePane);
  const choose = lamp("chosen");

  function show(step) {
    const { name, code: statements, drawing, reassembled } = dag.blocks[step];
    const byStatement = (heading, key) =>
      table(
        ["", "statement", heading],
        statements.map((each) => [each.number, cellText(each.text), each[key]]),
      );
    const before = statements.map(({ text }) => text);
    fill(dagPane.heading, `The DAG of ${name}`);
    dagPane.draw(drawing);
    fill(tablePane.heading, name);
    const tables = [
      [
        "The block",
        table(["before", "reassembled"], [[before, reassembled].map((lines) => span("unbroken", lines.join("\n")))]),
      ],
      ["How the DAG was built", byStatement("what it did", "working")],
      ["Next use", byStatement("after it", "nextUse")],
    ];
    const titled = tables.map(([heading, own]) => make("div", {}, subheading(heading), own));
    fill(tablePane.contents, make("div", { className: "tables" }, titled));
    const [width, height] = ["width", "height"].map((side) => one(".drawing", dagPane)?.getAttribute(side));
    both.classList.toggle("stacked", width > 1.4 * height && width > both.clientWidth / 2);
    choose([nodes[step]]);
    reveal(nodes[step]);
  }
  const title = (step) => `Block ${step + 1} of ${nodes.length}`;
  const first = indexOfGreatest(dag.blocks.map(({ code }) => code.length));
  return {
    panes: [nodes.length > 1 ? outlinePane : null, both],
    steps: { count: nodes.length, first, title, show },
  };
}

function ershovStage({ code: { ershov } }) {
  if (!ershov) return tooLargeStage("ershov");
  const { parts, graphs } = ershov;
  if (!graphs.length) return remarkStage("Ershov numbers", "There are no expressions.");
  const [treePane, tablePane] = [
    drawingPane({ title: "Expression tree" }),
    pane({ title: "In the order of evaluation", width: 1.5 }),
  ];
  function show(step) {
    treePane.draw(graphs[step]);
    fill(tablePane.contents, partElements(parts[step]));
  }
  const title = (step) => `Tree ${step + 1} of ${graphs.length}`;
  const first = indexOfGreatest(parts.map(({ table: rows }) => rows.length));
  return { panes: [treePane, tablePane], steps: { count: graphs.length, first, title, show } };
}
