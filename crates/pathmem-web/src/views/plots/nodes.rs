//! Where the Stefan problem's modes lie in the complex plane, and what error they give.

use super::{error::errors, history::has_modes};
use crate::player::Player;
use crate::views::chart::{Chart, Scale, Style, extent};
use crate::views::{
    Palette,
    number::{round_up, rounded},
    panels::Offer,
};
use pathmem_scenario::{Model, Run};

/// The view reaches at least this many nodes out.
const SHOWN: usize = 24;

pub fn offer(run: &Run) -> Offer {
    let caption = "Above the real axis the modes decay, so far fewer are needed.";
    (run.model == Model::Stefan && has_modes(run)).then_some((true, "Complex nodes", caption))
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let nodes = player.history().map_or_else(Vec::new, |history| {
        history.nodes.iter().map(|node| [node.k.re, node.k.im]).collect()
    });
    // Nodes spread out geometrically, so only the first can be told apart at one scale.
    let reach = round_up(nodes.get(SHOWN).or(nodes.last()).map_or(1.0, |k| k[0].max(1e-100)));
    let x = Scale::linear("Re(k)", (-reach, reach));
    let mut chart = Chart::new(x, Scale::linear("Im(k)", (-0.1 * reach, 0.5 * reach)));
    let farthest = nodes.last().map_or(0.0, |k| libm::hypot(k[0], k[1]));
    // Symmetry gives the left half for nothing.
    let mirrored = nodes.iter().map(|k| [-k[0], k[1]]).collect();
    chart.add("", palette.blue.towards(palette.background, 0.55), Style::Dots, mirrored);
    chart.add(&format!("out to |k| = {}", rounded(farthest, 2)), palette.blue, Style::Dots, nodes);

    chart.note = format!("{} modes", player.stats().modes);
    let largest = extent(errors(player).iter().map(|point| point[1])).1;
    if largest >= 0.0 {
        chart.note += &format!(", error {}", rounded(largest, 2));
    }
    chart
}
