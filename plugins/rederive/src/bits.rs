//! Sets of small numbers, in a fixed number of words.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Not};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const CAPACITY: usize = 64 * WORDS;
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    /// The numbers from `first` on.
    #[inline(always)]
    pub fn starting_at(first: usize) -> Self {
        let word = |word: usize| u64::MAX.checked_shl(first.saturating_sub(64 * word) as u32).unwrap_or(0);
        Self(std::array::from_fn(word))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn contains(&self, number: usize) -> bool {
        self.0[number / 64 % WORDS] >> (number % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, number: usize) {
        if WORDS == 2 {
            // Indexing would take the words out of their registers.
            let bit = 1_u128 << (number % 128);
            self.0[0] |= bit as u64;
            self.0[WORDS - 1] |= (bit >> 64) as u64;
        } else {
            self.0[number / 64 % WORDS] |= 1 << (number % 64);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, number: usize) {
        self.0[number / 64 % WORDS] &= !(1 << (number % 64));
    }

    /// Takes out the lowest number.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        let (position, word) = self.0.iter_mut().enumerate().find(|(_, word)| **word != 0)?;
        let number = 64 * position + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some(number)
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (position, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * position + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

impl<const WORDS: usize> BitAnd for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl<const WORDS: usize> BitOr for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl<const WORDS: usize> Not for Bits<WORDS> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(std::array::from_fn(|word| !self.0[word]))
    }
}

impl<const WORDS: usize> BitAndAssign for Bits<WORDS> {
    #[inline(always)]
    fn bitand_assign(&mut self, other: Self) {
        *self = *self & other;
    }
}

impl<const WORDS: usize> BitOrAssign for Bits<WORDS> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}
