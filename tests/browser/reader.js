// Added to a page of `tacc explain`. The test's own script then clicks through the page with these, as a reader
// would, and what it saw is left as the document's text, in JSON.
const seen = { faults: [] };
window.onerror = (message) => seen.faults.push(message);

const find = (selector) => [...document.querySelectorAll(selector)];
const texts = (selector) => find(selector).map((each) => each.textContent.trim().replace(/\s+/g, " "));
const withText = (selector, text) => find(selector).find((each) => each.textContent.includes(text));
const click = (selector, text) => withText(selector, text).dispatchEvent(new MouseEvent("click", { bubbles: true }));
const point = (selector, text) =>
  withText(selector, text).dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
const key = (name) => document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key: name, bubbles: true }));
const choose = (selector, value) => Object.assign(find(selector)[0], { value }).dispatchEvent(new Event("change"));
const cells = (selector) => find(selector).map((each) => [...each.cells].map((cell) => cell.textContent.trim()));

// Every step of every stage, in both builds of every function.
function visitEverything() {
  seen.stepCount = 0;
  for (const name of texts("#function option")) {
    choose("#function", name);
    for (const stage of "123456") {
      for (const _ of find("#builds button")) {
        key(stage);
        for (let step = 0; step < find("#slider")[0].max; step++) key("ArrowLeft");
        for (; find("#stepper:not([hidden]) #next:enabled").length; seen.stepCount++) key("ArrowRight");
        if (!find("section").length || /undefined|null|NaN|\[object/.test(find("main")[0].innerHTML)) {
          seen.faults.push(`stage ${stage} of ${name}`);
        }
        if (document.documentElement.scrollWidth > innerWidth) seen.faults.push(`stage ${stage} is too wide`);
        key("o");
      }
    }
  }
}

function finish() {
  const report = document.createElement("pre");
  report.textContent = JSON.stringify(seen).replace(
    /[<>&\u00a0]/g,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  document.documentElement.replaceChildren(report);
}
