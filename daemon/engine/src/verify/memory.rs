//! How much memory each way of working takes, and so which of them fit the limit.
//!
//! The choice rests on counts and never on a measurement, so that one input and one limit give one output. The sizes
//! follow the layout of the arrays, with room for their growth; the benchmark `memory` holds them to the real peaks.

use resolint_formats::{Census, Kind, Source, limits::Limit, survey};
use resolint_plugin_api::Figures;

use crate::{report::error::Error, settings::control::Control, verify::input::observed};

/// The program itself, its buffers, and a decompressor.
const BASE: u64 = 14 << 20;
/// The least that is worth giving to a window of steps or a segment of rows.
const LEAST_PART: u64 = 4 << 20;
/// The tables over a proof in a scratch file, while the next one is made from it.
pub(super) const PER_SPILLED_STEP: u64 = 24;

/// What is kept of a proof while it is read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Keeping {
    /// Of LRAT, the live clauses.
    LiveClauses,
    /// Also what it takes to explain a fault.
    Excerpt,
    /// Also a copy in a scratch file.
    Spill,
    /// All steps, with room to trim and write them.
    Steps,
    /// All steps with their places, as linting needs them.
    WholeFile,
    /// Of a proof without hints, all rows, and what the search for hints takes.
    Rows,
    /// The same, but only a segment of the rows.
    Segment,
}

/// A limit, for a job on one formula.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Memory {
    limit: u64,
    formula: Census,
    variables: u64,
}

impl Memory {
    pub fn new(limit: u64, formula: Census, variables: u64) -> Self {
        Self { limit, formula, variables }
    }

    /// The program and the formula.
    fn fixed(&self) -> u64 {
        BASE + 16 * self.formula.steps + 4 * self.formula.numbers
    }

    fn kernel(&self, live: Census) -> u64 {
        let of_formula = 56 * self.formula.steps + 4 * self.formula.numbers + 16 * self.variables;
        of_formula + 80 * live.peak_clauses + 16 * live.peak_literals
    }

    /// One set of watches over the live clauses.
    fn watches(&self, live: Census) -> u64 {
        let (clauses, literals) =
            (self.formula.steps + live.peak_clauses, self.formula.numbers + live.peak_literals);
        48 * clauses + 6 * literals + 160 * self.variables
    }

    fn rows(&self, rows: Census) -> u64 {
        44 * (self.formula.steps + rows.steps) + 4 * rows.numbers
    }

    /// Beside the rows of a segment: the search, and the checkpoints at both its ends.
    fn around_segment(&self, live: Census) -> u64 {
        let checkpoint =
            12 * (self.formula.steps + live.peak_clauses) + 4 * (self.formula.numbers + live.peak_literals);
        self.kernel(live) + 2 * self.watches(live) + 2 * checkpoint + 48 * live.peak_clauses
    }

    /// In bytes.
    pub fn need(&self, keeping: Keeping, proof: Census) -> u64 {
        let own = match keeping {
            Keeping::LiveClauses => self.kernel(proof),
            Keeping::Excerpt => self.kernel(proof) + 12 * proof.steps + 32 * proof.peak_clauses,
            Keeping::Spill => self.kernel(proof) + PER_SPILLED_STEP * proof.steps + 2 * LEAST_PART,
            Keeping::Steps => self.kernel(proof) + 96 * proof.steps + 12 * proof.numbers,
            Keeping::WholeFile => 56 * proof.steps + 4 * proof.numbers,
            Keeping::Rows => self.rows(proof) + self.kernel(proof) + 2 * self.watches(proof),
            Keeping::Segment => {
                // With fewer rows than that, the time would go to setting up the live clauses again and again.
                let around = self.around_segment(proof);
                self.rows(Census::default()) + around + LEAST_PART.max(around / 8) + 8 * proof.steps
            }
        };
        self.fixed() + own
    }

    /// A small one is read whatever the limit, so that a refusal can count the proof too.
    pub fn holds_formula(&self) -> bool {
        self.fixed() <= self.limit.max(2 * BASE)
    }

    pub fn allows(&self, keeping: Keeping, proof: Census) -> bool {
        self.need(keeping, proof) <= self.limit
    }

    /// Whether a spilled proof can be checked and written.
    pub fn allows_result(&self, proof: Census) -> bool {
        self.left_beside(self.kernel(proof) + PER_SPILLED_STEP * proof.steps) > 0
    }

    /// What is left beside `bytes`, the program and the formula.
    fn left_beside(&self, bytes: u64) -> u64 {
        self.limit.saturating_sub(self.fixed() + bytes)
    }

    /// What stored segments may take, and the limit for all else. Under a tight limit they get nothing.
    pub fn split_for_stored_segments(self) -> (u64, Self) {
        const TIGHT: u64 = 1 << 30;
        let share = self.limit.saturating_sub(TIGHT) / 8;
        (share, Self { limit: self.limit - share, ..self })
    }

    /// Whether a segment of `rows` may grow. Its `live` clauses count those at its start, and `all_rows` the earlier ones.
    pub fn has_room_in_segment(&self, rows: Census, live: Census, all_rows: u64) -> bool {
        self.left_beside(self.around_segment(live) + self.rows(rows) + 8 * all_rows) > 0
    }

    /// How many literals and hints may be found for `rows` that are all in memory.
    pub fn most_numbers_beside(&self, rows: Census) -> u64 {
        let while_searching = self.limit.saturating_sub(self.need(Keeping::Rows, rows)) / 5;
        while_searching.min(self.limit.saturating_sub(self.need(Keeping::Steps, rows)) / 12)
    }

    /// Whether hints can be searched for among these live clauses, to repair a step.
    pub fn allows_repair(&self, proof: Census) -> bool {
        self.need(Keeping::Excerpt, proof) + 2 * self.watches(proof) <= self.limit
    }

    /// What passes may allocate beside a proof in memory and their results. `None` if that is too little for them.
    pub fn for_passes(&self, proof: Figures) -> Option<u64> {
        const LARGEST_WINDOWS: u64 = 8_000_000;
        let tables = 80 * self.formula.numbers + 160 * self.variables;
        let left = self.left_beside(tables + PER_WEIGHT_OF_COPIES * weight(proof));
        (left >= PER_WEIGHT_OF_SEARCH * weight(proof).min(LARGEST_WINDOWS)).then_some(left)
    }

    /// The weight of the largest window of a spilled proof, and what a pass may allocate for it.
    pub fn window(&self, proof: Figures) -> (u64, u64) {
        let tables = PER_SPILLED_STEP * (self.formula.steps + proof.lemmas) + 4 * self.variables;
        let left = self.left_beside(tables).max(LEAST_PART);
        let weight = left / (PER_WEIGHT_OF_COPIES + PER_WEIGHT_OF_SEARCH);
        (weight, PER_WEIGHT_OF_SEARCH * weight)
    }

    /// A reader of the result ends once what it keeps does not fit.
    pub fn limited(self, source: &Source, keeping: Keeping, control: &Control) -> Source {
        observed(source, control).limited(move |census| self.allows(keeping, census))
    }

    /// The error for a proof that does not fit. It counts the whole file, to say how much would do for all of `ways`.
    pub fn refuse(&self, source: &Source, kind: Kind, ways: &[Keeping], control: &Control) -> Error {
        let need = |census| ways.iter().map(|&keeping| self.need(keeping, census)).max().unwrap_or(0);
        match survey(&observed(source, control), kind) {
            Ok(census) => self.refusal(source.name(), need(census)),
            Err(error) => error.into(),
        }
    }

    pub fn refusal(&self, name: &str, need: u64) -> Error {
        let need = need.max(self.limit);
        Error::MemoryLimit {
            name: name.to_owned(),
            limit: self.limit >> 20,
            enough: (need + need / 7).div_ceil(1 << 20),
        }
    }
}

/// A pass's input, its best result so far, the next one, and the host's copy of that.
const PER_WEIGHT_OF_COPIES: u64 = 20;
const PER_WEIGHT_OF_SEARCH: u64 = 24;
/// A step weighs its hints and literals and this much, for its entries in tables.
pub(crate) const STEP_WEIGHT: u64 = 16;

pub(crate) fn weight(proof: Figures) -> u64 {
    proof.size() + (STEP_WEIGHT + 1) * proof.lemmas
}

/// `None` where a reader ended since the way in which it kept a file did not fit.
pub(crate) fn if_it_fits<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(Error::File(resolint_formats::Error::Limit { limit: Limit::Memory, .. })) => Ok(None),
        outcome => outcome.map(Some),
    }
}
