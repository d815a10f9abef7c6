//! The evidence from which a file's format is told: its first bytes, its name, and what the user expects.

use crate::{Kind, ProofFormat};

/// What the user gave a file as. It decides only where neither content nor name does: an empty file,
/// or bare clauses, which are both a formula without a header and a DRAT proof.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Expected {
    Formula,
    Proof,
}

/// The start of a file, after its leading comments.
pub(super) struct Sample {
    pub(super) bytes: Vec<u8>,
    pub(super) is_whole_file: bool,
    /// No larger sample will come, so a verdict is due.
    pub(super) is_last: bool,
    /// What the file's name suggests, but for witnesses.
    pub(super) named: Option<Kind>,
    pub(super) expected: Expected,
}

impl Sample {
    pub(super) fn named_proof(&self) -> Option<ProofFormat> {
        match self.named {
            Some(Kind::Proof(format)) => Some(format),
            _ => None,
        }
    }

    /// The kind of a file whose content gives no clue, such as an empty one.
    pub(super) fn by_name_alone(&self) -> Kind {
        self.formula_or(self.named_proof().unwrap_or(ProofFormat::Lrat))
    }

    /// The verdict where the content could be a formula as well as a proof in `format`.
    pub(super) fn formula_or(&self, format: ProofFormat) -> Kind {
        match (self.named, self.expected) {
            (Some(Kind::Proof(_)), _) | (None, Expected::Proof) => Kind::Proof(format),
            (Some(named), _) => named,
            (None, Expected::Formula) => Kind::Cnf,
        }
    }
}
