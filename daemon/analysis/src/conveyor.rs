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
    /// As in the kernel's report. It is empty unless the steps are kept.
    pub irregular: Vec<(usize, Rule)>,
}

/// `None` if a step fails or the file has a problem. `keep` gets each batch that is checked.
pub(crate) fn check_stream(
    formula: FormulaView<'_>,
    stream: &mut LratStream<'_>,
    threads: usize,
    mut keep: Option<&mut dyn FnMut(&Batch)>,
) -> Result<Option<Checked>, Error> {
    let is_kept = keep.is_some();
    let new_checker =
        || Checker { kernel: LiveChecker::new(formula), steps: 0, irregular: is_kept.then(Vec::new) };
    let mut fill = |batch: &mut Batch| {
        let is_filled = stream.fill(batch);
        if is_filled && let Some(keep) = &mut keep {
            keep(batch);
        }
        is_filled
    };
    let checker = if threads == 1 {
        let (mut checker, mut batch) = (new_checker(), Batch::default());
        while fill(&mut batch) && checker.accepts(&batch) {}
        checker
    } else {
        check_on_another_thread(new_checker, fill)
    };
    let figures = stream.finish()?.filter(|_| checker.kernel.is_verified());
    Ok(figures.map(|figures| Checked { figures, irregular: checker.irregular.unwrap_or_default() }))
}

struct Checker {
    kernel: LiveChecker,
    steps: usize,
    irregular: Option<Vec<(usize, Rule)>>,
}

impl Checker {
    fn accepts(&mut self, batch: &Batch) -> bool {
        for step in batch.steps() {
            step.deleted.iter().for_each(|&slot| self.kernel.delete(slot));
            let Ok(rule) = self.kernel.add(step.slot, step.lemma, step.hints) else { return false };
            if rule != (Rule::Rup { hints_used: step.hints.len() }) {
                self.irregular.iter_mut().for_each(|irregular| irregular.push((self.steps, rule)));
            }
            self.steps += 1;
        }
        true
    }
}

/// Batches go round between the two threads, and either stops once the other has.
fn check_on_another_thread(
    new_checker: impl FnOnce() -> Checker + Send,
    mut fill: impl FnMut(&mut Batch) -> bool,
) -> Checker {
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
        let mut checker = new_checker();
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
