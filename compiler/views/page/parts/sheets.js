// Stages that show a view's sheet as `tacc show --steps` prints it, beside a pane of their own.

// `makeCompanion` gives that pane. The parts that are steps are shown one at a time, from the last.
function sheetStage(title, sheet, makeCompanion) {
  if (!sheet) return tooLargeStage(STAGES[state.stage].view);
  const series = sheet.parts.filter(({ isStep }) => isStep);
  const legend = series.length ? legendOf(["changed in this iteration", "lit"]) : null;
  const sheetPane = pane({ title, width: 1.6, legend });
  const rest = sheet.parts.filter(({ isStep }) => !isStep).map((part) => partElements(part));
  const panes = [makeCompanion(), sheetPane].flat();
  fill(sheetPane.contents, rest);
  const steps = {
    count: series.length,
    first: series.length - 1,
    title: (step) => `Iteration ${step + 1} of ${series.length}`,
    show: (step) => fill(sheetPane.contents, partElements(series[step], series[step - 1]), rest),
  };
  return { panes, steps };
}

const tooLargeStage = (view) =>
  remarkStage(
    "Left out",
    "This function or its file is too large for the page to hold this stage.",
    withCode(`\`tacc show ${view} --function ${state.function} --steps\` prints it, and \`tacc serve\` shows it.`),
  );

// The cells that differ from those of an `earlier` table are marked.
function partElements({ caption, table: rows, text }, earlier = null) {
  const heading = caption ? subheading(caption) : null;
  if (!rows) return [heading, filledInPart(make("div", { className: "lines" }), text.trimEnd().split("\n"), textLine)];
  const cell = (words, at, column) =>
    earlier && earlier.table[at + 1]?.[column] !== words ? span("changed", cellText(words)) : cellText(words);
  const rowOf = (cells, at) =>
    tableRow(
      "td",
      cells.map((words, column) => cell(words, at, column)),
    );
  return [heading, filledInPart(table(rows[0], []), rows.slice(1), rowOf)];
}

// Laying out a very long table would hold up the typing, so its end waits for a button.
function filledInPart(parent, rows, elementOf) {
  const [MOST_CHARACTERS, CHARACTERS_PER_ROW] = [6000, 80];
  let size = 0;
  const first = rows.filter((each) => size < MOST_CHARACTERS && (size += `${each}`.length + CHARACTERS_PER_ROW));
  const add = (from, to) => rows.slice(from, to).forEach((each, at) => parent.append(elementOf(each, from + at)));
  add(0, first.length);
  if (first.length === rows.length) return parent;
  const onclick = () => (add(first.length), more.remove());
  const more = paragraph(make("button", { onclick }, `Show ${counted(rows.length - first.length, "more row")}`));
  return [parent, more];
}

// A set wraps only between its members, and a short statement not at all.
function cellText(words) {
  const LONGEST_UNBROKEN = 20;
  const SHORT_SET = 10;
  const unbroken = (text) => span("unbroken", text);
  if (!words.startsWith("{")) return words.length <= LONGEST_UNBROKEN ? unbroken(words) : withCode(words);
  if (words.length <= SHORT_SET) return unbroken(words);
  return /[^,] /.test(words) ? words.split(/(?<=,) /).map((member) => [unbroken(member), " "]) : words;
}

// Where it wraps, it goes on further in than it started.
function textLine(line) {
  const indent = line.length - line.trimStart().length;
  return make("div", { style: `padding-left: ${indent + 2}ch` }, withCode(line.trimStart().replaceAll(" -> ", " → ")));
}
