// The host of the page that `tacc explain` writes: all its data is in the file, and the source is a pane.

let parsed = {};

const host = {
  adviceOnLevel: null,
  load() {
    settleState();
    const element = all("script.function")[index.functions.indexOf(state.function)];
    if (parsed.element !== element) parsed = { element, data: JSON.parse(element.textContent) };
    showStage(parsed.data);
  },
  // If the lines that made code are given as `used`, they are coloured, and only they are related to anything.
  sourcePanes(lines, used) {
    const rows = lines.flatMap(({ line, text }, at) => {
      const own = row(line, span("", text), !used || used.has(line) ? { line } : {}, "wraps");
      return at > 0 && lines[at - 1].line !== line - 1 ? [row("", "⋯", {}, "quiet"), own] : [own];
    });
    const sourceListing = Object.assign(listing(used ? banded(rows) : rows), { className: "" });
    return [pane({ title: "Source", width: used ? 1.25 : 1 }, sourceListing)];
  },
  // The rows of that pane are lit like any others, and go with their stage.
  lightLine() {},
  forgetSource() {},
  fetchGraphs: () => false,
  switchBuild: () => go({ build: 1 - state.build }),
};

index = JSON.parse(one("script.index").textContent);
document.title = one("h1").textContent = index.file.split("/").at(-1);
fill(
  one("#builds"),
  choiceButtons(index.builds, null, (build) => go({ build })),
);
window.addEventListener("popstate", () => moveTo(placeInAddress()));
Object.assign(state, placeInAddress());
host.load();
