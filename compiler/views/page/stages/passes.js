// The timeline of passes, each with what it changed and why.

const PASS_FORMS = { diff: "Changes", listings: "Whole listings", graphs: "Flow graphs" };
const passForm = () => (Object.hasOwn(PASS_FORMS, state.form) ? state.form : "diff");

STAGES.passes = {
  group: "Optimizer",
  title: "Passes",
  topic: () => (passForm() === "graphs" ? "passGraphs" : "passes"),
  build: passStage,
  showsBothBuilds: true,
  lesson: "The passes that changed this function, in order. Point at a reason to light what it is about.",
};

function passStage({ builds, history: { versions, passes: everyPass } }) {
  if (!everyPass.length)
    return remarkStage("Passes", `No pass of ${index.builds[1]} changed this function.`, host.adviceOnLevel);
  const isShown = ({ isBookkeeping }) => !isBookkeeping || Boolean(state.bookkeeping);
  const passes = everyPass.some(isShown) ? everyPass.filter(isShown) : everyPass;
  const timeline = timelineRows(passes, versions);
  const timelinePane = pane({ title: `Statements, from ${versions[0].statements}` }, listing(timeline));
  timelinePane.classList.add("timeline");
  const source = builds.find(Boolean)?.source ?? [];
  const changes = make("div", { className: "beside", style: `flex-grow: ${passForm() === "diff" ? 3 : 6}` });
  const reasonPane = pane({ title: "Why" });
  const reasons = make(
    "div",
    { className: "beside", style: "flex-grow: 2" },
    reasonPane,
    host.sourcePanes(source, null),
  );
  link([changes, reasons], isAbout);
  const choose = lamp();

  function show(step) {
    const { pass, description, before, after } = passes[step];
    if (passForm() === "graphs" && host.fetchGraphs([before, after])) return;
    fill(changes, changePanes(passes[step], versions));
    const list = passes[step].reasons.filter(isShown).map(({ text, line }) => reason(text, line));
    if (list.length) list[0].tabIndex = 0;
    fill(reasonPane.contents, paragraph(make("b", {}, pass), `: ${description}.`), list).scrollTo(0, 0);
    all(".contents", changes).forEach((each) => centre(one(".added, .removed, .chosen", each), "nearest"));
    centre(
      all(".row", reasons).find(({ facts }) => sameLine(facts, list[0]?.facts ?? {})),
      "start",
    );
    choose([timeline[step]]);
    follow(timeline[step]);
  }
  const forms = Object.keys(PASS_FORMS);
  const tools = [
    checkbox("Bookkeeping", Boolean(state.bookkeeping), (isOn) => go({ bookkeeping: isOn ? "shown" : "", step: null })),
    switchOf(Object.values(PASS_FORMS), forms.indexOf(passForm()), (at) => go({ form: forms[at] })),
  ];
  const title = (step) => `Pass ${step + 1} of ${passes.length}`;
  const panes = [timelinePane, make("div", { className: "above" }, changes, reasons)];
  return { panes, tools, steps: { count: passes.length, title, show } };
}

function timelineRows(passes, versions) {
  const largest = Math.max(...versions.map(({ statements }) => statements), 1);
  const signed = (change) => (change > 0 ? `+${change}` : change < 0 ? `−${-change}` : "");
  return passes.map(({ pass, before, after, isBookkeeping }, at) => {
    const [from, to] = [versions[before].statements, versions[after].statements];
    const bar = make("span", { className: "size", style: `width: ${(24 * to) / largest}px` });
    const text = [pass.padEnd(15), bar, `${to}`, span("aside", signed(to - from))];
    return stepRow(row("", text, {}, isBookkeeping ? "quiet" : ""), at);
  });
}

// A reason is about the changed lines that it quotes, and about its line of source.
function isAbout(pointed, other) {
  const [said, listed] = "quoted" in pointed ? [pointed, other] : [other, pointed];
  if ("quoted" in said && "text" in listed && said.quoted) return listed.text.includes(said.quoted);
  return sameLine(pointed, other) && !("quoted" in pointed && "quoted" in other);
}

function changePanes({ pass, before, after, diff }, versions) {
  const sides = [`Before ${pass}`, `After ${pass}`];
  const runs = linesOfRuns(diff, versions[before], versions[after]);
  if (passForm() === "graphs") {
    if (!versions[before].graph) return tooLargeStage("cfg").panes;
    const graphPane = (title, { graph, blocks }, changed) => {
      const section = drawingPane({ title, legend: legendOf(["changed", "accent", "solid"]) }, graph);
      const nodes = blockNodes(section, blocks.length);
      runs.flatMap((run) => run[changed]).forEach(({ block }) => nodes[block].classList.add("chosen"));
      return section;
    };
    return [graphPane(sides[0], versions[before], "removed"), graphPane(sides[1], versions[after], "added")];
  }
  if (passForm() === "diff") return [pane({ title: `What ${pass} changed` }, listing(diffRows(runs)))];
  const whole = (same, changed) =>
    runs.flatMap((run) => [
      ...run[same].map((line) => listedRow(line, "same")),
      ...run[changed].map((line) => listedRow(line, changed)),
    ]);
  return [whole("was", "removed"), whole("same", "added")].map((rows, at) => pane({ title: sides[at] }, listing(rows)));
}

// Each run has the lines that stayed the `same`, each as it `was` too, and then those that were `removed` and `added`.
function linesOfRuns(diff, before, after) {
  const linesOf = ({ blocks }) =>
    blocks.flatMap(({ name, statements }, block) => [
      { text: name, block, isHeading: true },
      ...statements.map(([text, line]) => ({ text, block, line })),
    ]);
  const [old, present] = [before, after].map(linesOf);
  return diff.map(([same, removed, added]) => ({
    was: old.splice(0, same),
    same: present.splice(0, same),
    removed: old.splice(0, removed),
    added: present.splice(0, added),
  }));
}

function listedRow({ text, line, isHeading }, kind, words = text) {
  const sign = { added: "+", removed: "−" }[kind];
  return row(sign, [isHeading ? null : "  ", words], sign ? { line, text } : {}, isHeading ? `${kind} heading` : kind);
}

function diffRows(runs) {
  const CONTEXT = 3;
  return runs.flatMap(({ was, same, removed, added }, at) => {
    // The reasons call a block by its old name.
    const unchanged = (from, to) =>
      same.slice(from, to).map((line, place) => {
        const old = was[from + place].text;
        const words = line.isHeading && old !== line.text ? [line.text, span("aside", `was ${old}`)] : line.text;
        return listedRow(line, "same", words);
      });
    const start = at ? CONTEXT : 0;
    const end = same.length - (removed.length || added.length ? CONTEXT : 0);
    const context =
      end - start > 1
        ? [...unchanged(0, start), gapRow(end - start, () => unchanged(start, end)), ...unchanged(end)]
        : unchanged(0);
    // Where as many lines are added as were removed, each is taken for the new form of the other.
    const changed = (lines, kind, others) =>
      lines.map((line, place) =>
        listedRow(
          line,
          kind,
          lines.length === others.length ? markDifference(line.text, others[place].text) : line.text,
        ),
      );
    return [...context, ...changed(removed, "removed", added), ...changed(added, "added", removed)];
  });
}

function gapRow(count, hiddenRows) {
  const gap = row("", `⋯ show ${counted(count, "line")}`, {}, "quiet choice gap");
  gap.onclick = () => gap.replaceWith(...hiddenRows());
  gap.onkeydown = ({ key }) => key === "Enter" && gap.onclick();
  return gap;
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
