//! Calls the progress callback at intervals of work.

use std::ops::ControlFlow;

use crate::Interruption;

/// Is told the fraction of the work that is done, on the calling thread, and may stop the work.
pub type Progress<'a> = &'a mut dyn FnMut(f64) -> ControlFlow<()>;

/// The work of reading a row.
const ROW: usize = 1;
/// The work of searching for a conflict.
pub(crate) const SEARCH: usize = 256;
const INTERVAL: usize = 32 * SEARCH;

pub(crate) struct Pace<'a> {
    progress: Progress<'a>,
    work_until_call: usize,
    /// The position within the current phase, and what it means for the whole.
    position: usize,
    phase_start: f64,
    share_per_position: f64,
}

impl<'a> Pace<'a> {
    pub fn new(progress: Progress<'a>) -> Self {
        Self { progress, work_until_call: 0, position: 0, phase_start: 0.0, share_per_position: 0.0 }
    }

    /// Starts a phase of `length` calls to [`Self::advance`] that covers `from..to` of the whole.
    pub fn begin_phase(&mut self, from: f64, to: f64, length: usize) {
        self.position = 0;
        self.phase_start = from;
        self.share_per_position = (to - from) / length.max(1) as f64;
    }

    #[inline]
    pub fn advance(&mut self) -> Result<(), Interruption> {
        self.position += 1;
        self.spend(ROW)
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Interruption> {
        if work < self.work_until_call {
            self.work_until_call -= work;
            return Ok(());
        }
        self.work_until_call = INTERVAL;
        let done = self.phase_start + self.position as f64 * self.share_per_position;
        match (self.progress)(done.min(1.0)) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Interruption::Stopped),
        }
    }
}
