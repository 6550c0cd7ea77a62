// The allocator's steps, with both descriptors.

STAGES.registers = {
  title: "Registers",
  build: registerStage,
  lesson:
    "The register descriptor says what each register holds, and the address descriptor where each live name is. " +
    "When no register is free, the value whose next use is farthest is spilled.",
};

function registerStage({ code }) {
  const { steps } = code;
  const spills = steps.flatMap((step, at) => (step.spills ? [at] : []));
  const { rows, stepRows } = allocatorRows(code);
  const instructions = instructionRows(code);
  const toSpill = () => go({ step: spills.find((step) => step > state.step) ?? spills[0] });
  const spillButton = make(
    "button",
    { id: "spill", disabled: !spills.length, onclick: toSpill },
    spills.length ? "Next spill" : "No spills",
  );
  const statePane = pane({ title: "", width: 1.3, legend: legendOf(["changed in this step", "lit"]) });
  // A register keeps its row while it is free, so that the table stands still.
  const used = steps.flatMap((step) => step.registers.map(([register]) => register));
  const registers = [...new Set(used)].sort(naturalOrder);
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
    pane({ title: "Statements", width: 1.15, tools: [spillButton] }, listing(rows)),
    pane({ title: "x86-64" }, listing(instructions)),
    statePane,
  ];
  return { panes, steps: { count: steps.length, title: (step) => `Step ${step + 1} of ${steps.length}`, show } };
}

// The steps, and among them the statements that have none.
function allocatorRows(code) {
  const statements = statementsOf(code);
  const [rows, stepRows] = [[], []];
  let listed = 0;
  code.steps.forEach(({ point, number, spills }, at) => {
    for (const { number: skipped, text, foldedInto } of statements.slice(listed, number ? number - 1 : 0)) {
      rows.push(row(skipped, [text, span("aside", foldedInto ? `part of ${foldedInto}` : "no code")], {}, "quiet"));
    }
    listed = number ?? listed;
    const text = [number ? statements[number - 1].text : point, spills ? span("aside", "spill") : null];
    stepRows.push(stepRow(row(number, text, {}, `${number ? "" : "heading"} ${spills ? "spill" : ""}`), at));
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
