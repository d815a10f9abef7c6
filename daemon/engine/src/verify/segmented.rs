//! Checks DRAT, FRAT or a pack in segments, which takes a fraction of the memory, and scratch files if even that is short.

use std::ops::ControlFlow;

use resolint_elaborate::{Claims, ClauseTable, Failure, Interruption, Segments, diagnose};
use resolint_formats::{Census, Role, Source, SpilledProof, Steps, UnelaboratedFile, read_unelaborated_with};
use resolint_kernel::BackwardChecker;
use resolint_plugin_api::{ClauseIndex, Figures, FormulaView, Hint, Lit, Mapping};

use crate::{
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        checked::{CheckedProof, Contents, Opened},
        elaborated::{elaboration_options, explain_elaboration},
        formula::Formula,
        in_memory::conclude,
        input::observed,
        memory::{Keeping, Memory, if_it_fits},
        options::{CheckSettings, Wanted},
        spill::VerifiedSpill,
    },
};

/// Each segment sets up the live clauses again, which this many rows outweigh.
const LEAST_ROWS: u64 = 50_000;
const ROWS_PER_LIVE_CLAUSE: u64 = 4;

pub(super) struct Segmented {
    /// It has only the few rows that its diagnostics point at.
    pub checked: CheckedProof,
    /// If they are wanted and hold.
    pub steps: Option<VerifiedSpill>,
}

pub(super) fn check_in_segments(
    formula: &Formula,
    source: &Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Segmented, Error> {
    let mut opened = Opened::new(formula, source, options, control)?;
    control.notify(Event::Stage("reading the proof"));
    let (for_store, memory) = options.memory(formula).split_for_stored_segments();
    let segments = Segments::new(formula.view(), elaboration_options(options, opened.format), for_store);
    let mut reader = Reader::new(segments, memory, formula.view(), options.wanted, control);
    let mut outcome = Ok(());
    let file = read_unelaborated_with(
        &observed(source, control),
        opened.format,
        &mut opened.numbering,
        &mut |file| {
            outcome = reader.take_row(file);
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        },
    );
    outcome?;
    let mut file = file?;
    let last = std::mem::take(&mut file.unelaborated);
    let Reader { segments, figures: stated, earlier_rows, .. } = reader;
    let mut steps = None;
    let checked = conclude(opened.with(Contents::Unelaborated(file)), |checked| {
        control.notify(Event::Stage("checking"));
        let progress = &mut |done| control.advance_to(done);
        let (mut elaboration, found) = if options.wanted == Wanted::Verdict {
            let mut kernel = BackwardChecker::new(formula.view());
            let (elaboration, found) = segments.elaborate_into(last, &mut kernel, progress)?;
            if elaboration.failures.is_empty() && !kernel.is_verified() {
                return Err(Error::Internal("the kernel rejected hints that resolint found".to_owned()));
            }
            (elaboration, found)
        } else {
            let mut reversed = ReversedSpill::new(formula.view())?;
            let outcome = segments.elaborate_into(last, &mut reversed, progress);
            reversed.failure.take().map_or(Ok(()), Err)?;
            let (elaboration, found) = outcome?;
            if elaboration.failures.is_empty() {
                control.notify(Event::Stage("trimming"));
                steps =
                    Some(VerifiedSpill::of_own(&formula.file.formula, &reversed.turned_round()?, control)?);
            }
            (elaboration, found)
        };
        (checked.is_accepted, checked.figures) = (elaboration.failures.is_empty(), found);
        (checked.figures.lemmas, checked.figures.literals) = (stated.lemmas, stated.literals);
        let lacks_cause =
            |failure: &Failure| failure.fault.has_evidence() && failure.evidence.deletion_rows.is_empty();
        if earlier_rows > 0 && elaboration.failures.iter().any(lacks_cause) {
            if_it_fits(blame_earlier_segments(checked, &mut elaboration.failures, control))?;
        }
        explain_elaboration(checked, elaboration, control)
    })?;
    let steps = steps.filter(|_| checked.is_accepted);
    Ok(Segmented { checked, steps })
}

/// Reads all rows up to the last failure at once, since the deletion that is to blame may be in any segment.
fn blame_earlier_segments(
    checked: &CheckedProof,
    failures: &mut [Failure],
    control: &Control,
) -> Result<(), Error> {
    control.notify(Event::Stage("explaining"));
    let (formula, last) = (&checked.formula, failures.last().and_then(|failure| failure.row));
    let limited = checked.options.memory(formula).limited(&checked.source, Keeping::Rows, control);
    let mut table = ClauseTable::default();
    let file =
        read_unelaborated_with(&limited, checked.format, &mut checked.numbering.clone(), &mut |file| {
            table.match_last_row(formula.view(), &mut file.unelaborated);
            file.forget_places();
            if last.is_some_and(|last| last < file.unelaborated.roles.len()) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
    drop(table);
    let options = elaboration_options(checked.options, checked.format);
    Ok(diagnose(formula.view(), &file.unelaborated, options, failures, &mut |done| control.advance_to(done))?)
}

/// Cuts the rows into segments as they are read.
struct Reader<'a> {
    segments: Segments<'a>,
    memory: Memory,
    formula: FormulaView<'a>,
    wanted: Wanted,
    control: &'a Control,
    /// Of the segment's rows, and of its live lemmas.
    rows: Census,
    live: Census,
    earlier_rows: u64,
    figures: Figures,
}

impl<'a> Reader<'a> {
    fn new(
        segments: Segments<'a>,
        memory: Memory,
        formula: FormulaView<'a>,
        wanted: Wanted,
        control: &'a Control,
    ) -> Self {
        let (rows, live, figures) = Default::default();
        Self { segments, memory, formula, wanted, control, rows, live, earlier_rows: 0, figures }
    }

    fn take_row(&mut self, file: &mut UnelaboratedFile) -> Result<(), Error> {
        file.forget_places();
        let rows = &mut file.unelaborated;
        let row = rows.roles.len() - 1;
        let (role, length) = (rows.roles[row], rows.clauses[row].len());
        let witness = 2 * rows.witnesses.get(row).len();
        for census in [&mut self.rows, &mut self.live] {
            if role == Role::Deletion { census.add_deletion(length) } else { census.add(length, witness) }
        }
        if role.is_lemma() {
            self.figures.lemmas += 1;
            self.figures.literals += length as u64;
        }
        rows.hints.truncate(0);
        self.segments.match_last_row(rows);
        let is_long = self.rows.steps >= LEAST_ROWS + ROWS_PER_LIVE_CLAUSE * self.segments.live().0 as u64;
        if !is_long
            && self.memory.has_room_in_segment(self.rows, self.live, self.earlier_rows + self.rows.steps)
        {
            return Ok(());
        }
        self.end_segment(file)?;
        let (mut all_rows, mut all_lemmas) = (self.live, self.live);
        (all_rows.steps, all_lemmas.steps) = (self.earlier_rows, self.figures.lemmas);
        let fits = self.memory.allows(Keeping::Segment, all_rows)
            && (self.wanted == Wanted::Verdict || self.memory.allows_result(all_lemmas));
        if fits { Ok(()) } else { Err(Interruption::OutOfMemory.into()) }
    }

    fn end_segment(&mut self, file: &mut UnelaboratedFile) -> Result<(), Error> {
        let goes_on = &mut |_| {
            if self.control.should_stop() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.segments.push(std::mem::take(&mut file.unelaborated), goes_on)?;
        // The limit allows for the whole formula anyway.
        let ((clauses, literals), formula) = (self.segments.live(), self.formula.clauses);
        self.live = Census::all_live(
            clauses.saturating_sub(formula.len()),
            literals.saturating_sub(formula.items().len()),
        );
        self.earlier_rows += std::mem::take(&mut self.rows).steps;
        Ok(())
    }
}

/// The steps of a backward pass, as they come. A lemma's handle follows the inputs, in the order of the claims.
struct ReversedSpill<'a> {
    formula: FormulaView<'a>,
    steps: SpilledProof,
    /// For each claim, its place among `steps`.
    places: Vec<u32>,
    failure: Option<resolint_formats::Error>,
}

impl<'a> ReversedSpill<'a> {
    fn new(formula: FormulaView<'a>) -> Result<Self, Error> {
        Ok(Self { formula, steps: SpilledProof::new()?, places: Vec::new(), failure: None })
    }

    fn turned_round(self) -> Result<SpilledProof, Error> {
        let (reversed, mut proof) = (Steps::spilled(self.formula, &self.steps), SpilledProof::new()?);
        let settled = |hint: &Hint| match reversed.step_of(hint.clause()) {
            Some(claim) => hint.citing(reversed.lemma_of(reversed.len() - 1 - self.places[claim] as usize)),
            None => *hint,
        };
        for block in reversed.blocks().rev() {
            let block = block?;
            for step in block.steps().rev() {
                proof.push(block.lemma(step), block.hints(step).iter().map(settled))?;
                proof.set_witness(block.witness(step));
            }
        }
        Ok(proof)
    }
}

impl Claims for ReversedSpill<'_> {
    fn use_input(&mut self, position: usize) -> ClauseIndex {
        ClauseIndex::new(position)
    }

    fn claim(&mut self, _: &[Lit]) -> ClauseIndex {
        self.places.push(0);
        ClauseIndex::new(self.formula.clauses.len() + self.places.len() - 1)
    }

    fn prove(
        &mut self,
        claim: Option<ClauseIndex>,
        lemma: &[Lit],
        witness: &[Mapping],
        hints: &[Hint],
    ) -> ControlFlow<()> {
        if let Some(claim) = claim {
            self.places[claim.index() - self.formula.clauses.len()] = self.steps.len() as u32;
        }
        self.failure =
            self.steps.push(lemma, hints.iter().copied()).map(|()| self.steps.set_witness(witness)).err();
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
