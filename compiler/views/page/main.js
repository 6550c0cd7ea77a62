// What is being shown, and the keys, buttons and address that change it.

const index = JSON.parse(one("script.index").textContent);
const stageNames = Object.keys(STAGES);
// A `step` of null stands for the stage's first choice. `name` is the one whose live range is drawn.
const state = { function: index.firstFunction, build: index.firstBuild, stage: "code", step: null, name: "" };
let data, steps;

function go(change) {
  const changes = (key) => !data || (key in change && change[key] !== state[key]);
  const isNewFunction = changes("function");
  const isNewStage = isNewFunction || changes("stage") || changes("build");
  Object.assign(state, isNewFunction ? { name: "" } : {}, isNewStage ? { step: null } : {}, change);
  if (isNewFunction) data = JSON.parse(all("script.function")[state.function].textContent);
  if (isNewStage) buildStage();
  showStep();
  // A reload or a link then comes back to the same place.
  const place = Object.entries({ ...state, function: index.functions[state.function] }).filter(
    ([, value]) => value !== null && value !== "",
  );
  history.replaceState(null, "", `#${new URLSearchParams(place)}`);
}

function buildStage() {
  const { build, lesson, showsBothBuilds } = STAGES[state.stage];
  const code = data.builds[state.build];
  const stage = code || showsBothBuilds ? build({ ...data, code }) : { panes: [droppedPane(state.build)] };
  steps = stage.steps?.count ? stage.steps : null;
  fill(one("main"), stage.panes);
  if (stage.start) centre(stage.start);
  fill(one("#lesson"), lesson);
  fill(one("#tools"), stage.tools ?? null);
  one("#function").selectedIndex = state.function;
  press(all("nav button"), stageNames.indexOf(state.stage));
  press(all("#builds button"), showsBothBuilds ? null : state.build);
  all("#builds button").forEach((button) => (button.disabled = Boolean(showsBothBuilds)));
}

function showStep() {
  one("#stepper").hidden = !steps;
  if (!steps) return;
  state.step = clamp(state.step ?? steps.first ?? 0, steps.count);
  Object.assign(one("#slider"), { max: steps.count - 1, value: state.step });
  one("#back").disabled = state.step === 0;
  one("#next").disabled = state.step === steps.count - 1;
  fill(one("#position"), steps.title(state.step));
  steps.show(state.step);
}

// What the address asks for, as far as this page has it.
function placeInAddress() {
  const asked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const place = {
    function: index.functions.indexOf(asked.function),
    build: ["0", "1"].indexOf(asked.build),
    step: /^\d+$/.test(asked.step) ? Number(asked.step) : -1,
    stage: stageNames.includes(asked.stage) ? asked.stage : -1,
    name: asked.name ?? -1,
  };
  return Object.fromEntries(Object.entries(place).filter(([, value]) => value !== -1));
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

// Moves the focus by some rows. With no row in focus it goes to the lit one, or else to the first.
function moveFocus(distance) {
  const focused = document.activeElement.closest(".row, .reason");
  if (!focused) return (one(".row.lit") ?? one(".row"))?.focus();
  const rows = all(".row, .reason", focused.parentNode);
  rows[clamp(rows.indexOf(focused) + distance, rows.length)].focus();
}

const stepBy = (distance) => steps && go({ step: state.step + distance });
const functionBy = (distance) => go({ function: clamp(state.function + distance, index.functions.length) });

const KEYS = {
  ...Object.fromEntries(stageNames.map((stage, at) => [at + 1, () => go({ stage })])),
  arrowleft: () => stepBy(-1),
  arrowright: () => stepBy(1),
  arrowup: () => moveFocus(-1),
  arrowdown: () => moveFocus(1),
  "[": () => functionBy(-1),
  "]": () => functionBy(1),
  o: () => go({ build: 1 - state.build }),
  t: switchTheme,
};

// The keys that a control with the focus needs for itself. A pane has the focus only if it is there to be scrolled.
const TAKEN_KEYS = [
  ["select", /^(arrowup|arrowdown|[a-z])$/],
  ["input, .contents", /^arrow/],
];

function onKey(event) {
  const key = event.key.toLowerCase();
  const isTaken = TAKEN_KEYS.some(([control, keys]) => event.target.matches(control) && keys.test(key));
  // Control with Alt is AltGr, by which some keyboards type brackets.
  if (!KEYS[key] || isTaken || event.metaKey || event.ctrlKey !== event.altKey) return;
  event.preventDefault();
  KEYS[key]();
}

document.title = one("h1").textContent = index.file.split("/").at(-1);
fill(
  one("#function"),
  index.functions.map((name) => new Option(name)),
);
fill(
  one("#builds"),
  choiceButtons(index.builds, state.build, (build) => go({ build })),
);
fill(
  one("nav"),
  choiceButtons(
    stageNames.map((name) => STAGES[name].title),
    0,
    (at) => go({ stage: stageNames[at] }),
  ),
);
one("#function").onchange = ({ target }) => go({ function: target.selectedIndex });
one("#slider").oninput = ({ target }) => go({ step: target.valueAsNumber });
one("#back").onclick = () => stepBy(-1);
one("#next").onclick = () => stepBy(1);
one("#theme").onclick = switchTheme;
document.addEventListener("keydown", onKey);
window.addEventListener("hashchange", () => go(placeInAddress()));
go(placeInAddress());
