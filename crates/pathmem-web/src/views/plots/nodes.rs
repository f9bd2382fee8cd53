//! Where the Stefan problem's modes lie in the complex plane, and what error they give.

use super::{error::errors, history::has_modes};
use crate::player::Player;
use crate::views::chart::{Chart, Scale, Spacing, Style, extent};
use crate::views::{Palette, number::rounded, panels::Offer};
use pathmem_scenario::{Model, Run};

pub fn offer(run: &Run) -> Offer {
    let caption =
        "On the real axis the modes oscillate. Above it they decay, so far fewer are needed.";
    (run.model == Model::Stefan && has_modes(run)).then_some((
        true,
        "Nodes in the complex plane",
        caption,
    ))
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let nodes = player.history().map_or_else(Vec::new, |history| {
        history.nodes.iter().map(|node| [node.k.re, node.k.im]).collect()
    });
    let reach = 2.0 * extent(nodes.iter().map(|k| k[0])).1.max(1e3);
    let mut chart = Chart::new(
        Scale::new("real part Re(k)", Spacing::SignedLog, (-reach, reach)),
        Scale::new("Im(k)", Spacing::SignedLog, (-0.4, reach)),
    );
    // Symmetry gives the left half for nothing.
    let mirrored = nodes.iter().map(|k| [-k[0], k[1]]).collect();
    chart.add("", palette.blue.towards(palette.background, 0.6), Style::Dots, mirrored);
    chart.add("", palette.blue, Style::Dots, nodes);
    chart.note = format!("{} modes", player.stats().modes);
    let largest = extent(errors(player).iter().map(|point| point[1])).1;
    if largest >= 0.0 {
        chart.note += &format!(", error {}", rounded(largest, 2));
    }
    chart
}
