use resolint_plugin_api::{
    ClauseIndex, Derivation,
    sdk::{
        Anchor, Code, Finding, Severity,
        rewriting::{Context, step_size},
    },
};

const SUBSUMED_LEMMA: &str = "subsumed-lemma";
const LEMMA_EXPLANATION: &str = "\
An input clause or an earlier lemma has no literal that this lemma lacks, so it can do all that this \
lemma does. Solvers derive such lemmas after they have deleted the stronger clause, or without \
noticing it.

The fix cites the stronger clause instead, and deletes the lemma together with the hints and lemmas \
that this makes needless. It is always safe.";

const SUBSUMED_RESOLVENT: &str = "subsumed-resolvent";
const RESOLVENT_EXPLANATION: &str = "\
Resolving a step's hints from the last one back to this one gives a clause that an earlier clause \
subsumes. That clause is a conflict as soon as the hints before this one have been followed.

The fix cites it in place of this hint and all that follow. The lemma may lose literals. It is \
always safe.";

const SUPERSEDED_LEMMA: &str = "superseded-lemma";
const SUPERSEDED_EXPLANATION: &str = "\
A later lemma has no literal that this lemma lacks. The steps that cite this lemma could cite that one, \
except for those that it is derived from.

The fix moves the later lemma up as far as needed and cites it instead. This lemma is deleted unless \
the later one depends on it.";

const DUPLICATE_LEMMA: &str = "duplicate-lemma";
const DUPLICATE_EXPLANATION: &str = "\
An input clause or an earlier lemma has the same literals. Solvers learn a clause again after they have \
deleted it, but a proof may cite the first copy for as long as it likes.

The fix cites the first copy instead, and deletes this lemma together with the lemmas that only it \
needed. It is always safe.";

pub fn codes() -> [Code; 4] {
    let code = |code, summary, explanation| Code::new(code, Severity::Info, summary, explanation);
    [
        code(SUBSUMED_LEMMA, "A lemma that an earlier clause subsumes", LEMMA_EXPLANATION)
            .fix("Cite the stronger clause instead"),
        code(SUBSUMED_RESOLVENT, "Hints that one earlier clause can replace", RESOLVENT_EXPLANATION)
            .fix("Replace the remaining hints by one"),
        code(SUPERSEDED_LEMMA, "A lemma that a later lemma subsumes", SUPERSEDED_EXPLANATION)
            .fix("Cite the later lemma instead"),
        code(DUPLICATE_LEMMA, "A lemma that the proof has already", DUPLICATE_EXPLANATION)
            .fix("Cite the first copy instead"),
    ]
}

/// How the clause that can stand in for a lemma relates to it.
#[derive(Clone, Copy)]
pub enum Substitute {
    Earlier,
    Later,
    Equal,
}

impl Substitute {
    pub fn report(self, derivation: Derivation<'_>, step: usize, clause: ClauseIndex, context: &Context<'_>) {
        let (code, message, related) = match self {
            Self::Earlier => (SUBSUMED_LEMMA, "an earlier clause subsumes this lemma", "the stronger clause"),
            Self::Later => (SUPERSEDED_LEMMA, "a later lemma subsumes this one", "the stronger lemma"),
            Self::Equal => (DUPLICATE_LEMMA, "an earlier clause has the same literals", "the first copy"),
        };
        context.report(|| {
            Finding::new(code, Anchor::Clause(derivation.lemma_of(step)), message)
                .related(Anchor::Clause(clause), related)
                .gain(step_size(derivation, step).max(1))
        });
    }
}

pub fn report_resolvent(anchor: Anchor, hints: usize, subsumer: ClauseIndex, context: &Context<'_>) {
    context.report(|| {
        let message = format!("one earlier clause can replace the {hints} hints from here on");
        Finding::new(SUBSUMED_RESOLVENT, anchor, message)
            .related(Anchor::Clause(subsumer), "the clause that subsumes their resolvent")
            .gain(hints as u64 - 1)
    });
}
