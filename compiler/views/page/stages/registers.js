// Interference, colouring, and the allocator's steps with both descriptors.

STAGES.interference = {
  group: "Registers",
  title: "Interference",
  view: "live-ranges",
  build: ({ code }) =>
    sheetStage("Live ranges", code.interference, () => ringPane("Interference graph", code.interference)),
  lesson: "Two names interfere if one is assigned where the other is live. Then they cannot share a register.",
};

STAGES.colouring = {
  group: "Registers",
  title: "Colouring",
  view: "colouring",
  build: ({ code }) =>
    sheetStage("Simplify and select", code.colouring, () => ringPane("Coloured graph", code.colouring)),
  lesson:
    "Names are taken off the graph, easy ones first, and put back in reverse: each gets a colour that no neighbour has. " +
    "tacc itself uses this to share temporaries and spill slots.",
};

STAGES.registers = {
  group: "Registers",
  title: "Descriptors",
  topic: () => "descriptors",
  build: registerStage,
  lesson:
    "The register descriptor says what each register holds, and the address descriptor where each live name is. " +
    "When no register is free, the value whose next use is farthest is spilled.",
};

function ringPane(title, { graphs }) {
  const [MANY_EDGES, TOO_MANY_EDGES] = [80, 1500];
  const legend = make("div", { className: "legend neighbours" }, "Point at a name to see its neighbours.");
  const ring = drawingPane({ title, legend }, graphs[0]);
  const [nodes, edges, light] = [all(".node", ring), all(".edge", ring), lamp("live")];
  const edgesOf = (at) => edges.filter(({ dataset }) => [dataset.from, dataset.to].includes(`${at}`));
  // In a large ring the names are too small to read.
  function point(at) {
    const others = edgesOf(at).map(({ dataset: { from, to } }) => nodes[from === `${at}` ? to : from].textContent);
    fill(legend, span("", make("b", {}, nodes[at].textContent), ` meets ${others.join(", ") || "no other name"}`));
    light(edgesOf(at));
  }
  nodes.forEach((node, at) => (node.onmouseenter = () => point(at)));
  // Part of a ring tells nothing, so it opens whole.
  ring.classList.add("whole");
  ring.classList.toggle("dense", edges.length > MANY_EDGES);
  // So many would be a blot, so only those of the name that is pointed at are drawn.
  ring.classList.toggle("tangled", edges.length > TOO_MANY_EDGES);
  return ring;
}

function registerStage({ code }) {
  const steps = code.descriptors;
  const spills = steps.flatMap((step, at) => (step.spills ? [at] : []));
  const { rows, stepRows } = allocatorRows(code);
  const instructions = instructionRows(code);
  const toSpill = () => go({ step: spills.find((step) => step > shownStep) ?? spills[0] });
  const spillButton = make(
    "button",
    { id: "spill", disabled: !spills.length, onclick: toSpill },
    code.spills ? `Next of ${counted(code.spills, "spill")}` : "No spills",
  );
  const statePane = pane({ title: "", width: 1.3, legend: legendOf(["changed in this step", "lit"]) });
  // A register keeps its row while it is free, so that the table stands still.
  const used = steps.flatMap((step) => step.registers.map(([register]) => register));
  const registers = [...new Set(used)].sort(
    (first, second) => /\d/.test(first) - /\d/.test(second) || naturalOrder(first, second),
  );
  const light = lamp();

  function show(at) {
    const [step, earlier] = [steps[at], steps[at - 1] ?? { registers: [], addresses: [] }];
    const own = step.instructions.map((each) => instructions[each]);
    const names = step.addresses.map(([name]) => name);
    const descriptors = [
      descriptorTable(["register", "holds"], registers, step.registers, earlier.registers),
      descriptorTable(["name", "is in"], names, step.addresses, earlier.addresses),
    ];
    const reasons = step.reasons.length ? [subheading("Why"), step.reasons.map((text) => reason(text))] : null;
    fill(statePane.heading, step.point);
    fill(statePane.contents, make("div", { className: "pair" }, descriptors), reasons);
    light([stepRows[at], ...own]);
    follow(stepRows[at]);
    revealAll(own);
  }
  const panes = [
    pane({ title: "Statements" }, listing(rows)),
    pane({ title: `${code.machine} code`, width: 1.15 }, listing(instructions)),
    statePane,
  ];
  const title = (step) => `Step ${step + 1} of ${steps.length}`;
  return { panes, tools: spillButton, steps: { count: steps.length, title, show } };
}

// The steps, and among them the statements that have none.
function allocatorRows(code) {
  const statements = statementsOf(code);
  const [rows, stepRows] = [[], []];
  let listed = 0;
  code.descriptors.forEach(({ point, number, spills }, at) => {
    for (const { called, text, foldedInto } of statements.slice(listed, number ? number - 1 : 0)) {
      const fate = foldedInto ? `part of ${statements[foldedInto - 1].called}` : "no code";
      rows.push(row(called, [text, span("aside", fate)], {}, "quiet"));
    }
    listed = number ?? listed;
    const text = [number ? statements[number - 1].text : point, spills ? span("aside", "spill") : null];
    stepRows.push(
      stepRow(row(statements[number - 1]?.called, text, {}, `${number ? "" : "heading"} ${spills ? "spill" : ""}`), at),
    );
    rows.push(stepRows[at]);
  });
  return { rows, stepRows };
}

function descriptorTable(headings, keys, entries, earlierEntries) {
  const [now, earlier] = [entries, earlierEntries].map(
    (each) => new Map(each.map(([key, values]) => [key, values.join(", ")])),
  );
  const entry = (key) =>
    Object.assign(tableRow("td", [key, now.get(key) ?? ""]), {
      className: now.get(key) === earlier.get(key) ? "" : "changed",
    });
  return table(headings, keys.map(entry));
}
