// Three-address code: beside its source and its instructions, and in the tables that books keep it in.

STAGES.code = {
  group: "Code",
  title: "Statements",
  build: codeStage,
  lesson: "Each colour is one line of source. Point at a line to light what it became, or what it came from.",
};

STAGES.quads = {
  group: "Code",
  title: "Quadruples",
  view: "quads",
  build: ({ code }) => sheetStage("Quadruples", code.quads, () => statementPane(code)),
  lesson: "A quadruple is an operator, two arguments and a result. Its position counts from 0, and a jump names one.",
};

STAGES.triples = {
  group: "Code",
  title: "Triples",
  view: "triples",
  build: ({ code }) => sheetStage("Triples", code.triples, () => statementPane(code)),
  lesson: "A triple has no result: its value is known by its position, such as (2), so it needs no temporary.",
};

function statementPane(code) {
  const title = [counted(code.statements, "three-address statement"), executed(code)];
  return pane({ title, width: 1.1 }, listing(banded(statementRows(code))));
}

function codeStage({ code }) {
  const title = counted(code.instructions, `${code.machine} instruction`);
  const panes = [
    ...host.sourcePanes(code.source, linesUsed([code])),
    statementPane(code),
    pane({ title, width: 1.1 }, listing(banded(instructionRows(code)))),
  ];
  const server = ({ foldedInto, number }) => foldedInto ?? number;
  const related = (pointed, other) =>
    pointed.number && "number" in other ? server(pointed) === server(other) : sameLine(pointed, other);
  return { panes: link(panes, related) };
}
