//! Lays a chart out and draws it.

use super::path::{clip, envelope, simplify};
use super::scale::Ticks;
use super::{Chart, Scale, Series, Style, sheet::Sheet};
use crate::views::pen::text_width;
use crate::views::{Align, Colour, Point, Rect};

/// The space left round a chart.
const MARGIN: f64 = 12.0;
/// The length of a legend's sample line.
const SWATCH: f64 = 14.0;
const BAR_WIDTH: f64 = 8.0;
/// The steps in which a trail fades.
const FADES: usize = 12;

/// Where a chart's parts went.
#[derive(Clone, Debug, Default)]
pub struct Frame {
    /// The space between the axes.
    pub rect: Rect,
    cell: Rect,
    font: f64,
    x: Scale,
    y: Scale,
    /// Of x, y and the colour bar.
    ticks: [Ticks; 3],
    /// The left end of each entry of [`entries`].
    legend: Vec<Point>,
}

/// The legend's texts, each with the series that it names.
fn entries(chart: &Chart) -> impl Iterator<Item = (&str, Option<&Series>)> {
    let keyed = chart.series.iter().filter(|_| !chart.no_legend);
    let named = keyed.map(|series| (series.label.as_str(), Some(series)));
    named.chain([(chart.note.as_str(), None)]).filter(|entry| !entry.0.is_empty())
}

impl Frame {
    /// Lays `chart` out in `cell`, with at least `gutter` left of the axes.
    pub fn new(chart: &Chart, cell: Rect, font: f64, gutter: f64) -> Self {
        let mut frame =
            Self { cell, font, x: chart.x.clone(), y: chart.y.clone(), ..Self::default() };
        let line = 1.35 * font;
        let bottom = cell.bottom - 7.0 - if chart.shares_x { 0.0 } else { 2.0 * line };
        let title = frame.y.ticks(100.0, font, false).title;
        let top = frame.place_legend(chart, text_width(&title, font)) + line;
        let height = (bottom - top).max(10.0);
        let widest = |ticks: &Ticks| {
            ticks.marks.iter().map(|mark| text_width(&mark.1, font)).fold(0.0, f64::max)
        };
        let mut right = cell.right - MARGIN - 0.6 * font;
        if let Some((scale, _)) = &chart.bar {
            frame.ticks[2] = scale.ticks(height, font, false);
            right =
                cell.right - MARGIN - widest(&frame.ticks[2]).max(2.4 * font) - BAR_WIDTH - 12.0;
        }
        frame.ticks[1] = frame.y.ticks(height, font, false);
        // The least gutter holds the usual labels, so that the axes stay put as labels change.
        let gutter = (widest(&frame.ticks[1]).max(2.5 * font) + MARGIN + 3.0).max(gutter);
        let left = (cell.left + gutter).round();
        frame.rect = Rect { left, top, right: right.max(left + 10.0), bottom: top + height };
        if chart.true_to_shape {
            let sides = [(&mut frame.x, frame.rect.width()), (&mut frame.y, height)];
            let unit =
                |(scale, length): &(&mut Scale, f64)| (scale.range().1 - scale.range().0) / length;
            let unit = unit(&sides[0]).max(unit(&sides[1]));
            for (scale, length) in sides {
                let middle = scale.value(0.5);
                scale.set_range((middle - 0.5 * unit * length, middle + 0.5 * unit * length));
            }
            frame.ticks[1] = frame.y.ticks(height, font, false);
        }
        if !chart.shares_x {
            frame.ticks[0] = frame.x.ticks(frame.rect.width(), font, true);
        }
        frame
    }

    /// Sets the legend flush right, in rows that begin beside a title `taken` wide. Returns the
    /// height of the last row.
    fn place_legend(&mut self, chart: &Chart, taken: f64) -> f64 {
        let (left, right) = (self.cell.left + MARGIN, self.cell.right - MARGIN);
        let (mut x, mut y) = (left + taken, self.cell.top + 0.9 * self.font);
        let mut row = 0;
        for (text, series) in entries(chart) {
            let width = text_width(text, self.font) + series.map_or(0.0, |_| SWATCH + 4.0);
            if x + 10.0 + width > right {
                (row, x, y) = (self.legend.len(), left - 10.0, y + 1.3 * self.font);
            }
            x += 10.0 + width;
            self.legend[row..].iter_mut().for_each(|place| place[0] -= width + 10.0);
            self.legend.push([(right - width).max(left), y]);
        }
        y
    }

    /// Where a point of the data is on the canvas.
    pub fn to_pixel(&self, [x, y]: Point) -> Point {
        let rect = self.rect;
        [rect.left + self.x.share(x) * rect.width(), rect.bottom - self.y.share(y) * rect.height()]
    }

    /// The inverse of [`to_pixel`](Self::to_pixel).
    pub fn to_data(&self, [x, y]: Point) -> Point {
        let rect = self.rect;
        [
            self.x.value((x - rect.left) / rect.width()),
            self.y.value((rect.bottom - y) / rect.height()),
        ]
    }

    pub(super) fn raster_rect(&self, chart: &Chart) -> Rect {
        let (from, to) = chart.raster_span.unwrap_or(self.x.range());
        Rect {
            left: self.to_pixel([from, 1.0])[0],
            right: self.to_pixel([to, 1.0])[0],
            ..self.rect
        }
    }

    pub(super) fn draw(&self, chart: &Chart, sheet: &Sheet) {
        self.draw_axes(chart, sheet);
        for series in &chart.series {
            self.draw_series(series, sheet);
        }
        if let Some((from, to)) = chart.unresolved {
            let Rect { top, bottom, .. } = self.rect;
            let [left, right] = [from, to].map(|x| self.to_pixel([x, 1.0])[0].max(self.rect.left));
            let veil = sheet.palette.background.towards(sheet.palette.orange, 0.3).faded(0.5);
            sheet.fill(&[[left, top], [right, top], [right, bottom], [left, bottom]], veil);
            let x = (left + 4.0).min(self.rect.right - 6.5 * self.font);
            sheet.text("not resolved", [x, top + 0.9 * self.font], Align::Left, sheet.palette.text);
        }
        for ((text, series), &[x, y]) in entries(chart).zip(&self.legend) {
            let Some(&Series { colour, style, .. }) = series else {
                sheet.text(text, [x, y], Align::Left, sheet.palette.text);
                continue;
            };
            let ends = [[x, y], [x + SWATCH, y]];
            match style {
                Style::Dots => sheet.dot([x + SWATCH - 3.0, y], 2.5, colour),
                Style::Rug => {
                    sheet.rule([x + SWATCH - 3.0, y - 4.0], [x + SWATCH - 3.0, y + 4.0], colour)
                }
                Style::Dashed => sheet.dashed(&[[x - 2.0, y], ends[1]], colour),
                Style::Area => sheet.line(&ends, colour, 7.0),
                Style::Line | Style::Live | Style::Trail => sheet.line(&ends, colour, 2.0),
            }
            sheet.text(text, [x + SWATCH + 4.0, y], Align::Left, sheet.palette.muted);
        }
        let Rect { left, right, top, bottom } = self.rect;
        if !chart.excuse.is_empty() {
            let middle = [0.5 * (left + right), 0.55 * top + 0.45 * bottom];
            sheet.text(&chart.excuse, middle, Align::Centre, sheet.palette.text);
        }
        if let Some((scale, colours)) = &chart.bar {
            let (x, height) = (right + 8.0, |share: f64| bottom - share * (bottom - top));
            for band in 0..32 {
                let share = f64::from(band) / 32.0;
                let (low, high) = (height(share), (height(share + 1.0 / 32.0) - 1.0).max(top));
                let outline = [[x, low], [x + BAR_WIDTH, low], [x + BAR_WIDTH, high], [x, high]];
                sheet.fill(&outline, Colour::along(colours, share + 1.0 / 64.0));
            }
            for (value, label) in &self.ticks[2].marks {
                let place = [x + BAR_WIDTH + 4.0, height(scale.share(*value))];
                sheet.text(label, place, Align::Left, sheet.palette.muted);
            }
            let place = [self.cell.right - MARGIN, self.cell.top + 0.9 * self.font];
            sheet.text(&self.ticks[2].title, place, Align::Right, sheet.palette.text);
        }
    }

    fn draw_axes(&self, chart: &Chart, sheet: &Sheet) {
        let Rect { left, right, bottom, .. } = self.rect;
        let (palette, font) = (sheet.palette, self.font);
        let axis = palette.grid.towards(palette.muted, 0.45);
        let (bare, blank) = (chart.raster.is_some(), !chart.excuse.is_empty());
        for (value, label) in self.ticks[1].marks.iter().filter(|_| !blank) {
            let y = self.to_pixel([1.0, *value])[1];
            let colour = if bare || *value == 0.0 { axis } else { palette.grid };
            sheet.rule([if bare { left - 3.0 } else { right }, y], [left, y], colour);
            sheet.text(label, [left - 5.0, y], Align::Right, palette.muted);
        }
        if !chart.shares_x {
            sheet.rule([left, bottom], [right, bottom], axis);
        }
        for (value, label) in &self.ticks[0].marks {
            let x = self.to_pixel([*value, 1.0])[0];
            sheet.rule([x, bottom], [x, bottom + 3.0], axis);
            let x = x.min(self.cell.right - 0.5 * text_width(label, font) - 2.0);
            sheet.text(label, [x, bottom + 4.0 + 0.7 * font], Align::Centre, palette.muted);
        }
        let below = [0.5 * (left + right), bottom + 4.0 + 2.0 * font];
        sheet.text(&self.ticks[0].title, below, Align::Centre, palette.text);
        let above = [self.cell.left + MARGIN, self.cell.top + 0.9 * font];
        sheet.text(&self.ticks[1].title, above, Align::Left, palette.text);
    }

    fn draw_series(&self, series: &Series, sheet: &Sheet) {
        let &Series { colour, style, .. } = series;
        let (rect, bottom) = (self.rect.grown(0.5), self.rect.bottom);
        let pixels: Vec<_> = series.points.iter().map(|&point| self.to_pixel(point)).collect();
        let weight = self.font / 11.0;
        match style {
            Style::Dots => {
                let largest = if pixels.len() < 9 { 3.1 } else { 2.1 };
                let count = pixels.iter().filter(|&&pixel| rect.contains(pixel)).count();
                let radius = weight * (0.6 * rect.width() / count as f64).clamp(1.3, largest);
                let mut last = [f64::INFINITY; 2];
                for &[x, y] in &pixels {
                    // Dots on top of one another cost time and show nothing.
                    if rect.contains([x, y]) && (x - last[0]).abs() + (y - last[1]).abs() >= radius
                    {
                        last = [x, y];
                        sheet.dot(last, radius, colour);
                    }
                }
            }
            Style::Rug => {
                // One comb is much cheaper than its teeth one by one.
                let mut comb: Vec<Point> = Vec::new();
                for &[x, _] in &pixels {
                    if rect.contains([x, bottom])
                        && comb.last().is_none_or(|last| x - last[0] >= 1.5)
                    {
                        comb.extend([[x, bottom], [x, bottom - 4.0], [x, bottom]]);
                    }
                }
                sheet.line(&comb, colour.faded(0.7), sheet.hairline());
            }
            Style::Area => {
                let level = self.to_pixel([1.0, 0.0])[1].clamp(rect.top, bottom);
                let held = |&[x, y]: &Point| [x, y.clamp(rect.top, bottom)];
                for piece in clip(&pixels.iter().map(held).collect::<Vec<_>>(), rect) {
                    let mut outline = simplify(&piece, 0.2);
                    outline.extend([[piece[piece.len() - 1][0], level], [piece[0][0], level]]);
                    sheet.fill(&outline, colour);
                }
            }
            Style::Trail => {
                // Fading by length, and not by time, keeps a quick start in sight.
                let path = simplify(&pixels, 0.3);
                let length = path.len().div_ceil(FADES).max(1);
                for start in (0..path.len()).step_by(length) {
                    let end = (start + length + 1).min(path.len());
                    let share = end as f64 / path.len() as f64;
                    let bold = path.len() - start < 150;
                    let width = if bold { 1.0 + 0.7 * share * weight } else { sheet.hairline() };
                    for piece in clip(&path[start..end], rect) {
                        sheet.line(&piece, colour.faded(0.3 + 0.7 * share * share), width);
                    }
                }
            }
            Style::Line | Style::Live | Style::Dashed => {
                let crowded = pixels.len() as f64 > 2.0 * rect.width() && series.is_ordered();
                for piece in clip(&pixels, rect) {
                    let piece = simplify(&if crowded { envelope(&piece, 1.0) } else { piece }, 0.2);
                    // A line that fills its plot with swings reads better, and draws faster, thin.
                    let swing: f64 =
                        piece.windows(2).map(|pair| (pair[1][1] - pair[0][1]).abs()).sum();
                    let width = if swing > 5.0 * rect.width() || piece.len() > 150 {
                        sheet.hairline()
                    } else {
                        1.7 * weight
                    };
                    match style {
                        Style::Dashed => sheet.dashed(&piece, colour),
                        _ => sheet.line(&piece, colour, width),
                    }
                }
            }
        }
        let present = pixels.last().filter(|&&last| rect.contains(last));
        if let (Style::Live | Style::Trail, Some(&present)) = (style, present) {
            sheet.dot(present, 4.5 * weight, sheet.palette.background);
            sheet.dot(present, 3.2 * weight, colour);
        }
    }
}
