//! The models that a scenario can name.

use crate::{PRESETS, Preset, Scenario};

/// A value of the key `model`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Model {
    /// The walking droplet on a line.
    #[default]
    Walker,
    /// The melting front.
    Stefan,
    /// Walking droplets in the plane.
    Plane,
    /// The user's own equation.
    Custom,
}

impl Model {
    /// Every model, in the order that a page shows them.
    pub const ALL: [Self; 4] = [Self::Walker, Self::Stefan, Self::Plane, Self::Custom];
    pub(crate) const NAMES: &[&str] = &["walker", "stefan", "walker2d", "custom"];

    /// Its name in a scenario.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// Its name for a reader.
    pub fn title(self) -> &'static str {
        ["Walking droplet", "Melting front", "Droplets in the plane", "Your equation"]
            [self as usize]
    }

    /// A good first scenario: the model's first preset.
    pub fn opening(self) -> Scenario {
        PRESETS.iter().find(|preset| preset.model == self).map(Preset::scenario).unwrap_or_default()
    }

    pub(crate) fn find(name: &str) -> Option<Self> {
        let name = pathmem_text::trim(name);
        Self::ALL.into_iter().find(|model| model.name().eq_ignore_ascii_case(name))
    }
}
