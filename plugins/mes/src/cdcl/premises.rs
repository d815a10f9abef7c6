//! A small set of premises, as bits.

use std::ops::BitOrAssign;

/// In words of the arena.
pub(super) const WORDS: usize = 8;

/// The premises, numbered from 0, that a clause rests on.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Premises(pub(super) [u32; WORDS]);

impl Premises {
    pub const CAPACITY: usize = 32 * WORDS;

    pub fn only(premise: usize) -> Self {
        let mut words = [0; WORDS];
        words[premise / 32] = 1 << (premise % 32);
        Self(words)
    }

    pub fn contains(&self, premise: usize) -> bool {
        self.0[premise / 32] >> (premise % 32) & 1 == 1
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        std::iter::zip(self.0, other.0).fold(0, |common, (own, other)| common | own & other) != 0
    }
}

impl BitOrAssign for Premises {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        std::iter::zip(&mut self.0, other.0).for_each(|(own, other)| *own |= other);
    }
}
