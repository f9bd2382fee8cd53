//! Where the Stefan problem's modes lie in the complex plane, and what error they give.

use super::{error::errors, history::has_modes};
use crate::player::Player;
use crate::views::chart::{Chart, Scale, Spacing, Style, extent};
use crate::views::{Palette, number::rounded, panels::Offer};
use pathmem_scenario::{Model, Run};

pub fn offer(run: &Run) -> Offer {
    let caption = "The complex k plane. On the real axis modes oscillate; above it they decay, and far fewer do.";
    (run.model == Model::Stefan && has_modes(run)).then_some((true, "Nodes", caption))
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let nodes = player.history().map_or_else(Vec::new, |history| {
        history.nodes.iter().map(|node| [node.k.re, node.k.im]).collect()
    });
    let reach = 2.0 * extent(nodes.iter().map(|k| k[0])).1.max(1e3);
    let mut chart = Chart::new(
        Scale::new("Re(k)", Spacing::SignedLog, (0.0, reach)),
        Scale::new("Im(k)", Spacing::SignedLog, (-0.4, reach)),
    );
    chart.add("", palette.blue, Style::Dots, nodes);
    chart.note = format!("{} modes", player.stats().modes);
    let largest = extent(errors(player).iter().map(|point| point[1])).1;
    if largest >= 0.0 {
        chart.note += &format!(", error {}", rounded(largest, 2));
    }
    chart
}
