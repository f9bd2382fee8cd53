//! Turns a scenario into a run.

use crate::limits::MAX_PARAMETERS;
use crate::{Exact, MapWindow, Model, Preset, Problem, Run, Scenario, System, Table};
use crate::{Theme, Ui, Value, View, format_number, number::trim};
use pathmem::models::{Boundary, Custom, Droplet, Melt, Plane, Stefan, Walker, Wave};
use pathmem::{Func, Method, Order};
use std::sync::Arc;

type Checked<T> = Result<T, Problem>;

/// Where a walker ends if it must end somewhere.
const WALKER_END: f64 = 100.0;
const CUSTOM_END: f64 = 10.0;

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
    /// The first fault found, which names its key.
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
        let (view, map, parameters) = (self.view(), self.map_window()?, self.parameters());
        if let Some(extra) = parameters.get(MAX_PARAMETERS) {
            // The formula is at fault, not the value.
            let holds = |key: &&str| {
                self.formula(key).is_ok_and(|f| f.names.iter().any(|own| own.name == extra.name))
            };
            let key = crate::Key::names().into_iter().find(holds).unwrap_or_default();
            return Err(crate::parameter::too_many().about(key));
        }

        let is_table = model == Model::Stefan && Table::is_table(self.text("f"));
        let table = is_table.then(|| Table::from_text(self.text("f")).map(Arc::new));
        let table = table.transpose().map_err(|problem| problem.about("f"))?;
        let (system, t_start, usual_end) = match model {
            Model::Walker => (System::Walker(self.walker()?), 0.0, walker_end),
            Model::Plane => (System::Plane(self.plane()?), 0.0, walker_end),
            Model::Custom => (System::Custom(self.custom()?), 0.0, CUSTOM_END),
            Model::Stefan => {
                let t0 = self.scalar("t0");
                let end = table.as_ref().map_or(t0 + 1.0, |table| table.last_time());
                (System::Stefan(self.stefan(table.clone())?), t0, end)
            }
        };
        let asked = last_time.filter(|time| *time > t_start && time.is_finite());
        let t_end = self.number("t_end").or(asked).unwrap_or(usual_end);
        if let Some(table) = &table {
            table.covers(t_start, t_end).map_err(|fault| {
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

        let tol = self.scalar("tol");
        let mut run = Run {
            model,
            method: Method::Auto { tol },
            t_start,
            t_end,
            tol,
            dt: self.scalar("dt"),
            modes: self.scalar("modes") as usize,
            kmax: self.number("kmax").unwrap_or(1.0),
            view: View { at: view.at.map(|at| at.clamp(t_start, t_end)), ..view },
            map,
            map_link: self.map_link(),
            parameters,
            exact: Exact::of(self, &system),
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

    fn value(&self, key: &str) -> Checked<Option<Value>> {
        self.read(key, self.text(key))
    }

    /// A number that is known to be good, or 0 if the model has no such key.
    fn scalar(&self, key: &str) -> f64 {
        self.number(key).unwrap_or(0.0)
    }

    fn word(&self, key: &str) -> String {
        trim(self.text(key)).to_ascii_lowercase()
    }

    fn function(&self, key: &str) -> Checked<Func> {
        let function = self.formula(key)?.compile().map_err(|problem| problem.about(key))?;
        match function.constant() {
            Some(value) if !value.is_finite() => {
                Err(Problem::of(key, "this is not a finite number."))
            }
            _ => Ok(function),
        }
    }

    /// Of keys that disagree, the first that the user set.
    fn blame(&self, keys: &[&'static str]) -> &'static str {
        keys.iter().find(|key| self.get(key).is_some()).unwrap_or(&keys[0])
    }

    fn walker(&self) -> Checked<Walker> {
        let is_bessel = self.formula("wave")?.computes("j0(x)");
        let shape = self.function("wave")?;
        Ok(Walker {
            c1: self.scalar("c1"),
            c2: self.scalar("c2"),
            x0: self.scalar("x0"),
            v0: self.scalar("v0"),
            wave: if is_bessel { Wave::Bessel } else { Wave::Shape(shape) },
            force: self.function("force")?,
        })
    }

    fn plane(&self) -> Checked<Plane> {
        const STARTS: [&str; 4] = ["x0", "y0", "vx0", "vy0"];
        let (lists, count) = (STARTS.map(|key| self.numbers(key)), self.droplets());
        if let Some(short) = (0..4).find(|list| lists[*list].len() < count) {
            let long =
                (0..4).find(|i| lists[*i].len() == count && !self.is_default_list(STARTS[*i]));
            let (given, short, long) =
                (lists[short].len(), STARTS[short], STARTS[long.unwrap_or(0)]);
            let message = format!(
                "give a value for each droplet: {long} has {count}, but {short} has {given}."
            );
            return Err(Problem::of(self.blame(&[short, long]), message));
        }
        let [x, y, vx, vy] = lists;
        let droplet = |i: usize| Droplet { position: [x[i], y[i]], velocity: [vx[i], vy[i]] };
        Ok(Plane {
            c1: self.scalar("c1"),
            c2: self.scalar("c2"),
            droplets: (0..count).map(droplet).collect(),
            force: [self.function("fx")?, self.function("fy")?],
        })
    }

    fn stefan(&self, table: Option<Arc<Table>>) -> Checked<Stefan> {
        let t0 = self.scalar("t0");
        let fault = |keys, message| Err(Problem::of(self.blame(keys), message));
        let melt = match (self.number("l0"), self.value("theta0")?) {
            (None, None) => None,
            (Some(0.0), _) if t0 == 0.0 => None,
            (Some(0.0), _) => {
                return fault(&["l0", "t0"], "l0 must be above 0, unless t0 is 0 too.");
            }
            (Some(length), Some(_)) => Some(Melt { length, temperature: self.function("theta0")? }),
            (Some(_), None) => {
                return fault(&["l0", "theta0"], "l0 needs theta0, the melt's temperature at t0.");
            }
            (None, Some(_)) => {
                return fault(&["theta0", "l0"], "theta0 needs l0, the melt's depth at t0.");
            }
        };
        let by_flux = self.word("boundary") == "flux";
        Ok(Stefan {
            wall: match table {
                Some(table) => table,
                None => self.function("f")?,
            },
            boundary: if by_flux { Boundary::Flux } else { Boundary::Temperature },
            t0,
            melt,
        })
    }

    fn custom(&self) -> Checked<Custom> {
        let order = match self.scalar("order") {
            0.0 => Order::Zero,
            1.0 => Order::First,
            _ => Order::Second,
        };
        for key in ["rhs", "source"] {
            if matches!(order, Order::Zero) && self.formula(key)?.uses("v") {
                let message =
                    format!("{key} may not use v at order 0, where y′ is not solved for.");
                return Err(Problem::of(self.blame(&[key, "order"]), message));
            }
        }
        if self.scalar("power") == 1.0 {
            return Err(Problem::of("power", "it must be below 1, or the integral diverges."));
        }
        Ok(Custom {
            order,
            rhs: self.function("rhs")?,
            kernel: self.function("kernel")?,
            source: self.function("source")?,
            decay: self.scalar("decay"),
            power: self.scalar("power"),
            frequency: self.scalar("frequency"),
            y0: self.scalar("y0"),
            v0: self.scalar("v0"),
        })
    }

    /// The view keys. One that cannot be read counts as not set, so that a page can dress
    /// itself even while the scenario has a fault.
    pub fn view(&self) -> View {
        let names = |key| match self.value(key) {
            Ok(Some(Value::Names(names))) => {
                Some(names.into_iter().filter(|n| n != "none").collect())
            }
            _ => None,
        };
        let number = |key| self.numbers(key).first().copied();
        View {
            ui: match &*self.word("ui") {
                "compact" => Ui::Compact,
                "none" => Ui::None,
                _ => Ui::Full,
            },
            panels: names("panels"),
            controls: names("controls"),
            theme: match &*self.word("theme") {
                "light" => Theme::Light,
                "dark" => Theme::Dark,
                _ => Theme::Auto,
            },
            autoplay: self.value("autoplay") != Ok(Some(Value::Flag(false))),
            speed: number("speed").unwrap_or(1.0),
            at: number("at"),
        }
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
