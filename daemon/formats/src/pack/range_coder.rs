//! Binary arithmetic coding: a decision that has probability p takes about -log2(p) bits.

use std::io::Read;

use super::blocks::{BlockReader, BlockWriter};

/// Both directions look alike to the model, so they cannot drift apart.
pub(super) trait Coder {
    /// `probability` is that of true, in 65,536ths. An encoder writes and returns `bit`; a decoder ignores it.
    fn code(&mut self, probability: u32, bit: bool) -> bool;

    /// Whether the decisions have become meaningless, so that a loop over them must end.
    fn has_failed(&self) -> bool {
        false
    }
}

/// The numbers that the bytes to come may spell.
struct Interval {
    low: u32,
    high: u32,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, high: u32::MAX };

    /// The highest number that stands for true.
    #[inline]
    fn middle(&self, probability: u32) -> u32 {
        self.low + ((u64::from(self.high - self.low) * u64::from(probability)) >> 16) as u32
    }

    #[inline]
    fn narrow(&mut self, middle: u32, bit: bool) {
        (self.low, self.high) =
            std::hint::select_unpredictable(bit, (self.low, middle), (middle + 1, self.high));
    }

    /// Takes off the highest byte, if all numbers agree on it.
    #[inline]
    fn shift(&mut self) -> Option<u8> {
        let byte = (self.low >> 24) as u8;
        (self.high >> 24 == u32::from(byte)).then(|| {
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
            byte
        })
    }
}

pub(super) struct RangeEncoder<'a> {
    interval: Interval,
    pub blocks: BlockWriter<'a>,
}

impl<'a> RangeEncoder<'a> {
    pub fn new(blocks: BlockWriter<'a>) -> Self {
        Self { interval: Interval::WHOLE, blocks }
    }

    pub fn finish(mut self) -> BlockWriter<'a> {
        self.blocks.pending.extend(self.interval.low.to_be_bytes());
        self.blocks
    }
}

impl Coder for RangeEncoder<'_> {
    #[inline]
    fn code(&mut self, probability: u32, bit: bool) -> bool {
        self.interval.narrow(self.interval.middle(probability), bit);
        while let Some(byte) = self.interval.shift() {
            self.blocks.pending.push(byte);
        }
        bit
    }
}

pub(super) struct RangeDecoder<R> {
    interval: Interval,
    /// The next four bytes.
    number: u32,
    pub blocks: BlockReader<R>,
}

impl<R: Read> RangeDecoder<R> {
    pub fn new(mut blocks: BlockReader<R>) -> Self {
        let number = u32::from_be_bytes(std::array::from_fn(|_| blocks.next_byte()));
        Self { interval: Interval::WHOLE, number, blocks }
    }
}

impl<R: Read> Coder for RangeDecoder<R> {
    #[inline]
    fn code(&mut self, probability: u32, _: bool) -> bool {
        let middle = self.interval.middle(probability);
        let bit = self.number <= middle;
        self.interval.narrow(middle, bit);
        while self.interval.shift().is_some() {
            self.number = self.number << 8 | u32::from(self.blocks.next_byte());
        }
        bit
    }

    fn has_failed(&self) -> bool {
        self.blocks.failure.is_some()
    }
}
