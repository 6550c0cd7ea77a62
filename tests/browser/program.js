// A reader's way through the page of SUM in explain.rs, which judges what was seen.
point(".row", "a * b");
seen.fromSource = texts("section:nth-child(2) .lit");
point("section:nth-child(3) .row", "imul");
seen.fromInstruction = texts("section:not(:nth-child(3)) .lit");

click("nav button", "Flow");
seen.backEdges = find(".edge.back").length;
seen.inLoop = texts(".loop1 .title");
seen.counts = texts(".count");
click(".name", "total");
seen.liveIn = find(".node:has(.range)").map((node) => node.querySelector(".title").textContent);
seen.answer = cells("tr")[3];
for (const _ of "123") key("ArrowLeft");
seen.start = [texts("#position"), cells("tr")[3]];
click(".node", "B4");
seen.chosenBlock = texts("h2")[1];

key("4");
click(".row", "hoist");
seen.reasons = texts(".reason");
point(".reason", "left loop");
seen.moved = texts("section:nth-child(2) .lit");

key("6");
seen.sides = texts("h2");
key("]");
key("1");
key("o");
seen.dropped = texts("section p")[0];
key("]");
seen.source = texts("section:first-child .row");
const light = getComputedStyle(document.body).backgroundColor;
key("t");
seen.changesTheme = getComputedStyle(document.body).backgroundColor !== light;
seen.address = location.hash;
visitEverything();
