// Added to the page of explain.rs's program. It clicks through it, and leaves what it saw as the document's text.
{
  const seen = [];
  const look = (what, selector) => seen.push(`${what}: ${all(selector).map((each) => each.textContent).join(" | ")}`);
  const choose = (selector, value) => Object.assign(one(selector), { value }).dispatchEvent(new Event("change"));
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  window.onerror = (message) => seen.push(`FAULT ${message}`);

  all(".line").find((row) => row.textContent.includes("a * b")).dispatchEvent(new Event("mouseover", { bubbles: true }));
  look("instructions", "section:last-child .lit");
  press("2");
  choose("#name", "total");
  look("live into", ".live-in .name");
  seen.push(`back edges: ${all(".edge.back").length}`);
  look("blocks", ".node .name");
  press("4");
  all(".line").find((row) => row.textContent.includes("hoist")).click();
  look("reasons", "li");
  choose("#function", "main");
  press("1");
  look("source", "section:first-child .line");
  for (const name of index.functions) {
    for (const build of index.builds) {
      choose("#function", name);
      choose("#build", build);
      for (const button of all("nav button")) {
        button.click();
        for (let step = 0; step < 200 && one("#next:enabled"); step++) press("ArrowRight");
        if (!one("section") || one("#next:enabled")) seen.push(`FAULT in ${button.textContent}`);
      }
    }
  }
  document.documentElement.replaceChildren(make("pre", {}, [...seen, "finished"].join("\n")));
}
