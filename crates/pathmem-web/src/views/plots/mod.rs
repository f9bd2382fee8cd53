//! One file per plot. Each says which runs it suits, and turns the player into a chart.

pub mod error;
pub mod forcing;
pub mod heatmap;
pub mod histogram;
pub mod history;
pub mod nodes;
pub mod phase;
pub mod race;
pub mod snapshots;
#[cfg(test)]
mod tests;
pub mod trajectory;
pub mod velocity;

use super::Point;
use super::chart::{Chart, Scale};
use crate::player::Player;
use pathmem::Error;

/// Whether the run stopped because its values grew without bound.
pub fn has_blown_up(player: &Player) -> bool {
    matches!(player.failure(), Some(Error::BlowUp { .. } | Error::Unstable { .. }))
}

/// Empty axes over the time that plots show.
pub fn against_time(player: &Player, label: &str) -> Chart {
    let since = player.warnings().first().map(|warning| warning.since);
    Chart {
        unresolved: since
            .filter(|&since| since < player.time())
            .map(|since| (since, player.time())),
        runaway: has_blown_up(player),
        ..Chart::new(Scale::linear("time t", player.window()), Scale::linear(label, (0.0, 1.0)))
    }
}

/// A point for each sample since time `from`, and one for the present.
pub fn trace(player: &Player, from: f64, point: &dyn Fn(f64, &[f64]) -> Point) -> Vec<Point> {
    let rows = player.record().reaching(from);
    let mut points: Vec<_> = rows.since(from).map(|(t, row)| point(t, row)).collect();
    // Where a run fails its values may be huge, and would flatten all that came before.
    if player.time() > rows.time(rows.len() - 1) && player.failure().is_none() {
        points.push(point(player.time(), player.values()));
    }
    points
}

/// One column against time, over the time that plots show.
pub fn column(player: &Player, index: usize) -> Vec<Point> {
    trace(player, player.window().0, &|t, row| [t, row[index]])
}
