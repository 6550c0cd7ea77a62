// Source, three-address code and x86 side by side.

STAGES.code = {
  title: "Code",
  build: codeStage,
  lesson: "Each colour is one line of source. Point at a line to light what it became, or what it came from.",
};

function codeStage({ code }) {
  const panes = [
    pane({ title: "Source", width: 1.25 }, sourceListing(code.source, [code])),
    pane(
      { title: [counted(code.statements, "three-address statement"), executed(code)] },
      listing(banded(statementRows(code))),
    ),
    pane({ title: counted(code.instructions, "x86-64 instruction") }, listing(banded(instructionRows(code)))),
  ];
  const server = ({ foldedInto, number }) => foldedInto ?? number;
  const related = (pointed, other) =>
    pointed.number && "number" in other ? server(pointed) === server(other) : sameLine(pointed, other);
  return { panes: link(panes, related) };
}
