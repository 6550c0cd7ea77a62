// What the compiler makes of the text, before any code: tokens and a tree for C, and assumptions for a fragment.

STAGES.tokens = {
  group: "Source",
  title: "Tokens",
  kind: "c",
  build: tokenStage,
  showsBothBuilds: true,
  lesson: "The lexer cuts the text into tokens, and the preprocessor replaces macros. The parser gets these.",
};

STAGES.tree = {
  group: "Source",
  title: "Syntax tree",
  kind: "c",
  view: "ast",
  build: ({ tree }) =>
    sheetStage("As an outline", tree, () => drawingPane({ title: "Syntax tree", width: 3.6 }, tree.graphs[0])),
  showsBothBuilds: true,
  lesson: "The parser groups the tokens by the grammar. Precedence and brackets have become the shape of the tree.",
};

STAGES.assumptions = {
  group: "Source",
  title: "Assumptions",
  kind: "fragment",
  build: ({ assumptions, builds }) =>
    sheetStage("What is assumed", assumptions, () => host.sourcePanes(builds.find(Boolean).source, null)),
  showsBothBuilds: true,
  lesson:
    "An exercise does not say which names matter afterwards, or what a pointer reaches. The answers depend on it.",
};

function tokenStage({ tokens, builds }) {
  if (!tokens) return tooLargeStage("tokens");
  const lines = Map.groupBy(tokens, ([line]) => line);
  const chip = ([, kind, text]) => make("span", { className: `token ${kind}`, title: kind }, text);
  const rows = [...lines].map(([line, own]) => row(line, span("", own.map(chip)), { line }, "wraps"));
  const kinds = [...new Set(tokens.map(([, kind]) => kind))].sort();
  const legend = make(
    "div",
    { className: "legend" },
    kinds.map((kind) => chip([0, kind, kind])),
  );
  const tokenPane = pane({ title: counted(tokens.length, "token"), width: 1.6, legend }, inChunks(rows));
  return { panes: link([...host.sourcePanes(builds.find(Boolean)?.source ?? [], null), tokenPane], sameLine) };
}
