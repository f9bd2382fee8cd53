//! The melting front in the units of its keys.
//!
//! The core solves the dimensionless problem of a melt above a melting point of 0. [`Melting`]
//! describes the user's problem, [`wall`] and [`scaled`] carry it to the core and back, and
//! [`edit`] has the changes that a page offers.

pub(crate) mod absolute_zero;
pub(crate) mod arrival;
mod edit;
pub(crate) mod scaled;
pub(crate) mod wall;

use crate::{MATERIALS, Material, Process, Properties, format_number};
use pathmem::Func;
use pathmem_text::round_to_digits;
use wall::Wall;

/// The most smooth pieces of a formula that are searched for a crossing of the melting point.
const MAX_PIECES: usize = 20_000;

/// What the key `f` gives.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum WallCondition {
    /// The wall's temperature.
    Temperature,
    /// The heat that goes into a melt, or is drawn out of a solid.
    Flux,
    /// The temperature of the air or bath beyond the wall.
    Convective {
        /// The heat transfer coefficient between them.
        transfer: f64,
    },
}

/// A melting or freezing run, as its keys describe it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Melting {
    /// Which phase grows.
    pub process: Process,
    /// The material, if one is named.
    pub material: Option<&'static Material>,
    /// The properties in force. In a dimensionless run they are 1, and the melting point is 0.
    pub properties: Properties,
    /// What `f` gives.
    pub condition: WallCondition,
    /// The key `depth`: the depth whose time of arrival is asked for.
    pub depth: Option<f64>,
    pub(crate) wall: Wall,
    pub(crate) span: [f64; 2],
}

impl Melting {
    /// `f` as a function of `[t]`, in the units of the keys, and clipped if `clip` is set.
    pub fn wall(&self) -> Func {
        self.wall.as_given()
    }

    /// The Stefan number, c ΔT / L, for the temperature `f` that is furthest from the melting
    /// point. `None` for a flux, which sets no temperature.
    pub fn stefan_number(&self) -> Option<f64> {
        let peak = || self.wall.peak(self.span) / self.properties.temperature_scale();
        (self.condition != WallCondition::Flux).then(peak)
    }

    /// The first time at which `f`, before any clipping, is on the wrong side of the melting
    /// point, or is a flux of the wrong sign. A page can then offer `clip=true`.
    pub fn crossing(&self) -> Option<f64> {
        self.wall.crossing(self.span, MAX_PIECES)
    }

    /// Sentences that tell the reader of a dimensionless run what its numbers stand for.
    pub fn scaling() -> String {
        format!("This run is dimensionless. {}", Self::dimensionless_units())
    }

    /// The part of [`scaling`](Self::scaling) that defines the units.
    pub fn dimensionless_units() -> String {
        let water = MATERIALS[0].properties(Process::Melting);
        let [kelvins, minutes] = [water.temperature_scale(), 1e-4 / water.diffusivity() / 60.0]
            .map(|value| format_number(round_to_digits(value, 2)));
        format!(
            "A temperature of 1 lies the latent heat over the heat capacity above the melting \
             point: {kelvins} °C for water. The unit of length is yours to choose, and the unit of \
             time is its square over the thermal diffusivity: {minutes} minutes for 1 cm of water."
        )
    }
}
