//! Encodes numbers as text or binary, a word at a time and without a branch on their length.
//!
//! The words are queued and later joined in a loop of their own. That is twice as fast as writing each
//! at once, where every store has to wait for the length of the number before.

use std::io::{self, Write};

use resolint_plugin_api::Lit;

use crate::Numbering;

const QUEUE: usize = 1 << 10;
const BLOCK: usize = 1 << 16;
const WORD: usize = 8;

pub(super) struct Emitter<'a> {
    sink: &'a mut dyn Write,
    is_binary: bool,
    words: [u64; QUEUE],
    lengths: [u8; QUEUE],
    queued: usize,
    /// Its first `length` bytes are not yet passed to the sink.
    block: Vec<u8>,
    length: usize,
    /// The bytes passed to the sink, or its first failure.
    written: io::Result<u64>,
}

/// Twice the magnitude, plus 1 if the number is negative.
#[inline]
pub(super) fn signed(magnitude: u32, is_negative: bool) -> u64 {
    u64::from(magnitude) << 1 | u64::from(is_negative)
}

#[inline]
pub(super) fn literal_code(literal: Lit, numbering: &Numbering) -> u64 {
    signed(numbering.file_variable(literal.var()), literal.is_negative())
}

impl<'a> Emitter<'a> {
    pub(super) fn new(sink: &'a mut dyn Write, is_binary: bool) -> Self {
        let (words, lengths) = ([0; QUEUE], [0; QUEUE]);
        Self { sink, is_binary, words, lengths, queued: 0, block: Vec::new(), length: 0, written: Ok(0) }
    }

    /// Writes whichever of the two forms applies.
    #[inline(always)]
    pub(super) fn keyword(&mut self, text: &str, binary: &[u8]) {
        if self.is_binary { self.bytes(binary) } else { self.bytes(text.as_bytes()) }
    }

    #[inline(always)]
    fn bytes(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(WORD) {
            if self.queued >= QUEUE {
                self.join();
            }
            self.words[self.queued] = piece.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            self.lengths[self.queued] = piece.len() as u8;
            self.queued += 1;
        }
    }

    /// The numbers are [`signed`]. In text, a space follows each.
    #[inline]
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item = u64>) {
        if self.is_binary { self.encode(numbers, varint) } else { self.encode(numbers, decimal) }
    }

    #[inline(always)]
    fn encode(&mut self, numbers: impl IntoIterator<Item = u64>, word: impl Fn(u64) -> Option<(u64, u8)>) {
        let mut queued = self.queued;
        for number in numbers {
            match word(number).filter(|_| queued < QUEUE) {
                Some(word) => {
                    (self.words[queued], self.lengths[queued], queued) = (word.0, word.1, queued + 1)
                }
                None => {
                    self.queued = queued;
                    self.any_number(number);
                    queued = self.queued;
                }
            }
        }
        self.queued = queued;
    }

    #[cold]
    fn any_number(&mut self, mut number: u64) {
        if self.is_binary {
            while number >= 0x80 {
                self.bytes(&[number as u8 | 0x80]);
                number >>= 7;
            }
            self.bytes(&[number as u8]);
        } else {
            let value = (number >> 1) as i64 * if number & 1 == 1 { -1 } else { 1 };
            self.bytes(itoa::Buffer::new().format(value).as_bytes());
            self.bytes(b" ");
        }
    }

    /// Writes the last 0 of a line.
    #[inline]
    pub(super) fn close(&mut self) -> io::Result<()> {
        self.keyword("0\n", &[0]);
        if self.written.is_ok() { Ok(()) } else { std::mem::replace(&mut self.written, Ok(0)).map(drop) }
    }

    #[inline(never)]
    fn join(&mut self) {
        let (queued, mut length) = (std::mem::take(&mut self.queued), self.length);
        self.block.resize(self.block.len().max(length + queued * WORD), 0);
        let block = &mut self.block[..];
        for (word, &used) in self.words[..queued].iter().zip(&self.lengths) {
            block[length..length + WORD].copy_from_slice(&word.to_le_bytes());
            length += usize::from(used);
        }
        self.length = length;
        if length >= BLOCK {
            self.drain();
        }
    }

    fn drain(&mut self) {
        let block = &self.block[..std::mem::take(&mut self.length)];
        if let Ok(written) = self.written {
            self.written = self.sink.write_all(block).map(|()| written + block.len() as u64);
        }
    }

    /// Returns the number of bytes written.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.join();
        self.drain();
        self.written
    }
}

/// The number's text with its space, and their length, if they fit a word.
#[inline(always)]
fn decimal(number: u64) -> Option<(u64, u8)> {
    /// The four digits of each number, as values, the first in the lowest byte.
    static DIGITS: [u32; 10_000] = {
        let (mut digits, mut number) = ([0; 10_000], 0);
        while number < 10_000 {
            digits[number as usize] =
                (number / 1000) | (number / 100 % 10) << 8 | (number / 10 % 10) << 16 | (number % 10) << 24;
            number += 1;
        }
        digits
    };
    let magnitude = (number < 20_000_000).then_some(number as u32 >> 1)?;
    let (high, low) = (magnitude / 10_000, magnitude % 10_000);
    let digits = u64::from(DIGITS[high as usize]) >> 8 | u64::from(DIGITS[low as usize]) << 24;
    let sign = number & 1;
    // A minus takes the place of the last leading zero.
    let skipped = ((digits | 1 << 48).trailing_zeros() / 8).checked_sub(sign as u32)?;
    let text = (digits | u64::from_le_bytes(*b"0000000 ")) >> (8 * skipped);
    Some((text - sign * u64::from(b'0' - b'-'), 8 - skipped as u8))
}

/// The number's bytes and their count, if there are at most four.
#[inline(always)]
fn varint(number: u64) -> Option<(u64, u8)> {
    let number = (number < 1 << 28).then_some(number as u32)?;
    let halves = (number & 0x3fff) | (number >> 14) << 16;
    let groups = halves + (halves & 0x3f80_3f80);
    // A byte is continued if any later one is not 0.
    let later = groups >> 8 | groups >> 16 | groups >> 24;
    let continued = (later + 0x007f_7f7f) & 0x0080_8080;
    Some((u64::from(groups | continued), 1 + ((continued >> 7).wrapping_mul(0x0101_0101) >> 24) as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_agree_with_the_plain_encodings_at_every_change_of_length() {
        let bounds = (0..10).map(|power| 10_u32.pow(power)).chain((0..32).map(|power| 1 << power));
        let magnitudes =
            bounds.flat_map(|bound| [bound - 1, bound, bound + 1]).filter(|&magnitude| magnitude > 0);
        let numbers: Vec<_> =
            magnitudes.flat_map(|magnitude| [false, true].map(|sign| signed(magnitude, sign))).collect();
        for is_binary in [false, true] {
            let (mut quick, mut plain) = (Vec::new(), Vec::new());
            let (mut by_words, mut by_bytes) =
                (Emitter::new(&mut quick, is_binary), Emitter::new(&mut plain, is_binary));
            for _ in 0..100 {
                by_words.numbers(numbers.iter().copied());
                numbers.iter().for_each(|&number| by_bytes.any_number(number));
            }
            assert_eq!(by_words.finish().unwrap(), by_bytes.finish().unwrap());
            assert!(quick == plain);
        }
    }
}
