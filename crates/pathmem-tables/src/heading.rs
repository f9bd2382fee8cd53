//! What the heading of a column says of it. Words are in English and the larger European languages.

/// In °C.
pub const ABSOLUTE_ZERO: f64 = -273.15;

/// The unit that a table's heading gives its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HeadingUnit {
    /// Degrees Celsius.
    Celsius,
    /// Degrees Fahrenheit.
    Fahrenheit,
    /// Kelvin.
    Kelvin,
    /// A heat flux in W/m².
    Flux,
}

impl HeadingUnit {
    /// Its symbol.
    pub fn symbol(self) -> &'static str {
        ["°C", "°F", "K", "W/m²"][self as usize]
    }

    /// A temperature in °C, to ten decimals so that 283.15 K is just 10. A flux stays as it is.
    pub(crate) fn convert(self, value: f64) -> f64 {
        let tidy = |celsius: f64| libm::round(celsius * 1e10) / 1e10 + 0.0;
        match self {
            Self::Fahrenheit => tidy((value - 32.0) / 1.8),
            Self::Kelvin => tidy(value + ABSOLUTE_ZERO),
            Self::Celsius | Self::Flux => value,
        }
    }
}

const TEMPERATURES: &str = "temp* tmp* airt* *temperatur* *temp t ta tair tavg tmean tmax tmin tg \
    tmk tt t2m atmp drybulb*";
/// Temperatures that are not the air's or the wall's, and marks of quality.
const NOT_THE_WALL: &str = "dew* taupunkt* feel* apparent chill wet* flag* qual* qc std*";
const OTHER_MEASUREMENTS: &str = "rain* precip* humid* rh pressure wind* batt* volt*";
/// Other ways to count the time, which a file may give beside its dates.
const STEPS: &str = "n i step s h d day days doy year age tau elapsed";
const COUNTERS: &str = "no nr num number nummer rec record* row line index idx id scan sample obs \
    unnamed stn station* stations_id";
const DATES: &str = "date* *date datum *datum day fecha data tag jour yyyy* timestamp* zeitstempel";
const CLOCKS: &str = "time* *time zeit* uhrzeit heure hora ora tijd clock hhmm* utc gmt";
/// The headings of year, month, day, hour, minute and second, where each has a column.
const PARTS: [&str; 6] = [
    "year yr yy yyyy jahr année año",
    "month mo mon mm monat mois mes",
    "day dy dd tag jour día dia",
    "hour hr hh h stunde heure hora",
    "minute min mn mm mi",
    "second sec ss",
];
/// Units of time, each with its length in seconds.
const LAPSES: [(&str, f64); 5] = [
    ("s sec secs second seconds sekunden", 1.0),
    ("ms millis milliseconds", 1e-3),
    ("min mins minute minutes minuten", 60.0),
    ("h hr hrs hour hours stunden", 3600.0),
    ("d day days tage", 86_400.0),
];

fn words(heading: &str) -> Vec<String> {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.take(20).map(str::to_lowercase).collect()
}

/// Whether `word` is in `list`, where a `*` stands for any start or ending.
fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|pattern| match (pattern.starts_with('*'), pattern.ends_with('*')) {
        (true, true) => word.contains(pattern.trim_matches('*')),
        (true, false) => word.ends_with(&pattern[1..]),
        (false, true) => word.starts_with(pattern.trim_matches('*')),
        (false, false) => word == pattern,
    })
}

fn has(heading: &str, list: &str) -> bool {
    words(heading).iter().any(|word| is_in(list, word))
}

fn opens_with(heading: &str, list: &str) -> bool {
    words(heading).first().is_some_and(|word| is_in(list, word))
}

/// The first column whose heading starts with one of `words`, trying them in order. A word of
/// one letter must be the whole of the heading's first word, in the same case.
pub(crate) fn headed(header: &[&str], words: &[&str], except: Option<usize>) -> Option<usize> {
    words.iter().find_map(|word| {
        (0..header.len()).filter(|place| Some(*place) != except).find(|place| {
            let first = header[*place].split(|c: char| !c.is_ascii_alphanumeric()).next();
            first == Some(word)
                || word.len() > 1 && header[*place].to_ascii_lowercase().starts_with(word)
        })
    })
}

pub(crate) fn time_column(header: &[&str]) -> Option<usize> {
    headed(header, &["t", "time", "zeit", "temps", "tiempo"], None)
}

pub(crate) fn is_date(heading: &str) -> bool {
    has(heading, DATES)
}

pub(crate) fn is_clock(heading: &str) -> bool {
    has(heading, CLOCKS)
}

/// Whether it names a row number or a station's.
pub(crate) fn is_counter(heading: &str) -> bool {
    let is_count = |word: &String| is_in(COUNTERS, word) || word == "0";
    heading.starts_with(['#', '№']) && words(heading).is_empty()
        || opens_with(heading, COUNTERS) && words(heading).iter().all(is_count)
}

pub(crate) fn is_measurement(heading: &str) -> bool {
    unit(heading).is_some()
        || opens_with(heading, OTHER_MEASUREMENTS)
        || opens_with(heading, "temp temperatur*")
}

/// Whether it names the time since a start, as "Elapsed" and "Minutes" do.
pub(crate) fn is_elapsed(heading: &str) -> bool {
    has(heading, "elapsed* runtime duration time")
        || matches!(&words(heading)[..], [word] if word.len() > 3 && seconds(word).is_some())
}

/// Whether one of these headings of numbers names a time clearly enough to outrank the dates.
pub(crate) fn has_plain_time(headings: &[&str]) -> bool {
    let is_time = |heading: &&str| match &words(heading)[..] {
        _ if unit(heading).is_some() => false,
        // A weather service's t and t_min are temperatures.
        [t] if t == "t" => {
            heading.starts_with('t')
                && headings
                    .iter()
                    .any(|other| other != heading && !opens_with(other, OTHER_MEASUREMENTS))
        }
        [t, ..] if t == "t" => {
            seconds(heading).is_some() && headings.iter().all(|other| extreme(other) != 1)
        }
        [word] if is_in("s tau", word) => true,
        _ => time_column(&[heading]).is_some() || is_elapsed(heading),
    };
    headings.iter().any(is_time)
}

/// Whether it is just the name of the part at `index` in year, month, day, hour, minute, second.
pub(crate) fn is_part(heading: &str, index: usize) -> bool {
    let is_aside = |word: &String| is_in("utc gmt lst local of day", word);
    opens_with(heading, PARTS[index]) && words(heading)[1..].iter().all(is_aside)
}

/// How well a column would serve as the wall: 0 is best.
pub(crate) fn rank(heading: &str) -> u8 {
    match unit(heading) {
        _ if words(heading) == ["f"] || opens_with(heading, "wall wand") => 0,
        _ if has(heading, NOT_THE_WALL)
            || opens_with(heading, STEPS) && unit(heading).is_none() =>
        {
            5
        }
        _ if has(heading, TEMPERATURES) => 1,
        Some(HeadingUnit::Flux) => 3,
        Some(_) => 2,
        None if has(heading, "flux") => 3,
        None => 4,
    }
}

/// 2 for a minimum, 1 for a maximum, and 0 for a plain value or a mean, which serves best.
pub(crate) fn extreme(heading: &str) -> u8 {
    if has(heading, "min* *min low*") { 2 } else { u8::from(has(heading, "max* *max high*")) }
}

/// Whether it names the date outright, so that plain numbers under it are a spreadsheet's days.
pub(crate) fn is_calendar(heading: &str) -> bool {
    opens_with(heading, "date datetime datum fecha")
}

/// The length in seconds of the unit of time that ends the heading.
pub(crate) fn seconds(heading: &str) -> Option<f64> {
    let last = words(heading).pop()?;
    LAPSES.iter().find(|lapse| is_in(lapse.0, &last)).map(|lapse| lapse.1)
}

pub(crate) fn unit(heading: &str) -> Option<HeadingUnit> {
    use HeadingUnit::{Celsius, Fahrenheit, Flux, Kelvin};
    // In a file of an unknown code page, a degree sign may have become any other character.
    let plain = heading.replace('℃', "°C").replace('℉', "°F").replace("° ", "°");
    let plain = plain.replace(|c: char| !c.is_ascii() || c == '*' || c == '?', " deg ");
    let (lower, words) = (plain.to_ascii_lowercase(), words(&plain));
    let scales =
        [(Celsius, "c", "celsius"), (Fahrenheit, "f", "fahrenheit"), (Kelvin, "k", "kelvin")];
    let is_named = |(_, letter, name): &&(_, &str, &str)| {
        let is_joined =
            |word: &str| word.strip_suffix(letter).is_some_and(|stem| is_in("deg temp tmp", stem));
        words.iter().any(|word| word == name || is_joined(word))
            || words
                .windows(2)
                .any(|pair| is_in("deg degree degrees grad", &pair[0]) && pair[1] == *letter)
    };
    // A letter alone may also name a probe or a type of thermocouple, or mean "filled" as in TA_F.
    let is_last = |(_, letter, _): &&(_, &str, &str)| match &words[..] {
        [.., before, last] if last == letter && !is_in("type probe sensor channel ch", before) => {
            lower.ends_with([')', ']']) || has(&plain, "t *temp* tmp*")
        }
        _ => false,
    };
    let scale = scales.iter().find(is_named).or_else(|| scales.iter().find(is_last));
    scale
        .map(|scale| scale.0)
        .or(["w/m", "w m-2", "wm-2"].iter().any(|flux| lower.contains(flux)).then_some(Flux))
}

/// A name for each of `width` or more columns, no two alike.
pub(crate) fn names(header: &[&str], width: usize) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for place in 0..header.len().max(width) {
        names.push(match header.get(place).copied().unwrap_or_default() {
            "" => format!("column {}", place + 1),
            name if names.iter().any(|other| other == name) => {
                format!("{name} (column {})", place + 1)
            }
            name => name.into(),
        });
    }
    names
}
