//! Where the droplet spends its time, or at what velocity.

use crate::player::Player;
use crate::views::chart::{Chart, Scale, Style, extent};
use crate::views::{Palette, panels::Offer};
use pathmem_scenario::{Run, System};

const BINS: usize = 60;

/// Whether a force tells one place from another. If none does, position has no distribution.
fn by_position(run: &Run) -> bool {
    !matches!(&run.system, System::Walker(walker) if walker.force.constant().is_some())
}

pub fn offer(run: &Run) -> Offer {
    matches!(run.system, System::Walker(_)).then(|| match by_position(run) {
        true => (true, "Position histogram", "The share of the run so far spent at each place."),
        false => {
            (true, "Velocity histogram", "The share of the run so far spent at each velocity.")
        }
    })
}

pub fn chart(player: &Player, palette: &Palette) -> Chart {
    let (column, label) =
        if by_position(player.run()) { (0, "position x") } else { (1, "velocity v") };
    let record = player.record();
    let values = || (0..record.len()).map(|index| record.row(index)[column]);
    let unit = (0.0, 1.0);
    let mut chart =
        Chart::new(Scale::linear(label, unit), Scale::linear("probability density", unit));
    chart.x.fit(extent(values()));
    let mut counts = [0_u32; BINS];
    for value in values() {
        counts[((chart.x.share(value) * BINS as f64) as usize).min(BINS - 1)] += 1;
    }
    let edge = |bin: usize| chart.x.value(bin as f64 / BINS as f64);
    let area = (edge(1) - edge(0)) * record.len() as f64;
    let outline: Vec<_> = (0..BINS)
        .flat_map(|bin| [edge(bin), edge(bin + 1)].map(|x| [x, f64::from(counts[bin]) / area]))
        .collect();
    chart.add("", palette.blue.faded(0.25), Style::Area, outline.clone());
    chart.add("", palette.blue, Style::Line, outline);
    chart.y.fit((0.0, chart.extent(1).1));
    chart
}
