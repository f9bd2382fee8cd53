//! Formulas and measured points drawn over the solution: the key `overlay`.

use crate::limits::{MAX_OVERLAYS, MAX_TITLE};
use crate::{Formula, Problem, Scenario, Table, format_number, pairs, parse_number};
use pathmem::Func;
use pathmem_text::excerpt;
use pathmem_text::trim;
use std::sync::Arc;

const KEY: &str = "overlay";

/// A curve or a set of points to draw over the solution, in SI if the run has real units.
#[derive(Clone)]
#[non_exhaustive]
pub struct Overlay {
    /// The author's label, or else the formula or "measured". It is plain text.
    pub label: String,
    /// The column that it belongs to. `None` means the first.
    pub column: Option<String>,
    /// A function of `[t]`. For measured points it joins them by straight lines.
    pub function: Func,
    /// The points, if it is a table.
    pub table: Option<Arc<Table>>,
}

/// One overlay as it is written: `label:Probe 2,column:v,` and then a formula or a table.
#[derive(Default)]
pub(crate) struct Item {
    label: Option<String>,
    column: Option<String>,
    body: String,
}

/// Checks the length of a label.
pub(super) fn label(text: String) -> Result<String, Problem> {
    match text.chars().nth(MAX_TITLE) {
        Some(_) => {
            Err(Problem::new(format!("a label is limited to {MAX_TITLE} characters.")).past_limit())
        }
        None => Ok(text),
    }
}

impl Item {
    /// Reads the options that open `line`, and returns the rest.
    fn options<'a>(&mut self, mut line: &'a str) -> Result<&'a str, Problem> {
        while let Some((name, rest)) = pairs::name(line) {
            let (value, rest) = pairs::quoted(rest).unwrap_or_else(|| {
                let (value, rest) = rest.split_once(',').unwrap_or((rest, ""));
                (trim(value).into(), rest)
            });
            match crate::key::choose(name, &["label", "column"]) {
                Ok("label") => self.label = Some(label(value)?),
                Ok(_) => self.column = Some(label(value)?),
                Err(problem) => return Err(problem.suggesting(None)),
            }
            line = trim(rest.strip_prefix(',').unwrap_or(rest));
        }
        Ok(line)
    }

    fn line(&self, body: &str) -> String {
        let option = |(name, value): (&str, &Option<String>)| {
            let value = value.as_deref()?;
            let is_safe = trim(value) == value && !value.contains([',', '"', '%', '\n', '\r']);
            Some(format!(
                "{name}:{},",
                if is_safe { value.into() } else { pairs::in_quotes(value) }
            ))
        };
        let options = [("label", &self.label), ("column", &self.column)];
        options.into_iter().filter_map(option).collect::<String>() + body
    }

    /// The plainest spelling.
    pub fn write(&self) -> Result<String, Problem> {
        if Table::is_table(&self.body) {
            return Ok(self.line(&Table::from_text(&self.body)?.to_text()));
        }
        let formula = self.formula(&|_| Some(1.0))?;
        Ok(self.line(&parse_number(&self.body).map_or_else(|_| formula.compact(), format_number)))
    }

    fn formula(&self, values: &dyn Fn(&str) -> Option<f64>) -> Result<Formula, Problem> {
        Formula::parse(&self.body, &["t"], values).map_err(|problem| problem.in_item(&self.body))
    }
}

/// Pasted rows as one line. Other text is returned as it is.
pub(crate) fn one_line(text: &str) -> String {
    let is_formula = |line| Formula::parse(line, &["t"], &|_| None).is_ok_and(|f| f.uses("t"));
    let is_item = |line: &str| {
        line.contains("table:")
            || pairs::name(line).is_some_and(|n| ["label", "column"].contains(&n.0))
    };
    let lines = || trim(text).lines();
    let has_rows = lines().nth(1).is_some()
        && !lines().any(is_item)
        && !lines().last().is_some_and(is_formula);
    match has_rows.then(|| Table::from_text(text)) {
        Some(Ok(table)) => table.to_text(),
        // Two such numbers with decimal commas would look like the rows of a table.
        _ => parse_number(text).map_or_else(|_| text.into(), format_number),
    }
}

/// The overlays in `text`: one a line, or several formulas with `;` between them.
pub(crate) fn read(text: &str) -> Result<Vec<Item>, Problem> {
    let (text, mut items) = (one_line(text), Vec::new());
    for line in text.split(['\n', '\r']) {
        let mut rest = trim(line);
        while !rest.is_empty() {
            let mut item = Item::default();
            rest = item.options(rest)?;
            let (body, after) =
                rest.split_once(';').filter(|_| !Table::is_table(rest)).unwrap_or((rest, ""));
            (item.body, rest) = (trim(body).into(), trim(after));
            items.push(item);
            if items.len() > MAX_OVERLAYS {
                return Err(
                    Problem::new(format!("the limit is {MAX_OVERLAYS} overlays.")).past_limit()
                );
            }
        }
    }
    Ok(items)
}

impl Scenario {
    /// What to draw over the solution. A fault in one leaves the run and the others alone.
    ///
    /// ```
    /// # use pathmem_scenario::Scenario;
    /// let (scenario, _) = Scenario::from_link("?overlay=1+u*t&param.u=0.25&overlay=table:0,1;4,2");
    /// let line = scenario.overlays().remove(0)?;
    /// assert_eq!(line.function.value(&[4.0]), 2.0);
    /// # Ok::<(), pathmem_scenario::Problem>(())
    /// ```
    pub fn overlays(&self) -> Vec<Result<Overlay, Problem>> {
        let build = |item: Item| {
            let (function, table, label): (Func, _, _) = if Table::is_table(&item.body) {
                let table = Arc::new(Table::from_text(&item.body)?);
                (table.clone(), Some(table), "measured".into())
            } else {
                let formula = item.formula(&|name| self.value_of(name, KEY))?;
                (
                    formula.compile().map_err(|problem| problem.in_item(&item.body))?,
                    None,
                    excerpt(&item.body),
                )
            };
            Ok(Overlay { label: item.label.unwrap_or(label), column: item.column, function, table })
        };
        let build = |item| build(item).map_err(|problem: Problem| problem.about(KEY));
        self.overlaid().into_iter().map(build).collect()
    }

    /// Adds a formula in `t` or a table, in any form that [`Table::from_text`] reads.
    ///
    /// # Errors
    /// If it cannot be read, or the limit on overlays is reached. The scenario is then unchanged.
    pub fn add_overlay(
        &mut self,
        text: &str,
        label: Option<&str>,
        column: Option<&str>,
    ) -> Result<(), Problem> {
        let (label, column) = (label.map(String::from), column.map(String::from));
        let line =
            Item { label, column, body: trim(text).into() }.write().map_err(|p| p.about(KEY))?;
        let mut lines = self.overlay_lines();
        lines.push(line);
        self.read(KEY, &lines.join("\n"))?;
        self.set(KEY, &lines.join("\n"))
    }

    /// Removes the overlay at `index` in [`overlays`](Self::overlays).
    pub fn remove_overlay(&mut self, index: usize) {
        let mut lines = self.overlay_lines();
        if index < lines.len() {
            lines.remove(index);
            self.put_lines(KEY, &lines);
        }
    }

    /// Leaves out each overlay that cannot be drawn.
    pub(crate) fn drop_bad_overlays(&mut self, notices: &mut Vec<Problem>) {
        for (index, overlay) in self.overlays().into_iter().enumerate().rev() {
            if let Err(mut problem) = overlay {
                problem.message.push_str(" It was left out.");
                notices.push(problem);
                self.remove_overlay(index);
            }
        }
    }

    /// The overlays that are formulas and can be parsed.
    pub(crate) fn overlay_formulas(&self) -> Vec<Formula> {
        let items = self.overlaid().into_iter().filter(|item| !Table::is_table(&item.body));
        items.filter_map(|item| item.formula(&|name| self.value_of(name, KEY)).ok()).collect()
    }

    fn overlaid(&self) -> Vec<Item> {
        read(self.text(KEY)).unwrap_or_default()
    }

    fn overlay_lines(&self) -> Vec<String> {
        self.overlaid()
            .iter()
            .map(|item| item.write().unwrap_or_else(|_| item.line(&item.body)))
            .collect()
    }
}
