// A reader's way through the page of SUM in explain.rs, which judges what was seen.
const { find, texts, cells, click, point, key, choose, stage, back, visitStages } = reader;

point(".row", "a * b");
seen.fromSource = texts("section:nth-child(2) .lit");
point("section:nth-child(3) .row", "imul");
seen.fromInstruction = texts("section:not(:nth-child(3)) .lit");
seen.slots = [...new Set(texts(".comment"))].sort();

await stage("Source", "Tokens");
seen.tokens = texts("section:last-child .row:nth-child(2) .token");

await stage("Control flow", "Flow graph");
seen.backEdges = find(".edge.back").length;
seen.inLoop = texts(".loop1 .title");
seen.edgeMarks = texts(".mark");
seen.counts = texts(".count");
const fits = () => find(".canvas").every(({ scrollHeight, clientHeight }) => scrollHeight <= clientHeight);
seen.zoom = { fits: fits() };
for (const _ of "123") click(".bar button", "+");
seen.zoom.grows = !fits();
click(".bar button", "Fit");
seen.zoom.fitsAgain = fits();

await stage("Dataflow", "Reaching");
const reachingTheTest = () => cells("tr")[2][3];
const answer = reachingTheTest();
for (const _ of "12") key("ArrowLeft");
seen.reaching = [reachingTheTest(), answer];

await stage("Dataflow", "Liveness");
click(".name", "total");
seen.liveIn = find(".node:has(.range)").map((node) => node.querySelector(".title").textContent);
seen.answer = cells("tr")[3];
for (const _ of "123") key("ArrowLeft");
seen.start = [texts("#position"), cells("tr")[3]];
await back();
seen.afterBack = texts("#position");

key("5");
click(".node", "B4");
seen.chosenBlock = texts("h2")[1];

await stage("Optimizer", "Passes");
click(".timeline .row", "hoist");
seen.reasons = texts(".reason");
point(".reason", "left loop");
seen.moved = texts(".lit:is(.added, .removed)");
seen.reasonsLine = texts(".lit.wraps");
const rowCount = find(".row").length;
click(".gap", "show");
seen.gapOpens = find(".row").length > rowCount;
click("button", "Whole listings");
seen.wholeListings = texts("h2").slice(1, 3);
click("button", "Flow graphs");
seen.passGraphs = find(".drawing:has(.chosen)").length;
const showsSsaPass = () => texts(".timeline .row").some((text) => text.startsWith("ssa"));
seen.showsSsaPass = [showsSsaPass()];
click("label", "Bookkeeping");
seen.showsSsaPass.push(showsSsaPass());

key("5");
seen.sides = texts("h2");
// Past the second version of the loop.
key("]");
seen.part = texts("section p")[0];
key("]");
key("2");
key("o");
seen.dropped = texts("section p")[0];
key("]");
seen.source = texts("section:first-child .row");
const light = getComputedStyle(document.body).backgroundColor;
key("t");
seen.changesTheme = getComputedStyle(document.body).backgroundColor !== light;
seen.address = location.hash;

for (const name of ["main", "twice", "sum"]) {
  choose("#function", name);
  for (const _ of find("#builds button")) {
    key("o");
    seen.visited = await visitStages();
  }
}
