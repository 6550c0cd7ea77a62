// A reader's way through the page of EXERCISE in explain.rs, which judges what was seen.
key("3");
seen.marked = ["shared", "killed", "dead"].map((mark) => texts(`.${mark} .title`));
seen.blocks = cells("table:first-child tr")[1].map((listing) => listing.split("\n").length);
seen.nextUse = cells("table:nth-of-type(2) tr")[1];
key("5");
find(".row")[0].focus();
key("ArrowDown");
seen.byKey = texts("#position");
click("button", "Next spill");
seen.reasons = texts(".reason");
seen.registers = cells(".pair table:first-child tr").length - 1;
seen.instructions = texts("section:nth-child(2) .lit");
visitEverything();
