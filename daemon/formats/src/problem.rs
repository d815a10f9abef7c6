//! Faults and oddities in a file's text.

use crate::{Span, limits};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Severity {
    Warning,
    Error,
}

macro_rules! codes {
    ($($variant:ident, $name:literal, $severity:ident, $summary:literal;)*) => {
        /// The kind of a [`Problem`].
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Code {
            $(#[doc = $summary] $variant,)*
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The stable name that users see.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub const fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            pub const fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }
        }
    };
}

codes! {
    Syntax, "syntax", Error, "The text does not follow the format.";
    MissingZero, "missing-zero", Error, "A clause or step is not closed before the next begins.";
    EndsEarly, "ends-early", Error, "The file ends within a clause, a step or a compressed stream.";
    DamagedFile, "damaged-file", Error, "The compressed or packed data is damaged.";
    WrongFormula, "wrong-formula", Error, "A pack was made for another formula.";
    UnsupportedFormat, "unsupported-format", Error, "The file is of a kind that is not read.";
    DuplicateId, "duplicate-id", Error, "A TraceCheck file defines an id twice.";
    StrayZero, "stray-zero", Error, "The formula has an empty clause that its header does not count.";
    UnknownDeletion, "unknown-deletion", Error, "An LRAT step deletes an id that no clause has had.";
    MissingHeader, "missing-header", Warning, "The formula has no header.";
    HeaderMismatch, "header-mismatch", Warning, "The header disagrees with the body.";
    IgnoredText, "ignored-text", Warning, "Clauses follow the `%` that ends the formula.";
    PlusSign, "plus-sign", Warning, "A number is written with a `+`.";
    NoSuchClause, "no-such-clause", Warning, "A step deletes or renames a clause that does not exist.";
    DeletedTwice, "deleted-twice", Warning, "A clause is deleted a second time.";
    IdStillLive, "id-still-live", Warning, "A step takes the id of a live clause.";
    NotFinalized, "not-finalized", Warning, "A FRAT proof ends with clauses that have no `f` step.";
}

/// One fault or oddity. Its message holds no control characters.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Problem {
    pub code: Code,
    pub message: String,
    pub span: Span,
    /// Another place in the same file, and what happens there.
    pub related: Option<(Span, &'static str)>,
}

impl Problem {
    #[cold]
    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), span, related: None }
    }

    pub(crate) fn related_to(self, span: Span, label: &'static str) -> Self {
        Self { related: Some((span, label)), ..self }
    }

    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}

/// The problems of a file: the first [`limits::PROBLEMS_PER_CODE`] of each code, and a count of the rest.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Problems {
    listed: Vec<Problem>,
    counts: [u64; Code::ALL.len()],
    errors: u64,
}

impl Problems {
    pub fn listed(&self) -> &[Problem] {
        &self.listed
    }

    /// How many problems of this code were found but not listed.
    pub fn omitted(&self, code: Code) -> u64 {
        self.counts[code as usize].saturating_sub(limits::PROBLEMS_PER_CODE as u64)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether the only error is that the file stops short, as when a solver is still writing it.
    pub fn only_ends_early(&self) -> bool {
        self.has_errors() && self.errors == self.counts[Code::EndsEarly as usize]
    }

    pub(crate) fn push(&mut self, problem: Problem) {
        self.errors += u64::from(problem.severity() == Severity::Error);
        self.counts[problem.code as usize] += 1;
        if self.omitted(problem.code) == 0 {
            self.listed.push(problem);
        }
    }

    /// Records a failure of decompression or decoding. The text stopped short because of it, so it replaces
    /// the error that the file ends early.
    pub(crate) fn push_cause_of_end(&mut self, cause: Problem) {
        self.listed.retain(|problem| problem.code != Code::EndsEarly);
        self.errors -= std::mem::take(&mut self.counts[Code::EndsEarly as usize]);
        self.push(cause);
    }

    pub(crate) fn has_too_many_errors(&self) -> bool {
        self.errors >= limits::ERRORS
    }
}
