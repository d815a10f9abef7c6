//! Checks LRAT while it is read, on a thread of its own.
//!
//! This is the optimistic way. It gives up at the first thing that would need a diagnostic with a
//! place, and [`crate::check`] then reads the file again and explains it.

use std::{sync::mpsc, thread};

use resolint_formats::{Batch, LratStream, Numbering, ProofFormat, Source, StreamedStep};
use resolint_kernel::LiveChecker;
use resolint_plugin_api::Figures;

use crate::{
    CheckOptions, Control, Coverage, Diagnostic, Error, Event, FormulaInput, VerifiedProof, check::identify,
    input::observed, verified::GrowingProof,
};

/// How far the reader may run ahead of the checker.
const BATCHES: usize = 8;

/// What is wanted of a proof once it is checked.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Keep {
    /// Only the verdict, so that memory follows the live clauses.
    Nothing,
    Steps,
}

/// A proof that the kernel has verified. Nothing points into its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StreamedProof {
    pub format: ProofFormat,
    /// Of the formula and this proof.
    pub numbering: Numbering,
    /// The file as it stands.
    pub figures: Figures,
    /// Present if the steps were to be kept.
    pub steps: Option<VerifiedProof>,
    /// The same as [`crate::check`] gives; none is an error.
    pub diagnostics: Vec<Diagnostic>,
}

/// `None` says nothing about the proof: ask [`crate::check`].
pub fn check_streaming(
    formula: &FormulaInput,
    source: &Source,
    options: CheckOptions,
    keep: Keep,
    control: &Control,
) -> Result<Option<StreamedProof>, Error> {
    // It is quicker to find the used steps first than to check and keep them all.
    if formula.has_errors() || (keep, options.coverage) == (Keep::Steps, Coverage::UsedOnly) {
        return Ok(None);
    }
    let source = observed(source, control);
    let (format, diagnostic) = identify(&source, options)?;
    if !format.is_lrat() || diagnostic.as_ref().is_some_and(Diagnostic::is_error) {
        return Ok(None);
    }
    control.notify(Event::Stage("checking"));
    let view = formula.view();
    let mut stream = LratStream::new(&source, format, view.clauses.len(), formula.file.numbering.clone())?;
    let (is_verified, steps) = match keep {
        Keep::Nothing => (drive(&mut stream, options.threads, || LiveChecker::new(view)).is_verified(), None),
        Keep::Steps => {
            stream = stream.by_position();
            let steps = drive(&mut stream, options.threads, || GrowingProof::new(view)).finish();
            (steps.is_some(), steps)
        }
    };
    let (numbering, diagnostics) = (stream.numbering().clone(), Vec::from_iter(diagnostic));
    let figures = stream.finish()?.filter(|_| is_verified);
    Ok(figures.map(|figures| StreamedProof { format, numbering, figures, steps, diagnostics }))
}

trait Checker: Send {
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool;

    fn accepts_all(&mut self, batch: &Batch) -> bool {
        batch.steps().all(|step| self.accepts(step))
    }
}

impl Checker for LiveChecker {
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

impl Checker for GrowingProof<'_> {
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&clause| self.delete(clause));
        self.push(step.lemma, step.hints)
    }
}

/// Feeds a new checker until the stream ends or a step fails.
fn drive<C: Checker>(stream: &mut LratStream<'_>, threads: usize, new: impl FnOnce() -> C + Send) -> C {
    if threads == 1 {
        let (mut checker, mut batch) = (new(), Batch::default());
        while stream.fill(&mut batch) && checker.accepts_all(&batch) {}
        return checker;
    }
    // Batches go round between the two threads, and either stops once the other has.
    let (to_checker, filled) = mpsc::channel();
    let (to_reader, spent) = mpsc::channel();
    thread::scope(|scope| {
        let checking = scope.spawn(move || {
            let mut checker = new();
            for batch in filled {
                if !checker.accepts_all(&batch) {
                    break;
                }
                // The reader may have finished.
                let _ = to_reader.send(batch);
            }
            checker
        });
        for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES).chain(spent) {
            if !stream.fill(&mut batch) || to_checker.send(batch).is_err() {
                break;
            }
        }
        drop(to_checker);
        checking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
