//! Text in, a checked run out.
//!
//! A [`Scenario`] is a flat list of keys and values that describes one run of a [`pathmem`]
//! model. It can come from a link, a JSON file or a form. [`Scenario::check`] turns it into a
//! [`Run`], or says what is wrong with it.
//!
//! ```
//! use pathmem_scenario::Scenario;
//!
//! let (scenario, notices) = Scenario::from_link("?c1=0,5&force=-k*x&param.k=0.05&t_end=40");
//! assert!(notices.is_empty());
//! let mut state = [0.0; 2];
//! scenario.check()?.start()?.advance_to(40.0, &mut state)?;
//! assert!(state[0].abs() < 10.0, "the trap holds the droplet");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod compat;
pub mod equations;
mod exact;
mod json;
mod key;
mod keys;
pub mod limits;
mod link;
mod melting;
mod model;
mod models;
mod pairs;
mod parameter;
mod presets;
mod read;
mod repair;
mod run;
mod scenario;
mod units;
mod view;

pub use exact::Exact;
pub use key::{Form, Group, Key, Kind, Range, Value};
pub use keys::{KEYS, PANELS};
pub use melting::{Melting, WallCondition, arrival::Arrival};
pub use model::Model;
pub use parameter::Parameter;
pub use pathmem::ErrorKind;
pub use pathmem_language::{Formula, parse_number};
pub use pathmem_tables::{DateOrder, HeadingUnit, Table, TableChoice, TableReading, decode_text};
pub use pathmem_text::{Problem, format_number};
pub use presets::{PRESETS, Preset};
pub use run::{MapWindow, Run, System};
pub use scenario::Scenario;
pub use units::material::{MATERIALS, Material, Process, Properties};
pub use units::{Quantity, Unit, Units};
pub use view::sweep::{Statistic, Sweep};
pub use view::{Theme, Ui, View, axes::PlotAxis, compare::Comparison, overlay::Overlay};
