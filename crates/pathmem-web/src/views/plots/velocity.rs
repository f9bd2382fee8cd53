//! Velocity against time, with the exact steady speed.

use super::{against_time, column, trace};
use crate::player::Player;
use crate::views::chart::{Chart, Style, extent};
use crate::views::{Palette, number::rounded, panels::Offer};
use pathmem_scenario::{Model, Run, System};

pub fn offer(run: &Run) -> Offer {
    Some(match &run.system {
        System::Walker(_) => {
            (true, "Velocity", "The exact speed of steady walking, where known, is dashed.")
        }
        System::Stefan(stefan) => (
            run.exact.is_none() || stefan.wall.constant().is_some(),
            "Front speed",
            "Heat that reaches the front moves it at this speed.",
        ),
        System::Plane(_) => (true, "Speed", "How fast each droplet moves."),
        System::Custom(custom) if custom.order == pathmem::Order::Zero => return None,
        System::Custom(_) => (true, "Rate of change", "The derivative v of the solution."),
    })
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let model = player.run().model;
    let mut chart =
        against_time(player, if model == Model::Plane { "speed |v|" } else { "velocity v" });
    if model == Model::Plane {
        for index in 0..player.values().len() / 4 {
            let speed = |t, row: &[f64]| {
                [t, (row[4 * index + 2].powi(2) + row[4 * index + 3].powi(2)).sqrt()]
            };
            chart.add(
                "",
                palette.droplet(index),
                Style::Live,
                trace(player, player.window().0, &speed),
            );
        }
    } else if player.values().len() > 1 {
        chart.add("", palette.blue, Style::Live, column(player, 1));
    }
    let (low, mut high) = chart.extent(1);
    if let (Model::Stefan, Some(series)) = (model, chart.series.first()) {
        // A front that starts from no melt starts without bound on its speed.
        let later = series
            .points
            .iter()
            .skip(series.points.len().div_ceil(16).min(series.points.len() - 1));
        high = high.min(1.5 * extent(later.map(|point| point[1])).1);
    }
    if let Some(exact) = player.run().exact.as_ref().filter(|exact| exact.is_limit()) {
        let (from, to) = player.window();
        let speed = exact.value(to);
        let mut label = format!("exact steady speed {}", rounded(speed, 4));
        // It is drawn for each way that the droplet has gone.
        for (level, gone) in [(speed, high > 0.0 || low >= 0.0), (-speed, low < 0.0)] {
            if gone {
                chart.add(
                    &std::mem::take(&mut label),
                    palette.text,
                    Style::Dashed,
                    vec![[from, level], [to, level]],
                );
            }
        }
        high = chart.extent(1).1;
    }
    chart.y.fit((chart.extent(1).0.min(0.0), high.max(0.0)));
    chart
}
