//! Checks a DRAT file or a pack that was just written, with the hints of the proof that it was written from.
//!
//! The kernel gets the lemmas and deletions of the file, and only the hints from memory. That spares the search for
//! hints, which is nine tenths of a check.

use std::collections::hash_map::Entry;

use resolint_formats::{Numbering, ProofFormat, Role, Source, misfit_of_pack, read_unelaborated};
use resolint_kernel::{LiveChecker, Rule, VerifiedProof};
use resolint_plugin_api::{ClauseIndex, Derivation, Lit, Mapping};
use rustc_hash::FxHashMap;

use crate::{report::error::Error, settings::control::Control, verify::input::observed};

/// Whether the file holds for any DRAT checker. False says nothing about the file.
pub(crate) fn holds_by_known_hints(
    source: &Source,
    format: ProofFormat,
    (written, numbering): (&VerifiedProof, &Numbering),
    control: &Control,
) -> Result<bool, Error> {
    let (known, mut numbering) = (written.derivation(), numbering.clone());
    let file = read_unelaborated(&observed(source, control), format, &mut numbering)?;
    let is_pack = format == ProofFormat::Pack;
    if !file.problems.listed().is_empty()
        || is_pack && misfit_of_pack(source, known.formula, &numbering)?.is_some()
    {
        return Ok(false);
    }
    let (mut replay, mut has_deleted) = (Replay::new(known), false);
    let mut rows = file.unelaborated.roles.iter().zip(file.unelaborated.clauses.iter()).enumerate();
    let holds = rows.all(|(row, (role, literals))| {
        has_deleted |= *role == Role::Deletion;
        match role {
            Role::Deletion => replay.delete(literals),
            // Checkers of DRAT ignore the deletion of a reason, which could then be one more RAT candidate.
            _ => replay
                .add(literals, file.unelaborated.witnesses.get(row))
                .is_some_and(|rule| rule != Rule::Rat || is_pack || !has_deleted),
        }
    });
    Ok(holds && !replay.has_collision && replay.checker.is_verified())
}

/// Each clause has the slot that is its index in the known proof.
struct Replay<'a> {
    known: Derivation<'a>,
    checker: LiveChecker,
    next_step: usize,
    /// By [`hash`], the first live clause and how many equal ones are live with it. The hints may cite any of them, so
    /// they all keep their slots until the last goes.
    live: FxHashMap<u64, (ClauseIndex, u32)>,
    equals: FxHashMap<ClauseIndex, Vec<ClauseIndex>>,
    /// The units, and the reasons of those that the file leaves out.
    is_relied_on: Vec<bool>,
    is_marked: Vec<bool>,
    /// Two different clauses have had one hash.
    has_collision: bool,
}

impl<'a> Replay<'a> {
    fn new(known: Derivation<'a>) -> Self {
        let mut replay = Self {
            known,
            checker: LiveChecker::new(known.formula),
            next_step: 0,
            live: FxHashMap::default(),
            equals: FxHashMap::default(),
            is_relied_on: vec![false; known.clause_count()],
            has_collision: false,
            is_marked: vec![false; Lit::table_len(known.highest_variable())],
        };
        (0..known.input_count()).for_each(|input| replay.list(ClauseIndex::new(input)));
        replay
    }

    fn list(&mut self, clause: ClauseIndex) {
        let literals = self.known.clause(clause);
        let (first, count) = self.live.entry(hash(literals)).or_insert((clause, 0));
        *count += 1;
        let first = *first;
        if first != clause {
            self.equals.entry(first).or_default().push(clause);
            self.has_collision |= !self.is_same(first, literals);
        }
    }

    /// Whether they have the same literals, each once.
    fn is_same(&mut self, clause: ClauseIndex, literals: &[Lit]) -> bool {
        let (own, is_marked) = (self.known.clause(clause), &mut self.is_marked);
        own.iter().for_each(|literal| is_marked[literal.index()] = true);
        let is_same = own.len() == literals.len()
            && literals.iter().all(|literal| is_marked.get_mut(literal.index()).is_some_and(std::mem::take));
        own.iter().for_each(|literal| is_marked[literal.index()] = false);
        is_same
    }

    /// Checks the next lemma of the file, after the units that are left out before it.
    fn add(&mut self, literals: &[Lit], witness: &[Mapping]) -> Option<Rule> {
        while self.next_step < self.known.proof.len() {
            let (lemma, hints) =
                (self.known.lemma_of(self.next_step), self.known.proof.hints.row(self.next_step));
            self.next_step += 1;
            if self.is_same(lemma, literals) {
                self.list(lemma);
                return self.checker.add_with_witness(lemma, literals, witness, hints).ok();
            }
            // A unit that follows from units and one other clause is what a checker propagates by itself.
            let (unit, known) = (self.known.clause(lemma), self.known);
            let longer = hints.iter().filter(|hint| known.clause(hint.clause()).len() != 1).count();
            (unit.len() == 1 && longer <= 1 && self.checker.add(lemma, unit, hints).ok()? != Rule::Rat)
                .then_some(())?;
            hints.iter().for_each(|hint| self.is_relied_on[hint.index()] = true);
        }
        None
    }

    fn delete(&mut self, literals: &[Lit]) -> bool {
        let Entry::Occupied(mut entry) = self.live.entry(hash(literals)) else { return false };
        entry.get_mut().1 -= 1;
        let (first, count) = *entry.get();
        if count > 0 {
            return self.is_same(first, literals);
        }
        entry.remove();
        self.equals.remove(&first).into_iter().flatten().chain([first]).all(|clause| {
            self.checker.delete(clause);
            self.is_same(clause, literals) && !self.is_relied_on[clause.index()]
        })
    }
}

/// The same for any order of the literals.
fn hash(literals: &[Lit]) -> u64 {
    let scramble = |literal: &Lit| {
        let product = u64::from(literal.code()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (product ^ product >> 32).wrapping_mul(product | 1)
    };
    literals.iter().map(scramble).fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::{formula::Formula, options::CheckSettings, proof_file::read_refutation};

    #[test]
    fn only_a_file_that_any_checker_accepts_holds() {
        let formula = Formula::from_clauses([
            &[1, 2][..],
            &[1, -2],
            &[-1, 3],
            &[-3, 4, 5],
            &[-3, 4, -5],
            &[-4, 2],
            &[-4, -2],
        ])
        .unwrap();
        let (control, options) =
            (Control::default(), CheckSettings::new(Default::default(), &Default::default()));
        let lrat = Source::from_text("a.lrat", "8 1 0 1 2 0\n9 3 0 8 3 0\n10 4 0 9 4 5 0\n11 0 10 6 7 0\n");
        let written = read_refutation(&formula, lrat, options, &control).unwrap();
        let holds = |text| {
            holds_by_known_hints(
                &Source::from_text("a.drat", text),
                ProofFormat::Drat,
                (written.in_memory().unwrap(), &written.context.numbering),
                &control,
            )
            .unwrap()
        };
        assert_eq!(["1 0 3 0 4 0 0", "1 0\nd 2 1 0\n4 0\n0\n"].map(holds), [true; 2]);
        let others = [
            "3 0\n4 0\n0\n",
            "1 0\n0\n",
            "1 0\n4 0\n",
            "1 0\nd -3 4 5 0\n4 0\n0\n",
            "1 0\n4 0\nd -1 3 0\n0\n",
            "1 0\nd 7 8 0\n4 0\n0\n",
            "1 0\n4 5 0\n0\n",
        ];
        assert_eq!(others.map(holds), [false; 7]);
    }
}
