//! Time integration of a [`System`](crate::system::System): one driver, and a file per scheme.

mod checked;
mod differences;
mod direct;
mod dop853;
mod dop853_table;
mod embedded;
mod equations;
mod etd;
mod explicit;
mod failure;
mod heun;
mod layout;
mod radau;
mod start;
mod step_control;
mod stepper;

pub(crate) use direct::{CheckedDirect, Positions};
pub(crate) use embedded::{Embedded, Scheme};
pub(crate) use failure::HUGE;
pub use start::{Checks, start, start_checked};
