//! What all plots share: drawing, the readout by pointer or keys, the summary and the SVG.

use super::chart::{self, Chart, Frame, Style};
use super::number::{named, rounded, short};
use super::{Input, Palette, Pen, Point, Rect, Response, View};
use crate::player::Player;

/// The reader's place in a view, set by the pointer or the arrow keys.
#[derive(Default)]
pub(super) struct Cursor(pub Option<Point>);

impl Cursor {
    /// Follows `input`. Keys move the cursor within `rect`.
    pub fn follow(&mut self, input: Input, rect: Rect) -> Response {
        let mut response = Response { cursor: "crosshair", ..Response::default() };
        match input {
            Input::Move(x, y) | Input::Down(x, y) | Input::Up(x, y) => self.0 = Some([x, y]),
            Input::Key { key: "Escape", .. } => response.handled = self.0.take().is_some(),
            Input::Key { key, shift } => {
                let middle = [rect.left + 0.5 * rect.width(), rect.top + 0.5 * rect.height()];
                let [x, y] = self.0.unwrap_or(middle);
                let share = if shift { 0.005 } else { 0.04 };
                let (dx, dy) = (share * rect.width(), share * rect.height());
                let [x, y] = match key {
                    "ArrowLeft" => [x - dx, y],
                    "ArrowRight" => [x + dx, y],
                    "ArrowUp" => [x, y - dy],
                    "ArrowDown" => [x, y + dy],
                    "Home" => [rect.left, y],
                    "End" => [rect.right, y],
                    _ => return response,
                };
                self.0 = Some([x.min(rect.right).max(rect.left), y.min(rect.bottom).max(rect.top)]);
                response.handled = true;
            }
            Input::Leave => self.0 = None,
            Input::Action(_) => {}
        }
        response
    }
}

/// The values at a place in a view.
pub(super) struct Readout {
    /// The place on the canvas that they belong to.
    pub at: Point,
    pub lines: Vec<String>,
}

impl Readout {
    /// The point of `chart` that is nearest to `cursor`, with the other series' values there.
    pub fn nearest(chart: &Chart, frame: &Frame, cursor: Point) -> Option<Self> {
        let mut found = Vec::new();
        for series in chart.series.iter().filter(|series| series.style != Style::Rug) {
            // Along a function the cursor picks by x, and its height only chooses among series.
            let lean = if series.is_ordered() && series.style != Style::Dots { 1e-6 } else { 1.0 };
            let mut best = (f64::INFINITY, [0.0; 2], [0.0; 2]);
            for &point in &series.points {
                let [x, y] = frame.to_pixel(point);
                let distance = (x - cursor[0]).powi(2) + lean * (y - cursor[1]).powi(2);
                if distance < best.0 && frame.rect.grown(1.0).contains([x, y]) {
                    best = (distance, point, [x, y]);
                }
            }
            if best.0.is_finite() {
                found.push((series, best.0, best.1, best.2));
            }
        }
        // An exact overlay runs on past the computed result, and must not draw the cursor there.
        let computed = found.iter().filter(|entry| entry.0.style != Style::Dashed);
        let &(_, _, point, at) = computed.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let mut lines = vec![format!("{} = {}", chart.x.symbol(), short(point[0]))];
        for (series, _, other, _) in &found {
            if other[0] == point[0] && (!series.label.is_empty() || lines.len() == 1) {
                let name = if series.label.is_empty() { chart.y.symbol() } else { &series.label };
                lines.push(format!("{name}: {}", rounded(other[1], 5)));
            }
        }
        lines.truncate(6);
        Some(Self { at, lines })
    }

    pub fn draw(&self, pen: &Pen) {
        pen.disc(self.at, 5.0, pen.palette.text);
        pen.disc(self.at, 3.0, pen.palette.background);
        pen.bubble(&self.lines, self.at);
    }

    pub fn spoken(self) -> String {
        self.lines.join(", ")
    }
}

/// Turns the player into charts, which are set side by side.
pub(super) type Build = dyn FnMut(&Player, &Palette) -> Vec<Chart>;

/// A view made of charts.
pub(super) struct Plot {
    build: Box<Build>,
    /// Reads the value that an image shows at a point of the data.
    probe: fn(&Player, Point) -> Option<f64>,
    cursor: Cursor,
    frames: Vec<Frame>,
}

impl Plot {
    pub fn new(build: Box<Build>) -> Self {
        Self { build, probe: |_, _| None, cursor: Cursor::default(), frames: Vec::new() }
    }

    /// A view of one chart that depends on the player alone.
    pub fn of(chart: fn(&Player, &Palette) -> Chart) -> Box<dyn View> {
        Box::new(Self::new(Box::new(move |player, palette| vec![chart(player, palette)])))
    }

    pub fn with_probe(self, probe: fn(&Player, Point) -> Option<f64>) -> Self {
        Self { probe, ..self }
    }

    fn readout(&self, charts: &[Chart], player: &Player) -> Option<Readout> {
        let at = self.cursor.0?;
        let (chart, frame) = charts
            .iter()
            .zip(&self.frames)
            .find(|(_, frame)| frame.rect.grown(16.0).contains(at))?;
        let Some((bar, _)) = &chart.bar else { return Readout::nearest(chart, frame, at) };
        let [x, y] = frame.to_data(at);
        let value = (self.probe)(player, [x, y])?;
        // The image holds one value for a whole cell.
        let lines = vec![
            named(chart.x.symbol(), x),
            named(chart.y.symbol(), y),
            format!("{} ≈ {}", bar.label, rounded(value, 2)),
        ];
        Some(Readout { at, lines })
    }
}

/// Says what a chart shows.
pub(super) fn describe(chart: &Chart) -> String {
    let (from, to) = chart.x.range();
    let mut text = format!(
        "{} against {}, from {} to {}.",
        chart.y.label,
        chart.x.label,
        short(from),
        short(to)
    );
    if let Some((bar, _)) = &chart.bar {
        let (low, high) = bar.range();
        text += &format!(" Colour shows {}, from {} to {}.", bar.label, short(low), short(high));
    }
    let telling = chart.series.iter().enumerate().filter(|(index, series)| {
        series.style != Style::Rug && (*index == 0 || !series.label.is_empty())
    });
    for (_, series) in telling.take(4) {
        let (low, high) = chart::extent(series.points.iter().map(|point| point[1]));
        let Some(last) = series.points.last().filter(|_| low <= high) else { continue };
        let name = if series.label.is_empty() { chart.y.symbol() } else { &series.label };
        text += &match low < high {
            true => format!(" {name}: between {} and {}", short(low), short(high)),
            false => format!(" {name}: {}", short(low)),
        };
        if matches!(series.style, Style::Live | Style::Trail) {
            text += &format!(", now {}", short(last[1]));
        }
        text.push('.');
    }
    if let Some((from, _)) = chart.unresolved {
        text += &format!(" Not resolved from {}.", short(from));
    }
    for remark in [&chart.note, &chart.excuse].into_iter().filter(|remark| !remark.is_empty()) {
        text += &format!(" {remark}.");
    }
    text
}

impl View for Plot {
    fn draw(&mut self, pen: &Pen, player: &Player) {
        let charts = (self.build)(player, pen.palette);
        let cells = charts.iter().zip(chart::cells(pen.bounds(), charts.len()));
        self.frames = cells.map(|(chart, cell)| chart.draw_in(pen, cell, 0.0)).collect();
        if let Some(readout) = self.readout(&charts, player) {
            readout.draw(pen);
        }
    }

    fn summary(&mut self, player: &Player) -> String {
        (self.build)(player, &Palette::LIGHT).iter().map(describe).collect::<Vec<_>>().join(" ")
    }

    fn input(&mut self, player: &Player, input: Input) -> Response {
        let (Some(first), Some(last)) = (self.frames.first(), self.frames.last()) else {
            return Response::default();
        };
        let rect = Rect { left: first.rect.left, top: first.rect.top, ..last.rect };
        let mut response = self.cursor.follow(input, rect);
        if response.handled {
            let charts = (self.build)(player, &Palette::LIGHT);
            response.announce = self.readout(&charts, player).map(Readout::spoken);
        }
        response
    }

    fn svg(&mut self, pen: &Pen, player: &Player) -> Option<String> {
        Some(chart::svg(&(self.build)(player, pen.palette), pen))
    }
}
