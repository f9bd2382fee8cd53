//! Scenarios as links.

use crate::limits::{MAX_KEYS, MAX_TABLE_BYTES};
use crate::parameter::name_in;
use crate::{Form, Key, Kind, Problem, Scenario, Table, Value, decode_text, parse_number};
use pathmem::ErrorKind;
use pathmem_text::excerpt;
use pathmem_text::{is_blank, trim};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// Keys that mail, chat and search add to links. A `*` stands for any start or ending.
const TRACKERS: &str = "utm_* mc_* pk_* mtm_* hsa_* gad_* vero_* oly_* fb_* ref_* _* *clid *braid \
    igshid igsh mibextid mkt_tok srsltid si ref referrer trk usp cmpid s_cid ck_subscriber_id";

fn is_tracker(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    TRACKERS.split(' ').any(|pattern| match pattern.split_once('*') {
        Some((start, end)) => key.starts_with(start) && key.ends_with(end),
        None => key == pattern,
    })
}

/// What is escaped in free text: all but what formulas and tables need to stay readable.
#[rustfmt::skip]
const IN_TEXT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-').remove(b'_').remove(b'.').remove(b'*').remove(b'/').remove(b'^')
    .remove(b'(').remove(b')').remove(b',').remove(b';').remove(b':');
/// In a formula a `+` may stay too, since the parser can tell whether it stands for a space.
const IN_FORMULA: &AsciiSet = &IN_TEXT.remove(b'+');

fn escape(text: &str, is_free_text: bool, out: &mut String) {
    out.extend(utf8_percent_encode(text, if is_free_text { IN_TEXT } else { IN_FORMULA }));
    // Mail and chat programs take a mark at the end of a link for the end of the sentence.
    if is_free_text && text.ends_with(['.', ',', ';', ':']) {
        let mark = out.pop().unwrap_or_default().to_string();
        out.extend(utf8_percent_encode(&mark, NON_ALPHANUMERIC));
    }
}

fn unescape_once(text: &str) -> String {
    decode_text(&percent_decode_str(text).collect::<Vec<u8>>())
}

/// Undoes `%XX`, twice if a link was escaped twice.
fn unescape(text: &str) -> String {
    unescape_once(&unescape_once(text))
}

/// Unescapes free text, in which a `+` is a space unless the link was written by hand. A form
/// encoder leaves no bracket or `=` as it is, and no space in any other form.
fn unescape_text(raw: &str) -> String {
    let upper = raw.to_ascii_uppercase();
    let has_spaces = raw.contains(' ') || upper.contains("%20");
    let by_hand = raw.contains(['(', '/', '=', ';', '^']);
    let by_form = !by_hand || upper.contains("%2B") || upper.contains("+%3D+");
    unescape_once(&raw.replace('+', if by_form && !has_spaces { " " } else { "+" }))
}

/// Undoes what an HTML parser does to `&param.k=`, which it reads as the entity `&para` and
/// `m.k=`. Of the entities that need no semicolon, no other is the start of a key.
fn restore_parameters(part: &str) -> String {
    // The pilcrow as UTF-8 read in Latin-1 and as it is, each plain or escaped.
    const PILCROWS: [&str; 7] = ["Â¶", "¶", "%C3%82%C2%B6", "%C2%B6", "%c2%b6", "%B6", "%b6"];
    let is_key = |rest: &str| {
        rest.starts_with("m.") && rest.split('&').next().is_some_and(|item| item.contains('='))
    };
    PILCROWS.iter().fold(part.into(), |text: String, pilcrow| {
        let mut pieces = text.split(pilcrow);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces
            .fold(first, |text, piece| text + if is_key(piece) { "&para" } else { pilcrow } + piece)
    })
}

/// The query and the fragment of a link, without what editors and mail programs did to it.
fn parts(link: &str) -> [String; 2] {
    let mut link = trim(link).trim_matches(['<', '>', '"', '“', '”']).replace(['\n', '\r'], "");
    for entity in ["&amp;", "&AMP;", "&amp;", "&amp%3B", "&#38;", "&#038;", "&#x26;"] {
        link = link.replace(entity, "&");
    }
    for pilcrow in ["&para;m.", "&para%3Bm.", "&#182;m.", "&#xB6;m.", "&#xb6;m."] {
        link = link.replace(pilcrow, "&param.");
    }
    let (before, fragment) = link.split_once('#').unwrap_or((&link, ""));
    let (path, query) = before.split_once('?').unwrap_or((before, ""));
    let is_bare = path.split_once('=').is_some_and(|(start, _)| !start.contains('/'));
    // Browsers add ":~:text=…" to link to a passage.
    let fragment = fragment.split(":~:").next().unwrap_or_default();
    let [query, fragment] = [if is_bare { before } else { query }, fragment].map(|part| {
        let all_escaped = !part.contains('=') && part.to_ascii_uppercase().contains("%3D");
        restore_parameters(&if all_escaped { unescape_once(part) } else { part.into() })
    });
    // A fragment with no "=" is an anchor.
    [query, if fragment.contains('=') { fragment } else { String::new() }]
}

/// A key of a link, with its value still escaped.
struct Pair<'a> {
    key: String,
    raw: &'a str,
    in_fragment: bool,
}

impl Scenario {
    /// The keys that differ from the defaults, as text to put after `?` or `#`.
    ///
    /// ```
    /// # use pathmem_scenario::Scenario;
    /// let (scenario, _) = Scenario::from_link("?C2=0,01&c1=0.1&force=0.1 + sin(t)");
    /// assert_eq!(scenario.to_link(), "c2=0.01&force=0.1+sin(t)");
    /// ```
    pub fn to_link(&self) -> String {
        let mut link = String::new();
        for (key, value) in self.essentials() {
            let form = Key::form_of(&key);
            let items = match value {
                Value::Names(names) if !matches!(form, Form::Comparisons | Form::Overlays) => {
                    vec![names.join(",")]
                }
                value => value.items(),
            };
            for item in items {
                escape(&key, false, &mut link);
                link.push('=');
                escape(&item, form != Form::Plain, &mut link);
                link.push('&');
            }
        }
        link.pop();
        link
    }

    /// Reads a whole address, or just what follows its `?` or `#`.
    ///
    /// The scenario has every good key, and passes [`check`](Self::check). There is a notice for
    /// each key that was left out, and for each that could have meant something else.
    pub fn from_link(link: &str) -> (Self, Vec<Problem>) {
        let (mut scenario, mut notices) = (Self::new(), Vec::new());
        if link.len() > MAX_TABLE_BYTES {
            let message = format!("A link is limited to {} MiB.", MAX_TABLE_BYTES >> 20);
            return (scenario, vec![Problem::new(message).past_limit()]);
        }
        let parts = parts(link);
        let pairs = pairs(&parts, &mut notices);
        for is_setup in [true, false] {
            // The model decides what the other keys take, so it goes first.
            let chosen =
                |pair: &Pair| matches!(&*pair.key, "model" | "preset" | "equations") == is_setup;
            for (index, pair) in pairs.iter().enumerate().filter(|(_, pair)| chosen(pair)) {
                let repeats =
                    |other: &Pair| other.key == pair.key && other.in_fragment == pair.in_fragment;
                let is_repeat = pairs[..index].iter().any(repeats);
                scenario.take(pair, is_repeat, index + 1 == pairs.len(), &mut notices);
            }
        }
        for (key, text) in scenario.entries() {
            let is_list = matches!(scenario.kind(key), Some(Kind::Numbers(_)));
            if let (true, Ok(number)) = (is_list && text.contains(','), parse_number(text)) {
                // Between whole numbers, as in -2,2, the comma may have been meant to part them.
                if number.abs() >= 1.0 && scenario.droplets() == 1 {
                    let message = format!(
                        "\"{}\" was read as one number. For several droplets, repeat the key.",
                        excerpt(text)
                    );
                    notices.push(Problem::of(key, message).of_kind(ErrorKind::Note));
                }
            }
        }
        let used = scenario.parameter_keys();
        let is_idle = |key: &&str| name_in(key).is_some() && used.iter().all(|used| used != key);
        let idle: Vec<_> = scenario.entries().map(|entry| entry.0).filter(is_idle).collect();
        notices.extend(idle.into_iter().map(crate::parameter::unused));
        notices.append(&mut scenario.repair());
        (scenario, notices)
    }

    fn take(&mut self, pair: &Pair, is_repeat: bool, is_last: bool, notices: &mut Vec<Problem>) {
        let key = &*pair.key;
        let form = Key::form_of(key);
        let mut text = match form {
            Form::Text => unescape_text(pair.raw),
            Form::Equations => match unescape_text(pair.raw) {
                // Equations with no "=" were escaped twice.
                text if !text.contains('=') && text.contains('%') => unescape_text(&text),
                text => text,
            },
            // A "+" after a separator is a space, or a sign that changes nothing.
            Form::Comparisons | Form::Scales | Form::Ranges if pair.raw.contains('+') => {
                self.read_plus(key, pair.raw, notices).replace(",+", ", ").replace(";+", "; ")
            }
            _ => form.item(&self.read_plus(key, pair.raw, notices)),
        };
        // A link at the end of a sentence takes the punctuation with it.
        if is_last && !self.is_readable(key, &text) {
            let ends =
                text.char_indices().rev().take(3).take_while(|end| ".,;:!)]'".contains(end.1));
            if let Some(end) =
                ends.map(|end| end.0).find(|end| self.is_readable(key, &text[..*end]))
            {
                text.truncate(if end > 0 { end } else { text.len() });
            }
        }
        match self.get(key).filter(|_| is_repeat) {
            Some(earlier) if form.has_lines() => text = [earlier, "\n", &text].concat(),
            Some(earlier) if matches!(self.kind(key), Some(Kind::Numbers(_) | Kind::Names)) => {
                text = [earlier, "; ", &text].concat();
            }
            Some(earlier) if self.clean(key, earlier) != self.clean(key, &text) => {
                notices.push(
                    Problem::of(key, "it is given more than once. The last value counts.")
                        .of_kind(ErrorKind::Note),
                );
            }
            _ => {}
        }
        notices.extend(self.set(key, &text).err());
    }

    fn is_readable(&self, key: &str, text: &str) -> bool {
        match self.kind(key) {
            _ if key == "f" && Table::is_table(text) => Table::from_text(text).is_ok(),
            Some(Kind::Formula(_)) if Key::form_of(key) == Form::Plain => {
                self.parse(key, text).is_ok()
            }
            _ => self.read(key, text).is_ok(),
        }
    }

    /// Unescapes a value. People type `+` for plus, while form encoders write it for a space
    /// and turn a plus into `%2B`.
    fn read_plus(&self, key: &str, raw: &str, notices: &mut Vec<Problem>) -> String {
        let plus = unescape(raw);
        if !raw.contains('+') {
            return plus;
        }
        let (spaced, upper) = (unescape(&raw.replace('+', " ")), raw.to_ascii_uppercase());
        let by_hand = raw.contains(['(', '/', ' ']) || upper.contains("%20");
        let by_form = !by_hand && (upper.contains("%2B") || upper.contains("%0A"));
        if !self.is_readable(key, &spaced) {
            return plus;
        }
        if by_form || !self.is_readable(key, &plus) {
            return spaced;
        }
        // "2+pi" is a sum or a product, but "2+-+pi" means the same either way.
        let is_operand =
            |c: char| c.is_ascii_alphanumeric() || !c.is_ascii() || c == '(' || c == ')';
        let joins = |(place, _): (usize, &str)| {
            plus[..place].ends_with(is_operand) && plus[place + 1..].starts_with(is_operand)
        };
        let is_escaped = upper.contains("%28") || upper.contains("%2F");
        if !by_hand && is_escaped && plus.match_indices('+').any(joins) {
            let message =
                format!("\"+\" was read as plus, in {}. For a space write %20.", excerpt(&plus));
            notices.push(Problem::of(key, message).of_kind(ErrorKind::Note));
        }
        plus
    }
}

/// Trackers are often added with a second "?", but a title may hold one of its own.
fn split_at_question_marks(item: &str) -> impl Iterator<Item = &str> {
    let item = item.trim_start_matches('?');
    let key = item.split_once('=').and_then(|(key, _)| Key::spell(key).ok());
    let is_text = key.is_some_and(|key| Key::form_of(&key) == Form::Text);
    let own = if !is_text {
        0
    } else {
        item.rsplit_once('?')
            .filter(|(_, end)| end.contains('='))
            .map_or(item.len(), |(start, _)| start.len())
    };
    [&item[..own]].into_iter().chain(item[own..].split('?'))
}

/// The known keys in the query and the fragment.
fn pairs<'a>(parts: &'a [String; 2], notices: &mut Vec<Problem>) -> Vec<Pair<'a>> {
    let (mut pairs, mut count) = (Vec::new(), 0);
    for (part, in_fragment) in parts.iter().zip([false, true]) {
        for item in
            part.split('&').flat_map(split_at_question_marks).filter(|item| !trim(item).is_empty())
        {
            count += 1;
            if count > MAX_KEYS {
                let message =
                    format!("A link is limited to {MAX_KEYS} keys. The rest were left out.");
                notices.push(Problem::new(message).past_limit());
                return pairs;
            }
            let (key, raw) = item.split_once('=').unwrap_or((item, ""));
            let key = unescape(key);
            let key = key.trim_matches(|c| is_blank(c) || c == '+').trim_end_matches("[]");
            match Key::spell(key) {
                Ok(key) => pairs.push(Pair { key, raw, in_fragment }),
                Err(_) if is_tracker(key) => {}
                Err(_) if key.is_empty() => {
                    notices.push(Problem::new(format!("\"{}\" names no key.", excerpt(item))));
                }
                Err(problem) => notices.push(problem),
            }
        }
    }
    pairs
}
