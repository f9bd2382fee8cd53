//! Position against time, over the exact solution if there is one; in the plane, the paths.

use super::{against_time, column, trace};
use crate::player::Player;
use crate::views::chart::{Chart, Scale, Style};
use crate::views::{Palette, panels::Offer};
use pathmem::Order;
use pathmem_scenario::{Model, Run, System};

pub fn offer(run: &Run) -> Offer {
    Some(match run.model {
        Model::Walker => {
            (true, "Position", "Where the droplet is. A straight line is steady walking.")
        }
        Model::Stefan => {
            (true, "Front", "How far the melt reaches. An exact solution, where known, is dashed.")
        }
        Model::Plane => (true, "Paths", "Where each droplet has been, seen from above."),
        Model::Custom => (
            matches!(&run.system, System::Custom(custom) if custom.order == Order::Zero),
            "Solution",
            "The solution of your equation against time.",
        ),
    })
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let label = match player.run().model {
        Model::Plane => return paths(player, palette),
        Model::Walker => "position x",
        Model::Stefan => "front l",
        Model::Custom => "solution y",
    };
    let mut chart = against_time(player, label);
    let computed = column(player, 0);
    match player.run().exact.as_ref().filter(|exact| !exact.is_limit()) {
        Some(exact) => {
            // The same times as the computed curve, so that a readout compares like with like.
            let (now, end) = (player.time(), player.window().1);
            let ahead = (1..=100).map(|step| now + (end - now) * (f64::from(step) / 100.0).powi(2));
            let times = computed.iter().map(|point| point[0]).chain(ahead);
            let overlay = times.map(|t| [t, exact.value(t)]).collect();
            chart.add("computed", palette.blue, Style::Live, computed);
            chart.add("exact", palette.text, Style::Dashed, overlay);
        }
        None => chart.add("", palette.blue, Style::Live, computed),
    }
    chart.fit_y();
    chart
}

fn paths(player: &Player, palette: &Palette) -> Chart {
    let unit = (0.0, 1.0);
    let mut chart =
        Chart::new(Scale::linear("position x", unit), Scale::linear("position y", unit));
    let droplets = player.values().len() / 4;
    let from = player.time() - 400.0 / (droplets as f64).sqrt();
    for index in 0..droplets {
        let path = trace(player, from, &|_, row| [row[4 * index], row[4 * index + 1]]);
        chart.add("", palette.droplet(index), Style::Trail, path);
    }
    let padded = |(low, high): (f64, f64)| (low - 1.0, high + 1.0);
    chart.x.fit(padded(chart.extent(0)));
    chart.y.fit(padded(chart.extent(1)));
    chart.true_to_shape = true;
    chart
}
