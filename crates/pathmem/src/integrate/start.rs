//! The public way to run a system.

use super::checked::{Checked, Launch};
use super::direct::{CheckedDirect, Positions};
use super::embedded::{Embedded, Scheme};
use crate::error::{Error, Result, require};
use crate::simulation::{Method, Simulation};
use crate::system::System;
use alloc::{boxed::Box, rc::Rc};

/// How far [`Method::Auto`] checks a run, beyond the error of each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checks {
    /// It measures the error that an instability magnifies. It compares the modes with
    /// [`System::audit`] if a bound on their error is in doubt.
    Usual,
    /// It makes that comparison in any case. The numbers are the same unless the modes fail it.
    Full,
    /// It does neither, and so may be wrong with no warning. This is for measuring what they cost.
    Off,
}

/// Starts a run of `system` over `span`, with no past but what its memory terms bring.
///
/// The end of the span may be infinite. There is no [`Method::Paper`] for a system of your own.
pub fn start(
    system: impl System + 'static,
    method: Method,
    span: (f64, f64),
) -> Result<Box<dyn Simulation>> {
    start_checked(system, method, span, Checks::Usual)
}

/// As [`start`], with other [`Checks`] than the usual ones.
pub fn start_checked(
    system: impl System + 'static,
    method: Method,
    span: (f64, f64),
    checks: Checks,
) -> Result<Box<dyn Simulation>> {
    let system = Rc::new(system);
    require(span.0.is_finite(), "t0", "must be a finite number")?;
    method.check(span.1 - span.0)?;
    Ok(match method {
        Method::Auto { tol } if checks == Checks::Off => {
            Box::new(Embedded::new(system, Scheme::Auto { tol }, span)?)
        }
        Method::Auto { tol } => {
            let audits_always = checks == Checks::Full;
            Box::new(Checked::new(Launch { system, tol, span, audits_always })?)
        }
        Method::Direct { dt } => {
            Box::new(CheckedDirect::new(system, Positions::Trapezoid, dt, span)?)
        }
        Method::Paper { .. } => {
            return Err(Error::Invalid {
                input: "method",
                rule: "must be auto or direct for a custom equation",
            });
        }
    })
}
