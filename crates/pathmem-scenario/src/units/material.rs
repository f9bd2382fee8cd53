//! Materials that melt and freeze. docs/units.md has the sources of the values, which are part of
//! format 1 and never change.

/// Which way the front goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    /// A warm wall grows a liquid layer.
    Melting,
    /// A cold wall grows a solid layer.
    Freezing,
}

/// The five properties of a growing layer, in SI units and °C.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Properties {
    /// In W/(m K).
    pub conductivity: f64,
    /// In kg/m³.
    pub density: f64,
    /// In J/(kg K).
    pub heat_capacity: f64,
    /// In J/kg.
    pub latent_heat: f64,
    /// In °C.
    pub melting_point: f64,
}

impl Properties {
    /// The keys, in the order of [`values`](Self::values).
    pub(crate) const KEYS: [&str; 5] =
        ["conductivity", "density", "heat_capacity", "latent_heat", "melting_point"];
    /// Those of a dimensionless run.
    pub(crate) const UNIT: Self = Self::new([1.0, 1.0, 1.0, 1.0, 0.0]);

    pub(crate) const fn new(values: [f64; 5]) -> Self {
        let [conductivity, density, heat_capacity, latent_heat, melting_point] = values;
        Self { conductivity, density, heat_capacity, latent_heat, melting_point }
    }

    pub(crate) fn values(&self) -> [f64; 5] {
        [self.conductivity, self.density, self.heat_capacity, self.latent_heat, self.melting_point]
    }

    /// The thermal diffusivity κ in m²/s. If the unit of length is ℓ, that of time is ℓ²/κ.
    pub fn diffusivity(&self) -> f64 {
        self.conductivity / (self.density * self.heat_capacity)
    }

    /// The kelvins from the melting point that a dimensionless temperature of 1 stands for.
    pub fn temperature_scale(&self) -> f64 {
        self.latent_heat / self.heat_capacity
    }
}

/// A value of the key `material`.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// Its name in a scenario.
    pub name: &'static str,
    /// Its name for a reader.
    pub title: &'static str,
    /// What its liquid is called.
    pub liquid: &'static str,
    /// What its solid is called.
    pub solid: &'static str,
    latent_heat: f64,
    melting_point: f64,
    /// The conductivity, density and heat capacity of the liquid, and then of the solid.
    phases: [[f64; 3]; 2],
}

pub(crate) const NAMES: &[&str] = &["water", "paraffin", "gallium", "aluminium"];
/// Other names that people type, each with the proper one.
const ALIASES: [(&str, &str); 4] =
    [("ice", "water"), ("wax", "paraffin"), ("octadecane", "paraffin"), ("aluminum", "aluminium")];

/// Every material.
#[rustfmt::skip]
pub static MATERIALS: &[Material] = &[
    Material {
        name: NAMES[0], title: "Water and ice", liquid: "water", solid: "ice",
        latent_heat: 333_500.0, melting_point: 0.0,
        phases: [[0.579, 1000.0, 4195.0], [2.22, 917.0, 2097.0]],
    },
    Material {
        name: NAMES[1], title: "Paraffin wax (octadecane)", liquid: "molten wax", solid: "solid wax",
        latent_heat: 242_400.0, melting_point: 28.2,
        phases: [[0.146, 774.0, 2229.0], [0.334, 867.0, 1908.0]],
    },
    Material {
        name: NAMES[2], title: "Gallium", liquid: "liquid gallium", solid: "solid gallium",
        latent_heat: 80_100.0, melting_point: 29.76,
        phases: [[28.1, 6080.0, 409.0], [41.0, 5910.0, 375.0]],
    },
    Material {
        name: NAMES[3], title: "Aluminium", liquid: "molten aluminium", solid: "solid aluminium",
        latent_heat: 396_900.0, melting_point: 660.32,
        phases: [[90.3, 2377.0, 1177.0], [208.0, 2700.0, 1222.0]],
    },
];

impl Material {
    /// The material of that name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        MATERIALS.iter().find(|material| material.name.eq_ignore_ascii_case(proper_name(name)))
    }

    /// The properties of the phase that grows.
    pub fn properties(&self, process: Process) -> Properties {
        let [conductivity, density, heat_capacity] = self.phases[process as usize];
        Properties::new([
            conductivity,
            density,
            heat_capacity,
            self.latent_heat,
            self.melting_point,
        ])
    }
}

pub(crate) fn proper_name(name: &str) -> &str {
    let name = pathmem_text::trim(name);
    ALIASES.iter().find(|alias| alias.0.eq_ignore_ascii_case(name)).map_or(name, |alias| alias.1)
}
