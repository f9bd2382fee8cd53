//! The list of panels.

use super::plot::Plot;
use super::{View, plots, scenes};
use pathmem_scenario::{Model, Run};

/// How a panel suits a run: whether it is shown unasked, its title, and a sentence about it.
pub type Offer = Option<(bool, &'static str, &'static str)>;

/// A kind of view.
pub struct Panel {
    /// Its name in the `panels` key.
    pub id: &'static str,
    pub(super) offer: fn(&Run) -> Offer,
    pub(super) view: fn() -> Box<dyn View>,
}

/// Every panel, in the order in which they are shown by default.
pub static PANELS: &[Panel] = &[
    Panel { id: "scene", offer: scenes::offer, view: scenes::view },
    Panel {
        id: "trajectory",
        offer: plots::trajectory::offer,
        view: || Plot::of(plots::trajectory::chart),
    },
    Panel {
        id: "velocity",
        offer: plots::velocity::offer,
        view: || Plot::of(plots::velocity::chart),
    },
    Panel { id: "error", offer: plots::error::offer, view: || Plot::of(plots::error::chart) },
    Panel { id: "phase", offer: plots::phase::offer, view: || Plot::of(plots::phase::chart) },
    Panel { id: "forcing", offer: plots::forcing::offer, view: plots::forcing::view },
    Panel { id: "history", offer: plots::history::offer, view: || Plot::of(plots::history::chart) },
    Panel { id: "heatmap", offer: plots::heatmap::offer, view: plots::heatmap::view },
    Panel {
        id: "histogram",
        offer: plots::histogram::offer,
        view: || Plot::of(plots::histogram::chart),
    },
    Panel { id: "nodes", offer: plots::nodes::offer, view: || Plot::of(plots::nodes::chart) },
    Panel { id: "snapshots", offer: plots::snapshots::offer, view: plots::snapshots::view },
    Panel { id: "cost", offer: plots::race::offer_cost, view: || Plot::of(plots::race::cost) },
    Panel {
        id: "stored",
        offer: plots::race::offer_stored,
        view: || Plot::of(plots::race::stored),
    },
    Panel {
        id: "difference",
        offer: plots::race::offer_difference,
        view: || Plot::of(plots::race::difference),
    },
    Panel { id: "map", offer: crate::map::offer, view: crate::map::view },
];

impl Panel {
    /// Whether it has anything to show for `run`.
    pub fn applies(&self, run: &Run) -> bool {
        (self.offer)(run).is_some()
    }

    /// Whether it is shown when the scenario names no panels.
    pub fn is_default(&self, run: &Run) -> bool {
        (self.offer)(run).is_some_and(|offer| offer.0)
    }

    /// Its heading.
    pub fn title(&self, run: &Run) -> &'static str {
        (self.offer)(run).map_or("", |offer| offer.1)
    }

    /// A sentence on how to read it.
    pub fn caption(&self, run: &Run) -> &'static str {
        (self.offer)(run).map_or("", |offer| offer.2)
    }

    /// Whether it is the large picture of the model.
    pub fn is_scene(&self) -> bool {
        self.id == "scene"
    }

    /// Whether it needs a whole row.
    pub fn is_wide(&self) -> bool {
        self.id == "snapshots"
    }

    /// Whether it is part of the cost race.
    pub fn is_race(&self) -> bool {
        matches!(self.id, "cost" | "stored" | "difference")
    }

    /// Whether the reader can change the run through it.
    pub fn is_interactive(&self, run: &Run) -> bool {
        self.id == "map" || (self.is_scene() && run.model == Model::Plane)
    }
}

/// The panels named in `chosen` that apply to `run`, in that order, each once. `race` names the
/// three of the cost race, and `default`, or no name at all, those shown unasked.
pub fn panels(run: &Run, chosen: &[impl AsRef<str>]) -> Vec<&'static Panel> {
    let mut found: Vec<&Panel> = Vec::new();
    for name in chosen.iter().map(AsRef::as_ref).chain(chosen.is_empty().then_some("default")) {
        for panel in PANELS.iter().filter(|panel| panel.applies(run)) {
            let named = match name {
                "default" => panel.is_default(run),
                "race" => panel.is_race(),
                _ => panel.id == name,
            };
            if named && found.iter().all(|other| other.id != panel.id) {
                found.push(panel);
            }
        }
    }
    found
}
