//! The regime map: what the walker on a line does in the end, over (C₁, C₂).

mod atlas;
mod crew;
mod grid;
mod picture;

use crate::player::Player;
use crate::views::chart::{self, Frame};
use crate::views::{Align, Input, Offer, Pen, Point, Rect, Response, View, now};
use atlas::Atlas;
use grid::{Cell, Edges, Grid};
use pathmem_scenario::{Model, Run, Scenario, System};

/// The keys that hold [`Edges`].
const EDGE_KEYS: [[&str; 2]; 2] = [["map_c2_min", "map_c2_max"], ["map_c1_min", "map_c1_max"]];
/// A pointer that moves this many pixels while it is down is drawing a box, not clicking.
const DRAG: f64 = 8.0;
/// Milliseconds between pictures of a map in progress. More of them would slow its workers.
const REFRESH: f64 = 200.0;

/// The panel's title and caption, for the runs that have a map.
pub fn offer(run: &Run) -> Offer {
    let caption = "What the droplet does in the end. Click a cell to run it; drag a box to zoom.";
    (run.model == Model::Walker).then_some((false, "Regime map", caption))
}

/// A new, empty map.
pub fn view() -> Box<dyn View> {
    Box::<Map>::default()
}

#[derive(Default)]
struct Map {
    atlas: Option<Atlas>,
    /// When it was last drawn, in milliseconds.
    drawn_at: f64,
    /// The space between the axes, as last drawn.
    rect: Rect,
    /// The cell under the pointer, or chosen with the arrow keys.
    cursor: Option<Cell>,
    /// Where the pointer went down, and where it is now.
    drag: Option<[Point; 2]>,
}

/// The (C₂, C₁) of the run on screen.
fn running(run: &Run) -> Option<Point> {
    if let System::Walker(walker) = &run.system { Some([walker.c2, walker.c1]) } else { None }
}

/// What the reader should know of how the map differs from the run on screen.
fn remark(run: &Run) -> &'static str {
    match &run.system {
        System::Walker(walker) if walker.force.constant() != Some(0.0) => "without the force",
        _ => "",
    }
}

impl Map {
    /// The map for the player's run, which replaces any other.
    fn atlas(&mut self, player: &Player) -> &mut Atlas {
        let replaces = self.atlas.take_if(|atlas| !atlas.suits(player.run())).is_some();
        if replaces {
            self.cursor = None;
        }
        self.atlas.get_or_insert_with(|| Atlas::new(player.run(), replaces))
    }

    /// Where a pixel lies along each axis, from 0 to 1.
    fn shares(&self, [x, y]: Point) -> [f64; 2] {
        let rect = self.rect;
        [(x - rect.left) / rect.width(), (rect.bottom - y) / rect.height()]
            .map(|s| s.clamp(0.0, 1.0))
    }

    fn point_at(&mut self, grid: &Grid, pixel: Point) {
        let place = |share: f64| ((share * grid.side as f64) as usize).min(grid.side - 1);
        self.cursor = self.rect.contains(pixel).then(|| self.shares(pixel).map(place));
    }

    /// The corners of the box being drawn.
    fn dragged_box(&self) -> Option<[Point; 2]> {
        self.drag.filter(|[from, to]| (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) > DRAG)
    }

    fn draw_marks(&self, pen: &Pen, frame: &Frame, atlas: &Atlas, run: &Run) {
        let (rect, palette) = (self.rect, pen.palette);
        let outline = |[[a, b], [c, d]]: [Point; 2]| {
            let corners = [[a, b], [c, b], [c, d], [a, d], [a, b], [c, b]];
            pen.line(&corners, palette.background, 3.5);
            pen.line(&corners, palette.text, 1.5);
        };
        if atlas.is_working() || atlas.is_stopped() {
            let right = rect.left + atlas.progress() * rect.width();
            pen.fill_rect(Rect { top: rect.bottom - 3.0, right, ..rect }, palette.blue);
            pen.tag(atlas.status(), [rect.right - 6.0, rect.bottom - 18.0], Align::Right);
        }
        if let Some(point) = running(run).filter(|&point| atlas.grid.cell_at(point).is_some()) {
            let rings = [(7.5, palette.background), (6.0, palette.text), (3.5, palette.background)];
            rings
                .into_iter()
                .for_each(|(radius, colour)| pen.disc(frame.to_pixel(point), radius, colour));
        }
        let pixel =
            |[x, y]: [f64; 2]| [rect.left + x * rect.width(), rect.bottom - y * rect.height()];
        if let Some(corners) = self.dragged_box() {
            outline(corners.map(|corner| pixel(self.shares(corner))));
        } else if let Some(cell) = self.cursor {
            let within =
                |offset| pixel(cell.map(|at| (at as f64 + offset) / atlas.grid.side as f64));
            outline([within(0.0), within(1.0)]);
            pen.bubble(&picture::readout(atlas, cell), within(0.5));
        }
    }

    fn run_cell(&self, grid: &Grid) -> Response {
        let Some([c2, c1]) = self.cursor.map(|cell| grid.centre(cell)) else {
            return Response::default();
        };
        Response {
            handled: true,
            changes: vec![("c1", vec![c1]), ("c2", vec![c2])],
            ..Response::default()
        }
    }

    /// Zooms about the cursor, or else about the run on screen.
    fn zoom(&self, grid: &Grid, run: &Run, factor: f64) -> Response {
        let in_view = running(run).filter(|&point| grid.cell_at(point).is_some());
        show(grid.zoomed(self.cursor.map(|cell| grid.centre(cell)).or(in_view), factor))
    }

    fn move_cursor(&mut self, player: &Player, key: &str, far: bool) -> Response {
        let (axis, sign) = match key {
            "ArrowLeft" => (0, -1),
            "ArrowRight" => (0, 1),
            "ArrowDown" => (1, -1),
            "ArrowUp" => (1, 1),
            _ => return Response::default(),
        };
        let Some(atlas) = &self.atlas else { return Response::default() };
        let side = atlas.grid.side;
        let start = self.cursor.or_else(|| atlas.grid.cell_at(running(player.run())?));
        let mut cell = start.unwrap_or([side / 2; 2]);
        let stride = if far { side.div_ceil(8) as isize } else { 1 };
        cell[axis] = cell[axis].saturating_add_signed(sign * stride).min(side - 1);
        self.cursor = Some(cell);
        let announce = Some(picture::readout(atlas, cell).join(", "));
        Response { handled: true, announce, ..Response::default() }
    }
}

/// Asks for another window.
fn show(edges: Option<Edges>) -> Response {
    let keys = EDGE_KEYS.as_flattened().iter();
    let changes = keys.zip(edges.iter().flatten().flatten()).map(|(key, edge)| (*key, vec![*edge]));
    let announce = edges.is_none().then(|| "The map cannot zoom in further.".into());
    Response { handled: true, announce, changes: changes.collect(), ..Response::default() }
}

impl View for Map {
    fn draw(&mut self, pen: &Pen, player: &Player) {
        self.drawn_at = now();
        self.atlas(player).update();
        let Some(atlas) = &self.atlas else { return };
        let frame = picture::chart(atlas, pen.palette, remark(player.run())).draw(pen);
        self.rect = frame.rect;
        if atlas.excuse().is_none() {
            self.draw_marks(pen, &frame, atlas, player.run());
        }
    }

    fn summary(&mut self, player: &Player) -> String {
        picture::summary(self.atlas(player))
    }

    fn input(&mut self, player: &Player, input: Input) -> Response {
        let grid = self.atlas(player).grid.clone();
        let mut response = Response::default();
        match input {
            // Down is left to the browser, so that a finger on the map can still scroll the page.
            Input::Down(x, y) => {
                self.point_at(&grid, [x, y]);
                self.drag = self.cursor.map(|_| [[x, y]; 2]);
            }
            Input::Move(x, y) => {
                self.point_at(&grid, [x, y]);
                self.drag = self.drag.map(|[from, _]| [from, [x, y]]);
            }
            Input::Up(..) => {
                if let Some([from, to]) = self.dragged_box() {
                    response = show(grid.part(self.shares(from), self.shares(to)));
                } else if self.drag.is_some() {
                    response = self.run_cell(&grid);
                }
                self.drag = None;
            }
            Input::Leave => (self.cursor, self.drag) = (None, None),
            Input::Key { key: "Escape", .. } => {
                response.handled = self.cursor.take().is_some() | self.drag.take().is_some();
            }
            Input::Key { key: "Enter" | " ", .. } => response = self.run_cell(&grid),
            Input::Key { key: "+" | "=", .. } | Input::Action("in") => {
                response = self.zoom(&grid, player.run(), 0.5);
            }
            Input::Key { key: "-", .. } | Input::Action("out") => {
                response = self.zoom(&grid, player.run(), 2.0);
            }
            Input::Key { key: "0", .. } | Input::Action("reset") => {
                let usual = |key| Scenario::new().number(key).unwrap_or_default();
                response = show(Some(EDGE_KEYS.map(|keys| keys.map(usual))));
            }
            Input::Action(_) => {
                self.atlas(player).toggle();
                response.handled = true;
            }
            Input::Key { key, shift } => response = self.move_cursor(player, key, shift),
        }
        Response { cursor: if self.cursor.is_some() { "pointer" } else { "" }, ..response }
    }

    fn svg(&mut self, pen: &Pen, player: &Player) -> Option<String> {
        let atlas = self.atlas(player);
        let note = [remark(player.run()), &atlas.status()].join("  ");
        Some(chart::svg(&[picture::chart(atlas, pen.palette, note.trim())], pen))
    }

    fn csv(&mut self) -> Option<String> {
        self.atlas.as_ref().map(Atlas::csv)
    }

    fn actions(&self) -> Vec<(&'static str, String)> {
        let work = match &self.atlas {
            Some(atlas) if atlas.is_stopped() => Some(("work", "Resume")),
            Some(atlas) if !atlas.is_working() => None,
            _ => Some(("work", "Stop")),
        };
        let zoom = [("in", "Zoom in"), ("out", "Zoom out"), ("reset", "Reset")];
        zoom.into_iter().chain(work).map(|(id, label)| (id, label.into())).collect()
    }

    fn is_outdated(&self, player: &Player) -> bool {
        let is_due = self.is_working() && now() - self.drawn_at >= REFRESH;
        is_due || self.atlas.as_ref().is_some_and(|atlas| !atlas.suits(player.run()))
    }

    fn is_working(&self) -> bool {
        self.atlas.as_ref().is_some_and(Atlas::is_working)
    }
}
