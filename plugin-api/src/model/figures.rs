use super::Derivation;

/// How large a proof is.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Figures {
    pub lemmas: u64,
    /// The sum over all steps of their hints less one.
    pub resolutions: u64,
    /// The literals in all lemmas.
    pub literals: u64,
    /// The input clauses that are cited.
    pub core: u64,
}

impl Figures {
    pub fn of(derivation: Derivation<'_>) -> Self {
        let proof = derivation.proof;
        let inputs = derivation.input_count();
        // The spare entry takes the lemmas, which saves a branch that cannot be predicted.
        let mut cited = vec![false; inputs + 1];
        for hint in proof.hints.items() {
            cited[hint.index().min(inputs)] = true;
        }
        Self {
            lemmas: proof.len() as u64,
            resolutions: proof.hints.iter().map(|hints| hints.len().saturating_sub(1) as u64).sum(),
            literals: proof.lemmas.items().len() as u64,
            core: cited[..inputs].iter().filter(|&&cited| cited).count() as u64,
        }
    }

    /// Resolutions plus literals; it tracks file size and checking time.
    pub fn size(self) -> u64 {
        self.resolutions + self.literals
    }

    /// Core plus resolutions: the nodes of the resolution graph.
    pub fn length(self) -> u64 {
        self.core + self.resolutions
    }
}

/// The figure that a run tries to lower.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Objective {
    #[default]
    Size,
    Resolutions,
    Length,
    /// The file as it is stored.
    Bytes,
}

impl Objective {
    /// Figures cannot tell the bytes, for which this gives the numbers in the lemmas of a DRAT file.
    pub fn cost(self, figures: Figures) -> u64 {
        match self {
            Self::Size => figures.size(),
            Self::Resolutions => figures.resolutions,
            Self::Length => figures.length(),
            Self::Bytes => figures.literals + figures.lemmas,
        }
    }
}
