//! Named scenarios. Their names and physics are part of format 1, and never change.

mod custom;
mod plane;
mod stefan;
mod walker;

use crate::{Model, Scenario};
use pathmem_text::{is_blank, trim};

/// A named scenario, with a word on what to watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preset {
    /// The value of the key `preset`.
    pub name: &'static str,
    /// The model that it is for.
    pub model: Model,
    /// The heading under which a menu lists it, among the presets of its model.
    pub group: &'static str,
    /// Its name for a reader.
    pub title: &'static str,
    /// What to watch.
    pub caption: &'static str,
    /// The keys that it sets, with their values.
    pub keys: &'static [(&'static str, &'static str)],
    /// The panels that the caption speaks of, which a page shows first. Empty if that is the scene.
    pub leading: &'static [&'static str],
}

impl Preset {
    /// The preset of that name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let name = trim(name).replace(|c| is_blank(c) || c == '_' || c == '+', "-");
        PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(&name))
    }

    /// The scenario that names this preset and nothing else.
    pub fn scenario(&self) -> Scenario {
        let mut scenario = Scenario::new();
        scenario.put("model", self.model.name());
        scenario.put("preset", self.name);
        scenario
    }

    pub(crate) fn get(&self, key: &str) -> Option<&'static str> {
        self.keys.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }
}

/// Lays out one model's presets. After `Model:` come groups, each a `["Heading"]` and its rows:
/// `name, title, caption, { key = value, … }`, and then `=> ["panel", …]` for leading panels.
macro_rules! presets {
    ($model:ident: $([$group:literal] $($name:literal, $title:literal, $caption:literal,
       { $($key:literal = $value:literal),* } $(=> [$($panel:literal),*])?)*)*) => {
        &[$($(Preset {
            name: $name, model: $crate::Model::$model, group: $group, title: $title,
            caption: $caption, keys: &[$(($key, $value)),*], leading: &[$($($panel),*)?],
        },)*)*]
    };
}
use presets;

const BY_MODEL: [&[Preset]; 4] =
    [walker::PRESETS, stefan::PRESETS, plane::PRESETS, custom::PRESETS];
const COUNT: usize = BY_MODEL[0].len() + BY_MODEL[1].len() + BY_MODEL[2].len() + BY_MODEL[3].len();

/// Every preset. The first of each model is the one it opens with.
pub static PRESETS: &[Preset] = &{
    let mut all = [BY_MODEL[0][0]; COUNT];
    let (mut model, mut index, mut place) = (0, 0, 0);
    while place < COUNT {
        if index == BY_MODEL[model].len() {
            (model, index) = (model + 1, 0);
        }
        all[place] = BY_MODEL[model][index];
        (index, place) = (index + 1, place + 1);
    }
    all
};
