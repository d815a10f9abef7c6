use std::{fmt, ops::Not};

/// A variable, counted from 1 as in DIMACS.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
#[repr(transparent)]
pub struct Var(u32);

impl Var {
    /// The highest number a variable can have.
    pub const MAX: u32 = i32::MAX as u32;

    #[inline]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    #[inline]
    pub const fn number(self) -> u32 {
        self.0
    }

    /// The position in a table with one entry per variable; entry 0 stays unused.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub const fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    #[inline]
    pub const fn negative(self) -> Lit {
        Lit(self.0 << 1 | 1)
    }

    /// The literal that is true when the variable has `value`.
    #[inline]
    pub const fn lit(self, value: bool) -> Lit {
        Lit(self.0 << 1 | !value as u32)
    }
}

/// A literal: twice its variable, plus 1 if negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
#[repr(transparent)]
pub struct Lit(u32);

impl Lit {
    #[inline]
    pub const fn from_code(code: u32) -> Self {
        Self(code)
    }

    #[inline]
    pub const fn from_dimacs(number: i32) -> Self {
        Self(number.unsigned_abs() << 1 | (number < 0) as u32)
    }

    /// The length of a table with one entry per literal of the variables up to `variables`.
    #[inline]
    pub const fn table_len(variables: u32) -> usize {
        2 * (variables as usize + 1)
    }

    #[inline]
    pub const fn code(self) -> u32 {
        self.0
    }

    /// The position in a table with one entry per literal.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub const fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub const fn to_dimacs(self) -> i32 {
        let variable = (self.0 >> 1) as i32;
        if self.is_negative() { -variable } else { variable }
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_dimacs().fmt(formatter)
    }
}

/// The highest variable among `literals`, or 0.
pub(super) fn highest_variable(literals: &[Lit]) -> u32 {
    literals.iter().fold(0, |highest, literal| highest.max(literal.0)) >> 1
}
