// The host of the playground: it asks the server for the stage being shown, whenever the text or an option changes.

const PAUSE_MILLISECONDS = 20;
const STORE = `tacc ${location.pathname}`;

// What is in the editor and the controls, and the last such that had no error.
let draft, lastGood;
let [latestQuestion, timer] = [0, null];
// The versions among the passes whose flow graphs are asked for. To draw them all would hold up the typing.
let drawnVersions = [];

const host = {
  adviceOnLevel: "Choose -O1 or -O2 above.",
  load: () => refresh(false),
  // The editor stands for the pane.
  sourcePanes(lines, used) {
    decorations.bands = used ?? new Set();
    return [];
  },
  lightLine(line) {
    lightBackdrop([backdrop.children[line - 1]]);
    if (document.activeElement !== textArea) reveal(backdrop.children[line - 1]);
  },
  forgetSource() {
    decorations.bands = new Set();
    host.onLine = null;
  },
  // Gives whether they are yet to come. The step is then shown again.
  fetchGraphs(versions) {
    if (`${versions}` === `${drawnVersions}`) return false;
    drawnVersions = versions;
    refresh(false);
    return true;
  },
  switchBuild: () => replaceOptions(LEVELS, [levelOf(draft.options) ? "-O0" : "-O2"]),
};

// Gives the server's answer. Its refusal, or its absence, becomes a message like the compiler's.
async function ask(question) {
  const failure = (text) => ({
    messages: [{ severity: "error", summary: text.replace(/^tacc: error: /, "").split("\n")[0], text, range: null }],
  });
  try {
    const response = await fetch("ask", {
      method: "POST",
      body: JSON.stringify({ ...question, function: state.function, drawn: drawnVersions }),
    });
    return response.ok ? await response.json() : failure(await response.text());
  } catch {
    return failure("the server does not answer: is 'tacc serve' still running?");
  }
}

// With `isEdit`, the same stage is shown anew, and its panes stay where they were scrolled to.
async function refresh(isEdit) {
  const [number, asked, topic] = [++latestQuestion, draft, topicOf(state.stage)];
  document.body.ariaBusy = true;
  const answer = await ask({ ...asked, topic });
  // A stage that is chosen while the text has an error is of the last good text.
  const needsOlder = !answer.data && lastGood && lastGood.place !== placeKey();
  const shown = needsOlder ? await ask({ ...lastGood.draft, topic }) : answer;
  if (number !== latestQuestion) return;
  if (shown.data) {
    index = shown.index;
    settleState();
    state.function = index.firstFunction;
    if (topicOf(state.stage) !== topic) return refresh(false);
    const offsets = isEdit ? all("main .contents").map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop]) : [];
    const zooms = isEdit ? all("main .drawing").map(({ style }) => style.width) : [];
    showStage(shown.data);
    all("main .drawing").forEach(({ style }, at) => (style.width = zooms[at] ?? style.width));
    // Showing the stage may have raised another question.
    if (number !== latestQuestion) return;
    offsets.forEach((offset, at) => all("main .contents")[at]?.scrollTo(...offset));
    lastGood = { draft: answer.data ? asked : lastGood.draft, place: placeKey(), data: shown.data };
  } else if (lastGood && !steps && lastGood.place === placeKey()) {
    showStage(lastGood.data);
  }
  showMessages(answer.messages);
  one("main").classList.toggle("stale", !answer.data);
  fill(one("#status"), answer.data || !lastGood ? null : "showing the last good result");
  document.body.ariaBusy = false;
}

const placeKey = () => [state.function, state.stage, state.form, state.bookkeeping, drawnVersions].join(" ");

function changeDraft(change, pause = 0) {
  draft = { ...draft, ...change };
  if (textArea.value !== draft.text) textArea.value = draft.text;
  // The text area has its own line ends, and marks are placed by counting its characters.
  draft.text = textArea.value;
  press(all("#languages button"), Number(!draft.isC));
  one("#assume").disabled = draft.isC;
  showOptions(draft.options);
  paintEditor();
  try {
    sessionStorage.setItem(STORE, JSON.stringify(draft));
  } catch {
    // With storage full or forbidden, the text is only lost by a reload.
  }
  // An answer to an earlier draft is of no use now.
  latestQuestion++;
  document.body.ariaBusy = true;
  clearTimeout(timer);
  timer = setTimeout(() => refresh(true), pause);
}

function replaceOptions(names, words) {
  changeDraft({ options: [...draft.options.filter((word) => !names.includes(nameOf(word))), ...words] });
}

// Another program, and not an edit of this one.
function replaceDraft(next) {
  decorations.messages = [];
  Object.assign(state, { function: "", step: null, name: "" }, next.place);
  fill(one("main"));
  [steps, lastGood] = [null, null];
  const { text, isC, isOwnFile, options } = next;
  changeDraft({ text, isC, isOwnFile, options });
}

function draftOfText({ name, text, isOwnFile }) {
  const level = draft?.options.filter((word) => LEVELS.includes(word)) ?? [];
  return { text, isC: !/\.tac$/i.test(name), isOwnFile, options: [...level, ...optionsOfExample(text)] };
}

function linkToDraft() {
  const own = [
    ["language", draft.isC ? "c" : "tac"],
    ...draft.options.map((word) => ["option", word]),
    ["text", draft.text],
  ];
  return `${location.origin}${location.pathname}#${new URLSearchParams([...placeOfState(), ...own])}`;
}

// Takes the text from the address, if it has one. It is then taken out, so that a reload keeps later edits.
function followAddress() {
  const [carried, place] = [new URLSearchParams(location.hash.slice(1)), { ...placeInAddress(), build: null }];
  if (!carried.has("text")) return false;
  const options = carried.getAll("option");
  replaceDraft({ text: carried.get("text"), isC: carried.get("language") !== "tac", isOwnFile: false, options, place });
  history.replaceState(null, "", `#${new URLSearchParams(placeOfState())}`);
  return true;
}

function storedDraft() {
  try {
    return JSON.parse(sessionStorage.getItem(STORE));
  } catch {
    return null;
  }
}

async function copyLink() {
  const address = linkToDraft();
  try {
    await navigator.clipboard.writeText(address);
    fill(one("#status"), "link copied");
  } catch {
    prompt("Copy this link", address);
  }
}

async function savePage() {
  const { page, messages } = await ask({ ...(lastGood?.draft ?? draft), topic: null });
  if (page) download("tacc.html", "text/html", page);
  else showMessages(messages);
}

document.title = one("h1").textContent = "tacc";
one("#builds").hidden = true;
connectOptions(() => draft.options, replaceOptions);
fill(
  one("#languages"),
  choiceButtons(["C", "Exercise"], 0, (at) => changeDraft({ isC: at === 0 })),
);
fill(
  one("#examples"),
  new Option("Examples", ""),
  setup.texts.map(({ name }, at) => new Option(name, at)),
);
one("#examples").onchange = ({ target }) => {
  if (target.value) replaceDraft(draftOfText(setup.texts[target.value]));
  target.value = "";
};
one("#link").onclick = copyLink;
one("#save").onclick = savePage;
textArea.oninput = () => changeDraft({ text: textArea.value }, PAUSE_MILLISECONDS);
textArea.onclick = textArea.onkeyup = () => host.onLine?.(lineAt(textArea.selectionStart));
// Another playground's link has another port and token, so it is pasted here instead of being opened.
textArea.onpaste = (event) => {
  const carried = event.clipboardData
    .getData("text")
    .trim()
    .match(/^http:\/\/\S+?(#(\S*&)?text=\S*)$/);
  if (!carried) return;
  event.preventDefault();
  location.hash = carried[1];
};
window.addEventListener("popstate", () => followAddress() || moveTo({ ...placeInAddress(), build: 1 }));
if (!followAddress())
  replaceDraft({ ...(storedDraft() ?? draftOfText(setup.texts[0])), place: { ...placeInAddress(), build: null } });
