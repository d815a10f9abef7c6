//! A verified proof with what it takes to write it out.

use std::sync::{Arc, OnceLock};

use resolint_formats::{Deletions, Numbering, Source};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{Figures, Hint};

use crate::{
    report::{error::Error, sizes::SizeFigures, verdict::Verdict},
    verify::formula::{Formula, Subject, file_literals},
};

/// A proof that the kernel has accepted, together with its formula. Nothing makes one without a check.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub(crate) proof: VerifiedProof,
    pub(crate) context: ProofContext,
    /// Of the file, for as long as `proof` is what that says.
    stated_figures: Option<Figures>,
    deletions: OnceLock<Deletions>,
}

/// What stays the same while passes turn one proof into the next.
#[derive(Clone, Debug)]
pub(crate) struct ProofContext {
    pub formula: Formula,
    /// Of the formula and the proof.
    pub numbering: Numbering,
    /// On the file that the first proof was read from.
    pub verdict: Option<Verdict>,
    /// It was compressed for its bytes, and is to be written so too.
    pub spares_bytes: bool,
}

/// A step of a [`Refutation`], as LRAT states it.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The formula's clauses have the ids from 1, and the lemmas follow them.
    pub id: i64,
    /// Numbered as in DIMACS.
    pub lemma: Vec<i64>,
    /// The ids of the clauses that it follows from; a negative one opens the case of a RAT candidate.
    pub hints: Vec<i64>,
}

impl ProofContext {
    /// For a proof that comes from no file.
    pub fn of(formula: &Formula) -> Self {
        Self {
            formula: formula.clone(),
            numbering: formula.file.numbering.clone(),
            verdict: None,
            spares_bytes: false,
        }
    }

    pub fn subject(&self) -> Subject {
        self.formula.subject_in(&self.numbering)
    }

    pub fn with_proof(self, proof: VerifiedProof) -> Refutation {
        assert!(Arc::ptr_eq(proof.formula(), &self.formula.file.formula), "the proof is of another formula");
        Refutation { proof, context: self, stated_figures: None, deletions: OnceLock::new() }
    }
}

impl Refutation {
    pub(crate) fn of_file(
        formula: &Formula,
        proof: Option<VerifiedProof>,
        numbering: Numbering,
        verdict: Verdict,
    ) -> Result<Self, Error> {
        let Some(proof) = proof else { return Err(Error::Rejected(Box::new(verdict))) };
        let stated_figures = verdict.figures;
        let context =
            ProofContext { formula: formula.clone(), numbering, verdict: Some(verdict), spares_bytes: false };
        Ok(Self { stated_figures, ..context.with_proof(proof) })
    }

    /// The formula that it refutes.
    pub fn formula(&self) -> &Formula {
        &self.context.formula
    }

    /// The verdict on the file that this proof was read from or has been made from, with its warnings.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.context.verdict.as_ref()
    }

    /// How large it is.
    pub fn figures(&self) -> SizeFigures {
        self.proof.figures().into()
    }

    /// How many steps hold only by RAT.
    pub fn rat_steps(&self) -> usize {
        self.proof.rat_steps().count()
    }

    /// Its steps, of which the last derives the empty clause.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> {
        let derivation = self.proof.derivation();
        let id = |hint: &Hint| (hint.index() as i64 + 1) * if hint.is_candidate() { -1 } else { 1 };
        derivation.proof.hints.iter().enumerate().map(move |(step, hints)| Step {
            id: derivation.lemma_of(step).index() as i64 + 1,
            lemma: file_literals(derivation.proof.lemmas.row(step), &self.context.numbering),
            hints: hints.iter().map(id).collect(),
        })
    }

    pub(crate) fn into_parts(self) -> (VerifiedProof, ProofContext) {
        (self.proof, self.context)
    }

    /// With the lemmas that a file has and that the check never needed.
    pub(crate) fn stated_figures(&self) -> Figures {
        self.stated_figures.unwrap_or_else(|| self.proof.figures())
    }

    pub(crate) fn deletions(&self) -> &Deletions {
        self.deletions.get_or_init(|| Deletions::of(self.proof.derivation()))
    }

    pub(crate) fn figures_with_peak(&self) -> SizeFigures {
        let peak_live = Some(self.deletions().peak_live());
        SizeFigures { peak_live, ..self.figures() }
    }

    /// The files that it rests on.
    pub(crate) fn sources(&self) -> Vec<&Source> {
        [&self.formula().source].into_iter().chain(self.verdict().map(Verdict::source)).collect()
    }
}
