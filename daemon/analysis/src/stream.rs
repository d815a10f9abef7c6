//! Checks LRAT as it is read, so that memory follows the live clauses.
//!
//! This is the optimistic way. It gives up at the first thing that would need a diagnostic with a
//! place, and [`crate::check`] then reads the file again and explains it.

use std::{sync::mpsc, thread};

use resolint_formats::{Batch, LratStream, ProofFormat, Source};
use resolint_kernel::LiveChecker;
use resolint_plugin_api::{Figures, FormulaView};

use crate::{
    CheckOptions, Control, Diagnostic, Error, Event, FormulaInput, check::identify, formula::observed,
};

/// How far the reader may run ahead of the checker.
const BATCHES: usize = 8;

/// A proof that the kernel has verified, and that is no longer in memory.
#[derive(Clone, Debug)]
pub struct StreamedProof {
    pub format: ProofFormat,
    pub figures: Figures,
    /// The same as [`crate::check`] gives; none is an error.
    pub diagnostics: Vec<Diagnostic>,
}

/// `None` says nothing about the proof: ask [`crate::check`].
pub fn check_streaming(
    formula: &FormulaInput,
    source: &Source,
    options: CheckOptions,
    control: &Control,
) -> Result<Option<StreamedProof>, Error> {
    let source = observed(source, control);
    let (format, diagnostic) = identify(&source, options)?;
    if !format.is_lrat() || formula.has_errors() || diagnostic.as_ref().is_some_and(Diagnostic::is_error) {
        return Ok(None);
    }
    control.notify(Event::Stage("checking"));
    let view = formula.view();
    let mut stream = LratStream::new(&source, format, view.clauses.len(), formula.file.numbering.clone())?;
    let is_verified =
        if options.threads > 1 { on_two_threads(view, &mut stream) } else { in_turns(view, &mut stream) };
    let figures = stream.finish()?.filter(|_| is_verified);
    Ok(figures.map(|figures| StreamedProof {
        format,
        figures,
        diagnostics: diagnostic.into_iter().collect(),
    }))
}

fn in_turns(formula: FormulaView<'_>, stream: &mut LratStream<'_>) -> bool {
    let (mut checker, mut batch) = (LiveChecker::new(formula), Batch::default());
    while stream.fill(&mut batch) && holds(&mut checker, &batch) {}
    checker.is_verified()
}

/// Batches go round between the two, and either stops once the other has.
fn on_two_threads(formula: FormulaView<'_>, stream: &mut LratStream<'_>) -> bool {
    let (to_checker, filled) = mpsc::channel();
    let (to_reader, spent) = mpsc::channel();
    thread::scope(|scope| {
        let checking = scope.spawn(move || {
            let mut checker = LiveChecker::new(formula);
            for batch in filled {
                if !holds(&mut checker, &batch) {
                    break;
                }
                // The reader may have finished.
                let _ = to_reader.send(batch);
            }
            checker.is_verified()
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

fn holds(checker: &mut LiveChecker, batch: &Batch) -> bool {
    batch.steps().all(|step| {
        step.deleted.iter().for_each(|&slot| checker.delete(slot));
        checker.add(step.slot, step.lemma, step.hints).is_ok()
    })
}
