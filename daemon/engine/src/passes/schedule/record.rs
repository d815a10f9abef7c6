//! What is reported of each pass. The serialised form is public.

use std::time::Duration;

use resolint_host::Pass;
use serde::{Serialize, Serializer};

/// What a pass gained and cost over all its runs.
#[derive(Clone, Default, Debug, Serialize)]
#[non_exhaustive]
pub struct PassRecord {
    /// The name of the pass.
    pub name: String,
    /// How often it ran.
    pub runs: u32,
    /// How much the best proof's cost under the objective fell through it. Compressed bytes are estimated.
    pub gain: u64,
    /// In the units that passes count, of which a core does about 30 million a second.
    pub work: u64,
    /// Summed over its runs.
    #[serde(rename = "seconds", serialize_with = "seconds")]
    pub time: Duration,
    /// Why it failed, and was not run again.
    pub error: Option<String>,
    /// The runs that a time limit or the user ended early.
    pub cut_off_by_time: u32,
    /// The runs that ended with more left to try, as their work was used up.
    pub cut_off_by_work: u32,
    /// The runs whose result was worse than the proof that they were given.
    pub dropped: u32,
    /// The runs that ended in order, but offered no proof.
    pub without_offer: u32,
}

/// Why a run ended before it had done all that it could.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum CutOff {
    Work,
    Time,
}

/// What a run has offered. Over several windows, the greatest counts.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Offer {
    #[default]
    Nothing,
    /// Or a wrong proof, or the run has failed, of which its error tells.
    NoWorse,
    Worse,
}

impl Offer {
    pub fn of(is_worse: Option<bool>, has_failed: bool) -> Self {
        match is_worse {
            Some(true) => Self::Worse,
            None if !has_failed => Self::Nothing,
            _ => Self::NoWorse,
        }
    }
}

impl CutOff {
    pub fn of(is_complete: bool, is_late: bool) -> Option<Self> {
        (!is_complete).then_some(if is_late { Self::Time } else { Self::Work })
    }
}

impl PassRecord {
    pub(crate) fn of(pass: &Pass) -> Self {
        Self { name: pass.name().to_owned(), ..Self::default() }
    }

    pub(crate) fn count_run(&mut self, work: u64, time: Duration, cut_off: Option<CutOff>, offer: Offer) {
        self.runs += 1;
        self.work = self.work.saturating_add(work);
        self.time += time;
        self.cut_off_by_time += u32::from(cut_off == Some(CutOff::Time));
        self.cut_off_by_work += u32::from(cut_off == Some(CutOff::Work));
        self.dropped += u32::from(offer == Offer::Worse);
        self.without_offer += u32::from(offer == Offer::Nothing);
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.runs += other.runs;
        self.gain += other.gain;
        self.work = self.work.saturating_add(other.work);
        self.time += other.time;
        self.cut_off_by_time += other.cut_off_by_time;
        self.cut_off_by_work += other.cut_off_by_work;
        self.dropped += other.dropped;
        self.without_offer += other.without_offer;
    }
}

fn seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}
