use crate::{ClauseIndex, abi::*};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[repr(u32)]
pub enum Severity {
    Error = RESOLINT_SEVERITY_ERROR,
    Warning = RESOLINT_SEVERITY_WARNING,
    Info = RESOLINT_SEVERITY_INFO,
    Hint = RESOLINT_SEVERITY_HINT,
}

impl Severity {
    pub fn from_abi(value: u32) -> Option<Self> {
        [Self::Error, Self::Warning, Self::Info, Self::Hint].into_iter().find(|&known| known as u32 == value)
    }
}

/// A place in the job's formula or proof.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Anchor {
    #[default]
    File,
    /// An input clause or a lemma.
    Clause(ClauseIndex),
    /// The hint that cites `cited` in the step that derives `lemma`.
    Hint {
        lemma: ClauseIndex,
        cited: ClauseIndex,
    },
    Group(u32),
}

impl Anchor {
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
    pub code: String,
    pub summary: String,
    pub explanation: String,
    pub fix_title: Option<String>,
    pub severity: Severity,
    pub faded: bool,
}

impl Code {
    pub fn new(code: &str, severity: Severity, summary: &str, explanation: &str) -> Self {
        let [code, summary, explanation] = [code, summary, explanation].map(str::to_owned);
        Self { code, summary, explanation, fix_title: None, severity, faded: false }
    }

    /// Offers a code action that runs the pass with the finding as [`super::Parameters::focus`].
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
    pub code: String,
    pub anchor: Anchor,
    pub message: String,
    pub related: Vec<(Anchor, String)>,
    pub gain: u64,
}

impl Finding {
    pub fn new(code: &str, anchor: Anchor, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), anchor, message: message.into(), related: Vec::new(), gain: 0 }
    }

    /// About how much the fix would save. Of many findings, those with the most gain are shown.
    pub fn gain(mut self, gain: u64) -> Self {
        self.gain = gain;
        self
    }

    pub fn related(mut self, anchor: Anchor, message: impl Into<String>) -> Self {
        self.related.push((anchor, message.into()));
        self
    }
}
