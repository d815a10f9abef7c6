//! The portable lexer, which works on the eight bytes of a `u64` at once (SWAR, SIMD within a register).

use super::{
    block::{BLOCK, Block},
    short::Short,
};

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const TOP_BITS: u64 = EACH_BYTE << 7;

/// The eight bytes from `start` on, the first in the lowest. `start` is at most [`BLOCK`].
#[inline(always)]
pub(super) fn word_at(block: &Block, start: u32) -> u64 {
    block[BLOCK.min(start as usize)..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// Marks the bytes of a block that lie in a range of ASCII.
#[inline(always)]
pub(super) fn within(block: &Block, lowest: u8, highest: u8) -> u64 {
    (0..BLOCK as u32).step_by(8).fold(0, |mask, start| {
        let top_bits = bytes_within(word_at(block, start), lowest, highest);
        // The multiplication gathers the top bits of the eight bytes in the highest byte.
        mask | top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56 << start
    })
}

/// Sets the top bit of each byte that lies in a range of ASCII.
#[inline(always)]
fn bytes_within(word: u64, lowest: u8, highest: u8) -> u64 {
    let seven_bits = word & !TOP_BITS;
    let at_least = seven_bits + u64::from(0x80 - lowest) * EACH_BYTE;
    let above = seven_bits + u64::from(0x7f - highest) * EACH_BYTE;
    at_least & !above & !word & TOP_BITS
}

#[inline(always)]
fn leading_digits(word: u64) -> u32 {
    (!bytes_within(word, b'0', b'9') & TOP_BITS).trailing_zeros() / 8
}

/// The number whose one to eight digits begin `word`.
#[inline(always)]
fn decimal(word: u64, digits: u32) -> u64 {
    // The shift drops what follows the number. Each multiplication then joins neighbouring groups of digits.
    let singles = word.wrapping_shl(64 - 8 * digits) & 0x0f0f_0f0f_0f0f_0f0f;
    let pairs = singles.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// The regular number that begins `word`.
#[inline(always)]
pub(super) fn text_number(word: u64) -> Short {
    let sign = u32::from(word as u8 == b'-');
    let digits = word >> (8 * sign);
    Short((decimal(digits, leading_digits(digits)) as u32) << 1 | sign)
}

/// The regular number that begins `word`.
#[inline(always)]
pub(super) fn binary_number(word: u32) -> Short {
    // Keep the bytes up to the first without a top bit, then close the gaps that the top bits leave.
    let last_bytes = !word & 0x8080_8080;
    let bytes = word & (last_bytes ^ last_bytes.wrapping_sub(1));
    let halves = (bytes & 0x007f_007f) | (bytes & 0x7f00_7f00) >> 1;
    Short((halves & 0x3fff) | (halves >> 16) << 14)
}

/// The value and length of a number of up to seven digits that a space follows.
#[inline]
pub(in crate::scan) fn spaced_number(bytes: &[u8]) -> Option<(i64, usize)> {
    let word = u64::from_le_bytes(*bytes.first_chunk()?);
    let length = leading_digits(word);
    ((1..8).contains(&length) && bytes[length as usize] == b' ')
        .then(|| (decimal(word, length) as i64, length as usize))
}
