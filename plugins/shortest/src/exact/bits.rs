//! Small clauses and small sets, one machine word each.

use resolint_plugin_api::{Lit, Var};

/// A clause over at most 32 variables, counted from 0. The low half has the positive literals.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct BitClause(u64);

impl BitClause {
    pub const VARIABLES: usize = 32;

    /// `variables` is sorted, and gives each variable its bit.
    pub fn new(literals: &[Lit], variables: &[Var]) -> Self {
        let bit = |literal: &Lit| {
            variables.partition_point(|&variable| variable < literal.var())
                + Self::VARIABLES * usize::from(literal.is_negative())
        };
        Self(literals.iter().fold(0, |bits, literal| bits | 1 << bit(literal)))
    }

    pub fn unit(bit: usize) -> Self {
        Self(1 << bit)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether it has exactly one literal.
    #[inline]
    pub fn is_unit(self) -> bool {
        self.0 != 0 && self.0 & (self.0 - 1) == 0
    }

    #[inline]
    pub fn width(self) -> u32 {
        self.0.count_ones()
    }

    /// The bit of each literal.
    #[inline]
    pub fn bits(self) -> impl Iterator<Item = usize> {
        Set(self.0).members()
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self(self.0.rotate_left(Self::VARIABLES as u32))
    }

    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn subsumes(self, other: Self) -> bool {
        self.without(other).is_empty()
    }

    /// The literals whose negations are in `other`.
    #[inline]
    pub fn clash(self, other: Self) -> Self {
        Self(self.0 & other.negated().0)
    }

    /// `None` unless the clauses clash on exactly one variable.
    #[inline]
    pub fn resolve(self, other: Self) -> Option<Self> {
        let pivot = self.clash(other);
        pivot.is_unit().then(|| self.with(other).without(pivot.with(pivot.negated())))
    }

    /// Breaks ties between proofs of one length. Even in a sum over a whole proof, a literal
    /// outweighs the part that tells clauses of one width apart.
    #[inline]
    pub fn weight(self) -> u64 {
        u64::from(self.width()) << 40 | self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32
    }
}

/// A set of positions below 64.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Set(u64);

impl Set {
    pub const CAPACITY: usize = 64;

    #[inline]
    pub fn of(member: usize) -> Self {
        Self(1 << member)
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    pub fn contains(self, member: usize) -> bool {
        self.0 >> member & 1 == 1
    }

    #[inline]
    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn common(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn members(self) -> impl Iterator<Item = usize> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let member = (rest != 0).then(|| rest.trailing_zeros() as usize);
            rest &= rest.wrapping_sub(1);
            member
        })
    }

    #[inline]
    pub fn filter(self, mut keep: impl FnMut(usize) -> bool) -> Self {
        Self(self.members().fold(0, |kept, member| kept | u64::from(keep(member)) << member))
    }
}

impl FromIterator<usize> for Set {
    fn from_iter<Members: IntoIterator<Item = usize>>(members: Members) -> Self {
        members.into_iter().map(Self::of).fold(Self::default(), Self::with)
    }
}
