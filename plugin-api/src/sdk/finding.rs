use crate::{ClauseIndex, abi::*};

/// How much a finding or a log message matters. The highest sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[repr(u32)]
pub enum Severity {
    /// Makes `lint` fail.
    Error = RESOLINT_SEVERITY_ERROR,
    /// Probably a mistake.
    Warning = RESOLINT_SEVERITY_WARNING,
    /// Worth knowing.
    Info = RESOLINT_SEVERITY_INFO,
    /// Editors show it unobtrusively.
    Hint = RESOLINT_SEVERITY_HINT,
}

impl Severity {
    /// `None` unless it is one of `RESOLINT_SEVERITY_*`.
    pub fn from_abi(value: u32) -> Option<Self> {
        [Self::Error, Self::Warning, Self::Info, Self::Hint].into_iter().find(|&known| known as u32 == value)
    }
}

/// A place in the job's formula or proof.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[non_exhaustive]
pub enum Anchor {
    /// The file as a whole.
    #[default]
    File,
    /// An input clause or a lemma.
    Clause(ClauseIndex),
    /// The hint that cites `cited` in the step that derives `lemma`.
    Hint {
        /// The clause that the step derives.
        lemma: ClauseIndex,
        /// An earlier clause.
        cited: ClauseIndex,
    },
    /// A group, as the formula's `groups` number it.
    Group(u32),
}

impl Anchor {
    /// `None` for an unknown kind.
    pub fn from_abi(data: AnchorData) -> Option<Self> {
        let [clause, cited] = [data.index, data.cited].map(|index| ClauseIndex::new(index as usize));
        match data.kind {
            RESOLINT_ANCHOR_FILE => Some(Self::File),
            RESOLINT_ANCHOR_CLAUSE => Some(Self::Clause(clause)),
            RESOLINT_ANCHOR_HINT => Some(Self::Hint { lemma: clause, cited }),
            RESOLINT_ANCHOR_GROUP => Some(Self::Group(data.index)),
            _ => None,
        }
    }

    /// With 0 in the fields that its kind does not use.
    pub fn to_abi(self) -> AnchorData {
        let (kind, index, cited) = match self {
            Self::File => (RESOLINT_ANCHOR_FILE, 0, 0),
            Self::Clause(clause) => (RESOLINT_ANCHOR_CLAUSE, clause.index(), 0),
            Self::Hint { lemma, cited } => (RESOLINT_ANCHOR_HINT, lemma.index(), cited.index()),
            Self::Group(group) => (RESOLINT_ANCHOR_GROUP, group as usize, 0),
        };
        AnchorData { kind, index: index as u32, cited: cited as u32 }
    }
}

/// A kind of finding. `resolint explain` and the editor's hover show its text.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Code {
    /// Lower-case words joined by hyphens, such as `unused-lemma`.
    pub code: String,
    /// One line.
    pub summary: String,
    /// What it means, why it matters and what the fix does, in plain paragraphs.
    pub explanation: String,
    /// See [`Self::fix`].
    pub fix_title: Option<String>,
    /// Users may choose another.
    pub severity: Severity,
    /// See [`Self::faded()`].
    pub faded: bool,
}

impl Code {
    /// A code without a fix.
    pub fn new(code: &str, severity: Severity, summary: &str, explanation: &str) -> Self {
        let [code, summary, explanation] = [code, summary, explanation].map(str::to_owned);
        Self { code, summary, explanation, fix_title: None, severity, faded: false }
    }

    /// Offers a code action. For a proof, it runs the pass again with the finding as
    /// [`super::Parameters::focus`]. For a formula, it removes the clause or group, if the offered subset does.
    pub fn fix(mut self, title: &str) -> Self {
        self.fix_title = Some(title.to_owned());
        self
    }

    /// Editors fade the place, as they do unused code.
    pub fn faded(mut self) -> Self {
        self.faded = true;
        self
    }
}

/// Something to tell the user about a place.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// One of the plugin's codes.
    pub code: String,
    /// A place in the job.
    pub anchor: Anchor,
    /// One line of plain text.
    pub message: String,
    /// See [`Self::related()`].
    pub related: Vec<(Anchor, String)>,
    /// See [`Self::gain()`].
    pub gain: u64,
}

impl Finding {
    /// A finding with a gain of 0.
    pub fn new(code: &str, anchor: Anchor, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), anchor, message: message.into(), related: Vec::new(), gain: 0 }
    }

    /// About how much the fix would save. Of many findings, those with the most gain are shown.
    pub fn gain(mut self, gain: u64) -> Self {
        self.gain = gain;
        self
    }

    /// Adds a further place that explains the finding.
    pub fn related(mut self, anchor: Anchor, message: impl Into<String>) -> Self {
        self.related.push((anchor, message.into()));
        self
    }
}
