// The editor: a plain text area, over a backdrop with the same text that carries line numbers, colours and marks.

const textArea = one("#editor textarea");
const backdrop = one("#backdrop");
// The compiler's messages about the text, and the lines that are coloured.
const decorations = { messages: [], bands: new Set() };
const lightBackdrop = lamp();

function paintEditor() {
  const marks = decorations.messages.filter(({ range }) => range);
  let start = 0;
  const lines = textArea.value.split("\n");
  lines.forEach((text, at) => {
    const end = start + text.length;
    const own = marks.filter(({ range: [from] }) => from >= start && from <= end);
    const [pieces, severities] = [markedText(text, start, own), own.map(({ severity }) => severity).join(" ")];
    const [isBanded, old] = [decorations.bands.has(at + 1), backdrop.children[at]];
    start = end + 1;
    // A keystroke changes few lines, and the others need not be laid out again.
    const look = own.length ? null : `${isBanded} ${text}`;
    if (look && old?.look === look) return;
    const element = Object.assign(row(at + 1, pieces, { line: at + 1 }, severities), { look });
    if (isBanded) band(element, at + 1);
    if (old) old.replaceWith(element);
    else backdrop.append(element);
  });
  while (backdrop.children.length > lines.length) backdrop.lastChild.remove();
}

// `text` is the line that begins at `start`. A mark of no width, as for a missing semicolon, takes one character.
function markedText(text, start, messages) {
  const [line, pieces] = [`${text} `, []];
  let done = 0;
  for (const { range, severity } of messages.toSorted((first, second) => first.range[0] - second.range[0])) {
    const from = Math.max(range[0] - start, done);
    const to = Math.min(Math.max(range[1] - start, from + 1), line.length);
    pieces.push(line.slice(done, from), span(`marked ${severity}`, line.slice(from, to)));
    done = to;
  }
  return [pieces, line.slice(done)];
}

const lineAt = (offset) => textArea.value.slice(0, offset).split("\n").length;

function showMessages(messages) {
  decorations.messages = messages;
  const entry = ({ severity, summary, text, range }, at) => {
    const select = () => {
      textArea.focus();
      textArea.setSelectionRange(...range);
      reveal(backdrop.children[lineAt(range[0]) - 1]);
    };
    const place =
      range &&
      make("a", { onclick: (event) => (event.preventDefault(), select()), href: "#" }, `line ${lineAt(range[0])}`);
    // Of the text as it is printed, only the advice says more than the mark does.
    const advice = [...text.matchAll(/^[\s│|=]*((?:help|note)(?: \d+)?: .*)$/gim)].map(([, words]) =>
      make("div", {}, words),
    );
    return make(
      "div",
      { className: `message ${severity}`, title: text, id: `message-${at}` },
      make("b", {}, severity),
      " ",
      place,
      " ",
      summary,
      advice,
    );
  };
  fill(one("#messages"), messages.map(entry)).hidden = !messages.length;
  paintEditor();
}

// By the browser's own command, so that it can be undone.
const insertText = (text) => document.execCommand("insertText", false, text);

textArea.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.shiftKey || event.isComposing) return;
  const line = textArea.value.slice(0, textArea.selectionStart).split("\n").at(-1);
  const action = {
    Tab: () => insertText(" ".repeat(4 - (line.length % 4))),
    Enter: () => insertText(`\n${line.match(/^[ \t]*/)[0]}`),
    Escape: () => textArea.blur(),
  }[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});

// The text area never scrolls by itself, or it would part from its backdrop.
textArea.addEventListener("scroll", () => {
  one("#scroller").scrollBy(textArea.scrollLeft, textArea.scrollTop);
  textArea.scrollTo(0, 0);
});
