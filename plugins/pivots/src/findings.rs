use resolint_plugin_api::{
    ClauseIndex, Lit,
    sdk::{Anchor, Code, Finding, Severity, rewriting::Context},
};

const REDUNDANT_RESOLUTION: &str = "redundant-resolution";
const EXPLANATION: &str = "\
Each hint but the last stands for a resolution, which removes one variable. If every path from this \
step to the empty clause resolves on the same variable again, removing it here is wasted work: the \
lemma can keep the literal and leave it to the later step. A hint that the conflict does not depend \
on at all is reported too.

The fix drops the resolution, and the hints and lemmas that only it needed. The lemma, and those \
between it and the later resolution, may gain a literal. The proof stays valid.";

pub fn code() -> Code {
    Code::new(REDUNDANT_RESOLUTION, Severity::Info, "A resolution that the proof can do without", EXPLANATION)
        .fix("Remove redundant resolution")
}

/// Why the resolution at a hint can go.
#[derive(Clone, Copy)]
pub enum Redundancy {
    /// The conflict does not depend on the hint.
    Unused,
    /// The lemma may keep this literal, which the hint would remove.
    Repeated(Lit),
    /// The lemma may keep this literal of the hint, which makes the hint the conflict.
    EndsChain(Lit),
}

impl Redundancy {
    pub fn report(self, lemma: ClauseIndex, cited: ClauseIndex, gain: usize, context: &Context<'_>) {
        let again = |literal| {
            let variable = context.file_literal(literal).abs();
            format!("variable {variable} is resolved again on every path to the empty clause")
        };
        context.report(|| {
            let message = match self {
                Self::Unused => "the conflict does not depend on this hint".to_owned(),
                Self::Repeated(literal) => format!("{}, so this hint can go", again(literal)),
                Self::EndsChain(literal) => format!("{}, so the hints after this one can go", again(literal)),
            };
            Finding::new(REDUNDANT_RESOLUTION, Anchor::Hint { lemma, cited }, message).gain(gain as u64)
        });
    }
}
