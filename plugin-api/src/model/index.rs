use std::fmt;

/// The position of a clause, from 0: the formula's clauses come first, then the proof's lemmas.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
#[repr(transparent)]
pub struct ClauseIndex(u32);

impl ClauseIndex {
    /// A formula and its proof together hold fewer clauses than this.
    pub const LIMIT: usize = i32::MAX as usize;

    #[inline]
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

const CANDIDATE_BIT: u32 = 1 << 31;

/// A clause that a step cites. With the top bit set it opens the case of a RAT candidate.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(transparent)]
pub struct Hint(u32);

impl Hint {
    /// Stands for an id that names no live clause. The kernel rejects a step that needs it.
    pub const UNRESOLVED: Self = Self(ClauseIndex::LIMIT as u32);

    #[inline]
    pub const fn new(clause: ClauseIndex) -> Self {
        Self(clause.0)
    }

    /// The hint that LRAT writes as a negative id.
    #[inline]
    pub const fn candidate(clause: ClauseIndex) -> Self {
        Self(clause.0 | CANDIDATE_BIT)
    }

    #[inline]
    pub const fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline]
    pub const fn code(self) -> u32 {
        self.0
    }

    #[inline]
    pub const fn clause(self) -> ClauseIndex {
        ClauseIndex(self.0 & !CANDIDATE_BIT)
    }

    /// Short for `self.clause().index()`.
    #[inline]
    pub const fn index(self) -> usize {
        self.clause().index()
    }

    #[inline]
    pub const fn is_candidate(self) -> bool {
        self.0 & CANDIDATE_BIT != 0
    }

    /// The same kind of hint, citing another clause.
    #[inline]
    pub const fn citing(self, clause: ClauseIndex) -> Self {
        Self(self.0 & CANDIDATE_BIT | clause.0)
    }
}

impl From<ClauseIndex> for Hint {
    #[inline]
    fn from(clause: ClauseIndex) -> Self {
        Self::new(clause)
    }
}

impl fmt::Debug for Hint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}#{}", if self.is_candidate() { "-" } else { "" }, self.index())
    }
}

/// The step of an earlier proof that a lemma came from, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(transparent)]
pub struct Origin(u32);

impl Origin {
    /// The lemma is new.
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub const fn new(step: usize) -> Self {
        Self(step as u32)
    }

    #[inline]
    pub const fn step(self) -> Option<usize> {
        if self.0 == u32::MAX { None } else { Some(self.0 as usize) }
    }
}
