//! Keeps the running jobs within the memory limit.
//!
//! Estimates decide which jobs start together. They are rough, so none is refused by its estimate:
//! a large job runs alone, with scratch files if need be, and is given up only if more memory is really used.

use std::{fs, num::NonZeroU32, path::Path, time::Duration};

use resolint_engine::{Compression, Kind, ProofFormat, memory_limit};

pub const CHECK_INTERVAL: Duration = Duration::from_millis(50);

const MEMORY_PER_BYTE: u64 = 10;
/// DRAT leaves out the hints, which are most of a proof in memory.
const MEMORY_PER_DRAT_BYTE: u64 = 25;
const MEMORY_PER_PACK_BYTE: u64 = 1000;
const USUAL_COMPRESSION_RATIO: u64 = 5;

/// The bytes that a job is expected to need for this file.
pub fn estimate(path: &Path) -> u64 {
    let per_byte = match Kind::from_extension(path) {
        Some(Kind::Proof(format)) if format.plain() == ProofFormat::Drat => MEMORY_PER_DRAT_BYTE,
        Some(Kind::Proof(ProofFormat::Pack)) => MEMORY_PER_PACK_BYTE,
        _ => MEMORY_PER_BYTE,
    };
    let ratio = if Compression::from_extension(path).is_some() { USUAL_COMPRESSION_RATIO } else { 1 };
    fs::metadata(path).map_or(0, |metadata| metadata.len().saturating_mul(ratio * per_byte))
}

pub struct Budget {
    limit: u64,
    /// The sum of the running jobs' estimates, each cut to the limit.
    promised: u64,
}

impl Budget {
    pub fn new(mebibytes: Option<NonZeroU32>) -> Self {
        Self { limit: memory_limit(mebibytes), promised: 0 }
    }

    /// In MiB, for a job whose settings give it `own`. It does not depend on the other jobs, so neither does the result.
    pub fn limit_of_job(&self, own: Option<NonZeroU32>) -> Option<NonZeroU32> {
        // A job's limit counts the program's code too, which the workers share.
        const LEAST: u32 = 20;
        let shared = NonZeroU32::new((self.limit >> 20).try_into().unwrap_or(u32::MAX).max(LEAST));
        own.into_iter().chain(shared).min()
    }

    /// Gives the share to release later, or `None` if the job has to wait for others to end.
    pub fn reserve(&mut self, estimate: u64) -> Option<u64> {
        let share = estimate.clamp(1, self.limit);
        self.promised = self.promised.checked_add(share).filter(|&sum| sum <= self.limit)?;
        Some(share)
    }

    pub fn release(&mut self, share: u64) {
        self.promised -= share;
    }

    pub fn is_exceeded_by(&self, used: u64) -> bool {
        used > self.limit
    }

    /// The message for a job that was given up.
    pub fn complaint(&self) -> String {
        format!("it went over the `memory-limit` of {} MiB", self.limit >> 20)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_job_runs_alone() {
        let mut budget = Budget::new(1.try_into().ok());
        let small = budget.reserve(1000).unwrap();
        assert_eq!(budget.reserve(5 << 20), None);
        budget.release(small);
        assert_eq!((budget.reserve(5 << 20), budget.reserve(1000)), (Some(1 << 20), None));
    }
}
