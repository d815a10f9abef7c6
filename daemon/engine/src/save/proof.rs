//! Saves a proof.

use std::sync::Arc;

use resolint_formats::{ProofFormat, ProofWriter, Source, ensure_writable};

use crate::{
    engine::Engine,
    report::{error::Error, sizes::SizeFigures, verdict::Verdict},
    save::{
        commit::{SaveOutcome, Saved, Saving, misread},
        destination::{Destination, Replaces},
        parallel_write::write_in_parallel,
    },
    settings::{control::Control, layers::Settings, paths::is_stored},
    verify::{
        formula::Formula,
        options::{CheckOptions, CheckSettings},
        refutation::Refutation,
        streaming::{check_proof, states_same_steps},
    },
};

impl Engine {
    /// Writes a proof. The file takes its place only once it has been read back and verified, and only if the
    /// formula and the proof that it was made from are still the files that were read.
    pub fn save_proof(&self, refutation: &Refutation, destination: &Destination) -> Result<Saved, Error> {
        let (formula, input) = (refutation.formula(), refutation.verdict());
        let format = destination.proof_format(input.map(Verdict::format))?;
        if destination.replaces == Replaces::Input {
            // Were the missing clauses put back, they would take the ids of the new proof's lemmas.
            formula.ensure_complete()?;
            input.ok_or_else(|| Error::WouldOverwrite { path: destination.path.clone() })?;
        }
        let saving = Saving::new(destination, refutation.sources(), self);
        let writer = refutation.writer(format)?;
        let reason_to_keep = |stored_bytes| match destination.replaces {
            Replaces::AnyButInput => Ok(None),
            Replaces::AnyButBetter => self.better_proof_at(&saving, refutation, format, stored_bytes),
            Replaces::Input => {
                let is_smaller = input.and_then(|input| input.source.stored_size()) > Some(stored_bytes);
                Ok((!is_smaller).then_some(SaveOutcome::KeptInput))
            }
        };
        let check = |source| self.read_proof_back(source, refutation, format, &saving.control);
        // One thread reads the file back.
        let writers = self.settings.threads().max(2) - 1;
        saving.run(|sink| write_in_parallel(&writer, sink, writers), reason_to_keep, check)
    }

    fn read_proof_back(
        &self,
        source: Source,
        written: &Refutation,
        format: ProofFormat,
        control: &Control,
    ) -> Result<(), Error> {
        if states_same_steps(&source, format, written, control)? {
            return Ok(());
        }
        let verdict = self.check_as_others_would(written.formula(), source, Some(format), control)?;
        if verdict.is_verified() {
            Ok(())
        } else if written.proof.has_rat_steps() && is_drat(format) {
            Err(Error::NotValidAsDrat)
        } else {
            Err(misread(verdict.source.name(), verdict.first_error()))
        }
    }

    /// The options for reading the input do not count, since whoever reads this file will not know them.
    fn check_as_others_would(
        &self,
        formula: &Formula,
        proof: Source,
        format: Option<ProofFormat>,
        control: &Control,
    ) -> Result<Verdict, Error> {
        let settings = Settings { jobs: self.settings.jobs, ..Settings::default() };
        let options = CheckSettings::new(CheckOptions { format, ..CheckOptions::default() }, &settings);
        check_proof(formula, proof, options, control)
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
        let verdict =
            match self.check_as_others_would(new.formula(), Source::open(path)?, None, &saving.control) {
                Err(error) if error.is_fault_of_file() => return Ok(None),
                verdict => verdict?,
            };
        let (Some(figures), Some(stored_bytes)) = (verdict.figures(), verdict.source.stored_size()) else {
            return Ok(None);
        };
        let objective = self.settings.objective.unwrap_or_default();
        let has_figures = !is_drat(format) && !is_drat(verdict.format);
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
    fn writer(&self, format: ProofFormat) -> Result<ProofWriter<'_>, Error> {
        ensure_writable(format, self.proof.has_rat_steps())?;
        ProofWriter::new(format, self.proof.derivation(), self.deletions(), &self.context.numbering)
            .map_err(|cause| Error::unwritable("the proof", cause))
    }
}

fn is_drat(format: ProofFormat) -> bool {
    matches!(format, ProofFormat::Drat | ProofFormat::DratBinary)
}
