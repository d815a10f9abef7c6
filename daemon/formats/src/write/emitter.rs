//! Encodes numbers as text or binary, a word at a time and without a branch on their length.

use std::io::{self, Write};

const BLOCK: usize = 1 << 16;
/// More than the longest number or keyword.
const SLACK: usize = 64;

pub(super) struct Emitter<'a> {
    sink: &'a mut dyn Write,
    is_binary: bool,
    block: Box<[u8; BLOCK + SLACK]>,
    length: usize,
    /// The bytes passed to the sink, or its first failure.
    written: io::Result<u64>,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(sink: &'a mut dyn Write, is_binary: bool) -> Self {
        Self { sink, is_binary, block: Box::new([0; BLOCK + SLACK]), length: 0, written: Ok(0) }
    }

    /// Writes whichever of the two forms applies.
    #[inline]
    pub(super) fn keyword(&mut self, text: &str, binary: &[u8]) {
        if self.length >= BLOCK {
            self.drain();
        }
        let room = &mut self.block[self.length..];
        self.length += if self.is_binary { put(room, binary) } else { put(room, text.as_bytes()) };
    }

    /// In text, a space follows each.
    #[inline]
    pub(super) fn numbers(&mut self, numbers: impl IntoIterator<Item = i64>) {
        let (mut length, is_binary) = (self.length, self.is_binary);
        for number in numbers {
            if length >= BLOCK {
                self.length = std::mem::take(&mut length);
                self.drain();
            }
            let room = &mut self.block[length..][..SLACK];
            length += if is_binary { varint(room, number) } else { decimal(room, number) };
        }
        self.length = length;
    }

    /// Writes the last 0 of a line.
    #[inline]
    pub(super) fn close(&mut self) -> io::Result<()> {
        self.keyword("0\n", &[0]);
        if self.written.is_ok() { Ok(()) } else { std::mem::replace(&mut self.written, Ok(0)).map(drop) }
    }

    #[cold]
    fn drain(&mut self) {
        let block = &self.block[..std::mem::take(&mut self.length)];
        if let Ok(written) = self.written {
            self.written = self.sink.write_all(block).map(|()| written + block.len() as u64);
        }
    }

    /// Returns the number of bytes written.
    pub(super) fn finish(mut self) -> io::Result<u64> {
        self.drain();
        self.written
    }
}

#[inline(always)]
fn put(room: &mut [u8], bytes: &[u8]) -> usize {
    room[..bytes.len()].copy_from_slice(bytes);
    bytes.len()
}

#[inline(always)]
fn decimal(room: &mut [u8], number: i64) -> usize {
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
    let magnitude = number.unsigned_abs();
    if !(1..100_000_000).contains(&magnitude) {
        let length = put(room, itoa::Buffer::new().format(number).as_bytes());
        return length + put(&mut room[length..], b" ");
    }
    let (high, low) = (magnitude as u32 / 10_000, magnitude as u32 % 10_000);
    let digits = u64::from(DIGITS[high as usize]) | u64::from(DIGITS[low as usize]) << 32;
    let leading_zeros = digits.trailing_zeros() / 8;
    let sign = usize::from(number < 0);
    room[0] = b'-';
    put(&mut room[sign..], &((digits | 0x3030_3030_3030_3030) >> (8 * leading_zeros)).to_le_bytes());
    let length = sign + 8 - leading_zeros as usize;
    length + put(&mut room[length..], b" ")
}

/// The number's magnitude is below 2^34, as those of all literals and positions are.
#[inline(always)]
fn varint(room: &mut [u8], number: i64) -> usize {
    let code = number.unsigned_abs() << 1 | u64::from(number < 0);
    let groups = (0..5).fold(0, |groups, group| groups | (code >> (7 * group) & 0x7f) << (8 * group));
    let last = (groups | 1).ilog2() / 8;
    put(room, &(groups | 0x8080_8080 & ((1 << (8 * last)) - 1)).to_le_bytes());
    last as usize + 1
}
