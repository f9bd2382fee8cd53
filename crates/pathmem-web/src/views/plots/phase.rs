//! The phase portrait.

use super::has_blown_up;
use crate::player::Player;
use crate::views::chart::{Chart, Scale, Style, extent};
use crate::views::{Palette, Point, panels::Offer};
use pathmem_scenario::{Model, Run, System};

/// The most samples drawn of a walker's path.
const LENGTH: usize = 3000;

pub fn offer(run: &Run) -> Offer {
    let caption = "A point is a steady state, a loop is an oscillation, and a tangle is chaos.";
    matches!(run.model, Model::Walker | Model::Custom).then_some((true, "Phase portrait", caption))
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let rows = player.record().recent();
    let first =
        if player.run().model == Model::Walker { rows.len().saturating_sub(LENGTH) } else { 0 };
    // A column against its rate of change, by central differences of the samples.
    let with_slope = |column: usize| -> Vec<Point> {
        let value = |index: usize| rows.row(index)[column];
        let slope =
            |i: usize| (value(i + 1) - value(i - 1)) / (rows.time(i + 1) - rows.time(i - 1));
        (first + 1..rows.len() - 1).map(|index| [value(index), slope(index)]).collect()
    };
    let with_velocity = || (first..rows.len()).map(|i| [rows.row(i)[0], rows.row(i)[1]]).collect();
    let (x, y, points) = match &player.run().system {
        // With no force to tell one place from another, position is not part of the state.
        System::Walker(walker) if walker.force.constant().is_some() => {
            ("velocity v", "acceleration dv/dt", with_slope(1))
        }
        System::Walker(_) => ("position x", "velocity v", with_velocity()),
        _ if player.values().len() > 1 => ("solution y", "rate v", with_velocity()),
        _ => ("solution y", "rate dy/dt", with_slope(0)),
    };
    // Drag takes away a walker's launch speed within a few time units. That first stroke may leave
    // the plot, or it would dwarf the attractor.
    let launch = if player.run().model == Model::Walker && first == 0 && rows.time(0) == 0.0 {
        (1..points.len() / 3).take_while(|&index| rows.time(index) < 4.0).count()
    } else {
        0
    };
    let mut chart = Chart::new(Scale::linear(x, (0.0, 1.0)), Scale::linear(y, (0.0, 1.0)));
    chart.runaway = has_blown_up(player);
    let fitted = chart.fitted(&points[launch..]);
    let reach = [0, 1].map(|axis| extent(fitted.iter().map(|point| point[axis])));
    chart.add("", palette.blue, Style::Trail, points);
    // A settled run would otherwise be magnified until its rounding errors looked like motion.
    let (low, high) = reach[0];
    let least = (0.05 * low.abs().max(high.abs())).max(1e-6);
    let least =
        if player.run().model == Model::Walker { least.clamp(0.01, 0.1) } else { 1e-3 * least };
    for (scale, (low, high)) in [&mut chart.x, &mut chart.y].into_iter().zip(reach) {
        let margin = (least - 0.5 * (high - low)).max(0.0);
        scale.fit((low - margin, high + margin));
    }
    chart
}
