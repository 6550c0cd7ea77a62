// Unoptimized and optimized code side by side.

STAGES.both = {
  title: "Side by side",
  build: sideBySideStage,
  showsBothBuilds: true,
  lesson:
    "The same function without and with optimization. Point at a line to light what came from the same line of source.",
};

function sideBySideStage({ builds }) {
  const present = builds.filter(Boolean);
  const panes = builds.map((code, at) => (code ? pane({ title: "" }) : droppedPane(at)));
  const forms = [
    [statementRows, "statements", "statement"],
    [instructionRows, "instructions", "instruction"],
  ];

  function showForm(form) {
    const [rowsOf, size, unit] = forms[form];
    builds.forEach((code, at) => {
      if (!code) return;
      fill(
        panes[at].heading,
        `${index.builds[at]}: ${counted(code[size], unit)}`,
        size === "statements" ? executed(code) : null,
      );
      fill(panes[at].contents, listing(banded(rowsOf(code))));
    });
  }
  showForm(0);
  const sourcePane = pane({ title: "Source", width: 1.25 }, sourceListing(present.at(-1).source, present));
  return {
    panes: link([sourcePane, ...panes], sameLine),
    tools: switchOf(["Three-address code", "x86-64"], 0, showForm),
  };
}
