//! What a key is, and how its text becomes a value.

use crate::limits::{MAX_CAPTION, MAX_TITLE};
use crate::view::{axes, compare, overlay};
use crate::{
    KEYS, Model, PANELS, PRESETS, Preset, Problem, format_number, parameter, parse_number,
};
use pathmem::ErrorKind;
use pathmem::limits::MAX_DROPLETS;
use pathmem_text::{excerpt, nearest, series};
use pathmem_text::{is_blank, trim};
use std::sync::LazyLock;

/// The declaration of a key. Parsing, links, controls and messages all come from it.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// Its name in links, attributes and JavaScript.
    pub name: &'static str,
    /// A few words for a control.
    pub label: &'static str,
    /// What it does, in a sentence or two.
    pub help: &'static str,
    /// Its value when none is given. Empty if it may go without one.
    pub default: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// What it takes, where `kind` is too coarse to say.
    pub form: Form,
    /// Where its control belongs.
    pub group: Group,
    pub(crate) models: &'static [Model],
}

/// What a key takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// One number.
    Number(Range),
    /// A number for each droplet.
    Numbers(Range),
    /// One of these words.
    Choice(&'static [&'static str]),
    /// True or false.
    Flag,
    /// A formula in these variables. The key `f` also takes a table. With no variables it
    /// is other text, which [`Key::form`] describes.
    Formula(&'static [&'static str]),
    /// A list of panels or of controls.
    Names,
    /// The name of a preset.
    Preset,
}

/// The kinds of text that [`Kind`] has no variant for. Their `kind` is `Kind::Formula(&[])`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Just what [`Key::kind`] says.
    Plain,
    /// Equations as they are printed, on any number of lines.
    Equations,
    /// Plain text, such as a title or the name of a column.
    Text,
    /// Runs to compare, one a line.
    Comparisons,
    /// Formulas in `t` and tables, one a line.
    Overlays,
    /// Which axes are logarithmic.
    Scales,
    /// The ranges of axes.
    Ranges,
}

impl Form {
    /// Whether a repeat of the key in a link, or an item of a list, adds a line.
    pub(crate) fn has_lines(self) -> bool {
        !matches!(self, Self::Plain | Self::Text)
    }

    /// One item of a list, in a form that can stand beside others.
    pub(crate) fn item(self, text: &str) -> String {
        if self == Self::Overlays { overlay::one_line(text) } else { text.into() }
    }
}

/// The numbers that a key takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The least allowed.
    pub min: f64,
    /// The greatest allowed.
    pub max: f64,
    /// The part worth a slider.
    pub slider: (f64, f64),
    /// Whether the slider should be logarithmic.
    pub log: bool,
    /// Whether only whole numbers are allowed.
    pub whole: bool,
}

/// The part of a scenario that a key belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// The format, the model and the preset.
    Setup,
    /// The equation.
    Physics,
    /// The state at the start, and the length of the run.
    Start,
    /// The method and its settings.
    Numerics,
    /// How the run is shown. It leaves the numbers alone.
    View,
    /// The window of the regime map. It leaves the run alone.
    Map,
}

/// A key's value, cleaned of the way it was typed.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A finite number.
    Number(f64),
    /// True or false.
    Flag(bool),
    /// A word, a formula or a table; or text that could not be read.
    Text(String),
    /// A number for each droplet.
    Numbers(Vec<f64>),
    /// Panels or controls.
    Names(Vec<String>),
}

impl Value {
    /// The text of each item.
    pub(crate) fn items(&self) -> Vec<String> {
        match self {
            Self::Number(number) => vec![format_number(*number)],
            Self::Flag(flag) => vec![flag.to_string()],
            Self::Text(text) => vec![text.clone()],
            Self::Numbers(numbers) => numbers.iter().copied().map(format_number).collect(),
            Self::Names(names) => names.clone(),
        }
    }
}

/// Picks the one of `words` that `text` names.
pub(crate) fn choose(text: &str, words: &[&'static str]) -> Result<&'static str, Problem> {
    let plain = text.replace(|c| is_blank(c) || c == '_' || c == '+', "-");
    let same = |word: &&&str| [text, &plain].iter().any(|text| word.eq_ignore_ascii_case(text));
    words.iter().find(same).copied().ok_or_else(|| {
        let start = plain.to_ascii_lowercase();
        let longer = words.iter().copied().find(|word| start.len() > 2 && word.starts_with(&start));
        let meant = nearest(text, words).or(longer);
        let advice = match meant {
            Some(meant) => format!("Did you mean {meant}?"),
            None => format!("Use {}.", series(words, "or")),
        };
        let problem = Problem::new(format!("\"{}\" is unknown. {advice}", excerpt(text)));
        problem.suggesting(meant.map(String::from))
    })
}

impl Range {
    fn read(&self, text: &str) -> Result<f64, Problem> {
        let value = parse_number(text).map_err(Problem::new)?;
        let rule = if value < self.min {
            format!("at least {}", format_number(self.min))
        } else if value > self.max {
            format!("at most {}, the limit", format_number(self.max))
        } else if self.whole && value != value.floor() {
            "a whole number".into()
        } else {
            return Ok(value);
        };
        Err(Problem::new(format!("{} is out of range. It must be {rule}.", format_number(value))))
    }

    fn read_list(&self, text: &str) -> Result<Vec<f64>, Problem> {
        let bare = text.trim_start_matches('[').trim_end_matches(']');
        // A comma parts the numbers only where it cannot be a decimal one.
        let commas =
            !bare.contains(';') && (bare.len() < text.len() || parse_number(bare).is_err());
        let unclear = commas && bare.len() == text.len() && !text.contains(", ");
        if unclear && text.contains(',') && !text.contains('.') && text.matches(',').count() > 1 {
            return Err(Problem::new(
                "these commas are ambiguous. Put \";\" between the droplets' values.",
            ));
        }
        let commas = commas && !pathmem_text::may_be_thousands(&bare.replace('−', "-"), ',');
        let separator = match (commas, bare.contains(", ")) {
            (true, true) => ", ",
            (true, false) => ",",
            _ => ";",
        };
        if bare.split(separator).nth(MAX_DROPLETS).is_some() {
            return Err(Problem::new(format!("the limit is {MAX_DROPLETS} droplets.")).past_limit());
        }
        bare.split(separator).map(|item| self.read(item)).collect()
    }
}

impl Key {
    /// The key called `name` in `model`. Several models may each have their own key of one name.
    pub fn find(name: &str, model: Model) -> Option<&'static Self> {
        KEYS.iter().find(|key| key.name == name && key.applies_to(model))
    }

    /// Whether `model` has this key.
    pub fn applies_to(&self, model: Model) -> bool {
        self.models.contains(&model)
    }

    /// The name of every key, once each. Keys of the form `param.NAME` come on top.
    pub fn names() -> Vec<&'static str> {
        static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
            let mut names = Vec::new();
            for key in KEYS {
                if !names.contains(&key.name) {
                    names.push(key.name);
                }
            }
            names
        });
        NAMES.clone()
    }

    /// The proper spelling of a key, which may be typed in any case.
    pub(crate) fn spell(typed: &str) -> Result<String, Problem> {
        let typed = trim(typed);
        if let Some(name) = parameter::name_in(typed) {
            return parameter::key_for(trim(name));
        }
        let (plain, names) = (typed.to_ascii_lowercase().replace('-', "_"), Self::names());
        if names.contains(&&*plain) {
            return Ok(plain);
        }
        let advice = nearest(&plain, &names).map(|meant| format!(" Did you mean {meant}?"));
        let message = format!("there is no such key.{}", advice.unwrap_or_default());
        Err(Problem::of(typed, message).of_kind(ErrorKind::UnknownKey))
    }

    /// The form of the key called `name`, which is the same in every model.
    pub(crate) fn form_of(name: &str) -> Form {
        KEYS.iter().find(|key| key.name == name).map_or(Form::Plain, |key| key.form)
    }

    /// Whether the key holds one formula.
    pub(crate) fn is_formula(&self) -> bool {
        matches!(self.kind, Kind::Formula(_)) && self.form == Form::Plain
    }

    /// Whether the key changes the numbers of a run.
    pub(crate) fn shapes_run(&self) -> bool {
        !matches!(self.group, Group::View | Group::Map)
    }

    /// The value of `text`. `None` if it is blank and the key may be. Formulas are only trimmed.
    pub(crate) fn read(&self, text: &str) -> Result<Option<Value>, Problem> {
        let text = trim(text);
        if text.is_empty() && self.kind != Kind::Flag {
            let fault = || Problem::of(self.name, "a value is missing.");
            return if self.default.is_empty() { Ok(None) } else { Err(fault()) };
        }
        let value = match self.kind {
            Kind::Number(range) if self.name == "format" => {
                Range { max: f64::MAX, ..range }.read(text).and_then(|format| {
                    if format <= range.max {
                        return Ok(Value::Number(format));
                    }
                    Err(Problem::new(format!(
                        "{} is newer than this version of Path Memory, which reads format {}. The \
                         run may differ from what its author saw.",
                        format_number(format),
                        range.max
                    )))
                })
            }
            Kind::Number(range) => range.read(text).map(Value::Number),
            Kind::Numbers(range) => range.read_list(text).map(Value::Numbers),
            Kind::Choice(words) if self.name == "material" => {
                choose(crate::units::material::proper_name(text), words)
                    .map(|word| Value::Text(word.into()))
            }
            Kind::Choice(words) => choose(text, words).map(|word| Value::Text(word.into())),
            Kind::Preset => {
                let names: Vec<_> = PRESETS.iter().map(|preset: &Preset| preset.name).collect();
                choose(text, &names).map(|word| Value::Text(word.into()))
            }
            // A bare attribute, as in <path-memory autoplay>, means true.
            Kind::Flag => match &*text.to_ascii_lowercase() {
                "" | "true" | "1" | "yes" | "on" | "autoplay" => Ok(Value::Flag(true)),
                "false" | "0" | "no" | "off" => Ok(Value::Flag(false)),
                _ => Err(Problem::new(format!("\"{}\" is neither true nor false.", excerpt(text)))),
            },
            Kind::Formula(_) => self.read_text(text),
            Kind::Names => {
                let mut names = Vec::new();
                for name in split_names(text) {
                    let name = self.read_name(name)?;
                    if !names.contains(&name) {
                        names.push(name);
                    }
                }
                return Ok((!names.is_empty()).then_some(Value::Names(names)));
            }
        };
        let value = value.map_err(|problem| problem.about(self.name))?;
        Ok(Some(value).filter(|value| *value != Value::Names(Vec::new())))
    }

    fn read_text(&self, text: &str) -> Result<Value, Problem> {
        let with_plain_line_ends = || Value::Text(text.replace("\r\n", "\n").replace('\r', "\n"));
        let limit = if self.name == "caption" { MAX_CAPTION } else { MAX_TITLE };
        Ok(match self.form {
            Form::Plain => Value::Text(text.into()),
            Form::Text if text.chars().nth(limit).is_some() => {
                return Err(Problem::new(format!("the limit is {limit} characters.")).past_limit());
            }
            Form::Equations | Form::Text => with_plain_line_ends(),
            Form::Comparisons => {
                Value::Names(compare::read(text)?.iter().map(compare::Item::write).collect())
            }
            Form::Overlays => Value::Names(
                overlay::read(text)?.iter().map(overlay::Item::write).collect::<Result<_, _>>()?,
            ),
            Form::Scales | Form::Ranges => {
                Value::Names(axes::read(self.form, text)?.iter().map(axes::Entry::write).collect())
            }
        })
    }

    /// One item of `panels` or `controls`.
    pub(crate) fn read_name(&self, name: &str) -> Result<String, Problem> {
        let name = if self.name == "panels" {
            choose(name, PANELS).map(String::from)
        } else {
            let words = [&["none", "presets", "playback"], &*Self::names()].concat();
            Self::spell(name).or_else(|_| choose(name, &words).map(String::from))
        };
        name.map_err(|problem| problem.suggesting(None).about(self.name))
    }
}

/// The items of a list of names.
pub(crate) fn split_names(text: &str) -> impl Iterator<Item = &str> {
    let parts = |c| is_blank(c) || matches!(c, ',' | ';' | '+');
    text.split(parts).filter(|name| !name.is_empty()).take(crate::limits::MAX_KEYS)
}
