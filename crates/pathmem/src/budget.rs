//! The work that one call may do, so that a run never holds its thread for long.

use crate::function::Stretch;
use crate::limits::MAX_WORK_PER_STEP;
use alloc::rc::Rc;
use core::cell::Cell;

/// A call that has spent more than this starts nothing new, so that whatever it does start has
/// most of the limit to itself.
const ENOUGH: usize = MAX_WORK_PER_STEP / 8;

/// The work of finding where a function's smooth stretch ends, in values of it: if it goes all the
/// way, if it ends sooner, and if it ends at a corner, which is placed to rounding error.
const SEARCH_WORK: [usize; 3] = [15, 100, 1000];

/// The work done in the present call. Its clones share one count.
#[derive(Clone, Default)]
pub(crate) struct Budget(Rc<Cell<usize>>);

impl Budget {
    #[inline]
    pub fn spend(&self, work: usize) {
        self.0.set(self.0.get().saturating_add(work));
    }

    /// Counts the search towards `to` that `found` a stretch, in a function of this `cost`.
    pub fn spend_on_search(&self, found: Stretch, to: f64, cost: usize) {
        self.spend(cost * SEARCH_WORK[if found.corner { 2 } else { usize::from(found.end < to) }]);
    }

    pub fn spent(&self) -> usize {
        self.0.get()
    }

    /// Whether the call must give up what it is doing.
    #[inline]
    pub fn is_used_up(&self) -> bool {
        self.spent() > MAX_WORK_PER_STEP
    }

    /// Whether a fit may do this much more `work`. Fits leave a third of the limit to the stored
    /// past, which takes the place of those that find no room.
    pub fn has_room_for_fit(&self, work: usize) -> bool {
        self.spent().saturating_add(work) <= MAX_WORK_PER_STEP / 3 * 2
    }

    /// Whether it should leave any further task to the next call.
    pub fn has_done_enough(&self) -> bool {
        self.spent() > ENOUGH
    }

    /// Begins a new call.
    pub fn renew(&self) {
        self.0.set(0);
    }
}
