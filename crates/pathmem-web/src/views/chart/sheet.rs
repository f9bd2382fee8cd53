//! plotters' drawing area, over a canvas or an SVG document.
//!
//! plotters takes whole coordinates, so the sheet counts in fractions of a pixel. Both targets
//! stand behind one backend, so that the drawing code is compiled once.

use crate::views::pen::FONT;
use crate::views::{Align, Colour, Palette, Pen, Point, Rect};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};
use plotters_canvas::CanvasBackend;
use std::fmt;

/// Sheet units in a device pixel.
const FINE: f64 = 8.0;
/// plotters' SVG backend divides every font size by this.
const SVG_FONT_SHRINK: f64 = 1.24;

enum Target<'a> {
    Canvas(CanvasBackend),
    Svg(SVGBackend<'a>),
}

struct Backend<'a>(Target<'a>, (u32, u32));

type Drawn = Result<(), DrawingErrorKind<fmt::Error>>;

macro_rules! forward {
    ($backend:ident.$method:ident($($argument:expr),*)) => {
        match &mut $backend.0 {
            Target::Canvas(canvas) => canvas.$method($($argument),*).ok(),
            Target::Svg(svg) => svg.$method($($argument),*).ok(),
        }
        .ok_or(DrawingErrorKind::DrawingError(fmt::Error))
    };
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = fmt::Error;

    fn get_size(&self) -> (u32, u32) {
        self.1
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        forward!(self.present())
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Drawn {
        forward!(self.draw_pixel(point, colour))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        forward!(self.draw_path(path, style))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        forward!(self.fill_polygon(path, style))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        forward!(self.draw_circle(centre, radius, style, fill))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        forward!(self.draw_text(text, style, at))
    }
}

/// Somewhere to draw, in CSS pixels. A mark that cannot be drawn is left out.
pub(super) struct Sheet<'a> {
    pub palette: &'static Palette,
    area: DrawingArea<Backend<'a>, Shift>,
    /// Device pixels per CSS pixel.
    ratio: f64,
    font: f64,
}

fn rgba(Colour([red, green, blue, opacity]): Colour) -> RGBAColor {
    RGBAColor(red, green, blue, (f64::from(opacity) / 2.55).round() / 100.0)
}

impl<'a> Sheet<'a> {
    fn new(
        target: Target<'a>,
        bounds: Rect,
        ratio: f64,
        palette: &'static Palette,
        font: f64,
    ) -> Self {
        let size = ((bounds.right * ratio * FINE) as u32, (bounds.bottom * ratio * FINE) as u32);
        Self { palette, area: Backend(target, size).into_drawing_area(), ratio, font }
    }

    pub fn on_canvas(pen: &Pen, draw: &mut dyn FnMut(&Sheet)) {
        if let Some(canvas) = CanvasBackend::with_canvas_object(pen.canvas.clone()) {
            pen.set_unit(1.0 / (FINE * pen.ratio));
            draw(&Sheet::new(
                Target::Canvas(canvas),
                pen.bounds(),
                pen.ratio,
                pen.palette,
                pen.font_size(),
            ));
            pen.set_unit(1.0);
            pen.set_font();
        }
    }

    /// Each of `images` is a URL, its place, and whether to smooth it.
    pub fn on_svg(
        bounds: Rect,
        palette: &'static Palette,
        font: f64,
        images: &[(String, Rect, bool)],
        draw: &mut dyn FnMut(&Sheet),
    ) -> String {
        let mut marks = String::new();
        let target = Target::Svg(SVGBackend::with_string(&mut marks, (0, 0)));
        draw(&Sheet::new(target, bounds, 1.0, palette, font * SVG_FONT_SHRINK));
        // plotters' own root element would give the size in sheet units.
        let marks =
            marks.split_once('\n').map_or("", |(_, rest)| rest).trim_end_matches("</svg>\n");
        let (width, height) = (bounds.right.round(), bounds.bottom.round());
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n<rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n",
            &palette.background.css()[..7],
        );
        for (url, rect, smooth) in images {
            svg += &format!(
                "<image x=\"{:.2}\" y=\"{:.2}\" width=\"{:.2}\" height=\"{:.2}\" \
                 preserveAspectRatio=\"none\" style=\"image-rendering:{}\" href=\"{url}\"/>\n",
                rect.left,
                rect.top,
                rect.width(),
                rect.height(),
                if *smooth { "auto" } else { "pixelated" },
            );
        }
        svg + &format!(
            "<g transform=\"scale({})\" stroke-linejoin=\"round\">\n{marks}</g>\n</svg>\n",
            1.0 / FINE
        )
    }

    fn units(&self, length: f64) -> i32 {
        (length * self.ratio * FINE + 0.5) as i32
    }

    fn place(&self, [x, y]: Point) -> BackendCoord {
        (self.units(x), self.units(y))
    }

    fn places(&self, points: &[Point]) -> Vec<BackendCoord> {
        points.iter().map(|&point| self.place(point)).collect()
    }

    fn stroke(&self, colour: Colour, width: f64) -> ShapeStyle {
        ShapeStyle::from(rgba(colour)).stroke_width(self.units(width) as u32)
    }

    pub fn line(&self, points: &[Point], colour: Colour, width: f64) {
        let _ = self.area.draw(&PathElement::new(self.places(points), self.stroke(colour, width)));
    }

    /// The width of the thinnest line that reads well. Browsers draw one device pixel much faster
    /// than anything wider.
    pub fn hairline(&self) -> f64 {
        1.0 / self.ratio.min(1.5)
    }

    /// A thin horizontal or vertical line, on whole device pixels.
    pub fn rule(&self, from: Point, to: Point, colour: Colour) {
        let width = self.ratio.floor().max(1.0);
        let snap = |at: f64| ((at * self.ratio - 0.5 * width).round() + 0.5 * width) / self.ratio;
        self.line(&[from.map(snap), to.map(snap)], colour, width / self.ratio);
    }

    pub fn dashed(&self, points: &[Point], colour: Colour) {
        let (dash, gap, style) = (self.units(6.0), self.units(5.0), self.stroke(colour, 1.25));
        let _ = self.area.draw(&DashedPathElement::new(self.places(points), dash, gap, style));
    }

    pub fn fill(&self, points: &[Point], colour: Colour) {
        let _ = self.area.draw(&Polygon::new(self.places(points), rgba(colour).filled()));
    }

    pub fn dot(&self, centre: Point, radius: f64, colour: Colour) {
        let _ = self.area.draw(&Circle::new(
            self.place(centre),
            self.units(radius),
            rgba(colour).filled(),
        ));
    }

    pub fn text(&self, text: &str, at: Point, align: Align, colour: Colour) {
        let anchor =
            Pos::new([HPos::Left, HPos::Center, HPos::Right][align as usize], VPos::Center);
        let size = self.font * self.ratio * FINE;
        let font = FontDesc::new(FontFamily::Name(FONT), size, FontStyle::Normal);
        let _ = self.area.draw_text(text, &font.color(&rgba(colour)).pos(anchor), self.place(at));
    }
}
