//! Checks every lemma going forwards, so that the first to fail is the earliest wrong one.
//!
//! No lemma's check depends on another's. So on two threads each has an engine of its own, follows all rows, and checks
//! the blocks of rows that it is the first to reach.

use std::{
    ops::ControlFlow,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use resolint_formats::UnelaboratedProof;
use resolint_system::cores::side_by_side;

use super::{
    check::{Check, Part},
    events::Events,
    justify::Justifier,
};
use crate::{
    Interruption, Notes, Options,
    clauses::{Clauses, LiteralSet},
    pace::Pace,
};

const BLOCK: usize = 64;

/// The wrong lemmas, ascending and at most as many as the options allow. If there are none, also what their checks
/// have noted.
pub(super) fn wrong_rows(
    clauses: Clauses<'_>,
    unelaborated: &UnelaboratedProof,
    options: Options,
    pace: &mut Pace<'_>,
) -> Result<(Vec<usize>, Notes), Interruption> {
    let work = Work { clauses, unelaborated, options, taken_blocks: 0.into(), end: usize::MAX.into() };
    let mut own = || work.share(pace).inspect_err(|_| work.end.store(0, Relaxed));
    let (mut rows, mut notes) = (Vec::new(), Notes::default());
    let shares = if options.threads < 2 || unelaborated.roles.len() < options.sharing.least_rows {
        vec![own()?]
    } else {
        let (own, other) =
            side_by_side(own, || work.share(&mut Pace::new(&mut |_| ControlFlow::Continue(()))));
        vec![own?, other?]
    };
    for (wrong, noted) in shares {
        rows.extend(wrong);
        notes.add_of_lemmas(&noted, 0);
    }
    rows.sort_unstable();
    rows.truncate(options.failure_limit.get());
    // How far the threads have come after a failure is a matter of chance.
    let notes = if rows.is_empty() { notes } else { Notes::default() };
    Ok((rows, notes))
}

struct Work<'a> {
    clauses: Clauses<'a>,
    unelaborated: &'a UnelaboratedProof,
    options: Options,
    taken_blocks: AtomicUsize,
    /// The rows from this one on need no check.
    end: AtomicUsize,
}

impl Work<'_> {
    fn share(&self, pace: &mut Pace<'_>) -> Result<(Vec<usize>, Notes), Interruption> {
        let no_events = Events::default();
        let mut check =
            Check::new(self.clauses, self.unelaborated, Part::Segment, self.options, &no_events, pace);
        let (mut justifier, mut lemma) = (Justifier::new(check.variables), LiteralSet::new(check.variables));
        let (mut wrong, mut own_block) = (Vec::new(), None);
        check.run_forward_with(1.0, |check, events, row| {
            if row >= self.end.load(Relaxed) {
                return Ok(ControlFlow::Break(()));
            }
            let block = row / BLOCK;
            if own_block == Some(block) || self.taken_blocks.fetch_max(block + 1, Relaxed) <= block {
                own_block = Some(block);
                lemma.load(&check.clauses.rows[row]);
                if justifier.justify(check, events, row, &mut lemma)? {
                    // A clause that has served once is the likelier to serve again.
                    let cited = justifier.reversed_hints().iter().filter(|hint| !hint.is_candidate());
                    cited.for_each(|hint| _ = check.engine.move_to_core(hint.clause()));
                } else {
                    wrong.push(row);
                    if wrong.len() >= self.options.failure_limit.get() {
                        self.end.fetch_min(row, Relaxed);
                    }
                }
            }
            justifier.note_live(check, check.clauses.of_row(row));
            Ok(ControlFlow::Continue(()))
        })?;
        Ok((wrong, check.notes))
    }
}
