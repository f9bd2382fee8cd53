//! Turns a scenario into a run.

use crate::keys::LATEST_END;
use crate::limits::MAX_PARAMETERS;
use crate::models::{Checked, Setup, definition};
use crate::{MapWindow, Melting, Model, Preset, Problem, Run, Scenario, Table, format_number};
use pathmem::Method;

/// Where a walker ends if it must end somewhere.
const WALKER_END: f64 = 100.0;

impl Scenario {
    /// The run that the scenario describes.
    ///
    /// # Errors
    /// The first fault found, which names its key.
    pub fn check(&self) -> Checked<Run> {
        self.build(None, f64::INFINITY)
    }

    /// As [`check`](Self::check), for a run that must end. Without `t_end`, it ends at
    /// `last_time`, or else at the model's default, which is 100 for walkers.
    ///
    /// # Errors
    /// The first fault found, which names its key. A `last_time` that takes the run past the limit
    /// on `t_end` is a fault of `times`.
    pub fn check_finite(&self, last_time: Option<f64>) -> Checked<Run> {
        self.build(last_time, WALKER_END)
    }

    fn build(&self, last_time: Option<f64>, walker_end: f64) -> Checked<Run> {
        // The model decides what the other keys mean.
        for key in ["format", "model", "preset"] {
            self.value(key)?;
        }
        let model = self.model();
        if let Some(preset) = Preset::find(self.text("preset")).filter(|p| p.model != model) {
            let (name, owner) = (preset.name, preset.model.name());
            return Err(Problem::of("preset", format!("{name} goes with model={owner}.")));
        }
        for (key, text) in self.entries() {
            self.read(key, text)?;
        }
        let (mut view, map, parameters) = (self.view(), self.map_window()?, self.parameters());
        if let Some(extra) = parameters.get(MAX_PARAMETERS) {
            // The formula is at fault, not the value.
            let holds = |key: &&str| {
                self.formula(key).is_ok_and(|f| f.names.iter().any(|own| own.name == extra.name))
            };
            let key = crate::Key::names().into_iter().find(holds).unwrap_or("equations");
            return Err(crate::parameter::too_many().about(key));
        }

        let Setup {
            system,
            engine,
            t_start,
            usual_end,
            notes,
            exact,
            table,
            units,
            usual_dt,
            melting,
        } = definition(model).build(self)?;
        let usual_end = if usual_end.is_finite() { usual_end } else { walker_end };
        let asked = last_time.filter(|time| *time > t_start && time.is_finite());
        let t_end = self.number("t_end").or(asked).unwrap_or(usual_end);
        // A run's own end may be later still, as that of a table can be.
        if t_end > LATEST_END.max(usual_end) {
            let [end, limit] = [t_end, LATEST_END].map(format_number);
            let message = format!("{end} would end the run past {limit}, the limit on t_end.");
            return Err(Problem::of("times", message).past_limit());
        }
        if let Some(table) = &table {
            covers(table, t_start, t_end).map_err(|fault| {
                let too_late = table.times()[0] <= t_start && t_start < table.last_time();
                Problem::of(
                    self.blame(if too_late { &["t_end", "f"] } else { &["f", "t0"] }),
                    fault,
                )
            })?;
        }
        if t_end <= t_start {
            let (start, end) = (format_number(t_start), format_number(t_end));
            let message = format!("t_end = {end} must be later than t0 = {start}.");
            return Err(Problem::of(self.blame(&["t_end", "t0"]), message));
        }

        view.at = view.at.map(|at| at.clamp(t_start, t_end));
        let tol = self.scalar("tol");
        let mut run = Run {
            model,
            method: Method::Auto { tol },
            t_start,
            t_end,
            tol,
            dt: usual_dt
                .filter(|_| !self.is_given("dt"))
                .map_or_else(|| self.scalar("dt"), |usual| usual(t_end - t_start)),
            modes: self.scalar("modes") as usize,
            kmax: self.number("kmax").unwrap_or(1.0),
            view,
            map,
            map_link: self.map_link(),
            parameters,
            exact,
            engine,
            notes,
            units,
            melting: melting.map(|melting| Melting { span: [t_start, t_end], ..melting }),
            system,
            table,
        };
        match &*self.word("method") {
            "paper" => run.method = run.paper_method(),
            "direct" => run.method = run.direct_method(),
            _ => {}
        }
        Ok(run)
    }

    fn map_link(&self) -> String {
        let Ok(wave) = self.formula("wave") else { return String::new() };
        let mut bare = Self::new();
        let own = wave.names.iter().map(|own| format!("param.{}", own.name));
        for key in own.chain(["wave".into(), "v0".into()]) {
            bare.put(&key, &self.effective(&key));
        }
        bare.to_link()
    }

    fn map_window(&self) -> Checked<MapWindow> {
        if self.model() != Model::Walker {
            return Self::new().map_window();
        }
        let log = self.word("map_scale") == "log";
        let edges = |min, max| match [self.scalar(min), self.scalar(max)] {
            [0.0, _] if log => {
                Err(Problem::of(self.blame(&[min, "map_scale"]), "a log scale cannot start at 0."))
            }
            [low, high] if low >= high => {
                Err(Problem::of(self.blame(&[min, max]), format!("{min} must be below {max}.")))
            }
            edges => Ok(edges),
        };
        Ok(MapWindow {
            c1: edges("map_c1_min", "map_c1_max")?,
            c2: edges("map_c2_min", "map_c2_max")?,
            cells: self.scalar("map_cells") as usize,
            log,
        })
    }
}

/// Fails unless the table covers a run from `start` to `end`.
fn covers(table: &Table, start: f64, end: f64) -> Result<(), String> {
    let (first, last) = (table.times()[0], table.last_time());
    let (verb, row, time, side, key, wanted) = if first > start {
        ("starts", table.end_rows()[0], first, "after", "t0", start)
    } else if last <= start {
        ("ends", table.end_rows()[1], last, "by", "t0", start)
    } else if last < end {
        ("ends", table.end_rows()[1], last, "before", "t_end", end)
    } else {
        return Ok(());
    };
    let (time, wanted) = (format_number(time), format_number(wanted));
    Err(format!(
        "the table {verb} with row {row} at t = {time}, {side} {key} = {wanted}. Change {key}, \
         or add rows to f."
    ))
}
