//! Draws a laid-out graph. Its colours are those of `drawing.css`.

use super::layout::{LINE_HEIGHT, Layout, PADDING, Point, Rectangle, SELF_LOOP, layout};
use super::{Edge, EdgeKind, Graph};

pub const STYLE: &str = include_str!("drawing.css");

/// XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(char::is_control, " ")
}

/// An element for a page that has the [`STYLE`].
pub fn inline_svg(graph: &Graph) -> String {
    let placed = layout(graph);
    element(placed.size, &shapes(graph, &placed))
}

/// A whole file, with the graphs one below another, each under its title.
pub fn svg_file(graphs: &[Graph]) -> String {
    let (mut body, mut size) = (format!("<style>\n{STYLE}</style>\n"), (200.0_f32, 0.0));
    for graph in graphs {
        let (placed, top) = (layout(graph), size.1 + 1.5 * LINE_HEIGHT);
        body += &format!(
            "<g transform='translate(0 {top:.0})'><text class='name' x='{PADDING}'>{}</text>\n",
            escaped(&graph.title)
        );
        body.extend([&shapes(graph, &placed), "</g>\n"]);
        size = (size.0.max(placed.size.0), top + placed.size.1);
    }
    element(size, &body) + "\n"
}

fn element((width, height): Point, body: &str) -> String {
    let size = format!("width='{width:.0}' height='{height:.0}' viewBox='0 0 {width:.0} {height:.0}'");
    format!("<svg xmlns='http://www.w3.org/2000/svg' class='drawing' {size}>\n{body}</svg>")
}

fn shapes(graph: &Graph, placed: &Layout) -> String {
    let mut text: String =
        graph.edges.iter().zip(&placed.routes).map(|(edge, route)| arrow(edge, route, placed)).collect();
    for (node, &Rectangle { centre, top, width, height }) in graph.nodes.iter().zip(&placed.nodes) {
        text += &format!("<g class='node {}' transform='translate({:.0} {top:.0})'>", node.class, centre - width / 2.0);
        text += &format!("<rect width='{width:.0}' height='{height:.0}' rx='6'/>");
        for (number, line) in (1u32..).zip(&node.lines) {
            let class = if number == 1 { " class='name'" } else { "" };
            text += &format!("<text{class} x='{PADDING}' y='{}'>{}</text>", number as f32 * LINE_HEIGHT, escaped(line));
        }
        text += "</g>\n";
    }
    text
}

fn arrow(edge: &Edge, route: &[Point], placed: &Layout) -> String {
    let class = match edge.kind {
        EdgeKind::Back => "edge back",
        EdgeKind::Kills => "edge kills",
        _ => "edge",
    };
    let (path, head) = match *route {
        [(x, y), (to_x, to_y)] if edge.kind == EdgeKind::Mutual => {
            (format!("M{x:.0} {y:.0}L{to_x:.0} {to_y:.0}"), String::new())
        }
        [(x, y), .., (tip_x, tip_y)] => {
            let curves = route.array_windows().map(|&[(x, y), (to_x, to_y)]| {
                let middle = (y + to_y) / 2.0;
                format!("C{x:.0} {middle:.0} {to_x:.0} {middle:.0} {to_x:.0} {to_y:.0}")
            });
            let back = if tip_y > y { -8 } else { 8 };
            (format!("M{x:.0} {y:.0}{}", curves.collect::<String>()), format!("M{tip_x:.0} {tip_y:.0}l-4 {back}h8z"))
        }
        _ => {
            let Rectangle { centre, top, width, height } = placed.nodes[edge.from];
            let (x, upper, lower, out) = (centre + width / 2.0, top + PADDING, top + height - PADDING, SELF_LOOP * 1.3);
            let path = format!("M{x:.0} {lower:.0}c{out:.0} 0 {out:.0} {0:.0} 0 {0:.0}", upper - lower);
            (path, format!("M{x:.0} {upper:.0}l8 -4v8z"))
        }
    };
    format!("<g class='{class}'><path d='{path}'/><path class='head' d='{head}'/></g>\n")
}
