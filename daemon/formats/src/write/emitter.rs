//! Writes the numbers and keywords of a formula or proof, as text or binary.
//!
//! The usual way, digit by digit, branches on the length of each number and cannot place one before it knows
//! the length of the last. So numbers are queued, each is turned into a *word* of up to eight bytes without a
//! branch on its length, and only then are the words joined. The rare number that does not fit a word is
//! written the slow way.

use std::io::{self, Write};

use resolint_plugin_api::Lit;

use crate::Numbering;

/// The numbers that are encoded at a time.
const RUN: usize = 1 << 10;
/// The bytes that go to the sink at a time.
const BLOCK: usize = 1 << 16;
const WORD: usize = 8;

/// Up to eight bytes, the first in the lowest, and how many they are.
type Word = (u64, u8);

pub(super) struct Emitter<'a> {
    is_binary: bool,
    /// Twice each magnitude, plus 1 if the number is negative.
    queue: Vec<u32>,
    /// The keywords to write, each with its position in `queue`, where a 0 is its placeholder.
    keywords: Vec<(usize, Word)>,
    output: Output<'a>,
}

struct Output<'a> {
    sink: &'a mut dyn Write,
    /// Its first `length` bytes are not yet passed to the sink.
    block: Vec<u8>,
    length: usize,
    written: u64,
}

/// Twice the magnitude, plus 1 if the number is negative.
#[inline]
pub(super) fn signed(magnitude: u32, is_negative: bool) -> u32 {
    magnitude << 1 | u32::from(is_negative)
}

impl<'a> Emitter<'a> {
    pub(super) fn new(sink: &'a mut dyn Write, is_binary: bool) -> Self {
        let output =
            Output { sink, block: Vec::with_capacity(BLOCK + 2 * RUN * WORD), length: 0, written: 0 };
        Self { is_binary, queue: Vec::with_capacity(2 * RUN), keywords: Vec::new(), output }
    }

    /// Writes a keyword in its text or its binary form. The bytes of the binary form must be below 128, since
    /// they are queued as numbers.
    #[inline(always)]
    pub(super) fn keyword(&mut self, text: &str, binary: &[u8]) {
        if self.is_binary {
            return self.numbers(binary.iter().copied().map(u32::from));
        }
        for piece in text.as_bytes().chunks(WORD) {
            self.keywords.push((self.queue.len(), word(piece)));
            self.queue.push(0);
        }
    }

    /// The numbers are [`signed`]. In text, a space follows each.
    #[inline]
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item = u32>) {
        self.queue.extend(numbers);
    }

    /// Writes the literals with the variables of the user's files.
    #[inline]
    pub(super) fn literals(&mut self, literals: &[Lit], numbering: &Numbering) {
        if numbering.is_identity() {
            return self.numbers(literals.iter().map(|literal| literal.code()));
        }
        self.numbers(literals.iter().map(|&literal| numbering.file_code(literal)));
    }

    /// Writes the last 0 of a line.
    #[inline]
    pub(super) fn close(&mut self) -> io::Result<()> {
        self.keyword("0\n", &[0]);
        if self.queue.len() >= RUN / 2 { self.encode() } else { Ok(()) }
    }

    #[inline(never)]
    fn encode(&mut self) -> io::Result<()> {
        let (mut words, mut lengths) = ([0; RUN], [0; RUN]);
        let mut keywords = self.keywords.iter().peekable();
        for (numbers, first) in self.queue.chunks(RUN).zip((0..).step_by(RUN)) {
            let mut long = Vec::new();
            if self.is_binary {
                convert(numbers, &mut words, &mut lengths, varint);
            } else {
                convert(numbers, &mut words, &mut lengths, decimal);
            }
            if lengths[..numbers.len()].iter().fold(false, |is_any, &length| is_any | (length == 0)) {
                long.extend((0..numbers.len()).filter(|&place| lengths[place] == 0));
            }
            while let Some(&(place, word)) = keywords.next_if(|(place, _)| *place < first + RUN) {
                (words[place - first], lengths[place - first]) = word;
            }
            let mut start = 0;
            for place in long {
                self.output.join(&words[start..place], &lengths[start..])?;
                self.output.long_number(numbers[place], self.is_binary)?;
                start = place + 1;
            }
            self.output.join(&words[start..numbers.len()], &lengths[start..])?;
        }
        self.queue.clear();
        self.keywords.clear();
        Ok(())
    }

    /// Returns the number of bytes written.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.encode()?;
        self.output.drain()?;
        Ok(self.output.written)
    }
}

impl Output<'_> {
    #[inline(never)]
    fn join(&mut self, words: &[u64], lengths: &[u8]) -> io::Result<()> {
        self.block.resize(self.block.len().max(self.length + words.len() * WORD), 0);
        let (block, mut length) = (&mut self.block[..], self.length);
        for (word, &used) in words.iter().zip(lengths) {
            block[length..length + WORD].copy_from_slice(&word.to_le_bytes());
            length += usize::from(used);
        }
        self.length = length;
        if length >= BLOCK { self.drain() } else { Ok(()) }
    }

    /// The slow way, for a number that does not fit one word.
    fn long_number(&mut self, number: u32, is_binary: bool) -> io::Result<()> {
        let (mut bytes, mut rest) = ([0; 2 * WORD], number);
        let mut room = &mut bytes[..];
        if is_binary {
            while rest >= 0x80 {
                room.write_all(&[rest as u8 | 0x80])?;
                rest >>= 7;
            }
            room.write_all(&[rest as u8])?;
        } else {
            room.write_all(itoa::Buffer::new().format(Lit::from_code(number).to_dimacs()).as_bytes())?;
            room.write_all(b" ")?;
        }
        let length = 2 * WORD - room.len();
        let (first, second) = bytes[..length].split_at(length.min(WORD));
        let (first, second) = (word(first), word(second));
        self.join(&[first.0, second.0], &[first.1, second.1])
    }

    fn drain(&mut self) -> io::Result<()> {
        let block = &self.block[..std::mem::take(&mut self.length)];
        self.written += block.len() as u64;
        self.sink.write_all(block)
    }
}

#[inline(always)]
fn word(bytes: &[u8]) -> Word {
    (bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)), bytes.len() as u8)
}

#[inline(never)]
fn convert(numbers: &[u32], words: &mut [u64], lengths: &mut [u8], word: impl Fn(u32) -> Word) {
    for ((&number, bytes), length) in numbers.iter().zip(words).zip(lengths) {
        (*bytes, *length) = word(number);
    }
}

/// The number's text with its space; of length 0 if that is too long for a word.
#[inline(always)]
fn decimal(number: u32) -> Word {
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
    const TOO_LONG: u32 = 10_000_000;
    let (magnitude, sign) = (number >> 1, number & 1);
    if magnitude >= TOO_LONG - sign * (TOO_LONG / 10 * 9) {
        return (0, 0);
    }
    let (high, low) = (magnitude / 10_000, magnitude % 10_000);
    let digits = u64::from(DIGITS[high as usize]) >> 8 | u64::from(DIGITS[low as usize]) << 24;
    // A minus takes the place of the last leading zero.
    let skipped = (digits | 1 << 48).trailing_zeros() / 8 - sign;
    let text = (digits | u64::from_le_bytes(*b"0000000 ")) >> (8 * skipped);
    (text - u64::from(sign) * u64::from(b'0' - b'-'), 8 - skipped as u8)
}

/// The number's bytes; of length 0 if they are more than four.
#[inline(always)]
fn varint(number: u32) -> Word {
    let halves = (number & 0x3fff) | (number & 0x0fff_c000) << 2;
    let groups = halves + (halves & 0x3f80_3f80);
    let [second, third, fourth] = [7, 14, 21].map(|bits| u32::from(number >> bits != 0));
    let length = if number >> 28 == 0 { 1 + second + third + fourth } else { 0 };
    (u64::from(groups | second << 7 | third << 15 | fourth << 23), length as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_agree_with_the_plain_encodings_at_every_change_of_length() {
        let bounds = (0..10).map(|power| 10_u32.pow(power)).chain((0..31).map(|power| 1 << power));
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
                numbers.iter().for_each(|&number| by_bytes.output.long_number(number, is_binary).unwrap());
            }
            assert_eq!(by_words.finish().unwrap(), by_bytes.finish().unwrap());
            assert!(quick == plain);
        }
    }
}
