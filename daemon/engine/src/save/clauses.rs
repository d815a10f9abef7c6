//! Saves a part of a formula.

use std::{io, io::Write, path::Path};

use resolint_formats::{Source, write_edited, write_formula};
use resolint_plugin_api::{ClauseIndex, FormulaView};

use crate::{
    engine::Engine,
    report::error::Error,
    save::{
        commit::{Saved, Saving, misread},
        destination::{Destination, Replaces},
        formula_edits::{cut_and_clean, kept_flags},
    },
    settings::{control::Control, pairing::proofs_for},
    verify::{formula::Formula, members::all_clauses, own_proofs::cited_inputs, refutation::Refutation},
};

impl Engine {
    /// Writes the input clauses that a proof cites, as plain CNF.
    pub fn save_core(&self, refutation: &Refutation, destination: &Destination) -> Result<Saved, Error> {
        let (formula, cited) = (refutation.formula(), cited_inputs(&refutation.proof));
        let plain = FormulaView { groups: &[], ..formula.view() };
        // The proof's own file does not count, since saving in place may just have replaced it.
        destination.ensure_spares(refutation.sources().into_iter().filter_map(Source::path))?;
        let saving = Saving::new(destination, vec![&formula.source], self);
        saving.run(
            |sink| write_formula(sink, plain, Some(&cited), &formula.file.numbering),
            |_| Ok(None),
            |source| ensure_same_clauses(source, formula, &cited, false, &saving.control),
        )
    }

    /// Fails if a formula's file must keep its clauses, since a proof beside it cites them by position.
    pub fn ensure_no_proof_relies_on(&self, formula: &Path) -> Result<(), Error> {
        let proof = proofs_for(formula, &self.settings).into_iter().next();
        proof.map_or(Ok(()), |proof| Err(Error::ProofReliesOnFormula { proof }))
    }

    /// Copies the formula's own text without the clauses `removed`, which are in order.
    pub(crate) fn save_without(
        &self,
        formula: &Formula,
        removed: &[ClauseIndex],
        destination: &Destination,
    ) -> Result<Saved, Error> {
        if destination.replaces == Replaces::Input {
            formula.ensure_complete()?;
            self.ensure_no_proof_relies_on(&destination.path)?;
        }
        let saving = Saving::new(destination, vec![&formula.source], self);
        let edits = saving.or_changed(cut_and_clean(formula, removed, &[], true))?;
        let write = |sink: &mut dyn Write| {
            let mut sink = Counting { sink, bytes: 0 };
            write_edited(&mut sink, &destination.name(), &formula.source, &edits)
                .map_err(io::Error::other)?;
            Ok(sink.bytes)
        };
        let kept = kept_flags(formula, removed);
        saving.run(
            write,
            |_| Ok(None),
            |source| ensure_same_clauses(source, formula, &kept, true, &saving.control),
        )
    }
}

/// Reads a result back, and compares it with the clauses of `whole` that are `kept`.
fn ensure_same_clauses(
    source: Source,
    whole: &Formula,
    kept: &[bool],
    with_groups: bool,
    control: &Control,
) -> Result<(), Error> {
    let part = Formula::read(source, false, control)?;
    if let Some(error) = part.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return Err(misread(part.source.name(), &error.message));
    }
    let is_same = |(new, old): (ClauseIndex, ClauseIndex)| {
        literals_in_file(&part, new).eq(literals_in_file(whole, old))
            && (!with_groups || part.group_of(new) == whole.group_of(old))
    };
    let expected = all_clauses(whole.view()).filter(|clause| kept[clause.index()]);
    let has_count = [part.declared_clauses(), Some(part.clause_count() as u64)]
        == [Some(expected.clone().count() as u64); 2];
    match has_count && all_clauses(part.view()).zip(expected).all(is_same) {
        true => Ok(()),
        false => Err(misread(part.source.name(), "it has other clauses than were kept")),
    }
}

fn literals_in_file(formula: &Formula, clause: ClauseIndex) -> impl Iterator<Item = i64> {
    formula
        .view()
        .clauses
        .row(clause.index())
        .iter()
        .map(|&literal| formula.file.numbering.file_literal(literal))
}

struct Counting<'a> {
    sink: &'a mut dyn Write,
    bytes: u64,
}

impl Write for Counting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes).inspect(|&count| self.bytes += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
