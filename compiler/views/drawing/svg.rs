//! Draws a laid-out graph as SVG, in the colours of `drawing.css`.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::layout::{self, Area, Heading, LINE_HEIGHT, Layout, NOTE_GAP, PADDING, Route, Size, Station};
use super::{Arrangement, DrawnNode, DrawnNodeId, Edge, EdgeKind, Graph, NodeShape, clipped};

pub const STYLE: &str = include_str!("drawing.css");

/// From the middle of a line of text down to its baseline.
const BASELINE: f32 = 4.0;
/// How far the control points of a U-turn stand out.
const TURN: f32 = 30.0;
/// Straightening looks at every node for every edge.
const MOST_EDGES_STRAIGHTENED: usize = 400;

type Point = (f32, f32);

/// An element for a page that has the [`STYLE`]. The nodes stand in order, and each edge has the indices of its ends.
pub fn inline_svg(graph: &Graph) -> String {
    let layout = Layout::of(graph);
    element(layout.size, &shapes(graph, &layout))
}

/// A whole file, with the graphs one below another, each under its caption.
pub fn svg_file(graphs: &[(String, &Graph)]) -> String {
    let mut body = format!("<style>\n{STYLE}</style>\n<rect class='paper' width='100%' height='100%'/>\n");
    let mut size = Size::default();
    for (caption, graph) in graphs {
        let (layout, top) = (Layout::of(graph), size.height + 1.5 * LINE_HEIGHT);
        let heading = text("title", PADDING, -BASELINE, caption);
        body += &format!("<g transform='translate(0 {top:.0})'>{heading}\n{}</g>\n", shapes(graph, &layout));
        let width = size.width.max(layout.size.width).max(layout::text_width(caption) + 2.0 * PADDING);
        size = Size { width, height: top + layout.size.height };
    }
    element(size, &body) + "\n"
}

fn element(Size { width, height }: Size, body: &str) -> String {
    let size = format!("width='{width:.0}' height='{height:.0}' viewBox='0 0 {width:.0} {height:.0}'");
    format!("<svg xmlns='http://www.w3.org/2000/svg' class='drawing' {size}>\n{body}</svg>")
}

fn shapes(graph: &Graph, layout: &Layout) -> String {
    let edges = graph.edges.iter().zip(&layout.routes).map(|(edge, route)| self::edge(graph, layout, edge, route));
    let nodes = graph.nodes.iter().map(|(id, node)| self::node(node, layout.areas[id]));
    edges.chain(nodes).chain(operand_numbers(graph, layout)).collect()
}

/// Where a node's edges do not leave it in the order of its operands, they are numbered.
fn operand_numbers(graph: &Graph, layout: &Layout) -> Vec<String> {
    const DISTANCE: f32 = 28.0;
    let mut marks = SecondaryMap::<DrawnNodeId, Vec<Point>>::new();
    for (edge, route) in graph.edges.iter().zip(&layout.routes) {
        if matches!(graph.arrangement, Arrangement::FromLeaves) {
            let [(x0, y0), (x1, y1), ..] = tree_edge_points(graph, layout, edge, route)[..] else { continue };
            let share = DISTANCE / (x1 - x0).hypot(y1 - y0);
            marks[edge.from].push((x0 + share * (x1 - x0), y0 + share * (y1 - y0)));
        }
    }
    let unordered = marks.values().filter(|points| !points.is_sorted_by(|left, right| left.0 <= right.0));
    let numbered = unordered.flat_map(|points| points.iter().zip(1..));
    numbered.map(|(&(x, y), number)| text("operand", x, y, &number.to_string())).collect()
}

fn node(DrawnNode { title, shape, shade }: &DrawnNode, area: Area) -> String {
    let Size { width, height } = area.size;
    let (corner, texts): (f32, Vec<String>) = match shape {
        NodeShape::Box { lines } => {
            let middle = |row: usize| PADDING / 2.0 + (row as f32 + 0.5) * LINE_HEIGHT;
            let lines = (1..).zip(lines).map(|(row, line)| text("code", PADDING, middle(row), line));
            (6.0, [text("title", PADDING, middle(0), title)].into_iter().chain(lines).collect())
        }
        NodeShape::Round { notes } => {
            // The first note gives the node's names, and the second remarks on it.
            let rows = [("title", height * 0.25), ("remark", height * 0.75)];
            let notes = notes.iter().zip(rows).map(|(note, (class, y))| text(class, width + NOTE_GAP, y, note));
            (height / 2.0, [text("centred", width / 2.0, height / 2.0, title)].into_iter().chain(notes).collect())
        }
    };
    let (class, _) = shade.class_and_colour();
    let outline = format!("<rect width='{width:.0}' height='{height:.0}' rx='{corner:.0}'/>");
    let place = format!("translate({:.0} {:.0})", area.left(), area.top);
    format!("<g class='node {class}' transform='{place}'>{outline}{}</g>\n", texts.concat())
}

/// XML has no way to write most control characters.
fn text(class: &str, x: f32, middle: f32, words: &str) -> String {
    let is_unwritable = |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
    let escaped = clipped(words).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!(
        "<text class='{class}' x='{x:.0}' y='{:.0}'>{}</text>",
        middle + BASELINE,
        escaped.replace(is_unwritable, " ")
    )
}

fn edge(graph: &Graph, layout: &Layout, edge: &Edge, route: &Route) -> String {
    let Route { stations, arrives } = route;
    let (first, last) = (stations[0], stations[stations.len() - 1]);
    let class = if edge.kind == EdgeKind::Back { "edge back" } else { "edge" };
    let shapes = if edge.kind == EdgeKind::Mutual {
        line(&[(first.x, first.y), (last.x, last.y)])
    } else if graph.is_tree_edge(edge) {
        line(&tree_edge_points(graph, layout, edge, route))
    } else {
        let way: String = stations.array_windows().map(curve).collect();
        let head = arrives.then(|| format!("<path class='head' d='M{:.0} {:.0}l-4 -7h8z'/>", last.x, last.y));
        // It stands on the side that the edge does not turn to.
        let turns_right = stations.iter().find(|station| station.x != first.x).is_some_and(|next| next.x > first.x);
        let mark_x = first.x + if turns_right { -10.0 } else { 4.0 };
        let mark = |word: &str| text("mark", mark_x, first.y + 2.0 * PADDING, &word[..1].to_uppercase());
        let extras = head.into_iter().chain(edge.mark.map(mark));
        format!("<path d='M{:.0} {:.0}{way}'/>{}", first.x, first.y, extras.collect::<String>())
    };
    format!("<g class='{class}' data-from='{}' data-to='{}'>{shapes}</g>\n", edge.from.index(), edge.to.index())
}

fn line(points: &[Point]) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.0} {y:.0}")).collect();
    format!("<path d='M{}'/>", points.join("L"))
}

/// An edge of a tree or a DAG is straight, as in the books, unless a node is in the way. It then goes by its route.
fn tree_edge_points(graph: &Graph, layout: &Layout, edge: &Edge, Route { stations, arrives }: &Route) -> Vec<Point> {
    let (source, target) = (layout.areas[edge.from], layout.areas[edge.to]);
    let middle = |area: Area| area.top + area.size.height / 2.0;
    let start = (stations[0].x, stations[0].y);
    // Where both operands are one node, the two lines run side by side.
    let is_double = graph.edges.len() <= MOST_EDGES_STRAIGHTENED
        && graph.edges.iter().filter(|other| (other.from, other.to) == (edge.from, edge.to)).count() > 1;
    let end = (target.centre + if is_double { start.0 - source.centre } else { 0.0 }, middle(target));
    let between =
        stations.iter().filter(|station| station.y > source.top + source.size.height && station.y < target.top);
    let bends: Vec<Point> = between.map(|station| (station.x, station.y)).collect();
    let is_clear = || {
        let mut others = graph.nodes.iter().filter(|&(id, _)| id != edge.from && id != edge.to);
        !others.any(|(id, node)| crosses([start, end], layout.areas[id], node.overhang()))
    };
    if bends.is_empty() || (graph.edges.len() <= MOST_EDGES_STRAIGHTENED && is_clear()) {
        return vec![start, end];
    }
    [start].into_iter().chain(bends).chain(arrives.then_some(end)).collect()
}

/// Whether a line that goes down touches a node, or the notes that stand out to its right.
fn crosses([(x0, y0), (x1, y1)]: [Point; 2], area: Area, overhang: f32) -> bool {
    let (top, bottom) = (area.top.max(y0), (area.top + area.size.height).min(y1));
    let [upper, lower] = [top, bottom].map(|y| x0 + (x1 - x0) * (y - y0) / (y1 - y0));
    top < bottom
        && upper.max(lower) > area.left() - NOTE_GAP
        && upper.min(lower) < area.left() + area.size.width + overhang
}

/// The curve that leaves one station and reaches the next, each in its own heading.
fn curve(&[from, to]: &[Station; 2]) -> String {
    if from.x == to.x && from.heading == to.heading {
        return format!("V{:.0}", to.y);
    }
    let reach = if from.heading == to.heading { (to.y - from.y).abs() * 0.6 } else { TURN };
    let ahead = |heading| if heading == Heading::Down { reach } else { -reach };
    let (leaving, arriving) = (from.y + ahead(from.heading), to.y - ahead(to.heading));
    format!("C{:.0} {leaving:.0} {1:.0} {arriving:.0} {1:.0} {2:.0}", from.x, to.x, to.y)
}
