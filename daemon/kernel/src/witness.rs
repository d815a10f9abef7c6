//! The rule for a step with a witness: substitution redundancy (SR), of which PR is a special case.
//!
//! A witness ω puts true, false or another literal for each literal. A lemma C is redundant for the clauses F if
//!
//! ```text
//! F ∧ ¬C  implies  D|ω,  for each clause D of F, and for C itself.
//! ```
//!
//! For a model of F that falsifies C then satisfies all D|ω, so ω followed by that model satisfies F and C (Buss and
//! Thapen, "DRAT and propagation redundancy proofs without new variables"). That holds for any ω, so a witness is no
//! more trusted than a hint. A clause that ω satisfies or leaves alone is implied as it is. Each other has a *case*,
//! whose hints must refute its image.

use resolint_plugin_api::{ClauseIndex, Hint, Lit, Mapping, Var};

use crate::{
    clause::{Clause, Clauses},
    step::{Assignment, Fault},
};

/// A witness as a table.
#[derive(Clone, Default)]
pub struct Substitution {
    /// By the code of the literal. Those beyond the table are their own images.
    images: Vec<Lit>,
    mapped: Vec<Var>,
}

/// What a witness does to a clause.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Image {
    Satisfied,
    Unchanged,
    Changed,
}

impl Substitution {
    /// Replaces the witness. Of two mappings for one variable, the later counts.
    pub fn load(&mut self, witness: &[Mapping]) {
        while let Some(variable) = self.mapped.pop() {
            self.set(variable.positive(), variable.positive());
        }
        for &Mapping { literal, image } in witness {
            let codes = self.images.len()..Lit::table_len(literal.var().number());
            self.images.extend(codes.map(|code| Lit::from_code(code as u32)));
            self.set(literal, image);
            self.mapped.push(literal.var());
        }
    }

    fn set(&mut self, literal: Lit, image: Lit) {
        (self.images[literal.index()], self.images[(!literal).index()]) = (image, !image);
    }

    /// A literal, [`Mapping::TRUE`] or the negation of that.
    #[inline]
    pub fn image(&self, literal: Lit) -> Lit {
        self.images.get(literal.index()).copied().unwrap_or(literal)
    }

    /// Every clause that is [changed](Image::Changed) has one of these literals.
    pub fn touched(&self) -> impl Iterator<Item = Lit> {
        let literals = self.mapped.iter().flat_map(|variable| [variable.positive(), variable.negative()]);
        literals.filter(|&literal| ![literal, Mapping::TRUE].contains(&self.image(literal)))
    }

    /// The clauses that `holders` gives for the touched literals, ascending.
    pub fn candidates(&self, holders: impl FnMut(Lit) -> Vec<ClauseIndex>) -> Vec<ClauseIndex> {
        let mut candidates: Vec<_> = self.touched().flat_map(holders).collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }

    /// Unless the clause is satisfied, `image` gets the images of its literals that are not false.
    #[inline]
    pub fn apply(&self, clause: impl IntoIterator<Item = Lit>, image: &mut Vec<Lit>) -> Image {
        let mut outcome = Image::Unchanged;
        image.clear();
        for literal in clause {
            let replaced = self.image(literal);
            if replaced == Mapping::TRUE {
                return Image::Satisfied;
            }
            if replaced != !Mapping::TRUE {
                image.push(replaced);
            }
            if replaced != literal {
                outcome = Image::Changed;
            }
        }
        outcome
    }

    /// Goes on where [`Assignment::check_rup`] found no conflict, with its assumptions. The lemma's own case goes by
    /// the index `own`.
    ///
    /// `candidates` must hold every clause with a [touched](Self::touched) literal that this or a later step can cite.
    pub(crate) fn check<'a>(
        &self,
        assignment: &mut Assignment,
        clauses: &impl Clauses,
        (own, lemma): (ClauseIndex, &[Lit]),
        hints: &[Hint],
        candidates: impl Iterator<Item = (ClauseIndex, Clause<'a>)>,
    ) -> Result<(), Fault> {
        let (cases, mut image) = (assignment.begin_cases(hints), Vec::new());
        for (candidate, clause) in candidates {
            if self.apply(clause.literals(), &mut image) == Image::Changed {
                assignment.refute_case(clauses, &cases, candidate, &image)?;
            }
        }
        if self.apply(lemma.iter().copied(), &mut image) != Image::Satisfied {
            assignment.refute_case(clauses, &cases, own, &image)?;
        }
        Ok(())
    }
}
