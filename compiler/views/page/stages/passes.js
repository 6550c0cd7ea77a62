// The timeline of passes, each with its diff and its reasons.

STAGES.passes = {
  title: "Passes",
  build: passStage,
  showsBothBuilds: true,
  lesson: "The passes that changed this function, in order. Point at a reason to light the lines that it is about.",
};

function passStage({ passes }) {
  if (!passes.length)
    return { panes: [pane({ title: "Passes" }, paragraph(`No pass of ${index.builds[1]} changed this function.`))] };
  const largest = Math.max(...passes.map(({ before, after }) => Math.max(before, after)));
  const timeline = passes.map(({ pass, before, after }, at) => {
    const bar = make("span", { className: "size", style: `width: ${(60 * after) / largest}px` });
    return stepRow(
      row(at + 1, [pass.padEnd(15), bar, span("", `${after}`), span("aside", signed(after - before))]),
      at,
    );
  });
  const [diffPane, reasonPane] = [pane({ title: "", width: 1.35 }), pane({ title: "Why", width: 1.35 })];
  const related = (pointed, other) => {
    const [said, listed] = "quoted" in pointed ? [pointed, other] : [other, pointed];
    return (
      "quoted" in said && "text" in listed && (said.quoted ? listed.text.includes(said.quoted) : sameLine(said, listed))
    );
  };
  link([diffPane, reasonPane], related);
  const choose = lamp();

  function show(step) {
    const { pass, description, reasons, diff } = passes[step];
    fill(diffPane.heading, `What ${pass} changed`);
    fill(diffPane.contents, listing(diffRows(diff))).scrollTo(0, 0);
    const purpose = paragraph(make("b", {}, pass), `: ${description}.`);
    const list = reasons.map(({ text, line }) => reason(text, line));
    if (list.length) list[0].tabIndex = 0;
    fill(reasonPane.contents, purpose, list).scrollTo(0, 0);
    choose([timeline[step]]);
    follow(timeline[step]);
  }
  const title = (step) => `Pass ${step + 1} of ${passes.length}`;
  const timelinePane = pane({ title: `Statements after each pass, from ${passes[0].before}` }, listing(timeline));
  return { panes: [timelinePane, diffPane, reasonPane], steps: { count: passes.length, title, show } };
}

const signed = (change) => (change > 0 ? `+${change}` : change < 0 ? `−${-change}` : "");

function diffRows(diff) {
  const SIGNS = { added: "+", removed: "−" };
  const partners = pairedLines(diff);
  return diff.map(([kind, text, line], at) => {
    if (kind === "gap") return row("", "⋯", {}, "quiet");
    const words = partners.has(at) ? markDifference(text, diff[partners.get(at)][1]) : text;
    return row(
      SIGNS[kind],
      words,
      kind === "same" ? {} : { line, text },
      text.startsWith(" ") ? kind : `${kind} heading`,
    );
  });
}

// Where as many lines are added as were just removed, each is taken for the new form of the other.
function pairedLines(diff) {
  const partners = new Map();
  const runEnd = (start, kind) => {
    let end = start;
    while (diff[end]?.[0] === kind) end++;
    return end;
  };
  for (let start = 0; start < diff.length;) {
    const middle = runEnd(start, "removed");
    const end = runEnd(middle, "added");
    for (let at = start; at < middle && middle - start === end - middle; at++) {
      partners.set(at, at + middle - start).set(at + middle - start, at);
    }
    start = Math.max(end, start + 1);
  }
  return partners;
}

function markDifference(text, otherText) {
  const [words, others] = [text, otherText].map((each) => each.split(/([^\w.])/));
  let [start, fromEnd] = [0, 0];
  while (start < words.length && words[start] === others[start]) start++;
  while (start + fromEnd < Math.min(words.length, others.length) && words.at(-1 - fromEnd) === others.at(-1 - fromEnd))
    fromEnd++;
  const end = words.length - fromEnd;
  return [
    words.slice(0, start).join(""),
    make("mark", {}, words.slice(start, end).join("")),
    words.slice(end).join(""),
  ];
}
