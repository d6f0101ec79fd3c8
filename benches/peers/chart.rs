//! Draws size against speed as SVG, with a panel for each kind of data.

const PANEL_WIDTH: f64 = 330.0;
const PANEL_HEIGHT: f64 = 300.0;
const PANELS_PER_ROW: usize = 4;
/// The room for the title and the legend, and for the name of the axis.
const HEADING: f64 = 54.0;
const FOOTING: f64 = 22.0;
/// The edges of a plot, within its panel.
const LEFT: f64 = 48.0;
const RIGHT: f64 = PANEL_WIDTH - 16.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = PANEL_HEIGHT - 28.0;
/// The most lines that a plot has for sizes.
const MAX_SIZE_LINES: usize = 7;
const LEGEND_PITCH: f64 = 80.0;
/// The least room between a point and the edge of its plot, as a part of the values' range.
const MARGIN: f64 = 0.1;
/// Where the middle of a label may go, from its point. The first is tried first.
const LABEL_OFFSETS: [(f64, f64); 4] = [(0.0, -13.0), (0.0, 14.0), (16.0, 0.0), (-16.0, 0.0)];

/// From Okabe and Ito's palette, which the colour-blind can tell apart.
const COLOURS: [&str; 5] = ["#d55e00", "#009e73", "#0072b2", "#555555", "#cc79a7"];

pub struct Panel {
    pub title: String,
    /// Those of a program must be adjacent, and are joined by a line.
    pub points: Vec<Point>,
}

pub struct Point {
    pub program: &'static str,
    pub level: &'static str,
    /// Megabytes a second.
    pub speed: f64,
    pub percent: f64,
}

/// Maps values to a coordinate, by their logarithms.
struct Axis {
    first: f64,
    last: f64,
    from: f64,
    to: f64,
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, from: f64, to: f64) -> Self {
        let values = values.map(f64::ln);
        let least = values.clone().fold(f64::MAX, f64::min);
        let most = values.fold(f64::MIN, f64::max);
        let margin = MARGIN * (most - least).max(0.1);
        Self { first: least - margin, last: most + margin, from, to }
    }

    fn place(&self, value: f64) -> f64 {
        self.from + (self.to - self.from) * (value.ln() - self.first) / (self.last - self.first)
    }

    /// Those of `values` that lie on it.
    fn marks(&self, values: impl IntoIterator<Item = u32>) -> Vec<f64> {
        values
            .into_iter()
            .map(f64::from)
            .filter(|value| (self.first..self.last).contains(&value.ln()))
            .collect()
    }
}

/// Every panel must have the same programs, in the same order.
pub fn draw(panels: &[Panel]) -> String {
    let width = PANEL_WIDTH * panels.len().min(PANELS_PER_ROW) as f64;
    let height = HEADING + PANEL_HEIGHT * panels.len().div_ceil(PANELS_PER_ROW) as f64 + FOOTING;
    let mut parts = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#),
        format!(
            r#"  viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" text-anchor="middle">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        text(width / 2.0, 22.0, r#"font-size="15""#, "Size against speed: lower and further right is better"),
        text(width / 2.0, height - 10.0, "", "compression speed, MB/s"),
    ];
    let programs: Vec<_> = series(&panels[0]).collect();
    for (index, (points, colour)) in programs.iter().enumerate() {
        let x = width / 2.0 + LEGEND_PITCH * (index as f64 - (programs.len() - 1) as f64 / 2.0);
        // A program with one level needs no label in the plots.
        let level = if let [only] = points { only.level } else { "" };
        let name = format!("● {} {level}", points[0].program);
        parts.push(text(x, 44.0, &format!(r#"fill="{colour}" font-size="14""#), name.trim_end()));
    }
    let speeds = panels.iter().flat_map(|panel| &panel.points).map(|point| point.speed);
    let speed_axis = Axis::new(speeds, LEFT, RIGHT);
    for (index, panel) in panels.iter().enumerate() {
        let (row, column) = ((index / PANELS_PER_ROW) as f64, (index % PANELS_PER_ROW) as f64);
        parts.push(format!(
            r#"<g transform="translate({} {})">"#,
            PANEL_WIDTH * column,
            HEADING + PANEL_HEIGHT * row
        ));
        draw_panel(panel, &speed_axis, &mut parts);
        parts.push("</g>".to_owned());
    }
    parts.join("\n") + "\n</svg>\n"
}

fn draw_panel(panel: &Panel, speed_axis: &Axis, parts: &mut Vec<String>) {
    let size_axis = Axis::new(panel.points.iter().map(|point| point.percent), BOTTOM, TOP);
    let even = [5, 10].map(|step| size_axis.marks((0..=100).step_by(step)));
    let percents =
        even.into_iter().find(|marks| marks.len() <= MAX_SIZE_LINES && marks.first() >= Some(&20.0));
    let percents = percents.unwrap_or_else(|| size_axis.marks([1, 2, 3, 5, 10, 20, 30, 50, 100]));

    parts.push(text(LEFT.midpoint(RIGHT), TOP - 12.0, r#"font-size="14" font-weight="bold""#, &panel.title));
    parts.push(format!(r##"<path d="M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}Z" fill="none" stroke="#999"/>"##));
    for speed in speed_axis.marks([1, 10, 100, 1000, 10_000]) {
        let x = speed_axis.place(speed);
        parts.push(format!(r##"<path d="M{x:.0} {TOP}V{BOTTOM}" stroke="#ddd"/>"##));
        parts.push(text(x, BOTTOM + 17.0, "", &speed.to_string()));
    }
    for percent in percents {
        let y = size_axis.place(percent);
        parts.push(format!(r##"<path d="M{LEFT} {y:.0}H{RIGHT}" stroke="#ddd"/>"##));
        parts.push(text(LEFT - 6.0, y + 4.0, r#"text-anchor="end""#, &format!("{percent}%")));
    }

    let place = |point: &Point| (speed_axis.place(point.speed), size_axis.place(point.percent));
    let mut taken: Vec<_> = panel.points.iter().map(place).collect();
    for ends in series(panel).flat_map(|(points, _)| points.windows(2)) {
        taken.extend(dots_along(place(&ends[0]), place(&ends[1])));
    }
    for (points, colour) in series(panel) {
        let corners: Vec<_> = points.iter().map(place).map(|(x, y)| format!("{x:.0},{y:.0}")).collect();
        let corners = corners.join(" ");
        parts.push(format!(
            r#"<polyline points="{corners}" fill="none" stroke="{colour}" stroke-width="2"/>"#
        ));
        for point in points {
            let (x, y) = place(point);
            parts.push(format!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="4" fill="{colour}"/>"#));
            if points.len() > 1 {
                let (x, y) = label_place((x, y), &taken);
                taken.push((x, y));
                parts.push(text(x, y + 4.0, &format!(r#"fill="{colour}""#), point.level));
            }
        }
    }
}

/// Enough places on a line to keep labels off it.
fn dots_along(from: (f64, f64), to: (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
    const DOTS: u32 = 32;
    let parts = (1..DOTS).map(|dot| f64::from(dot) / f64::from(DOTS));
    parts.map(move |part| (from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1)))
}

/// The first place beside `point` that is clear of all that is `taken`, or else just the first.
fn label_place(point: (f64, f64), taken: &[(f64, f64)]) -> (f64, f64) {
    let places = LABEL_OFFSETS.map(|(right, down)| (point.0 + right, point.1 + down));
    let is_clear = |&(x, y): &(f64, f64)| {
        taken.iter().all(|other| (other.0 - x).abs() > 13.0 || (other.1 - y).abs() > 8.0)
    };
    places.into_iter().find(is_clear).unwrap_or(places[0])
}

/// The points of each program, and its colour.
fn series(panel: &Panel) -> impl Iterator<Item = (&[Point], &str)> {
    panel.points.chunk_by(|a, b| a.program == b.program).zip(COLOURS)
}

fn text(x: f64, y: f64, attributes: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.0}" y="{y:.0}" {attributes}>{words}</text>"#)
}
