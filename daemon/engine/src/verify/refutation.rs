//! A verified proof with what it takes to write it out.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use resolint_formats::{
    Block, Deletions, Numbering, ProofFormat, Redundancy, Source, Steps, written_witness,
};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{Figures, Hint};

use crate::{
    report::{error::Error, sizes::SizeFigures, verdict::Verdict},
    verify::{
        formula::{Formula, Subject, file_literals},
        memory::{Keeping, PER_SPILLED_STEP, weight},
        own_proofs::steps_of,
        spill::VerifiedSpill,
    },
};

/// A proof that the kernel has accepted, together with its formula. Nothing makes one without a check.
///
/// One that does not fit the [memory limit](crate::Settings::memory_limit) lies in a scratch file, and has only the steps
/// that the empty clause needs.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub(crate) store: Store,
    pub(crate) context: ProofContext,
    /// Of the file, for as long as `proof` is what that says.
    stated_figures: Option<Figures>,
    deletions: OnceLock<Deletions>,
}

/// Where the steps are.
#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a job has only a few")]
pub(crate) enum Store {
    Memory(VerifiedProof),
    Scratch(Arc<VerifiedSpill>),
}

impl From<VerifiedSpill> for Store {
    fn from(steps: VerifiedSpill) -> Self {
        Self::Scratch(Arc::new(steps))
    }
}

impl Store {
    pub fn steps(&self) -> Steps<'_> {
        match self {
            Self::Memory(proof) => steps_of(proof),
            Self::Scratch(proof) => proof.steps(),
        }
    }

    pub fn figures(&self) -> Figures {
        match self {
            Self::Memory(proof) => proof.figures(),
            Self::Scratch(proof) => proof.figures(),
        }
    }

    /// With the tables that writing it takes.
    pub fn bytes_in_memory(&self) -> u64 {
        let figures = self.figures();
        match self {
            Self::Memory(_) => 4 * weight(figures),
            Self::Scratch(_) => PER_SPILLED_STEP * figures.lemmas,
        }
    }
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
    /// As LPR and LSR write it after the lemma, from the repeat of its first literal on. Mostly empty.
    pub witness: Vec<i64>,
    /// The ids of the clauses that it follows from; a negative one opens the case of a candidate.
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
        self.with_store(Store::Memory(proof))
    }

    pub fn with_store(self, store: Store) -> Refutation {
        let formula = match &store {
            Store::Memory(proof) => proof.formula(),
            Store::Scratch(proof) => proof.formula(),
        };
        assert!(Arc::ptr_eq(formula, &self.formula.file.formula), "the proof is of another formula");
        Refutation { store, context: self, stated_figures: None, deletions: OnceLock::new() }
    }
}

impl Refutation {
    pub(crate) fn of_file(
        formula: &Formula,
        store: Option<Store>,
        numbering: Numbering,
        verdict: Verdict,
    ) -> Result<Self, Error> {
        let Some(store) = store else { return Err(Error::Rejected(Box::new(verdict))) };
        let stated_figures = verdict.figures;
        let context =
            ProofContext { formula: formula.clone(), numbering, verdict: Some(verdict), spares_bytes: false };
        Ok(Self { stated_figures, ..context.with_store(store) })
    }

    /// The formula that it refutes.
    pub fn formula(&self) -> &Formula {
        &self.context.formula
    }

    /// The verdict on the file that this proof was read from or has been made from, with its warnings.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.context.verdict.as_ref()
    }

    /// Without its [`Self::verdict`], and with a [detached](Formula::detached) formula. Saving it spares no file.
    pub fn detached(mut self) -> Result<Self, Error> {
        (self.context.formula, self.context.verdict) = (self.context.formula.detached()?, None);
        Ok(self)
    }

    /// How large it is.
    pub fn figures(&self) -> SizeFigures {
        self.store.figures().into()
    }

    /// How many steps hold only by RAT.
    pub fn rat_steps(&self) -> usize {
        let by_cases = match &self.store {
            Store::Memory(proof) => proof.rat_steps().count(),
            Store::Scratch(proof) => proof.rat_steps().len(),
        };
        by_cases - self.witness_steps()
    }

    /// How many steps hold only by their witness.
    pub fn witness_steps(&self) -> usize {
        self.store.steps().witnesses().len()
    }

    /// Whether all steps follow by unit propagation.
    pub fn is_resolution(&self) -> bool {
        self.rat_steps() + self.witness_steps() == 0
    }

    /// The format that is nearest to this one, is written, and holds its witnesses.
    pub fn written_like(&self, format: ProofFormat) -> ProofFormat {
        format.nearest_written().allowing(Redundancy::of(self.store.steps().witnesses()))
    }

    /// Its steps, of which the last derives the empty clause.
    ///
    /// # Panics
    /// If they lie in a scratch file that can no longer be read.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step> {
        self.steps_in(0..usize::MAX)
    }

    /// As [`Self::steps`], for those at these positions, which count from 0 and may reach beyond the end.
    pub fn steps_in(&self, positions: Range<usize>) -> impl ExactSizeIterator<Item = Step> {
        let (steps, mut at_hand) = (self.store.steps(), None::<Block<'_>>);
        let id = |hint: &Hint| (hint.index() as i64 + 1) * if hint.is_candidate() { -1 } else { 1 };
        (positions.start..positions.end.min(steps.len())).map(move |step| {
            at_hand.take_if(|block| !block.steps().contains(&step));
            let block =
                at_hand.get_or_insert_with(|| steps.block_with(step).expect("the scratch file can be read"));
            Step {
                id: steps.lemma_of(step).index() as i64 + 1,
                lemma: file_literals(block.lemma(step), &self.context.numbering),
                witness: file_literals(
                    &written_witness(block.lemma(step), block.witness(step)),
                    &self.context.numbering,
                ),
                hints: block.hints(step).iter().map(id).collect(),
            }
        })
    }

    pub(crate) fn in_memory(&self) -> Option<&VerifiedProof> {
        if let Store::Memory(proof) = &self.store { Some(proof) } else { None }
    }

    pub(crate) fn into_parts(self) -> (Store, ProofContext) {
        (self.store, self.context)
    }

    /// Reads the steps from their scratch file, if they fit in `limit` bytes.
    pub(crate) fn into_memory(
        self,
        limit: u64,
        threads: usize,
    ) -> Result<(VerifiedProof, ProofContext), Error> {
        let (memory, name) = (self.formula().memory(limit), self.name().to_owned());
        match self.into_parts() {
            (Store::Memory(proof), context) => Ok((proof, context)),
            (Store::Scratch(proof), context) if memory.allows(Keeping::Steps, proof.census()) => {
                Ok((proof.load(threads)?, context))
            }
            (Store::Scratch(proof), _) => {
                Err(memory.refusal(&name, memory.need(Keeping::Steps, proof.census())))
            }
        }
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> &str {
        self.verdict().map_or("the proof", |verdict| verdict.source.name())
    }

    /// With the lemmas that a file has and that the check never needed.
    pub(crate) fn stated_figures(&self) -> Figures {
        self.stated_figures.unwrap_or_else(|| self.store.figures())
    }

    pub(crate) fn deletions(&self) -> Result<&Deletions, Error> {
        if let Some(deletions) = self.deletions.get() {
            return Ok(deletions);
        }
        let deletions = Deletions::of_steps(self.store.steps())?;
        Ok(self.deletions.get_or_init(|| deletions))
    }

    pub(crate) fn figures_with_peak(&self) -> Result<SizeFigures, Error> {
        let peak_live = Some(self.deletions()?.peak_live());
        Ok(SizeFigures { peak_live, ..self.figures() })
    }

    /// The files that it rests on.
    pub(crate) fn sources(&self) -> Vec<&Source> {
        [&self.formula().source].into_iter().chain(self.verdict().map(Verdict::source)).collect()
    }
}
