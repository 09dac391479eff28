//! Draws the layout as SVG, with neither ids nor style sheets, so that a page can hold several.

use rustc_hash::FxHashMap;

use super::layout::{Cell, Extent, Layout, Link, TooLarge};
use super::{Caption, Edge, edges};
use crate::protocol::{Automaton, StateId};

const STATE_HEIGHT: f64 = 34.0;
const STATE_CHARACTER: f64 = 8.5;
const LABEL_CHARACTER: f64 = 7.3;
const LINE_HEIGHT: f64 = 16.0;
const LABEL_GAP: f64 = 6.0;
const LOOP_WIDTH: f64 = 26.0;
const PADDING: f64 = 14.0;
const PORT_GAP: f64 = 12.0;
const ARROW: f64 = 8.0;
const MARGIN: f64 = 16.0;
const START_HEIGHT: f64 = 30.0;

/// The automaton as an `<svg>` element. Lines and text take their colour from `color`.
///
/// A page can mark parts through `g.state[data-state]`, `g.edge[data-from][data-to]` and, within
/// an edge, `text[data-method]`, which has `data-label` or `data-throws` where they apply.
pub(crate) fn svg(automaton: &Automaton) -> Result<String, TooLarge> {
    draw(automaton, edges(automaton))
}

/// The same with long labels cut short, except for the methods with a wanted name.
pub(crate) fn abridged_svg(
    automaton: &Automaton,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<String, TooLarge> {
    let mut edges = edges(automaton);
    edges.iter_mut().for_each(|edge| edge.abridge(&is_wanted));
    draw(automaton, edges)
}

fn draw(automaton: &Automaton, edges: Vec<Edge>) -> Result<String, TooLarge> {
    let (loops, arrows): (Vec<_>, Vec<_>) =
        edges.into_iter().partition(|edge| edge.from == edge.to);
    let states: Vec<_> = automaton.states().collect();
    let node_of: FxHashMap<_, _> = states.iter().copied().zip(0..).collect();
    let links: Vec<_> = (arrows.iter())
        .map(|edge| Link {
            from: node_of[&edge.from],
            to: node_of[&edge.to],
            label: label_extent(edge),
        })
        .collect();
    let mut nodes = state_extents(automaton, &states, &links);
    for edge in &loops {
        let (node, label) = (&mut nodes[node_of[&edge.from]], label_extent(edge));
        node.right += LOOP_WIDTH + label.right;
        node.height = node.height.max(label.height);
    }
    let layout = Layout::new(&nodes, &links)?;
    let drawing = Drawing {
        automaton,
        ports: ports(&layout),
        layout,
    };
    let mut parts = vec![drawing.opening(), start_marker(&drawing.layout.cells[0])];
    parts.extend(
        arrows
            .iter()
            .zip(&drawing.layout.routes)
            .map(|(edge, route)| drawing.arrow(edge, route)),
    );
    parts.extend(
        loops
            .iter()
            .map(|edge| drawing.self_loop(edge, &drawing.layout.cells[node_of[&edge.from]])),
    );
    parts.extend(
        states
            .iter()
            .zip(&drawing.layout.cells)
            .map(|(&state, cell)| drawing.state(state, cell)),
    );
    Ok(parts.join("\n") + "\n</svg>\n")
}

/// Each box is wide enough for its name and for the arrows that meet it.
fn state_extents(automaton: &Automaton, states: &[StateId], links: &[Link]) -> Vec<Extent> {
    let mut degrees = vec![0.0; states.len()];
    for node in links.iter().flat_map(|link| [link.from, link.to]) {
        degrees[node] += 1.0;
    }
    let extent = |(&state, degree): (&StateId, f64)| {
        let name = columns(automaton.state_name(state)) * STATE_CHARACTER;
        let half = name.max((degree - 1.0) * PORT_GAP) / 2.0 + PADDING;
        Extent {
            left: half,
            right: half,
            height: STATE_HEIGHT,
        }
    };
    states.iter().zip(degrees).map(extent).collect()
}

fn label_extent(edge: &Edge) -> Extent {
    let texts = edge.captions.iter().map(Caption::text);
    let widest = (texts.chain(edge.remainder()))
        .map(|text| columns(&text))
        .fold(0.0, f64::max);
    Extent {
        left: 0.0,
        right: LABEL_GAP + widest * LABEL_CHARACTER,
        height: edge.lines() as f64 * LINE_HEIGHT,
    }
}

/// The width in a monospaced font, where East Asian scripts take two columns.
fn columns(text: &str) -> f64 {
    text.chars()
        .map(|c| if c < '\u{2E80}' { 1.0 } else { 2.0 })
        .sum()
}

/// Where an arrow meets a box, by the box's cell and the arrow's cell next to it.
type Ports = FxHashMap<(usize, usize), f64>;

/// Spreads the arrows along the top and the bottom of each box, in the order they arrive in.
fn ports(layout: &Layout) -> Ports {
    let cells = &layout.cells;
    let mut sides = FxHashMap::<_, Vec<usize>>::default();
    for route in &layout.routes {
        for (node, next) in [
            (route[0], route[1]),
            (route[route.len() - 1], route[route.len() - 2]),
        ] {
            sides
                .entry((node, cells[next].y < cells[node].y))
                .or_default()
                .push(next);
        }
    }
    let mut ports = Ports::default();
    for ((node, _), mut arrivals) in sides {
        arrivals.sort_by(|&a, &b| cells[a].x.total_cmp(&cells[b].x));
        let gaps = arrivals.len() as f64 - 1.0;
        let gap = (2.0 * (cells[node].extent.left - PADDING) / gaps).min(2.0 * PORT_GAP);
        for (position, next) in arrivals.into_iter().enumerate() {
            ports.insert(
                (node, next),
                cells[node].x + (position as f64 - gaps / 2.0) * gap,
            );
        }
    }
    ports
}

struct Drawing<'a> {
    automaton: &'a Automaton,
    layout: Layout,
    ports: Ports,
}

impl Drawing<'_> {
    fn opening(&self) -> String {
        let furthest = |reach: fn(&Cell) -> f64| {
            self.layout.cells.iter().map(reach).fold(f64::MIN, f64::max) + MARGIN
        };
        let (x, y) = (
            -furthest(|cell| cell.extent.left - cell.x),
            -START_HEIGHT - MARGIN,
        );
        let width = furthest(|cell| cell.x + cell.extent.right) - x;
        let height = furthest(|cell| cell.y + cell.row_height / 2.0) - y;
        let size = format!(r#"width="{width:.0}" height="{height:.0}""#);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" class="protocol" role="img" {size} viewBox="{x:.0} {y:.0} {width:.0} {height:.0}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="12" color="#334155" fill="currentColor" stroke-width="1.3">
<title>The protocol {}</title>
<rect class="background" x="{x:.0}" y="{y:.0}" {size} fill="#fff"/>"##,
            escape(self.automaton.name())
        )
    }

    fn state(&self, state: StateId, cell: &Cell) -> String {
        let name = escape(self.automaton.state_name(state));
        let frame = |inset: f64, fill: &str| {
            let (half_width, half_height) = (cell.extent.left - inset, STATE_HEIGHT / 2.0 - inset);
            format!(
                r#"<rect x="{:.1}" y="{:.1}" width="{:.1}" height="{:.1}" rx="{}" fill="{fill}" stroke="currentColor"/>"#,
                cell.x - half_width,
                cell.y - half_height,
                2.0 * half_width,
                2.0 * half_height,
                10.0 - inset
            )
        };
        let (class, frames) = match self.automaton.is_droppable(state) {
            true => (
                "state droppable",
                frame(0.0, "#ecfdf5") + &frame(3.0, "none"),
            ),
            false => ("state", frame(0.0, "#eff6ff")),
        };
        format!(
            r#"<g class="{class}" data-state="{name}">{frames}<text x="{:.1}" y="{:.1}" text-anchor="middle" font-size="14" font-weight="600">{name}</text></g>"#,
            cell.x,
            cell.y + 5.0
        )
    }

    /// Runs straight through each row and curves only between rows, where nothing else is.
    fn arrow(&self, edge: &Edge, route: &[usize]) -> String {
        let cell = |step: usize| &self.layout.cells[route[step]];
        let last = route.len() - 1;
        let down = (cell(1).y - cell(0).y).signum();
        let x = |step: usize| match step {
            0 => self.ports[&(route[0], route[1])],
            _ if step == last => self.ports[&(route[last], route[last - 1])],
            _ => cell(step).x,
        };
        let tip = cell(last).y - down * STATE_HEIGHT / 2.0;
        let mut path = format!("M{:.1} {:.1}", x(0), cell(0).y + down * STATE_HEIGHT / 2.0);
        for step in 1..=last {
            let leaves = cell(step - 1).y + down * cell(step - 1).row_height / 2.0;
            let head_room = if step == last {
                STATE_HEIGHT + 2.0 * ARROW
            } else {
                0.0
            };
            let enters = cell(step).y - down * cell(step).row_height.max(head_room) / 2.0;
            let (from, to, middle) = (x(step - 1), x(step), (leaves + enters) / 2.0);
            path += &format!(
                "V{leaves:.1}C{from:.1} {middle:.1} {to:.1} {middle:.1} {to:.1} {enters:.1}"
            );
        }
        path += &format!("V{:.1}", tip - down * ARROW);
        self.edge(
            edge,
            &path,
            &arrowhead((x(last), tip), (0.0, down)),
            (cell(1).x, cell(1).y),
        )
    }

    fn self_loop(&self, edge: &Edge, cell: &Cell) -> String {
        let (x, y) = (cell.x + cell.extent.left, cell.y);
        let path = format!(
            "M{x:.1} {:.1}h{}a8 8 0 0 1 0 16H{:.1}",
            y - 8.0,
            LOOP_WIDTH - 8.0,
            x + ARROW
        );
        self.edge(
            edge,
            &path,
            &arrowhead((x, y + 8.0), (-1.0, 0.0)),
            (x + LOOP_WIDTH, y),
        )
    }

    /// The label is centred on `y`, to the right of `x`.
    fn edge(&self, edge: &Edge, path: &str, head: &str, (x, y): (f64, f64)) -> String {
        let [from, to] = [edge.from, edge.to].map(|state| escape(self.automaton.state_name(state)));
        let dashes = if edge.is_exceptional() {
            r#" stroke-dasharray="5 4""#
        } else {
            ""
        };
        let mut group = format!(
            r#"<g class="edge" data-from="{from}" data-to="{to}"><path d="{path}" fill="none" stroke="currentColor"{dashes}/>{head}"#
        );
        let mut baseline = y - edge.lines() as f64 * LINE_HEIGHT / 2.0 - 4.0;
        for caption in &edge.captions {
            baseline += LINE_HEIGHT;
            let ending = match caption.result {
                Some(label) => format!(r#" data-label="{}""#, escape(&label.to_string())),
                None if caption.throws => r#" data-throws="" font-style="italic""#.to_owned(),
                None => String::new(),
            };
            group += &format!(
                r#"<text x="{:.1}" y="{baseline:.1}" data-method="{}"{ending}>{}</text>"#,
                x + LABEL_GAP,
                escape(&caption.transition.signature.name),
                escape(&caption.text())
            );
        }
        if let Some(remainder) = edge.remainder() {
            let (x, y) = (x + LABEL_GAP, baseline + LINE_HEIGHT);
            group += &format!(r#"<text x="{x:.1}" y="{y:.1}">{remainder}</text>"#);
        }
        group + "</g>"
    }
}

fn start_marker(initial: &Cell) -> String {
    let (x, tip) = (initial.x, initial.y - STATE_HEIGHT / 2.0);
    let dot = tip - START_HEIGHT + 4.0;
    format!(
        r#"<g class="start"><circle cx="{x:.1}" cy="{dot:.1}" r="4"/><path d="M{x:.1} {dot:.1}V{:.1}" stroke="currentColor"/>{}</g>"#,
        tip - ARROW,
        arrowhead((x, tip), (0.0, 1.0))
    )
}

/// A triangle with its tip at `(x, y)` that points along the unit vector `(dx, dy)`.
fn arrowhead((x, y): (f64, f64), (dx, dy): (f64, f64)) -> String {
    let corner = |side: f64| {
        format!(
            "{:.1},{:.1}",
            x - ARROW * dx + side * dy,
            y - ARROW * dy + side * dx
        )
    };
    format!(
        r#"<polygon points="{x:.1},{y:.1} {} {}"/>"#,
        corner(3.5),
        corner(-3.5)
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(char::is_control, "\u{FFFD}")
}
