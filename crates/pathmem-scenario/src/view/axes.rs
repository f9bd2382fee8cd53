//! The scale and the range of a panel's axes: the keys `axes` and `zoom`.

use crate::key::choose;
use crate::limits::MAX_KEYS;
use crate::{Form, PANELS, Problem, Scenario, View, format_number, pairs, parse_number};
use pathmem_text::excerpt;

/// One of a panel's two axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlotAxis {
    /// The horizontal one.
    X,
    /// The vertical one.
    Y,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Setting {
    Log(bool),
    Range([f64; 2]),
}

/// An item such as `trajectory.y:log` or `trajectory.x:0..50`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    panel: &'static str,
    axis: PlotAxis,
    setting: Setting,
}

impl Entry {
    fn read(form: Form, name: &str, value: &str) -> Result<Self, Problem> {
        let (panel, axis) = name.split_once('.').ok_or_else(|| how_to_write(form, name))?;
        let axis = if choose(axis, &["x", "y"])? == "x" { PlotAxis::X } else { PlotAxis::Y };
        let setting = if form == Form::Scales {
            Setting::Log(choose(value, &["log", "linear"])? == "log")
        } else {
            let (low, high) = value.split_once("..").ok_or_else(|| how_to_write(form, value))?;
            let [low, high] = [low, high].map(|end| parse_number(end).map_err(Problem::new));
            let (low, high) = (low?, high?);
            if !(low < high && (high - low).is_finite()) {
                return Err(Problem::new(format!("{} must run from low to high.", excerpt(value))));
            }
            Setting::Range([low, high])
        };
        Ok(Self { panel: choose(panel, PANELS)?, axis, setting })
    }

    fn is_of(&self, panel: &str, axis: PlotAxis) -> bool {
        self.panel == panel && self.axis == axis
    }

    pub fn write(&self) -> String {
        let value = match self.setting {
            Setting::Log(is_log) => if is_log { "log" } else { "linear" }.into(),
            Setting::Range(ends) => ends.map(format_number).join(".."),
        };
        format!("{}.{}:{value}", self.panel, if self.axis == PlotAxis::X { 'x' } else { 'y' })
    }
}

fn how_to_write(form: Form, text: &str) -> Problem {
    let example = if form == Form::Scales { "trajectory.y:log" } else { "trajectory.x:0..50" };
    Problem::new(format!("\"{}\" is not of the form {example}.", excerpt(text)))
}

/// The items of `axes` or `zoom`. Of two for one axis, the last counts.
pub(crate) fn read(form: Form, text: &str) -> Result<Vec<Entry>, Problem> {
    let mut entries: Vec<Entry> = Vec::new();
    for (name, value) in pairs::read(text, MAX_KEYS).ok_or_else(|| how_to_write(form, text))? {
        let entry = Entry::read(form, name, &value).map_err(|problem| problem.suggesting(None))?;
        entries.retain(|other| !other.is_of(entry.panel, entry.axis));
        entries.push(entry);
    }
    Ok(entries)
}

impl View {
    /// Whether an axis is logarithmic. `None` leaves the choice to the panel.
    pub fn is_log(&self, panel: &str, axis: PlotAxis) -> Option<bool> {
        let entry = self.scales.iter().find(|entry| entry.is_of(panel, axis))?;
        Some(entry.setting == Setting::Log(true))
    }

    /// The range of an axis, from low to high. `None` leaves the choice to the panel.
    pub fn zoom(&self, panel: &str, axis: PlotAxis) -> Option<[f64; 2]> {
        match self.zooms.iter().find(|entry| entry.is_of(panel, axis))?.setting {
            Setting::Range(ends) => Some(ends),
            Setting::Log(_) => None,
        }
    }
}

impl Scenario {
    /// Makes an axis logarithmic or linear, or with `None` leaves the choice to the panel.
    ///
    /// # Errors
    /// If there is no such panel.
    pub fn set_log(
        &mut self,
        panel: &str,
        axis: PlotAxis,
        log: Option<bool>,
    ) -> Result<(), Problem> {
        self.set_axis("axes", self.view().scales, (panel, axis), log.map(Setting::Log))
    }

    /// Sets the range of an axis, or with `None` leaves the choice to the panel.
    ///
    /// # Errors
    /// If there is no such panel, or the range does not run from low to high.
    pub fn set_zoom(
        &mut self,
        panel: &str,
        axis: PlotAxis,
        range: Option<[f64; 2]>,
    ) -> Result<(), Problem> {
        self.set_axis("zoom", self.view().zooms, (panel, axis), range.map(Setting::Range))
    }

    fn set_axis(
        &mut self,
        key: &str,
        mut entries: Vec<Entry>,
        (panel, axis): (&str, PlotAxis),
        setting: Option<Setting>,
    ) -> Result<(), Problem> {
        let panel = choose(panel, PANELS).map_err(|problem| problem.about(key))?;
        entries.retain(|entry| !entry.is_of(panel, axis));
        entries.extend(setting.map(|setting| Entry { panel, axis, setting }));
        let lines: Vec<_> = entries.iter().map(Entry::write).collect();
        self.read(key, &lines.join("\n"))?;
        self.put_lines(key, &lines);
        Ok(())
    }
}
