// Drawings, which can be zoomed, panned and saved.

// The style sheet fits it to its pane, until it is zoomed.
function figure(svg) {
  const element = Object.assign(make("div", { className: "figure" }), { innerHTML: svg });
  for (const side of ["width", "height"]) element.style.setProperty(`--${side}`, element.firstChild.getAttribute(side));
  hideUnseen(all(".node", element));
  return element;
}

// In a large drawing, a node gets its text when it comes into view.
function hideUnseen(nodes) {
  const MANY_NODES = 60;
  if (nodes.length <= MANY_NODES) return;
  const show = ({ isIntersecting, target }) => isIntersecting && target.classList.remove("unseen");
  const observer = new IntersectionObserver((entries) => entries.forEach(show));
  for (const node of nodes) {
    node.classList.add("unseen");
    observer.observe(node);
  }
}

function drawn(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return fill(element, text);
}

// Its `draw` puts another drawing in it.
function drawingPane({ tools = [], ...look }, svg) {
  const ZOOM_STEP = 1.3;
  const button = (title, onclick, text) => make("button", { title, ariaLabel: title, onclick }, text);
  const zoomButtons = [
    button("Zoom out", () => zoom(section.contents, 1 / ZOOM_STEP), "−"),
    button("Show the whole drawing", () => fit(section.contents), "Fit"),
    button("Zoom in", () => zoom(section.contents, ZOOM_STEP), "+"),
  ];
  const save = button("Save as SVG", () => saveDrawing(section.contents), "SVG");
  const section = pane({ ...look, tools: [tools, make("div", { className: "switch" }, zoomButtons), save] });
  section.contents.classList.add("canvas");
  followPointer(section.contents);
  section.draw = (text) =>
    fill(section.contents, text?.includes("class='node") ? figure(text) : paragraph("There is nothing to draw."));
  section.draw(svg);
  return section;
}

// The point of the window that is `fixed` keeps what it shows.
function zoom(canvas, factor, fixed = null) {
  const drawing = one(".drawing", canvas);
  if (!drawing) return;
  const [frame, before] = [canvas, drawing].map((each) => each.getBoundingClientRect());
  const { x, y } = fixed ?? { x: frame.left + frame.width / 2, y: frame.top + frame.height / 2 };
  drawing.style.width = `${Math.max(60, Math.min(before.width * factor, 4 * drawing.getAttribute("width")))}px`;
  const after = drawing.getBoundingClientRect();
  const scale = after.width / before.width;
  canvas.scrollBy(after.left + (x - before.left) * scale - x, after.top + (y - before.top) * scale - y);
}

function fit(canvas) {
  const drawing = one(".drawing", canvas);
  if (drawing) drawing.style.width = "var(--fitting)";
}

function followPointer(canvas) {
  const LEAST_DRAG = 4;
  let dragged = 0;
  canvas.onpointerdown = () => (dragged = 0);
  canvas.onpointermove = (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1) return;
    dragged += Math.hypot(event.movementX, event.movementY);
    canvas.scrollBy(-event.movementX, -event.movementY);
  };
  // A drag that ends on a node does not choose it.
  canvas.addEventListener("click", (event) => dragged > LEAST_DRAG && event.stopPropagation(), { capture: true });
  canvas.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(canvas, Math.exp(-event.deltaY / 300), { x: event.clientX, y: event.clientY });
  };
}

function saveDrawing(canvas) {
  const copy = one(".drawing", canvas)?.cloneNode(true);
  if (!copy) return;
  copy.removeAttribute("style");
  const paper = drawn("rect", { class: "paper", width: "100%", height: "100%" });
  copy.prepend(drawn("style", {}, one("#style-of-drawings").textContent), paper);
  download(`${state.function}-${state.stage}.svg`, "image/svg+xml", new XMLSerializer().serializeToString(copy));
}

const centre = (node, inline = "center") => node?.scrollIntoView({ block: "center", inline });

// The nodes of a flow graph are ENTRY, the blocks in order, and the exits.
const blockNodes = (graph, count) => all(".node", graph).slice(1, 1 + count);

// Its `blocks` are their nodes. `meanings` are added to its legend.
function flowGraphPane(code, meanings = []) {
  const isProfiled = code.executed !== null;
  const ifDrawn = (className, entry) => (code.flowGraph.includes(`${className}'`) ? [entry] : []);
  const legend = legendOf(
    ...ifDrawn("node loop1", ["loop", "loop1"]),
    ...ifDrawn("node loop2", ["inner loop", "loop2"]),
    ...(isProfiled ? [["ran most", "back"]] : []),
    ...ifDrawn("edge back", ["back edge", "back", "dashed"]),
    ...meanings,
  );
  legend.append(...ifDrawn("class='mark", span("", "T, F: the test holds, or fails")));
  const showCounts = (isOn) => section.contents.classList.toggle("counted", isOn);
  const tools = isProfiled ? switchOf(["Counts", "Loops"], 0, (choice) => showCounts(choice === 0)) : null;
  const title = ["Flow graph", code.executed === 0 ? executed(code) : null];
  const section = drawingPane({ title, tools, legend }, code.flowGraph);
  section.blocks = blockNodes(section, code.blocks.length);
  showCounts(isProfiled);
  if (isProfiled) addCounts(section.blocks, code.blocks);
  return section;
}

function addCounts(nodes, blocks) {
  const most = blocks.reduce((greatest, { count }) => Math.max(greatest, count), 1);
  nodes.forEach((node, at) => {
    const { count } = blocks[at];
    // Counts span orders of magnitude, and the square sets the greatest apart.
    node.style.setProperty("--heat", (Math.log1p(count) / Math.log1p(most)) ** 2);
    node.classList.add("heated");
    // A narrow block has no room for a long number. The listings give it exactly.
    const text = `×${count.toLocaleString("en", { notation: count < 1000 ? "standard" : "compact" })}`;
    node.append(drawn("text", { class: "count", x: one("rect", node).getAttribute("width") - 8, y: 16 }, text));
  });
}
