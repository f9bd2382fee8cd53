//! The Rust side of `solve`, `parseLink` and `parseTable`.

mod sampler;
mod values;

pub use values::{set_value, to_object};

use js_sys::{Array, Float64Array, Object, Reflect, Uint8Array};
use pathmem_scenario::{Problem, Scenario, Table, limits};
use sampler::Sampler;
use wasm_bindgen::prelude::*;

/// A run that JavaScript advances a little at a time.
#[wasm_bindgen]
pub struct Solver(Sampler);

#[wasm_bindgen]
impl Solver {
    /// Checks a scenario and the times to sample it at, and starts the run.
    #[wasm_bindgen(constructor)]
    pub fn new(keys: &Object, times: Option<Vec<f64>>) -> Result<Solver, JsValue> {
        let mut scenario = Scenario::new();
        for entry in Object::entries(keys) {
            let entry = Array::from(&entry);
            let key = entry.get(0).as_string().unwrap_or_default();
            set_value(&mut scenario, &key, &entry.get(1)).map_err(rejection)?;
        }
        Sampler::new(&scenario, times).map(Solver).map_err(|message| error(&message))
    }

    /// Takes up to `count` steps or samples. Returns whether the run is complete.
    pub fn work(&mut self, count: u32) -> Result<bool, JsValue> {
        self.0.work(count).map_err(|failure| error(&failure.to_string()))
    }

    /// The result of a complete run.
    pub fn result(&self) -> JsValue {
        let Self(sampler) = self;
        let columns = Object::new();
        for (name, values) in sampler.columns() {
            put(&columns, name, &Float64Array::from(values));
        }
        let stats = sampler.simulation().stats();
        let (modes, steps) = (stats.peak_modes as f64, stats.steps as f64);
        object(&[
            ("t", &Float64Array::from(sampler.times())),
            ("columns", &columns),
            ("stats", &object(&[("modes", &modes.into()), ("steps", &steps.into())])),
            ("warnings", &sentences(sampler.simulation().warnings())),
        ])
    }
}

/// The good keys of a link, and a warning for each bad one.
#[wasm_bindgen(js_name = parseLink)]
pub fn parse_link(link: &str) -> JsValue {
    let (scenario, problems) = Scenario::from_link(link);
    object(&[("scenario", &to_object(&scenario)), ("warnings", &sentences(&problems))])
}

/// The two columns of a table, from the bytes of its file.
#[wasm_bindgen(js_name = parseTable)]
pub fn parse_table(bytes: &Uint8Array) -> Result<JsValue, JsValue> {
    let bytes = bytes.subarray(0, limits::MAX_TABLE_BYTES as u32 + 1).to_vec();
    let table = Table::from_bytes(&bytes).map_err(rejection)?;
    let (t, f) = (Float64Array::from(table.times()), Float64Array::from(table.values()));
    Ok(object(&[("t", &t), ("f", &f)]))
}

fn error(message: &str) -> JsValue {
    js_sys::Error::new(message).into()
}

fn rejection(problem: Problem) -> JsValue {
    error(&problem.to_string())
}

fn sentences(items: &[impl ToString]) -> JsValue {
    items.iter().map(|item| JsValue::from(item.to_string())).collect::<Array>().into()
}

fn object(fields: &[(&str, &JsValue)]) -> JsValue {
    let object = Object::new();
    for (name, value) in fields {
        put(&object, name, value);
    }
    object.into()
}

fn put(object: &Object, name: &str, value: &JsValue) {
    // Setting a property of a new plain object cannot fail.
    let _ = Reflect::set(object, &name.into(), value);
}
