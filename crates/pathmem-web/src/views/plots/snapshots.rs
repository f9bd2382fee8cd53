//! The history function at four times, on one scale, as in the paper's Figures 2 and 4.

use super::history::{draw_up, has_modes, peak};
use crate::player::Player;
use crate::views::chart::Chart;
use crate::views::{Palette, View, number::short, panels::Offer, plot::Plot};
use pathmem_scenario::Run;

pub fn offer(run: &Run) -> Offer {
    let caption = "Re H (red) and Im H (blue) as the memory builds up, with the nodes marked.";
    has_modes(run).then_some((false, "History function at four times", caption))
}

pub fn view() -> Box<dyn View> {
    Box::new(Plot::new(Box::new(charts)))
}

pub fn charts(player: &Player, palette: &Palette) -> Vec<Chart> {
    let spectra = player.spectra();
    let mut charts: Vec<_> =
        spectra.snapshots.iter().map(|history| draw_up(history, false, palette)).collect();
    // The first chart still to come shows H on its way there.
    let mut next =
        player.history().map(|history| draw_up(&history, false, palette)).unwrap_or_default();
    let taken = charts.len();
    while charts.len() < spectra.snapshot_times.len() {
        let blank =
            Chart { excuse: "still to come".into(), ..Chart::new(next.x.clone(), next.y.clone()) };
        charts.push(std::mem::replace(&mut next, blank));
    }
    let size = charts.iter().map(peak).fold(0.0, f64::max);
    for (index, (chart, &t)) in charts.iter_mut().zip(&spectra.snapshot_times).enumerate() {
        chart.y.fit((-size, size));
        chart.note = format!("t = {}", short(if index == taken { player.time() } else { t }));
        chart.no_legend = true;
    }
    charts
}
