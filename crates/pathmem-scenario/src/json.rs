//! Scenarios as JSON files.
//!
//! A scenario is one flat object, so a page need not download a general JSON library for it.

use crate::limits::{MAX_KEYS, MAX_TABLE_BYTES, MAX_TABLE_ROWS};
use crate::{Problem, Scenario, Table, Value, decimal, format_number, number::is_blank};

fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            // With "<" escaped, the text is safe inside a script element too.
            '\0'..' ' | '<' => out.push_str(&format!("\\u{:04x}", u32::from(c))),
            c => out.push(c),
        }
    }
    out + "\""
}

/// A JSON value. Numbers and flags are kept as text, as a scenario keeps them.
enum Json {
    Null,
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    fn texts(&self) -> Option<Vec<&str>> {
        match self {
            Self::Text(text) => Some(vec![text]),
            Self::List(items) => items.iter().map(Self::text).collect(),
            _ => None,
        }
    }

    fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// A table in the form `{ "t": […], "f": […] }`.
    fn table(&self) -> Option<Result<Table, Problem>> {
        let Self::Object(members) = self else { return None };
        let column = |name: &str| {
            let texts = members.iter().find(|member| member.0 == name)?.1.texts()?;
            Some(texts.iter().map(|text| decimal::read(text).unwrap_or(f64::NAN)).collect())
        };
        Some(Table::new(column("t")?, column("f")?))
    }
}

struct Reader<'a> {
    rest: &'a str,
    /// How many more values may be read.
    allowance: usize,
}

impl Reader<'_> {
    fn take(&mut self, c: char) -> bool {
        self.rest = self.rest.trim_start_matches(is_blank);
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    /// The rest of a string whose opening quote has been taken.
    fn string(&mut self) -> Option<String> {
        let (mut units, mut chars) = (Vec::new(), self.rest.chars());
        loop {
            match chars.next()? {
                '"' => break,
                '\\' => units.push(match chars.next()? {
                    'u' => (0..4).try_fold(0, |code, _| {
                        Some(16 * code + chars.next()?.to_digit(16)? as u16)
                    })?,
                    c => "\"\\/bfnrt".find(c).map(|place| b"\"\\/\x08\x0c\n\r\t"[place])?.into(),
                }),
                c => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            }
        }
        self.rest = chars.as_str();
        Some(String::from_utf16_lossy(&units))
    }

    /// Reads items up to `close`, with commas between them.
    fn items(&mut self, close: char, item: &mut dyn FnMut(&mut Self) -> Option<()>) -> Option<()> {
        while !self.take(close) {
            item(self)?;
            (self.take(',') || self.rest.starts_with(close)).then_some(())?;
        }
        Some(())
    }

    fn value(&mut self, depth: usize) -> Option<Json> {
        self.allowance = self.allowance.checked_sub(1).filter(|_| depth < 8)?;
        if self.take('"') {
            return self.string().map(Json::Text);
        }
        if self.take('[') {
            let mut items = Vec::new();
            self.items(']', &mut |reader| reader.value(depth + 1).map(|item| items.push(item)))?;
            return Some(Json::List(items));
        }
        if self.take('{') {
            let mut members = Vec::new();
            self.items('}', &mut |reader| {
                let key = reader.take('"').then(|| reader.string())??;
                members.push((key, reader.take(':').then(|| reader.value(depth + 1))??));
                Some(())
            })?;
            return Some(Json::Object(members));
        }
        let in_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.');
        let (word, rest) = self.rest.split_at(self.rest.find(|c| !in_word(c))?);
        self.rest = rest;
        match word {
            "null" => Some(Json::Null),
            "true" | "false" => Some(Json::Text(word.into())),
            _ => decimal::read(word).map(|_| Json::Text(word.into())),
        }
    }
}

impl Scenario {
    /// The scenario as a JSON object: the format, the model, and the keys that differ from the
    /// defaults. JavaScript's `solve` takes the same object.
    pub fn to_json(&self) -> String {
        let mut json = format!("{{\n  \"format\": 1,\n  \"model\": \"{}\"", self.model().name());
        for (key, value) in self.essentials() {
            let text = match &value {
                _ if key == "model" || key == "format" => continue,
                Value::Number(number) => format_number(*number),
                Value::Flag(flag) => flag.to_string(),
                Value::Text(text) => quote(text),
                Value::Numbers(_) => format!("[{}]", value.items().join(", ")),
                Value::Names(names) => format!("[\"{}\"]", names.join("\", \"")),
            };
            json.extend([",\n  ", &quote(&key), ": ", &text]);
        }
        json + "\n}\n"
    }

    /// Reads a JSON object. As with a link, bad keys are left out, each with a notice.
    ///
    /// # Errors
    /// If the text is no JSON object, or is too large.
    pub fn from_json(text: &str) -> Result<(Self, Vec<Problem>), Problem> {
        let too_large = || Problem::new("The file passes the limit on a scenario's size.");
        if text.len() > MAX_TABLE_BYTES {
            return Err(too_large());
        }
        let mut reader = Reader { rest: text, allowance: 2 * MAX_TABLE_ROWS + 20 * MAX_KEYS };
        let members = match reader.value(0) {
            Some(Json::Object(members)) if members.len() > MAX_KEYS => return Err(too_large()),
            Some(Json::Object(members)) if reader.rest.chars().all(is_blank) => members,
            _ if reader.allowance == 0 => return Err(too_large()),
            _ => {
                let line = 1 + text[..text.len() - reader.rest.len()].matches('\n').count();
                return Err(Problem::new(format!(
                    "This is not a scenario, which is one JSON object: see line {line}."
                )));
            }
        };
        let (mut scenario, mut notices) = (Self::new(), Vec::new());
        for (key, value) in &members {
            let outcome = match (value, value.texts(), value.table()) {
                (Json::Null, ..) => Ok(()),
                (_, Some(texts), _) => scenario.set_list(key, &texts),
                (_, _, Some(Ok(table))) => scenario.set(key, &table.to_text()),
                (_, _, Some(Err(problem))) => Err(problem.about(key)),
                _ => Err(Problem::of(key, "its value must be a number, text or a list of them.")),
            };
            notices.extend(outcome.err());
        }
        notices.append(&mut scenario.repair());
        Ok((scenario, notices))
    }
}
