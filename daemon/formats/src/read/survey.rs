//! Counts a whole file without keeping it, to tell how much memory a job on it would take.

use super::ids::IdMap;
use crate::{Census, Error, Kind, ProofFormat, Source, StepKind, scan::step::Step};

/// Steps with errors are passed over. A reader's census of the same file never exceeds this one.
pub fn survey(source: &Source, kind: Kind) -> Result<Census, Error> {
    // The clauses of a formula read as lemmas.
    let format = if let Kind::Proof(format) = kind { format } else { ProofFormat::Drat };
    let (mut scanner, mut step) = (source.scanner()?, Step::default());
    let (mut census, mut lengths) = (Census::default(), IdMap::default());
    while let Some(outcome) = step.read(&mut scanner, format) {
        match step.kind {
            _ if outcome.is_err() => {}
            StepKind::Deletion if format.is_lrat() => {
                let deleted = step.hints.iter().map(|id| lengths.remove(id.unsigned_abs()));
                deleted
                    .filter(|&length| length != IdMap::ABSENT)
                    .for_each(|length| census.delete(length as usize));
            }
            StepKind::Deletion => census.add_deletion(step.literals.len()),
            StepKind::Input | StepKind::Lemma | StepKind::ImplicitLemma => {
                census.add(step.literals.len(), step.hints.len() + 2 * step.witness.len());
                if format.is_lrat() {
                    lengths.insert(step.file_id(), step.literals.len() as u32);
                }
            }
            _ => {}
        }
    }
    scanner.close().map(|_| census)
}
