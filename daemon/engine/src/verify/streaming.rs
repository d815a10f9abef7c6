//! Checks LRAT while it is read, so that a verdict needs memory only for the live clauses.
//!
//! A stream keeps no places. So it gives up at the first thing that would need a diagnostic, and the file is
//! then read again by a slower reader, which explains it.

use std::sync::mpsc;

use resolint_formats::{Batch, LratStream, Numbering, ProofFormat, Source, SpilledProof, StreamedStep};
use resolint_kernel::{LiveChecker, RecordingChecker, VerifiedProof};
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Proof, Rows};
use resolint_system::{cores::side_by_side, memory::prefer_huge_pages};

use crate::{
    report::{error::Error, verdict::Verdict},
    settings::control::{Control, Event},
    verify::{
        checked::Opened, formula::Formula, input::observed, members::all_clauses, memory::Keeping,
        options::CheckSettings,
    },
};

/// How far the reader may run ahead of the kernel.
const BATCHES: usize = 4;

/// Gives the steps of an LRAT file to a new taker. If the file has no problem and goes up to an empty clause, this also
/// gives its variables, and the verdict that it has if the taker has accepted all steps.
pub(super) fn stream<Taker: StepTaker>(
    formula: &Formula,
    source: &Source,
    options: CheckSettings,
    keeping: Keeping,
    new_taker: impl FnOnce() -> Taker + Send,
    control: &Control,
) -> Result<(Taker, Option<(Verdict, Numbering)>), Error> {
    let opened = Opened::new(formula, source, options, control)?;
    control.notify(Event::Stage("checking"));
    let limited = options.memory(formula).limited(source, keeping, control);
    let mut stream =
        LratStream::new(&limited, opened.format, formula.clause_count(), opened.numbering.clone())?;
    let taker = feed(&mut stream, options.threads, new_taker);
    Ok((taker, stream.finish()?.map(|figures| (opened.clean_verdict(figures), stream.numbering().clone()))))
}

/// Arrays that start out this large grow without being copied, and cost nothing until they are used.
pub(super) fn room_for_steps() -> Proof {
    const STEPS: usize = 1 << 17;
    fn rows<T: Copy>() -> Rows<T> {
        let (mut items, starts) = Rows::with_capacity(STEPS, 8 * STEPS).into_parts();
        prefer_huge_pages(items.spare_capacity_mut());
        Rows::from_parts(items, starts).unwrap_or_default()
    }
    Proof { lemmas: rows(), hints: rows(), origins: Vec::with_capacity(STEPS) }
}

/// Whether an LRAT file has exactly the steps of `verified`, and deletes no clause before its last citation. Then
/// it is verified too, for a tenth of the work of propagating its steps again. False says nothing about the file.
pub(crate) fn states_same_steps(
    source: &Source,
    format: ProofFormat,
    (verified, numbering): (&VerifiedProof, &Numbering),
    control: &Control,
) -> Result<bool, Error> {
    // Whether a RAT step holds also depends on which clauses the file has not deleted.
    if !format.is_lrat() || format.has_witnesses() || verified.has_rat_steps() {
        return Ok(false);
    }
    let (source, expected) = (observed(source, control), verified.derivation());
    let mut stream = LratStream::new(&source, format, expected.input_count(), numbering.clone())?;
    let clause_in_slot = all_clauses(expected.formula).map(Hint::from).collect();
    let comparison = feed(&mut stream, 1, || Comparison { expected, matched: 0, clause_in_slot });
    Ok(stream.finish()?.is_some() && comparison.matched == expected.proof.len())
}

/// Takes one step at a time.
pub(super) trait StepTaker: Send {
    /// Returns whether it goes on.
    fn takes(&mut self, step: StreamedStep<'_>) -> bool;
}

impl StepTaker for LiveChecker {
    #[inline]
    fn takes(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add_with_witness(step.slot, step.lemma, step.witness, step.hints).is_ok()
    }
}

impl StepTaker for RecordingChecker {
    #[inline]
    fn takes(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

impl StepTaker for () {
    fn takes(&mut self, _: StreamedStep<'_>) -> bool {
        true
    }
}

/// The second gets what the checker accepts, or all if there is none.
impl<Taker: StepTaker> StepTaker for (Option<LiveChecker>, Taker) {
    #[inline]
    fn takes(&mut self, step: StreamedStep<'_>) -> bool {
        self.0.as_mut().is_none_or(|checker| checker.takes(step)) && self.1.takes(step)
    }
}

/// Copies steps to a scratch file.
pub(super) struct Spiller {
    steps: Result<SpilledProof, resolint_formats::Error>,
    clause_in_slot: Vec<ClauseIndex>,
    inputs: usize,
}

impl Spiller {
    pub fn new(formula: &Formula) -> Result<Self, Error> {
        let clause_in_slot = all_clauses(formula.view()).collect();
        Ok(Self { steps: Ok(SpilledProof::new()?), clause_in_slot, inputs: formula.clause_count() })
    }

    pub fn finish(self) -> Result<SpilledProof, Error> {
        Ok(self.steps?)
    }
}

impl StepTaker for Spiller {
    #[inline]
    fn takes(&mut self, step: StreamedStep<'_>) -> bool {
        let (Ok(steps), clauses) = (&mut self.steps, &mut self.clause_in_slot) else { return false };
        let own = ClauseIndex::new(self.inputs + steps.len());
        // The step may cite its own lemma, and none cites the clause that the slot had before.
        clauses.resize(clauses.len().max(step.slot.index() + 1), own);
        clauses[step.slot.index()] = own;
        // A hint that names no clause was never followed, or the step would have failed.
        let hints = step.hints.iter().filter_map(|hint| Some(hint.citing(*clauses.get(hint.index())?)));
        match steps.push(step.lemma, hints) {
            Ok(()) => steps.set_witness(step.witness),
            Err(error) => self.steps = Err(error),
        }
        self.steps.is_ok()
    }
}

/// Accepts the steps of one proof, and no others. The stream itself gives up at a hint that is not live.
struct Comparison<'a> {
    expected: Derivation<'a>,
    matched: usize,
    clause_in_slot: Vec<Hint>,
}

impl StepTaker for Comparison<'_> {
    #[inline]
    fn takes(&mut self, step: StreamedStep<'_>) -> bool {
        let (proof, position, clauses) = (self.expected.proof, self.matched, &mut self.clause_in_slot);
        let is_same = |(read, hint): (&Hint, &Hint)| clauses.get(read.code() as usize) == Some(hint);
        if position == proof.len()
            || step.lemma != proof.lemmas.row(position)
            || step.hints.len() != proof.hints.row(position).len()
            || !step.hints.iter().zip(proof.hints.row(position)).all(is_same)
        {
            return false;
        }
        clauses.resize(clauses.len().max(step.slot.index() + 1), Hint::UNRESOLVED);
        clauses[step.slot.index()] = self.expected.lemma_of(position).into();
        self.matched += 1;
        true
    }
}

/// Gives the steps to a new checker, up to the first that it refuses. With a second thread, batches go round
/// between the reader and the checker, and either stops once the other has.
fn feed<Checker: StepTaker>(
    stream: &mut LratStream<'_>,
    threads: usize,
    new_checker: impl FnOnce() -> Checker + Send,
) -> Checker {
    let accepts_all = |checker: &mut Checker, batch: &Batch| batch.steps().all(|step| checker.takes(step));
    if threads == 1 {
        let (mut checker, mut batch) = (new_checker(), Batch::default());
        while stream.fill(&mut batch) && accepts_all(&mut checker, &batch) {}
        return checker;
    }
    let (to_checker, filled) = mpsc::channel();
    let (to_reader, spent) = mpsc::channel();
    let read = move || {
        for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES).chain(spent) {
            if !stream.fill(&mut batch) || to_checker.send(batch).is_err() {
                break;
            }
        }
    };
    let check = move || {
        let mut checker = new_checker();
        for batch in filled {
            if !accepts_all(&mut checker, &batch) {
                break;
            }
            // The reader may have finished.
            _ = to_reader.send(batch);
        }
        checker
    };
    side_by_side(read, check).1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::proof_file::read_refutation;

    #[test]
    fn only_the_very_steps_pass_for_a_verified_proof() {
        let formula = Formula::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]).unwrap();
        let (control, options) =
            (Control::default(), CheckSettings::new(Default::default(), &Default::default()));
        let verified = read_refutation(
            &formula,
            Source::from_text("a.lrat", "5 1 0 1 2 0\n6 0 5 3 4 0\n"),
            options,
            &control,
        )
        .unwrap();
        let is_same = |text| {
            states_same_steps(
                &Source::from_text("b.lrat", text),
                ProofFormat::Lrat,
                (verified.in_memory().unwrap(), &verified.context.numbering),
                &control,
            )
            .unwrap()
        };
        assert!(is_same("7 1 0 1 2 0\n7 d 1 2 0\n9 0 7 3 4 0\n"));
        let others = [
            "5 2 0 1 2 0\n6 0 5 3 4 0\n",
            "5 1 0 1 3 0\n6 0 5 3 4 0\n",
            "5 1 0 1 0\n6 0 5 3 4 0\n",
            "5 1 0 1 -2 0\n6 0 5 3 4 0\n",
            "5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0\n",
            "5 1 0 1 2 0\n6 0 5 3 4",
            "5 1 0 1 2 0\n",
        ];
        assert_eq!(others.map(is_same), [false; 7]);
    }
}
