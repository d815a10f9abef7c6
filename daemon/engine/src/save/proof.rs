//! Saves a proof.

use std::{io, sync::Arc};

use resolint_elaborate::obstacles;
use resolint_formats::{Compression, ProofFormat, ProofWriter, Source, Storage, ensure_writable};
use resolint_plugin_api::Objective;

use crate::{
    engine::Engine,
    report::{checker::Checker, error::Error, sizes::SizeFigures, verdict::Verdict},
    save::{
        commit::{SaveOutcome, Saved, Saving, misread},
        destination::{Destination, Replaces},
        parallel_write::write_in_parallel,
    },
    settings::{control::Control, layers::Settings, paths::is_stored},
    verify::{
        known_hints::holds_by_known_hints,
        objections::{file::objection, steps::refused_step},
        options::{CheckOptions, CheckSettings},
        proof_file::check_proof,
        refutation::Refutation,
        streaming::states_same_steps,
    },
};

/// Some seconds. A proof that takes longer to check without deletions is the better for having them.
const OBSTACLE_WORK: u64 = 3_000_000_000;

impl Engine {
    /// Writes a proof. The file takes its place only once it has been read back and verified, and only if the
    /// formula and the proof that it was made from are still the files that were read.
    pub fn save_proof(&self, refutation: &Refutation, destination: &Destination) -> Result<Saved, Error> {
        let (formula, input) = (refutation.formula(), refutation.verdict());
        let format = destination.proof_format(input.map(Verdict::format))?;
        destination.ensure_accepts(formula)?;
        if let Some((checker, proof)) = destination.checker.zip(refutation.in_memory())
            && let Some((step, reason)) = refused_step(checker, proof, &refutation.context.numbering, None)
        {
            let name = format!("step {} of {}", formula.clause_count() + step + 1, destination.name());
            return Err(Error::RefusedByChecker { checker, name, reason });
        }
        if destination.replaces == Replaces::Input {
            // Were the missing clauses put back, they would take the ids of the new proof's lemmas.
            formula.ensure_complete()?;
            input.ok_or_else(|| Error::WouldOverwrite { path: destination.path.clone() })?;
        }
        let mut saving = Saving::new(destination, refutation.sources(), self);
        // Reading back takes all the memory that there is, unless it is of plain LRAT.
        if refutation.in_memory().is_none()
            && (!format.is_lrat() || Compression::from_extension(&destination.path).is_some())
        {
            saving.threads = 1;
        }
        match self.save_as(format, refutation, &saving) {
            // Clauses that stay can make a reason of one that a RAT step needs gone, and checkers keep a reason.
            Err(Error::NotValidAsDrat) if refutation.context.spares_bytes => {
                let mut plain = refutation.clone();
                plain.context.spares_bytes = false;
                self.save_as(format, &plain, &saving)
            }
            saved => saved,
        }
    }

    fn save_as(
        &self,
        format: ProofFormat,
        refutation: &Refutation,
        saving: &Saving<'_>,
    ) -> Result<Saved, Error> {
        let (destination, input, writer) =
            (saving.destination, refutation.verdict(), refutation.writer(format)?);
        let writer = match destination.checker {
            Some(checker) if !checker.heeds_deletions() && refutation.is_resolution() => {
                writer.without_deletions()
            }
            _ => writer,
        };
        let storage = Storage { format, compression: Compression::from_extension(&destination.path) };
        // For the bytes, an input that is stored in the same way is a result too, if any checker would take it.
        let rival = input.filter(|input| refutation.context.spares_bytes && input.storage() == storage);
        let rival = rival
            .map(Verdict::source)
            .filter(|_| destination.replaces != Replaces::Input && destination.checker.is_none());
        let is_beaten = |stored_bytes| {
            let Some(rival) = rival.filter(|rival| rival.stored_size().is_some_and(|own| own < stored_bytes))
            else {
                return Ok(false);
            };
            let verdict =
                self.check_as_others_would(refutation, rival.clone(), Some(format), &saving.control);
            verdict.map(|verdict| verdict.is_verified() && !verdict.needs_leniency)
        };
        let reason_to_keep = |stored_bytes| match destination.replaces {
            _ if is_beaten(stored_bytes)? => Ok(Some(SaveOutcome::KeptInput)),
            Replaces::AnyButInput => Ok(None),
            Replaces::AnyButBetter => self.better_proof_at(saving, refutation, format, stored_bytes),
            Replaces::Input => {
                let is_smaller = input.and_then(|input| input.source.stored_size()) > Some(stored_bytes);
                let is_refused = |(checker, input): (Checker, &Verdict)| {
                    let checked = self.untimed().inspect(refutation.formula(), input.source.clone())?;
                    Ok::<_, Error>(objection(checker, &checked)?.is_some())
                };
                let stays = !is_smaller && !destination.checker.zip(input).map_or(Ok(false), is_refused)?;
                Ok(stays.then_some(SaveOutcome::KeptInput))
            }
        };
        let check = |source| self.read_proof_back(source, refutation, format, &saving.control);
        // One thread reads the file back.
        let writers = self.settings.threads().max(2) - 1;
        let saved = saving.run(|sink| write_in_parallel(&writer, sink, writers), reason_to_keep, check)?;
        match rival.filter(|_| saved.outcome == SaveOutcome::KeptInput) {
            Some(input) => self.save_copy(input, format, refutation, saving),
            None => Ok(saved),
        }
    }

    fn save_copy(
        &self,
        input: &Source,
        format: ProofFormat,
        refutation: &Refutation,
        saving: &Saving<'_>,
    ) -> Result<Saved, Error> {
        let reason_to_keep = |stored_bytes| match saving.destination.replaces {
            Replaces::AnyButBetter => self.better_proof_at(saving, refutation, format, stored_bytes),
            _ => Ok(None),
        };
        let check = |copy: Source| {
            let verdict = self.check_as_others_would(refutation, copy, Some(format), &saving.control)?;
            if verdict.is_verified() {
                Ok(())
            } else {
                Err(misread(verdict.source.name(), verdict.first_error()))
            }
        };
        let saved =
            saving.run_stored(|sink| io::copy(&mut input.stored_bytes(), sink), reason_to_keep, check)?;
        Ok(Saved { is_copy: true, ..saved })
    }

    fn read_proof_back(
        &self,
        source: Source,
        written: &Refutation,
        format: ProofFormat,
        control: &Control,
    ) -> Result<(), Error> {
        let holds_as_known = if format.is_hintless() { holds_by_known_hints } else { states_same_steps };
        if let Some(proof) = written.in_memory()
            && holds_as_known(&source, format, (proof, &written.context.numbering), control)?
        {
            return Ok(());
        }
        let verdict = self.check_as_others_would(written, source, Some(format), control)?;
        if verdict.is_verified() {
            Ok(())
        } else if !written.is_resolution() && format.is_hintless() && format != ProofFormat::Pack {
            Err(Error::NotValidAsDrat)
        } else {
            Err(misread(verdict.source.name(), verdict.first_error()))
        }
    }

    /// The options for reading the input do not count, since whoever reads this file will not know them. The check
    /// gets the memory that `result` leaves.
    fn check_as_others_would(
        &self,
        result: &Refutation,
        proof: Source,
        format: Option<ProofFormat>,
        control: &Control,
    ) -> Result<Verdict, Error> {
        let settings = Settings { jobs: self.settings.jobs, ..Settings::default() };
        let options = CheckSettings::new(CheckOptions { format, ..CheckOptions::default() }, &settings);
        let (limit, taken) = (self.settings.memory(), result.store.bytes_in_memory());
        let options = CheckSettings { memory_limit: limit.saturating_sub(taken), ..options };
        check_proof(result.formula(), proof, options, control).map_err(|error| match error {
            Error::MemoryLimit { name, enough, .. } => {
                Error::MemoryLimit { name, limit: limit >> 20, enough: enough + taken.div_ceil(1 << 20) }
            }
            other => other,
        })
    }

    /// Bytes break a tie, and decide alone where the figures say nothing: DRAT stores no hints, so its figures are those of the hints
    /// that a checker happens to find.
    fn better_proof_at(
        &self,
        saving: &Saving<'_>,
        new: &Refutation,
        format: ProofFormat,
        new_bytes: u64,
    ) -> Result<Option<SaveOutcome>, Error> {
        let path = &saving.destination.path;
        if !is_stored(path) {
            return Ok(None);
        }
        let verdict = match self.check_as_others_would(new, Source::open(path)?, None, &saving.control) {
            Err(error) if error.is_fault_of_file() => return Ok(None),
            verdict => verdict?,
        };
        let (Some(figures), Some(stored_bytes)) = (verdict.figures(), verdict.source.stored_size()) else {
            return Ok(None);
        };
        let objective = self.settings.objective.unwrap_or_default();
        let has_figures =
            objective != Objective::Bytes && !format.is_hintless() && !verdict.format.is_hintless();
        let rank = |figures: SizeFigures, bytes| (has_figures.then(|| figures.cost(objective)), bytes);
        let is_better = rank(figures, stored_bytes) < rank(new.figures(), new_bytes);
        Ok(is_better.then_some(SaveOutcome::KeptBetter { figures, stored_bytes }))
    }

    /// A proof as the bytes of a file, which have been read back and verified.
    pub fn proof_to_bytes(&self, refutation: &Refutation, format: ProofFormat) -> Result<Arc<[u8]>, Error> {
        let mut bytes = Vec::new();
        write_in_parallel(&refutation.writer(format)?, &mut bytes, 1)
            .map_err(|cause| Error::unwritable("the proof", cause))?;
        let (bytes, control) = (Arc::<[u8]>::from(bytes), self.control.until_cancelled());
        let source = Source::from_bytes("the proof", Arc::clone(&bytes));
        self.read_proof_back(source, refutation, format, &control).map(|()| bytes)
    }
}

impl Refutation {
    pub(crate) fn writer(&self, format: ProofFormat) -> Result<ProofWriter<'_>, Error> {
        ensure_writable(format, self.rat_steps() > 0, self.store.steps().witnesses())?;
        let writer = ProofWriter::new(format, self.store.steps(), self.deletions()?, &self.context.numbering);
        let is_sparse = format == ProofFormat::Pack || self.context.spares_bytes && format.is_hintless();
        let with_witnesses = self.in_memory().filter(|proof| is_sparse && !proof.witnesses().is_empty());
        let writer = match with_witnesses.and_then(|proof| obstacles(proof, OBSTACLE_WORK)) {
            Some(obstacles) => writer.and_then(|writer| writer.deleting_only(obstacles)),
            None if is_sparse => writer.and_then(ProofWriter::sparing_bytes),
            None => writer,
        };
        writer.map_err(|cause| Error::unwritable("the proof", cause))
    }
}
