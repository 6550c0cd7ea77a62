// What is being shown, and the keys, buttons and address that change it.
//
// A `host`, the offline page's or the playground's, can `load` the data for the state, and shows the source.

// A `step` of null stands for the stage's first choice. `name` is the one whose live range is drawn.
const START = { function: "", build: null, stage: "code", step: null, name: "", form: "", bookkeeping: "" };
const state = { ...START };
let index, steps, shownStep;

const topicOf = (stage) => STAGES[stage].topic?.() ?? stage;
const offeredStages = () => Object.keys(STAGES).filter((name) => [undefined, index.kind].includes(STAGES[name].kind));
const GROUPS = [...new Set(Object.values(STAGES).map(({ group }) => group))];
const stagesOf = (group) => offeredStages().filter((name) => STAGES[name].group === group);

// Each move is an entry in the browser's history, unless it is `passing`, as those of a slider that is dragged are.
function go(change, isPassing = false) {
  const changes = (key) => key in change && change[key] !== state[key];
  const isNewStage = ["function", "stage", "build"].some(changes);
  const resets = { ...(isNewStage && { step: null }), ...(changes("function") && { name: "" }) };
  if (!Object.keys(change).some(changes)) return;
  moveTo({ ...resets, ...change });
  try {
    history[isPassing ? "replaceState" : "pushState"](null, "", `#${new URLSearchParams(placeOfState())}`);
  } catch {
    // Some browsers refuse many moves in a short time. The next one brings the address up to date.
  }
}

function moveTo(place) {
  const isRebuilt = ["function", "stage", "build", "form", "bookkeeping"].some(
    (key) => key in place && place[key] !== state[key],
  );
  Object.assign(state, place);
  if (!isRebuilt) return showStep();
  steps = null;
  host.load();
}

const placeOfState = () => Object.entries(state).filter(([, value]) => value !== null && value !== "");

// What the address asks for. It may be from another page, or edited.
function placeInAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const place = Object.fromEntries(Object.keys(START).map((key) => [key, asked.get(key) ?? START[key]]));
  return {
    ...place,
    build: /^[01]$/.test(place.build) ? Number(place.build) : null,
    step: /^\d+$/.test(place.step) ? Number(place.step) : null,
    stage: Object.hasOwn(STAGES, place.stage) ? place.stage : START.stage,
  };
}

// The host calls this with a function's data, once it has set the `index`.
function showStage(data) {
  const { group, build, lesson, showsBothBuilds } = STAGES[state.stage];
  const code = data.builds[state.build];
  host.forgetSource();
  const stage = code || showsBothBuilds ? build({ ...data, code }) : { panes: [absentPane(state.build, data.isPart)] };
  steps = stage.steps?.count ? stage.steps : null;
  fill(one("main"), stage.panes);
  fill(one("#lesson"), lesson);
  fill(one("#tools"), stage.tools ?? null);
  showChoices(group);
  all("#builds button").forEach((button) => (button.disabled = Boolean(showsBothBuilds)));
  press(all("#builds button"), showsBothBuilds ? null : state.build);
  showStep();
  // A drawing that is too large for its pane opens at its root.
  all(".canvas").forEach((canvas) => canvas.scrollWidth > canvas.clientWidth && centreRoot(canvas));
}

function centreRoot(canvas) {
  const [root, frame] = [one(".node.chosen", canvas) ?? one(".node", canvas), canvas].map((each) =>
    each?.getBoundingClientRect(),
  );
  if (root) canvas.scrollLeft += root.left + root.width / 2 - (frame.left + frame.width / 2);
}

// Buttons that are there already stay, so that one with the focus keeps it.
function showButtons(parent, names, titleOf, chosen, onChoice) {
  if (parent.names !== `${names}`)
    fill(
      parent,
      choiceButtons(names.map(titleOf), null, (at) => onChoice(names[at])),
    );
  parent.names = `${names}`;
  press([...parent.children], names.indexOf(chosen));
}

function showChoices(group) {
  const groups = GROUPS.filter((each) => stagesOf(each).length);
  const numbered = (each) => [span("number", `${GROUPS.indexOf(each) + 1}`), each];
  showButtons(one("#groups"), groups, numbered, group, (each) => go({ stage: stagesOf(each)[0] }));
  showButtons(
    one("#stages"),
    stagesOf(group),
    (name) => STAGES[name].title,
    state.stage,
    (stage) => go({ stage }),
  );
  fill(
    one("#function"),
    index.functions.map((name) => new Option(name)),
  ).value = state.function;
  one("#functions").hidden = index.kind === "fragment";
}

function showStep() {
  one("#stepper").hidden = !steps || steps.count === 1;
  if (!steps) return;
  shownStep = clamp(state.step ?? steps.first ?? 0, steps.count);
  Object.assign(one("#slider"), { max: steps.count - 1, value: shownStep });
  one("#back").disabled = shownStep === 0;
  one("#next").disabled = shownStep === steps.count - 1;
  fill(one("#position"), steps.title(shownStep));
  steps.show(shownStep);
}

// The state, as far as the `index` allows it.
function settleState() {
  if (!index.functions.includes(state.function)) state.function = index.firstFunction;
  state.build ??= index.firstBuild;
  if (!offeredStages().includes(state.stage)) state.stage = stagesOf(STAGES[state.stage].group)[0] ?? START.stage;
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

// Moves the focus by some rows. With no row in focus it goes to the lit one, or else to the first.
function moveFocus(distance) {
  const focused = document.activeElement.closest(".row, .reason");
  if (!focused) return (one("main .row.lit") ?? one("main .row"))?.focus();
  const rows = all(".row, .reason", focused.closest(".contents"));
  rows[clamp(rows.indexOf(focused) + distance, rows.length)].focus();
}

function stepBy(distance, isPassing = false) {
  const step = steps && clamp(shownStep + distance, steps.count);
  if (steps && step !== shownStep) go({ step }, isPassing);
}

function functionBy(distance) {
  const { functions } = index;
  go({ function: functions[clamp(functions.indexOf(state.function) + distance, functions.length)] });
}

// To the group's first stage, or to its next if the present stage is one of its.
function enterGroup(group) {
  const own = stagesOf(group);
  if (own.length) go({ stage: own[(own.indexOf(state.stage) + 1) % own.length] });
}

const KEYS = {
  ...Object.fromEntries(GROUPS.map((group, at) => [at + 1, () => enterGroup(group)])),
  arrowleft: ({ repeat }) => stepBy(-1, repeat),
  arrowright: ({ repeat }) => stepBy(1, repeat),
  arrowup: () => moveFocus(-1),
  arrowdown: () => moveFocus(1),
  "[": () => functionBy(-1),
  "]": () => functionBy(1),
  o: () => host.switchBuild(),
  t: switchTheme,
};

// The keys that a control with the focus needs for itself. A pane has the focus only if it is there to be scrolled.
const TAKEN_KEYS = [
  ["textarea, input:not([type=range], [type=checkbox])", /./],
  ["select", /^(arrowup|arrowdown|[a-z])$/],
  ["input, .contents", /^arrow/],
];

function onKey(event) {
  const key = event.key.toLowerCase();
  const isTaken = TAKEN_KEYS.some(([control, keys]) => event.target.matches(control) && keys.test(key));
  // Control with Alt is AltGr, by which some keyboards type brackets.
  if (!index || !KEYS[key] || isTaken || event.metaKey || event.ctrlKey !== event.altKey) return;
  event.preventDefault();
  KEYS[key](event);
}

let isDragging = false;
one("#slider").oninput = ({ target }) => {
  go({ step: target.valueAsNumber }, isDragging);
  isDragging = true;
};
one("#slider").onchange = () => (isDragging = false);
one("#function").onchange = ({ target }) => go({ function: target.value });
one("#back").onclick = () => stepBy(-1);
one("#next").onclick = () => stepBy(1);
one("#theme").onclick = switchTheme;
document.addEventListener("keydown", onKey);
