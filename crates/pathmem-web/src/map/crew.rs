//! The two ends of `www/crew.js`: the crew that a map hires, and the work that each member does.

use js_sys::{Array, Function, Reflect};
use pathmem::regime::{Regime, Survey, Verdict};
use pathmem_scenario::{Scenario, System};
use std::cell::OnceCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static CREW_CLASS: OnceCell<Function> = const { OnceCell::new() };
}

/// Receives the JavaScript class that manages workers.
#[wasm_bindgen(js_name = setCrewClass)]
pub fn set_crew_class(class: Function) {
    CREW_CLASS.with(|slot| drop(slot.set(class)));
}

#[wasm_bindgen]
extern "C" {
    type JsCrew;

    #[wasm_bindgen(method)]
    fn collect(this: &JsCrew) -> Vec<f64>;

    #[wasm_bindgen(method)]
    fn close(this: &JsCrew);
}

/// What was found in one cell.
#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub regime: Regime,
    /// In the order of [`MEASURES`].
    pub measures: [f64; MEASURES.len()],
}

/// The names of a finding's measures.
pub const MEASURES: [&str; 5] = ["lyapunov", "speed", "swing", "reversals", "duration"];

/// Workers on a list of cells. Dropping it stops them.
pub struct Crew(JsCrew);

impl Crew {
    /// Starts on `cells`, which holds the index, C₁ and C₂ of each, for the wave in `link`.
    pub fn hire(link: &str, cells: &[f64]) -> Option<Self> {
        let arguments = Array::of2(&link.into(), &js_sys::Float64Array::from(cells));
        let crew = CREW_CLASS.with(|class| Reflect::construct(class.get()?, &arguments).ok())?;
        Some(Self(crew.unchecked_into()))
    }

    /// The cells finished since the last call, by index. A crew rests unless this is called often.
    pub fn collect(&self) -> Vec<(usize, Finding)> {
        let numbers = self.0.collect();
        let read = |&[index, regime, ref measures @ ..]: &[f64; 2 + MEASURES.len()]| {
            (index as usize, Finding { regime: Regime::ALL[regime as usize], measures: *measures })
        };
        numbers.as_chunks().0.iter().map(read).collect()
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// Classifies cells, one after another, for one wave.
#[wasm_bindgen]
pub struct Surveyor(Survey);

#[wasm_bindgen]
impl Surveyor {
    /// Prepares for the walker that `link` describes.
    #[wasm_bindgen(constructor)]
    pub fn new(link: &str) -> Result<Surveyor, String> {
        survey(link).map(Surveyor)
    }

    /// Starts on a cell.
    pub fn begin(&mut self, c1: f64, c2: f64) {
        self.0.begin(c1, c2);
    }

    /// Takes some steps. Once the cell is done, returns its regime and then its measures.
    pub fn work(&mut self, steps: u32) -> Option<Vec<f64>> {
        let Verdict { regime, lyapunov, speed, swing, reversals, duration } = self.0.work(steps)?;
        Some(vec![f64::from(regime as u8), lyapunov, speed, swing, reversals, duration])
    }
}

/// The classifier for the walker that `link` describes, or why there is none.
pub fn survey(link: &str) -> Result<Survey, String> {
    let run = Scenario::from_link(link).0.check().map_err(|problem| problem.message)?;
    match &run.system {
        System::Walker(walker) => Survey::new(walker).map_err(|error| error.to_string()),
        _ => Err("The map is for the walker on a line.".into()),
    }
}
