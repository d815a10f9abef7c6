//! Carries the batches of a stream from its reader to the kernel, which has a thread of its own.

use std::sync::mpsc;

use resolint_formats::{Batch, LratStream};
use resolint_host::cores::side_by_side;
use resolint_kernel::{LiveChecker, Rule};
use resolint_plugin_api::{Figures, FormulaView};

use crate::Error;

/// How far the reader may run ahead of the checker.
const BATCHES: usize = 4;

/// A stream that refutes its formula.
pub(crate) struct Checked {
    pub figures: Figures,
    /// Every step holds by RUP, and needs its last hint for that.
    pub is_regular: bool,
}

/// `None` if a step fails or the file has a problem. `observe` sees each batch that is checked.
pub(crate) fn check_stream(
    formula: FormulaView<'_>,
    stream: &mut LratStream<'_>,
    threads: usize,
    mut observe: impl FnMut(&Batch),
) -> Result<Option<Checked>, Error> {
    let mut fill = |batch: &mut Batch| {
        let is_filled = stream.fill(batch);
        if is_filled {
            observe(batch);
        }
        is_filled
    };
    let checker = if threads == 1 {
        let (mut checker, mut batch) = (Checker::new(formula), Batch::default());
        while fill(&mut batch) && checker.accepts(&batch) {}
        checker
    } else {
        check_on_another_thread(formula, fill)
    };
    let figures = stream.finish()?.filter(|_| checker.kernel.is_verified());
    Ok(figures.map(|figures| Checked { figures, is_regular: checker.is_regular }))
}

struct Checker {
    kernel: LiveChecker,
    is_regular: bool,
}

impl Checker {
    fn new(formula: FormulaView<'_>) -> Self {
        Self { kernel: LiveChecker::new(formula), is_regular: true }
    }

    fn accepts(&mut self, batch: &Batch) -> bool {
        for step in batch.steps() {
            step.deleted.iter().for_each(|&slot| self.kernel.delete(slot));
            let Ok(rule) = self.kernel.add(step.slot, step.lemma, step.hints) else { return false };
            self.is_regular &= rule == Rule::Rup { hints_used: step.hints.len() };
        }
        true
    }
}

/// Batches go round between the two threads, and either stops once the other has.
fn check_on_another_thread(formula: FormulaView<'_>, mut fill: impl FnMut(&mut Batch) -> bool) -> Checker {
    let (to_checker, filled) = mpsc::channel();
    let (to_reader, spent) = mpsc::channel();
    let read = move || {
        for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES).chain(spent) {
            if !fill(&mut batch) || to_checker.send(batch).is_err() {
                break;
            }
        }
    };
    let check = move || {
        let mut checker = Checker::new(formula);
        for batch in filled {
            if !checker.accepts(&batch) {
                break;
            }
            // The reader may have finished.
            _ = to_reader.send(batch);
        }
        checker
    };
    side_by_side(read, check).1
}
