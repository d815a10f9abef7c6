//! Tells PR and SR proofs from DRAT and LRAT. They differ only in the lemmas that repeat their first literal.

use crate::{
    Error, ProofFormat, Redundancy, Source,
    scan::{Scanner, step::Step},
};

/// What the lemmas of the whole file need, if their repeats are witnesses. That is just RAT if there are none, or
/// some repeat cannot be one.
pub fn redundancy_in(source: &Source, format: ProofFormat) -> Result<Redundancy, Error> {
    let mut scanner = source.scanner()?;
    let found = redundancy_ahead(&mut scanner, format);
    scanner.close().map(|_| found)
}

pub(super) fn redundancy_ahead(scanner: &mut Scanner<'_>, format: ProofFormat) -> Redundancy {
    let (format, mut step, mut found) = (format.allowing(Redundancy::Sr), Step::default(), Redundancy::Rat);
    while let Some(outcome) = step.read(scanner, format).filter(|_| format.has_witnesses()) {
        if outcome.is_err() && !step.witness.is_empty() {
            return Redundancy::Rat;
        }
        found = found.max(Redundancy::of_written(&step.witness));
    }
    found
}
