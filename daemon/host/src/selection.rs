//! Puts together the proof that a pass offers as some of its job's steps.

use std::ops::Range;

use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Proof, Rows, RowsView};
use resolint_system::{cores::side_by_side, memory::prefer_huge_pages};

/// Fewer literals and hints are not worth a second thread.
const SMALL: u64 = 1 << 16;

/// The proof that consists of `steps`; `None` unless they ascend and are steps of the given proof. A hint
/// that cites a step which is left out becomes unresolved.
///
/// Most of the time goes to page faults in the fresh arrays, so two threads fill a half each.
pub(crate) fn select(derivation: Derivation<'_>, steps: &[u32], threads: usize) -> Option<Proof> {
    let given = derivation.proof;
    if !steps.is_sorted_by(|step, next| step < next)
        || steps.last().is_some_and(|&last| last as usize >= given.len())
    {
        return None;
    }
    let mut new_indices: Vec<_> = (0..derivation.input_count()).map(ClauseIndex::new).collect();
    new_indices.resize(derivation.clause_count(), Hint::UNRESOLVED.clause());
    for (place, &step) in steps.iter().enumerate() {
        new_indices[derivation.lemma_of(step as usize).index()] = derivation.lemma_of(place);
    }
    let (lemma_starts, hint_starts) = (starts(given.lemmas, steps), starts(given.hints, steps));
    // Zeroed memory is not touched until it is written, so each thread takes the page faults of its own half.
    let zeros = |starts: &[u64]| vec![0_u32; starts[steps.len()] as usize].into_iter();
    let mut literals: Vec<_> = zeros(&lemma_starts).map(Lit::from_code).collect();
    let mut hints: Vec<_> = zeros(&hint_starts).map(Hint::from_code).collect();
    prefer_huge_pages(&literals[..]);
    prefer_huge_pages(&hints[..]);
    let fill = |steps, literals, hints| fill(derivation, &new_indices, steps, literals, hints);
    let items_before = |place: usize| lemma_starts[place] + hint_starts[place];
    let items = items_before(steps.len());
    if threads == 1 || items < SMALL {
        fill(steps, &mut literals, &mut hints);
    } else {
        let middle = (0..steps.len()).take_while(|&place| 2 * items_before(place) < items).count();
        let literals = literals.split_at_mut(lemma_starts[middle] as usize);
        let hints = hints.split_at_mut(hint_starts[middle] as usize);
        side_by_side(
            || fill(&steps[..middle], literals.0, hints.0),
            || fill(&steps[middle..], literals.1, hints.1),
        );
    }
    Some(Proof {
        lemmas: Rows::from_parts(literals, lemma_starts)?,
        hints: Rows::from_parts(hints, hint_starts)?,
        origins: steps.iter().map(|&step| given.origins[step as usize]).collect(),
    })
}

/// Where the chosen rows start once they are put together.
fn starts<T>(rows: RowsView<'_, T>, chosen: &[u32]) -> Vec<u64> {
    let mut end = 0;
    let ends = chosen.iter().map(|&row| {
        end += rows.row(row as usize).len() as u64;
        end
    });
    std::iter::once(0).chain(ends).collect()
}

/// Copies the literals and the renumbered hints of `steps` into arrays of exactly their size.
fn fill(
    derivation: Derivation<'_>,
    new_indices: &[ClauseIndex],
    steps: &[u32],
    mut literals: &mut [Lit],
    mut hints: &mut [Hint],
) {
    for run in steps.chunk_by(|step, next| step + 1 == *next) {
        let run = run[0] as usize..run[0] as usize + run.len();
        let (own_literals, own_hints) =
            (items(derivation.proof.lemmas, &run), items(derivation.proof.hints, &run));
        take(&mut literals, own_literals.len()).copy_from_slice(own_literals);
        for (new_index, hint) in take(&mut hints, own_hints.len()).iter_mut().zip(own_hints) {
            *new_index = new_indices.get(hint.index()).map_or(*hint, |&new_index| hint.citing(new_index));
        }
    }
}

fn items<'a, T>(rows: RowsView<'a, T>, run: &Range<usize>) -> &'a [T] {
    &rows.items()[rows.starts()[run.start] as usize..rows.starts()[run.end] as usize]
}

fn take<'a, T>(room: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (taken, rest) = std::mem::take(room).split_at_mut(count);
    *room = rest;
    taken
}

#[cfg(test)]
mod tests {
    use resolint_plugin_api::{Formula, Needed};

    use super::*;

    #[test]
    fn any_number_of_threads_selects_what_trimming_extracts() {
        let formula = Formula::from_dimacs([[1], [-1]]);
        // Each step cites the third before it, so two in three are unused.
        let hints: Vec<_> = (1..4000).map(|step| vec![step; 1 + step as usize % 200]).collect();
        let proof = Proof::from_dimacs(
            hints.iter().enumerate().map(|(step, hints)| (&[1, 2][step % 2..], &hints[..])),
        );
        let derivation = Derivation::new(formula.view(), proof.view());
        let needed = Needed::of(derivation);
        let steps = needed.steps(derivation).unwrap();
        for threads in [1, 2] {
            assert!(select(derivation, &steps, threads) == Some(needed.extract(derivation)));
        }
    }
}
