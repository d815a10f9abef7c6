//! Checks LRAT while it is read, so that a verdict needs memory only for the live clauses.
//!
//! A stream keeps no places. So it gives up at the first thing that would need a diagnostic, and the file is
//! then read again as a whole, to explain it.

use std::sync::mpsc;

use resolint_formats::{Batch, LratStream, Source, StreamedStep};
use resolint_kernel::{LiveChecker, RecordingChecker};
use resolint_system::cores::side_by_side;

use crate::{
    report::{error::Error, verdict::Verdict},
    settings::control::{Control, Event},
    verify::{
        formula::Formula,
        in_memory::check_in_memory,
        input::{identify, observed},
        options::{CheckSettings, Coverage},
        refutation::Refutation,
    },
};

/// How far the reader may run ahead of the kernel.
const BATCHES: usize = 4;

/// The verdict on a proof in any format.
pub(crate) fn check_proof(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Verdict, Error> {
    if let Some((mut stream, verdict)) =
        open_stream(formula, &observed(&source, control), &source, options, control)?
    {
        let checker = feed(&mut stream, options.threads, || LiveChecker::new(formula.view()));
        if let Some(figures) = stream.finish()?.filter(|_| checker.is_verified()) {
            return Ok(Verdict { figures: Some(figures), ..verdict });
        }
    }
    Ok(check_in_memory(formula, source, options, control)?.verdict())
}

/// The steps of a valid proof in any format.
pub(crate) fn read_refutation(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Refutation, Error> {
    // It is quicker to find the used steps first than to check and keep them all.
    if options.coverage != Coverage::UsedOnly
        && let Some((mut stream, verdict)) =
            open_stream(formula, &observed(&source, control), &source, options, control)?
    {
        stream.count_as_kept();
        let checker = feed(&mut stream, options.threads, || RecordingChecker::new(&formula.file.formula));
        if let Some(figures) = stream.finish()?
            && let Ok(proof) = checker.finish(options.for_kernel(&|_| control.should_stop()))
        {
            let verdict = Verdict { figures: Some(figures), ..verdict };
            return Refutation::of_file(formula, Some(proof), stream.numbering().clone(), verdict);
        }
    }
    let checked = check_in_memory(formula, source, options, control)?;
    let verdict = checked.verdict();
    Refutation::of_file(formula, checked.verified, checked.numbering, verdict)
}

/// With the verdict as it stands before any step is checked. `None` if the file cannot be streamed.
fn open_stream<'a>(
    formula: &Formula,
    observed: &'a Source,
    source: &Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Option<(LratStream<'a>, Verdict)>, Error> {
    if formula.has_errors() {
        return Ok(None);
    }
    let (format, misnamed) = identify(observed, options)?;
    if !format.is_lrat() {
        return Ok(None);
    }
    control.notify(Event::Stage("checking"));
    let verdict = Verdict {
        formula: formula.files().formula,
        source: source.clone(),
        format,
        figures: None,
        diagnostics: formula.diagnostics.iter().cloned().chain(misnamed).collect(),
        is_unfinished: false,
    };
    let stream = LratStream::new(observed, format, formula.clause_count(), formula.file.numbering.clone())?;
    Ok(Some((stream, verdict)))
}

/// The kernel's two checkers that take one step at a time.
trait StepChecker: Send {
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool;
}

impl StepChecker for LiveChecker {
    #[inline]
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

impl StepChecker for RecordingChecker {
    #[inline]
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

/// Gives the steps to a new checker, up to the first that it refuses. With a second thread, batches go round
/// between the reader and the checker, and either stops once the other has.
fn feed<Checker: StepChecker>(
    stream: &mut LratStream<'_>,
    threads: usize,
    new_checker: impl FnOnce() -> Checker + Send,
) -> Checker {
    let accepts_all = |checker: &mut Checker, batch: &Batch| batch.steps().all(|step| checker.accepts(step));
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
