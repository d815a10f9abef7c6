//! Elaborates a DRAT proof a segment of rows at a time, so that the tables over the rows stay small.
//!
//! A segment is a proof of its own, whose formula is the *checkpoint*: the clauses that are live at its start. Going
//! forwards, each gives the checkpoint of the next and is stored. Going backwards, each is taken up again, and
//! starts with those clauses needed that the later ones have cited.

mod store;

use resolint_formats::{Role, UnelaboratedProof};
use resolint_plugin_api::{ClauseIndex, Figures, FormulaView};
use rustc_hash::FxHashMap;

use crate::{
    ClauseTable, Elaboration, Failure, Fault, Interruption, Notes, Options, Progress, Statement,
    claims::{Claims, ToClaims},
    clausal::{self, Part},
    clauses::Clauses,
    outcome::Failures,
    pace::Pace,
};
use store::{Checkpoint, Segment, Store};

#[derive(Debug)]
pub enum SegmentError {
    Interrupted(Interruption),
    Scratch(resolint_formats::Error),
}

impl From<Interruption> for SegmentError {
    fn from(interruption: Interruption) -> Self {
        Self::Interrupted(interruption)
    }
}

impl From<resolint_formats::Error> for SegmentError {
    fn from(error: resolint_formats::Error) -> Self {
        Self::Scratch(error)
    }
}

/// Rows are counted through all segments. Hints that the rows come with are not used.
pub struct Segments<'a> {
    formula: FormulaView<'a>,
    /// Of the formula, once a row has stated an input clause.
    inputs: Option<ClauseTable>,
    options: Options,
    store: Store,
    rows: usize,
    /// These two are of the segment that is being read. There is no checkpoint after the conflict.
    checkpoint: Option<Checkpoint>,
    table: ClauseTable,
    notes: Notes,
    failures: Failures,
}

impl<'a> Segments<'a> {
    /// The stored segments may take `memory` bytes, and the rest of them go to a scratch file.
    pub fn new(formula: FormulaView<'a>, options: Options, memory: u64) -> Self {
        let names = (0..formula.clauses.len() as u32).collect();
        Self {
            formula,
            inputs: None,
            options,
            store: Store::new(memory),
            rows: 0,
            checkpoint: Some(Checkpoint { clauses: formula.clauses.to_rows(), names }),
            table: ClauseTable::default(),
            notes: Notes::default(),
            failures: Failures::new(options.failure_limit),
        }
    }

    /// The clauses that are live before the rows to come, and their literals.
    pub fn live(&self) -> (usize, usize) {
        self.checkpoint
            .as_ref()
            .map_or((0, 0), |live| (live.clauses.len(), live.clauses.view().items().len()))
    }

    /// As [`ClauseTable::match_last_row`], for the rows that [`Self::push`] is to get next.
    #[inline]
    pub fn match_last_row(&mut self, rows: &mut UnelaboratedProof) {
        if let Some(live) = &self.checkpoint {
            self.table.match_last_row(FormulaView { clauses: live.clauses.view(), groups: &[] }, rows);
        }
    }

    /// A checkpoint cannot tell whether a clause is of the formula.
    fn check_stated_inputs(&mut self, rows: &UnelaboratedProof) {
        let clauses = Clauses { inputs: self.formula.clauses, rows: rows.clauses.view() };
        for row in (0..rows.roles.len()).filter(|&row| rows.roles[row] == Role::Input) {
            let table = self.inputs.get_or_insert_with(|| {
                let mut table = ClauseTable::default();
                clauses.input_indices().for_each(|input| _ = table.first_equal(clauses, input, true));
                table
            });
            if clauses.row_of(table.first_equal(clauses, clauses.of_row(row), false)).is_some() {
                self.failures.add(Some(self.rows + row), Fault::InputNotInFormula);
            }
        }
    }

    /// `None` after the conflict or the last failure.
    fn next_segment(&mut self, mut rows: UnelaboratedProof) -> Result<Option<Segment>, Interruption> {
        let (first_row, mut table) = (self.rows, std::mem::take(&mut self.table));
        let checkpoint = self.checkpoint.take().filter(|_| !self.failures.is_full());
        self.check_stated_inputs(&rows);
        self.rows += rows.roles.len();
        let Some(checkpoint) = checkpoint else { return Ok(None) };
        if self.formula.clauses.len() + self.rows >= ClauseIndex::LIMIT {
            return Err(Interruption::TooLarge);
        }
        let clauses = Clauses { inputs: checkpoint.clauses.view(), rows: rows.clauses.view() };
        table.match_rest(clauses, &rows.roles, &mut rows.first_equals);
        Ok(Some(Segment { first_row, checkpoint, rows }))
    }

    /// Takes the next rows through the forward pass.
    pub fn push(&mut self, rows: UnelaboratedProof, progress: Progress<'_>) -> Result<(), SegmentError> {
        let Some(segment) = self.next_segment(rows)? else { return Ok(()) };
        let (clauses, pace) = (segment.clauses(), &mut Pace::new(progress));
        if self.options.all_steps {
            let mut found = clausal::check_all_steps(clauses, &segment.rows, self.options, pace)?;
            clausal::diagnose(clauses, &segment.rows, self.options, &mut found.failures, pace)?;
            self.notes.add_of_lemmas(&found.notes, segment.first_row);
            found.failures.into_iter().for_each(|failure| self.add_failure(failure, &segment));
            if self.failures.is_full() {
                return Ok(());
            }
        }
        let (live, notes) = clausal::live_at_end(clauses, &segment.rows, self.options, pace)?;
        self.notes.add(&notes, segment.first_row);
        self.checkpoint = live.map(|live| Checkpoint {
            clauses: live.iter().map(|&clause| clauses.literals(clause).iter().copied()).collect(),
            names: live
                .iter()
                .map(|&clause| segment.name(clause, self.formula.clauses.len()) as u32)
                .collect(),
        });
        Ok(self.store.push(segment)?)
    }

    /// The backward pass, from the `last` rows on. The steps go to `taker`, so the elaboration has only failures and
    /// notes. A failure is blamed only on a deletion in its own segment.
    pub fn elaborate_into(
        mut self,
        last: UnelaboratedProof,
        taker: &mut impl Claims,
        progress: Progress<'_>,
    ) -> Result<(Elaboration, Figures), SegmentError> {
        let (mut last, inputs) = (self.next_segment(last)?, self.formula.clauses.len());
        let (mut handles, mut figures) = (FxHashMap::default(), Figures::default());
        while !self.failures.is_full() || last.is_some() {
            let part = if last.is_some() { Part::LastSegment } else { Part::Segment };
            // Every lemma of a stored segment has then been checked on the way forwards.
            let is_checked = self.options.all_steps && part == Part::Segment;
            if is_checked && !self.failures.is_empty() {
                break;
            }
            let Some(segment) = last.take().map_or_else(|| self.store.pop(), |last| Ok(Some(last)))? else {
                break;
            };
            let (clauses, rows) = (segment.clauses(), segment.rows.roles.len());
            let input_position = |clause| {
                (clause < ClauseIndex::new(clauses.inputs.len()))
                    .then(|| segment.name(clause, inputs))
                    .filter(|&name| name < inputs)
            };
            let mut sink = ToClaims::new(taker, &input_position, rows);
            // Of equal clauses with one name, the first stands for all.
            for clause in (0..clauses.len()).map(ClauseIndex::new).filter(|_| part == Part::Segment) {
                handles
                    .remove(&segment.name(clause, inputs))
                    .into_iter()
                    .for_each(|handle| sink.set_handle(clause, handle));
            }
            let rows_left = |done: f64| segment.first_row as f64 + (1.0 - done) * rows as f64;
            let progress = &mut |done| progress(1.0 - rows_left(done) / self.rows.max(1) as f64);
            let found = clausal::elaborate(
                clauses,
                &segment.rows,
                part,
                Options { all_steps: self.options.all_steps && !is_checked, ..self.options },
                &mut sink,
                &mut Pace::new(progress),
            )?;
            let cited = clauses.input_indices().filter(|_| segment.first_row > 0);
            handles.extend(
                cited.filter_map(|clause| Some((segment.name(clause, inputs), sink.handle(clause)?))),
            );
            figures.core += sink.figures.core;
            figures.resolutions += sink.figures.resolutions;

            found.failures.into_iter().for_each(|failure| self.add_failure(failure, &segment));
            if !is_checked {
                self.notes.add_of_lemmas(&found.notes, segment.first_row);
            }
            if part == Part::LastSegment {
                self.notes.add(&found.notes, segment.first_row);
            }
        }
        Ok((self.failures.into_elaboration(self.notes), figures))
    }

    fn add_failure(&mut self, mut failure: Failure, segment: &Segment) {
        let (inputs, (deletion_rows, statements)) =
            (self.formula.clauses.len(), failure.evidence.places_mut());
        deletion_rows.iter_mut().chain(&mut failure.row).for_each(|row| *row += segment.first_row);
        for statement in statements {
            *statement = match *statement {
                Statement::Row(row) => Statement::Row(segment.first_row + row),
                Statement::Input(clause) => {
                    let name = segment.name(clause, inputs);
                    name.checked_sub(inputs).map_or(Statement::Input(ClauseIndex::new(name)), Statement::Row)
                }
            };
        }
        self.failures.push(failure);
    }
}

impl Segment {
    fn clauses(&self) -> Clauses<'_> {
        Clauses { inputs: self.checkpoint.clauses.view(), rows: self.rows.clauses.view() }
    }

    /// The index of its clause among the formula's `inputs` and all rows.
    fn name(&self, clause: ClauseIndex, inputs: usize) -> usize {
        match self.clauses().row_of(clause) {
            Some(row) => inputs + self.first_row + row,
            None => self.checkpoint.names[clause.index()] as usize,
        }
    }
}
