//! The tree as a picture that needs no other file and no Graphviz.
//!
//! A small tree is drawn from the top down, as in a textbook. A large one is drawn from left to right,
//! because a page shrinks a wide picture but scrolls a tall one. Each leaf has a lane (a column or a row) of
//! its own, and a parent stands midway between its children, so nothing can overlap.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::figures::scaled;
use crate::explain::analysis::Analysis;
use crate::explain::scale::Scale;
use crate::explain::tree::CodeTree;

// Lengths are in pixels.
const FONT_SIZE: usize = 14;
/// A little more than the advance of common monospace fonts at that size.
const CHARACTER_WIDTH: usize = 9;
const NODE_HEIGHT: usize = 24;
const NODE_PADDING: usize = 8;
const LEAF_CORNER_RADIUS: usize = 3;
const GAP: usize = 8;
const MARGIN: usize = 16;
/// The room between a parent and its child, for the edge and its label.
const EDGE_LENGTH: usize = 40;
const MAX_TOP_DOWN_WIDTH: usize = 1200;

// The picture brings its own paper, so it reads the same on light and dark pages.
const PAPER: &str = "#ffffff";
const INK: &str = "#1f2933";
const LINE: &str = "#7b8794";
const PARENT_FILL: &str = "#eef1f4";
const LEAF_FILL: &str = "#ffe9a8";
/// For the edges that stand for 0 and for 1.
const BIT_COLORS: [&str; 2] = ["#0b63c5", "#b8430b"];

#[derive(Clone, Copy)]
struct Point {
    x: usize,
    y: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Orientation {
    TopDown,
    LeftToRight,
}

/// What a node says. Either part may be empty.
struct Label {
    symbol: String,
    weight: String,
}

/// The measures that all nodes of a picture share.
struct Drawing {
    orientation: Orientation,
    /// `None` for a code without weights.
    scale: Option<Scale>,
    /// That of the widest node.
    node_width: usize,
    /// From one leaf's lane to the next.
    lane_pitch: usize,
    /// From a parent's level to its children's.
    level_pitch: usize,
    width: usize,
    height: usize,
}

pub fn write(out: &mut impl Write, analysis: &Analysis) -> io::Result<()> {
    let drawing = Drawing::new(analysis);
    let Drawing { width, height, .. } = drawing;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="{FONT_SIZE}" text-anchor="middle" fill="{INK}">"#
    )?;
    writeln!(out, "<title>The tree of a prefix code</title>")?;
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="8" fill="{PAPER}"/>"#)?;
    let root = drawing.draw_below(out, &analysis.tree, &mut 0)?;
    drawing.draw_node(out, &analysis.tree, root)?;
    writeln!(out, "</svg>")
}

impl Drawing {
    fn new(analysis: &Analysis) -> Self {
        let scale = analysis.has_weights().then(|| analysis.weights.scale());
        let lanes = analysis.code.iter().len().max(1);
        let depth = analysis.code.iter().map(|(_, codeword)| codeword.len()).max().unwrap_or(0);
        let node_width = analysis.tree.nodes().map(|node| Label::of(node, scale).width()).fold(0, usize::max);
        let codeword_width = depth * CHARACTER_WIDTH;

        let column_width = node_width.max(codeword_width) + 2 * GAP;
        let (orientation, lane_pitch, level_pitch) = if lanes * column_width <= MAX_TOP_DOWN_WIDTH {
            (Orientation::TopDown, column_width, NODE_HEIGHT + EDGE_LENGTH)
        } else {
            (Orientation::LeftToRight, NODE_HEIGHT + 2 * GAP, node_width + EDGE_LENGTH)
        };
        let across = 2 * MARGIN + lanes * lane_pitch;
        let along = 2 * MARGIN + depth * level_pitch;
        // Past the last level stand a leaf and its codeword.
        let (width, height) = match orientation {
            Orientation::TopDown => (across, along + 2 * NODE_HEIGHT),
            Orientation::LeftToRight => (along + node_width + GAP + codeword_width, across),
        };
        Self { orientation, scale, node_width, lane_pitch, level_pitch, width, height }
    }

    /// Draws the descendants of `node` from lane `next_lane` on, and returns the place for `node` itself.
    ///
    /// A node is drawn after all its edges, so that it covers their ends.
    fn draw_below(&self, out: &mut impl Write, node: &CodeTree, next_lane: &mut usize) -> io::Result<Point> {
        let mut children = Vec::new();
        for (bit, child) in node.children() {
            children.push((bit, child, self.draw_below(out, child, next_lane)?));
        }
        let across = match children[..] {
            [] => {
                *next_lane += 1;
                MARGIN + *next_lane * self.lane_pitch - self.lane_pitch / 2
            }
            _ => children.iter().map(|&(_, _, place)| self.across(place)).sum::<usize>() / children.len(),
        };
        let along = MARGIN + node.path.len() * self.level_pitch;
        let place = match self.orientation {
            Orientation::TopDown => Point { x: across, y: along + NODE_HEIGHT / 2 },
            Orientation::LeftToRight => Point { x: along + self.node_width / 2, y: across },
        };
        for (bit, child, child_place) in children {
            self.draw_edge(out, bit, place, child_place)?;
            self.draw_node(out, child, child_place)?;
        }
        Ok(place)
    }

    /// The coordinate in which lanes differ.
    fn across(&self, place: Point) -> usize {
        match self.orientation {
            Orientation::TopDown => place.x,
            Orientation::LeftToRight => place.y,
        }
    }

    fn draw_edge(&self, out: &mut impl Write, bit: usize, parent: Point, child: Point) -> io::Result<()> {
        let x = parent.x.midpoint(child.x);
        let (route, label) = match self.orientation {
            Orientation::TopDown => {
                (format!("L{} {}", child.x, child.y), Point { x, y: parent.y.midpoint(child.y) })
            }
            // Right angles, because straight lines across many lanes would run together.
            Orientation::LeftToRight => (format!("V{}H{}", child.y, child.x), Point { x, y: child.y }),
        };
        let color = BIT_COLORS[bit];
        writeln!(
            out,
            r#"<path d="M{} {}{route}" fill="none" stroke="{color}" stroke-width="1.5"/>"#,
            parent.x, parent.y
        )?;
        writeln!(out, r#"<circle cx="{}" cy="{}" r="{CHARACTER_WIDTH}" fill="{PAPER}"/>"#, label.x, label.y)?;
        draw_text(out, label, &format!(r#" fill="{color}""#), &bit.to_string())
    }

    fn draw_node(&self, out: &mut impl Write, node: &CodeTree, place: Point) -> io::Result<()> {
        let label = Label::of(node, self.scale);
        let width = label.width();
        let x = place.x - width / 2;
        let y = place.y - NODE_HEIGHT / 2;
        let is_leaf = node.symbol.is_some();
        let radius = if is_leaf { LEAF_CORNER_RADIUS } else { NODE_HEIGHT / 2 };
        let fill = if is_leaf { LEAF_FILL } else { PARENT_FILL };
        writeln!(
            out,
            r#"<rect x="{x}" y="{y}" width="{width}" height="{NODE_HEIGHT}" rx="{radius}" fill="{fill}" stroke="{LINE}"/>"#
        )?;
        draw_text(out, place, "", &label.markup())?;
        if !is_leaf {
            return Ok(());
        }
        let codeword_place = match self.orientation {
            Orientation::TopDown => Point { y: place.y + NODE_HEIGHT, ..place },
            Orientation::LeftToRight => {
                Point { x: x + width + GAP + node.path.len() * CHARACTER_WIDTH / 2, ..place }
            }
        };
        draw_text(out, codeword_place, "", node.path.as_str())
    }
}

impl Label {
    fn of(node: &CodeTree, scale: Option<Scale>) -> Self {
        let weight = scale.map(|scale| scaled(node.weight, scale)).unwrap_or_default();
        match &node.symbol {
            Some(symbol) if weight.is_empty() => Self { symbol: symbol.to_string(), weight },
            Some(symbol) => Self { symbol: symbol.to_string(), weight: format!(" {weight}") },
            None if node.children().next().is_some() => Self { symbol: String::new(), weight },
            None => Self { symbol: String::new(), weight: "no symbols".to_owned() },
        }
    }

    /// The width of a node that holds this label.
    fn width(&self) -> usize {
        let columns = self.symbol.width() + self.weight.width();
        NODE_HEIGHT.max(columns * CHARACTER_WIDTH + 2 * NODE_PADDING)
    }

    fn markup(&self) -> String {
        if self.symbol.is_empty() {
            return self.weight.clone();
        }
        // Without this mark, a symbol in Hebrew or Arabic would pull its weight to its left.
        let left_to_right = if self.symbol.is_ascii() { "" } else { "&#x200e;" };
        format!(r#"<tspan font-weight="bold">{}</tspan>{left_to_right}{}"#, escape(&self.symbol), self.weight)
    }
}

/// Centers `markup` on `place`. The baseline is set by hand, since not every viewer can center it.
fn draw_text(out: &mut impl Write, place: Point, attributes: &str, markup: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{}" y="{}"{attributes}>{markup}</text>"#, place.x, place.y + FONT_SIZE * 3 / 8)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
