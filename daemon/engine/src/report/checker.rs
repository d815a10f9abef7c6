//! The checkers that a proof can be written for, and what each of them reads.

use std::fmt;

use resolint_formats::{ProofFormat, Redundancy};

/// Another program that is to read a proof.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Checker {
    /// The checker behind `bv_decide` and `bv_check`, as they run by default.
    Lean,
    /// The checker of LPR that is verified with CakeML.
    CakeLpr,
    /// The checkers in ACL2's books `projects/sat/lrat`.
    Acl2,
    /// lrat-trim, when it is given the formula.
    LratTrim,
}

impl fmt::Display for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Lean => "Lean",
            Self::CakeLpr => "cake_lpr",
            Self::Acl2 => "ACL2",
            Self::LratTrim => "lrat-trim",
        })
    }
}

impl Checker {
    /// The strongest rule that a proof for it may use; `None` allows only resolution. Lean has RAT too, but it
    /// first drops the deletions that such steps rest on.
    pub(crate) fn strongest_rule(self) -> Option<Redundancy> {
        match self {
            Self::Lean | Self::LratTrim => None,
            Self::Acl2 => Some(Redundancy::Rat),
            Self::CakeLpr => Some(Redundancy::Pr),
        }
    }

    /// Whether it reads this format, if that is not compressed.
    pub fn reads(self, format: ProofFormat) -> bool {
        matches!(format.plain(), ProofFormat::Lrat | ProofFormat::LratBinary)
            && format.redundancy() <= self.strongest_rule().unwrap_or(Redundancy::Rat)
    }

    /// Its smallest encoding.
    pub fn format(self) -> ProofFormat {
        ProofFormat::LratBinary.allowing(self.strongest_rule().unwrap_or(Redundancy::Rat))
    }

    /// Lean discards them, and deletes each clause after its last use.
    pub(crate) fn heeds_deletions(self) -> bool {
        self != Self::Lean
    }
}
