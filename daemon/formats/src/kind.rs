//! The kinds of file that are told apart.

use std::{fmt, path::Path, str::FromStr};

use crate::{Compression, Redundancy};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum ProofFormat {
    Lrat,
    LratBinary,
    /// Binary LRAT in which a step's own id is not doubled, as CaDiCaL wrote it before 1.9.
    LratOldBinary,
    Drat,
    DratBinary,
    Frat,
    FratBinary,
    TraceCheck,
    /// The archive format: the lemmas, coded with a model made for them.
    Pack,
    /// DRAT with witnesses that make literals true.
    Dpr,
    DprBinary,
    /// DRAT with witnesses that also put literals for others.
    Dsr,
    DsrBinary,
    /// LRAT with the witnesses of DPR.
    Lpr,
    LprBinary,
    /// LRAT with the witnesses of DSR.
    Lsr,
    LsrBinary,
}

/// The formats that differ only in their witnesses, by their [`Redundancy`].
const FAMILIES: [[ProofFormat; 3]; 4] = {
    use ProofFormat::*;
    [
        [Drat, Dpr, Dsr],
        [DratBinary, DprBinary, DsrBinary],
        [Lrat, Lpr, Lsr],
        [LratBinary, LprBinary, LsrBinary],
    ]
};

impl ProofFormat {
    pub const ALL: &[Self] = &[
        Self::Lrat,
        Self::LratBinary,
        Self::LratOldBinary,
        Self::Drat,
        Self::DratBinary,
        Self::Frat,
        Self::FratBinary,
        Self::TraceCheck,
        Self::Pack,
        Self::Dpr,
        Self::DprBinary,
        Self::Dsr,
        Self::DsrBinary,
        Self::Lpr,
        Self::LprBinary,
        Self::Lsr,
        Self::LsrBinary,
    ];

    pub const WRITTEN: &[Self] = &[
        Self::Lrat,
        Self::LratBinary,
        Self::Drat,
        Self::DratBinary,
        Self::TraceCheck,
        Self::Pack,
        Self::Dpr,
        Self::DprBinary,
        Self::Dsr,
        Self::DsrBinary,
        Self::Lpr,
        Self::LprBinary,
        Self::Lsr,
        Self::LsrBinary,
    ];

    /// The name in flags and JSON.
    pub const fn name(self) -> &'static str {
        self.words().0
    }

    /// The name in a sentence.
    pub const fn title(self) -> &'static str {
        self.words().1
    }

    /// The usual ending of a file's name, without the dot.
    pub const fn extension(self) -> &'static str {
        self.words().2
    }

    const fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Lrat => ("lrat", "LRAT", "lrat"),
            Self::LratBinary => ("lrat-binary", "binary LRAT", "lrat"),
            Self::LratOldBinary => ("lrat-old-binary", "old binary LRAT", "lrat"),
            Self::Drat => ("drat", "DRAT", "drat"),
            Self::DratBinary => ("drat-binary", "binary DRAT", "drat"),
            Self::Frat => ("frat", "FRAT", "frat"),
            Self::FratBinary => ("frat-binary", "binary FRAT", "frat"),
            Self::TraceCheck => ("tracecheck", "TraceCheck", "trace"),
            Self::Pack => ("pack", "pack", "rpack"),
            Self::Dpr => ("dpr", "DPR", "dpr"),
            Self::DprBinary => ("dpr-binary", "binary DPR", "dpr"),
            Self::Dsr => ("dsr", "DSR", "dsr"),
            Self::DsrBinary => ("dsr-binary", "binary DSR", "dsr"),
            Self::Lpr => ("lpr", "LPR", "lpr"),
            Self::LprBinary => ("lpr-binary", "binary LPR", "lpr"),
            Self::Lsr => ("lsr", "LSR", "lsr"),
            Self::LsrBinary => ("lsr-binary", "binary LSR", "lsr"),
        }
    }

    pub const fn is_binary(self) -> bool {
        !matches!(self.plain(), Self::Lrat | Self::Drat | Self::Frat | Self::TraceCheck)
    }

    /// Whether it stores the lemmas alone, so that a checker has to find all hints.
    pub const fn is_hintless(self) -> bool {
        matches!(self.plain(), Self::Drat | Self::DratBinary | Self::Pack)
    }

    /// Whether it is LRAT, LPR or LSR, in which each step has its exact hints.
    pub const fn is_lrat(self) -> bool {
        matches!(self.plain(), Self::Lrat | Self::LratBinary | Self::LratOldBinary)
    }

    /// Whether a lemma may have a witness.
    pub fn has_witnesses(self) -> bool {
        self.redundancy() > Redundancy::Rat
    }

    /// DRAT or LRAT in the same encoding, for the formats that add witnesses to those. Any other is itself.
    pub const fn plain(self) -> Self {
        match self {
            Self::Dpr | Self::Dsr => Self::Drat,
            Self::DprBinary | Self::DsrBinary => Self::DratBinary,
            Self::Lpr | Self::Lsr => Self::Lrat,
            Self::LprBinary | Self::LsrBinary => Self::LratBinary,
            other => other,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn redundancy(self) -> Redundancy {
        match self {
            Self::Dpr | Self::DprBinary | Self::Lpr | Self::LprBinary => Redundancy::Pr,
            Self::Dsr | Self::DsrBinary | Self::Lsr | Self::LsrBinary | Self::Pack => Redundancy::Sr,
            _ => Redundancy::Rat,
        }
    }

    /// The first of its family from itself on that holds such witnesses; itself if there is none.
    #[doc(hidden)]
    #[must_use]
    pub fn allowing(self, redundancy: Redundancy) -> Self {
        let family = FAMILIES.iter().find(|family| family.contains(&self));
        family.map_or(self, |family| family[redundancy.max(self.redundancy()) as usize])
    }

    /// The binary form of a text format that is written; itself if there is none.
    #[must_use]
    pub fn in_binary(self) -> Self {
        match self.plain() {
            Self::Drat => Self::DratBinary.allowing(self.redundancy()),
            Self::Lrat => Self::LratBinary.allowing(self.redundancy()),
            _ => self,
        }
    }

    /// The format itself if it is written, and else LRAT in the same encoding.
    pub fn nearest_written(self) -> Self {
        match self {
            _ if Self::WRITTEN.contains(&self) => self,
            _ if self.is_binary() => Self::LratBinary,
            _ => Self::Lrat,
        }
    }
}

impl FromStr for ProofFormat {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name));
        let names = || Self::ALL.iter().map(|format| format.name()).collect::<Vec<_>>().join(", ");
        known.ok_or_else(|| format!("expected one of {}", names()))
    }
}

/// What a file is. It is displayed as the end of "this file is ...".
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub enum Kind {
    Cnf,
    Gcnf,
    Proof(ProofFormat),
    /// Something that is not read, such as "a weighted formula (WCNF)" or "a solver's log".
    Other(&'static str),
}

impl Kind {
    /// A solver's answer that a formula is satisfiable, with the values of the variables.
    pub const MODEL: Self = Self::Other("a solver's model");
    /// What a solver prints, with neither steps nor a model.
    pub const LOG: Self = Self::Other("a solver's log without a proof");
    pub(crate) const IDRUP: Self = Self::Other("an incremental proof (IDRUP)");
    pub(crate) const WEIGHTED: Self = Self::Other("a weighted formula (WCNF)");
    pub(crate) const QUANTIFIED: Self = Self::Other("a quantified formula (QDIMACS)");
    pub(crate) const XOR: Self = Self::Other("a formula with XOR constraints");

    /// The endings of names, without the dot. The usual one of each kind comes first.
    #[doc(hidden)]
    pub const EXTENSIONS: [(&'static str, Self); 19] = [
        ("cnf", Self::Cnf),
        ("dimacs", Self::Cnf),
        ("gcnf", Self::Gcnf),
        ("wcnf", Self::WEIGHTED),
        ("lrat", Self::Proof(ProofFormat::Lrat)),
        ("lrup", Self::Proof(ProofFormat::Lrat)),
        ("drat", Self::Proof(ProofFormat::Drat)),
        ("drup", Self::Proof(ProofFormat::Drat)),
        ("rup", Self::Proof(ProofFormat::Drat)),
        ("frat", Self::Proof(ProofFormat::Frat)),
        ("trace", Self::Proof(ProofFormat::TraceCheck)),
        ("tracecheck", Self::Proof(ProofFormat::TraceCheck)),
        ("rpack", Self::Proof(ProofFormat::Pack)),
        ("dpr", Self::Proof(ProofFormat::Dpr)),
        ("pr", Self::Proof(ProofFormat::Dpr)),
        ("dsr", Self::Proof(ProofFormat::Dsr)),
        ("sr", Self::Proof(ProofFormat::Dsr)),
        ("lpr", Self::Proof(ProofFormat::Lpr)),
        ("lsr", Self::Proof(ProofFormat::Lsr)),
    ];

    /// What a name such as `a.lrat.xz` suggests. For proofs that is the text format, if there is one.
    pub fn from_extension(path: &Path) -> Option<Self> {
        let plain =
            if Compression::from_extension(path).is_some() { path.file_stem()?.as_ref() } else { path };
        let extension = plain.extension()?;
        Self::EXTENSIONS
            .iter()
            .find(|(known, _)| extension.eq_ignore_ascii_case(known))
            .map(|&(_, kind)| kind)
    }

    /// The usual ending of a name; empty if there is none.
    pub fn extension(self) -> &'static str {
        Self::EXTENSIONS.iter().find(|(_, kind)| kind.is_like(self)).map_or("", |(extension, _)| extension)
    }

    /// Whether they are the same but for a text or binary encoding.
    pub fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Proof(one), Self::Proof(other)) => one.extension() == other.extension(),
            _ => self == other,
        }
    }

    pub const fn is_formula(self) -> bool {
        matches!(self, Self::Cnf | Self::Gcnf)
    }

    pub const fn is_proof(self) -> bool {
        matches!(self, Self::Proof(_))
    }

    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Proof(format) if format.is_binary())
    }

    /// The extension of CNF that a header's second word announces.
    pub(crate) fn from_header_word(word: &[u8]) -> Option<Self> {
        Some(match word {
            b"cnf" => Self::Cnf,
            b"gcnf" => Self::Gcnf,
            b"wcnf" => Self::WEIGHTED,
            b"qcnf" => Self::QUANTIFIED,
            b"xnf" | b"xcnf" => Self::XOR,
            b"knf" | b"cnf+" => Self::Other("a formula with cardinality constraints"),
            b"idrup" => Self::IDRUP,
            b"lidrup" => Self::Other("an incremental proof (LIDRUP)"),
            b"icnf" | b"inccnf" => Self::Other("an incremental formula (iCNF)"),
            b"edge" | b"col" => Self::Other("a DIMACS graph"),
            b"ascii" => Self::Proof(ProofFormat::TraceCheck),
            _ => return None,
        })
    }

    /// The extension of CNF whose lines begin with this letter.
    pub(crate) fn from_line_letter(letter: u8) -> Option<Self> {
        match letter {
            b'h' => Some(Self::WEIGHTED),
            b'a' | b'e' => Some(Self::QUANTIFIED),
            b'x' => Some(Self::XOR),
            _ => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cnf => formatter.write_str("a CNF formula"),
            Self::Gcnf => formatter.write_str("a group CNF formula"),
            Self::Proof(
                format @ (ProofFormat::Lrat
                | ProofFormat::LratOldBinary
                | ProofFormat::Lpr
                | ProofFormat::Lsr),
            ) => {
                write!(formatter, "an {} proof", format.title())
            }
            Self::Proof(ProofFormat::Pack) => formatter.write_str("a packed proof"),
            Self::Proof(format) => write!(formatter, "a {} proof", format.title()),
            Self::Other(description) => formatter.write_str(description),
        }
    }
}
