// Unoptimized and optimized code side by side.

STAGES.both = {
  group: "Optimizer",
  title: "Side by side",
  build: sideBySideStage,
  showsBothBuilds: true,
  lesson:
    "The same function without and with optimization. Point at a line to light what came from the same line of source.",
};

function sideBySideStage({ builds, isPart }) {
  const present = builds.filter(Boolean);
  const panes = builds.map((code, at) => (code ? pane({ title: "" }) : absentPane(at, isPart)));
  const forms = [
    [statementRows, "statements", "statement"],
    [instructionRows, "instructions", "instruction"],
  ];
  const form = Number(state.form === "instructions");
  const [rowsOf, size, unit] = forms[form];
  builds.forEach((code, at) => {
    if (!code) return;
    const runs = size === "statements" ? executed(code) : null;
    fill(panes[at].heading, `${index.builds[at]}: ${counted(code[size], unit)}`, runs);
    fill(panes[at].contents, listing(banded(rowsOf(code))));
  });
  const sourcePanes = host.sourcePanes(present.at(-1).source, linesUsed(present));
  return {
    panes: link([...sourcePanes, ...panes], sameLine),
    tools: switchOf(["Statements", "Instructions"], form, (at) => go({ form: forms[at][1] })),
  };
}
