//! Saves a part of a formula.

use std::{collections::BTreeSet, io, io::Write, path::Path};

use resolint_formats::{Source, write_edited, write_formula};
use resolint_plugin_api::{ClauseIndex, FormulaView};

use crate::{
    engine::Engine,
    report::error::{Error, Unfixable},
    save::{
        commit::{SaveOutcome, Saved, Saving, misread},
        destination::{Destination, Replaces},
        formula_edits::{cut_and_clean, kept_flags},
    },
    settings::{control::Control, pairing::proofs_relying_on, paths::is_stored},
    verify::{
        equivalence::{Equivalence, check_equivalence},
        formula::Formula,
        members::all_clauses,
        refutation::Refutation,
    },
};

impl Engine {
    /// Writes the input clauses that a proof cites, as plain CNF.
    pub fn save_core(&self, refutation: &Refutation, destination: &Destination) -> Result<Saved, Error> {
        let (formula, cited) = (refutation.formula(), refutation.deletions()?.cited_inputs());
        let plain = FormulaView { groups: &[], ..formula.view() };
        destination.ensure_spares(refutation.sources().into_iter().filter_map(Source::path))?;
        // The proof's own file may have changed, since saving in place may just have replaced it.
        let saving = Saving::new(destination, vec![&formula.source], self);
        saving.run(
            |sink| write_formula(sink, plain, Some(&cited), &formula.file.numbering),
            |_| Ok(None),
            |source| ensure_same_clauses(source, formula, &cited, false, &saving.control),
        )
    }

    /// Fails if a formula's file must keep its clauses, since a proof beside it cites them by position.
    pub fn ensure_no_proof_relies_on(&self, formula: &Path) -> Result<(), Error> {
        let proof = proofs_relying_on(formula, &self.settings).into_iter().next();
        proof.map_or(Ok(()), |proof| Err(Error::ProofReliesOnFormula { proof }))
    }

    /// Copies the formula's text without some clauses, once the kernel has checked that the others imply them.
    pub fn save_without_implied(
        &self,
        formula: &Formula,
        removed: &[ClauseIndex],
        destination: &Destination,
    ) -> Result<Saved, Error> {
        formula.ensure_no_errors()?;
        let (removed, count) =
            (Vec::from_iter(BTreeSet::from_iter(removed.iter().copied())), formula.clause_count());
        if let Some(last) = removed.last().filter(|last| last.index() >= count) {
            return Err(Error::NoSuchClause { number: last.index() + 1, count });
        }
        match check_equivalence(formula.view(), &removed, &|_| 0, self.settings.threads(), &self.control)? {
            Equivalence::Holds => self.save_without(formula, &removed, destination),
            Equivalence::NotImplied(clause) => {
                Err(Unfixable::NotImplied { number: clause.index() + 1 }.into())
            }
        }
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
        let reason_to_keep = |_| match destination.replaces {
            Replaces::AnyButBetter => self.smaller_subformula_at(&saving, formula, removed.len()),
            _ => Ok(None),
        };
        let kept = kept_flags(formula, removed);
        saving.run(write, reason_to_keep, |source| {
            ensure_same_clauses(source, formula, &kept, true, &saving.control)
        })
    }

    /// The file that is there must be `whole` less more clauses than `removed`, and must be shown equivalent.
    fn smaller_subformula_at(
        &self,
        saving: &Saving<'_>,
        whole: &Formula,
        removed: usize,
    ) -> Result<Option<SaveOutcome>, Error> {
        let (path, control) = (&saving.destination.path, &saving.control);
        if !is_stored(path) {
            return Ok(None);
        }
        let part = match Formula::read(Source::open(path)?, true, control) {
            Err(error) if error.is_fault_of_file() => return Ok(None),
            part => part?,
        };
        let mut unmatched = all_clauses(part.view()).peekable();
        let is_absent = |&old: &ClauseIndex| {
            unmatched.next_if(|&new| is_same_clause((&part, new), (whole, old), true)).is_none()
        };
        let absent: Vec<_> = all_clauses(whole.view()).filter(is_absent).collect();
        let is_better = !part.has_errors()
            && unmatched.peek().is_none()
            && absent.len() > removed
            && check_equivalence(whole.view(), &absent, &|_| 0, self.settings.threads(), control)?
                == Equivalence::Holds;
        Ok(is_better.then(|| SaveOutcome::KeptSmallerFormula { clauses: part.clause_count() }))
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
    let is_same = |(new, old)| is_same_clause((&part, new), (whole, old), with_groups);
    let expected = all_clauses(whole.view()).filter(|clause| kept[clause.index()]);
    let has_count = [part.declared_clauses(), Some(part.clause_count() as u64)]
        == [Some(expected.clone().count() as u64); 2];
    match has_count && all_clauses(part.view()).zip(expected).all(is_same) {
        true => Ok(()),
        false => Err(misread(part.source.name(), "it has other clauses than were kept")),
    }
}

fn is_same_clause(one: (&Formula, ClauseIndex), other: (&Formula, ClauseIndex), with_groups: bool) -> bool {
    literals_in_file(one.0, one.1).eq(literals_in_file(other.0, other.1))
        && (!with_groups || one.0.group_of(one.1) == other.0.group_of(other.1))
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
