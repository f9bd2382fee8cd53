//! Fits a sum of exponentials to any kernel `K(u)`.
//!
//! A [`survey`] finds the kernel's time scales. Its [`rates`] come from a Hankel matrix, and their
//! [`weights`] from least squares. The result is checked at other ages.

mod rates;
mod survey;
#[cfg(test)]
mod tests;
mod weights;

use super::Exponentials;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::function::{Function, Stretch};
use survey::{Demand, Survey};
use weights::{Check, Modes};

/// The tightest tolerance that a fit is held to. Rounding error keeps most from doing better.
const TIGHTEST: f64 = 1e-12;
/// The largest error at any one age, in units of `tol`. The errors swing about 0, and their effect
/// on an integral is far less.
const ACCEPTED: f64 = 10.0;
/// An error this large shows that more of the same attempts would be no use.
const HOPELESS: f64 = 100.0;
/// The most rates that least squares may choose from, which bounds its work.
const MAX_RATES: usize = 200;

/// One try at a fit.
struct Attempt {
    /// The smallest term of the Hankel matrix that counts, in units of `tol`.
    negligible: f64,
    /// The ages per cell.
    density: usize,
    /// How far the rows and columns of that matrix go, as a share of the kernel's lifetime. Less
    /// gives slower modes, which cancel less but may leave a tail.
    reach: f64,
    /// The radius of the circle that replaces a cluster of rates.
    radius: f64,
    /// Whether to offer real rates at all scales.
    whole_ladder: bool,
}

/// Earlier ones give fewer modes.
const ATTEMPTS: [Attempt; 6] = [
    Attempt { negligible: 1e-2, density: 3, reach: 1.0, radius: 0.17, whole_ladder: false },
    Attempt { negligible: 1e-4, density: 5, reach: 1.0, radius: 0.17, whole_ladder: false },
    Attempt { negligible: 1e-3, density: 5, reach: 0.66, radius: 0.17, whole_ladder: false },
    Attempt { negligible: 1e-3, density: 5, reach: 0.72, radius: 0.17, whole_ladder: false },
    Attempt { negligible: 1e-3, density: 6, reach: 1.0, radius: 0.17, whole_ladder: true },
    Attempt { negligible: 1e-3, density: 6, reach: 1.0, radius: 0.5, whole_ladder: false },
];

const CORNER: &str = "it has a kink, a jump or a pole, and a sum of exponentials is smooth";
const DETAIL: &str = "it has more detail than a short sum of exponentials can follow";
const WORK: &str = "its fit would pass the limit on work";
const CANCELS: &str = "its exponentials would cancel to more digits than the tolerance leaves";

/// A kernel whose every use counts against a budget.
#[derive(Clone, Copy)]
struct Kernel<'a> {
    function: &'a dyn Function,
    cost: usize,
    budget: &'a Budget,
}

impl<'a> Kernel<'a> {
    fn new(function: &'a dyn Function, budget: &'a Budget) -> Self {
        Self { function, cost: function.cost(), budget }
    }

    fn value(self, age: f64) -> f64 {
        self.budget.spend(self.cost);
        self.function.value(&[age])
    }

    fn slope(self, age: f64) -> f64 {
        self.budget.spend(4 * self.cost);
        self.function.slope(&[age])
    }

    fn smooth_until(self, from: f64, to: f64) -> Stretch {
        let stretch = self.function.smooth_until(from, to);
        self.budget.spend_on_search(stretch, to, self.cost);
        stretch
    }

    /// Whether there is work left for this many more values.
    fn affords(self, values: usize) -> bool {
        self.budget.has_room_for_fit(values * self.cost)
    }
}

/// The modes that give the kernel named `input` to `tol`, for ages up to `horizon`.
pub(super) fn exponentials(
    input: &'static str,
    kernel: &dyn Function,
    tol: f64,
    horizon: f64,
    budget: &Budget,
) -> Result<Exponentials> {
    let (kernel, tol) = (Kernel::new(kernel, budget), tol.max(TIGHTEST));
    let (mut reason, mut least) = (DETAIL, f64::INFINITY);
    for demand in [Demand::STRICT, Demand::LENIENT] {
        let survey = Survey::new(input, kernel, tol, horizon, demand)?;
        let inside = &survey.cells[..survey.cells.len() - 1];
        let has_corner = inside.iter().any(|cell| cell.corner && cell.to <= survey.lifetime);
        for attempt in &ATTEMPTS {
            let Some((terms, check)) = attempt.run(kernel, &survey, tol) else { break };
            let error = check.worst + check.rounding;
            if error <= ACCEPTED * tol {
                return Ok(Exponentials { terms, fit_error: Some(check.mean) });
            }
            if error < least {
                let cancels = check.rounding > tol && survey.lifetime.is_finite();
                (reason, least) = (if cancels { CANCELS } else { DETAIL }, error);
            }
            // A corner may be slight, or only apparent as in `abs(u - 1)^2`, so it gets one try.
            if has_corner || check.worst > HOPELESS {
                break;
            }
        }
        if has_corner {
            return Err(Error::NoSpectrum { input, reason: CORNER });
        }
        if !survey.depends_on_demand {
            break;
        }
    }
    Err(Error::NoSpectrum { input, reason: if kernel.affords(0) { reason } else { WORK } })
}

impl Attempt {
    /// `None` if the kernel has too many rates, or the work has run out.
    fn run(&self, kernel: Kernel<'_>, survey: &Survey, tol: f64) -> Option<(Modes, Check)> {
        let found = rates::of_kernel(kernel, survey, self, tol)?;
        let mut rates = rates::spread_clusters(found, self.radius, survey.horizon(), tol);
        rates.extend(rates::ladder(survey, tol, self.whole_ladder));
        (rates.len() <= MAX_RATES && kernel.affords(0)).then(|| {
            let modes = weights::fit(kernel, survey, rates, 0.1 * tol, self.density + 2);
            let check = weights::check(survey, &modes, kernel.budget);
            (modes, check)
        })
    }
}

/// The age beyond which the kernel is negligible, or infinity.
pub(super) fn lifetime(kernel: &dyn Function, tol: f64, horizon: f64, budget: &Budget) -> f64 {
    let survey = Survey::new("", Kernel::new(kernel, budget), tol, horizon, Demand::STRICT);
    survey.map_or(f64::INFINITY, |survey| survey.lifetime)
}
