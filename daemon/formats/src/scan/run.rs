//! Reads runs of ordinary numbers 64 bytes at a time.
//!
//! Each class of byte becomes a mask with a bit per byte, as in Langdale and Lemire, "Parsing
//! gigabytes of JSON per second". The masks give the bounds of all numbers up to the first 0 or the
//! first irregularity, and each number is then converted within a register. Whatever stops a run is
//! left to the grammar, so a run only ever does what the grammar would have done.

use super::list::List;

const BLOCK: usize = 64;
/// A block, and room to load a word from its last byte.
const WINDOW: usize = BLOCK + 8;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

type Window = [u8; WINDOW];

/// How far a run got.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Run {
    /// Up to the end of the last number.
    pub(super) length: usize,
    /// It has read the closing 0.
    pub(super) is_closed: bool,
}

/// Appends the numbers at the start of `bytes` to `list`.
#[inline]
pub(super) fn read<const IS_BINARY: bool>(bytes: &[u8], list: &mut List) -> Run {
    #[cfg(target_arch = "x86_64")]
    if avx2::is_available() {
        #[allow(unsafe_code)]
        // SAFETY: the processor has the features that the function is compiled for.
        return unsafe { avx2::read::<IS_BINARY>(bytes, list) };
    }
    read_with::<IS_BINARY>(bytes, list, within_by_words)
}

/// `within` marks the bytes of a block that lie in a range of ASCII.
#[inline(always)]
fn read_with<const IS_BINARY: bool>(
    bytes: &[u8],
    list: &mut List,
    within: impl Fn(&Window, u8, u8) -> u64,
) -> Run {
    let mut length = 0;
    while let Some(window) = bytes[length..].first_chunk() {
        let block = if IS_BINARY { binary(window, list, &within) } else { text(window, list, &within) };
        length += block.length;
        if block.is_closed || block.length == 0 {
            return Run { length, ..block };
        }
    }
    Run { length, is_closed: false }
}

#[inline(always)]
fn text(window: &Window, list: &mut List, within: impl Fn(&Window, u8, u8) -> u64) -> Run {
    let (digits, zeros) = (within(window, b'0', b'9'), within(window, b'0', b'0'));
    let (spaces, minuses) = (within(window, b' ', b' '), within(window, b'-', b'-'));
    let mut starts = digits & !(digits << 1);
    let signs = minuses & (spaces << 1 | 1) & (digits & !zeros) >> 1;
    let too_long = four_in_a_row(digits) & four_in_a_row(digits) >> 4 & digits >> 8;
    let stops = !(digits | spaces | signs) | (starts & zeros) | too_long;
    let mut ends = spaces & digits << 1 & below_first(stops);
    let length = (u64::BITS - ends.leading_zeros()).saturating_sub(1) as usize;
    list.append::<BLOCK>(ends.count_ones() as usize, || {
        let (start, end) = (take_lowest(&mut starts), take_lowest(&mut ends));
        signed(decimal(word_at(window, start), end - start), signs << 1 >> start & 1)
    });
    let stop = stops.trailing_zeros() as usize;
    let is_closed = window[stop] == b'0' && stop < BLOCK && matches!(window[stop + 1], b' ' | b'\n' | b'\r');
    Run { length: if is_closed { stop + 1 } else { length }, is_closed }
}

#[inline(always)]
fn binary(window: &Window, list: &mut List, within: impl Fn(&Window, u8, u8) -> u64) -> Run {
    let last_bytes = within(window, 0, 0x7f);
    let mut starts = last_bytes << 1 | 1;
    // Left to the grammar: padding with zeros, a negative zero, and more than four bytes.
    let stops = within(window, 0, 0) | (starts & within(window, 1, 1)) | four_in_a_row(!last_bytes);
    let mut ends = last_bytes & below_first(stops);
    let length = (u64::BITS - ends.leading_zeros()) as usize;
    list.append::<BLOCK>(ends.count_ones() as usize, || {
        let (start, end) = (take_lowest(&mut starts), take_lowest(&mut ends));
        let bytes = word_at(window, start) & 0x7f7f_7f7f_u64.wrapping_shr(24 - 8 * (end - start));
        let halves = (bytes & 0x007f_007f) | (bytes & 0x7f00_7f00) >> 1;
        let code = (halves & 0x3fff) | (halves >> 16) << 14;
        signed(code >> 1, code & 1)
    });
    let is_closed = window[length] == 0;
    Run { length: length + usize::from(is_closed), is_closed }
}

/// The value and length of a number of up to seven digits that a space follows.
#[inline]
pub(super) fn short_number(bytes: &[u8]) -> Option<(i64, usize)> {
    let word = u64::from_le_bytes(*bytes.first_chunk()?);
    let length = (!bytes_within(word, b'0', b'9') & (EACH_BYTE << 7)).trailing_zeros() / 8;
    ((1..8).contains(&length) && bytes[length as usize] == b' ')
        .then(|| (decimal(word, length) as i64, length as usize))
}

/// The number whose one to eight digits begin `word`.
#[inline(always)]
fn decimal(word: u64, digits: u32) -> u64 {
    let singles = word.wrapping_shl(64 - 8 * digits) & 0x0f0f_0f0f_0f0f_0f0f;
    let pairs = singles.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

#[inline(always)]
fn signed(magnitude: u64, sign_bit: u64) -> i64 {
    (magnitude ^ sign_bit.wrapping_neg()).wrapping_add(sign_bit) as i64
}

#[inline(always)]
fn word_at(window: &Window, start: u32) -> u64 {
    window[start as usize % BLOCK..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

#[inline(always)]
fn take_lowest(mask: &mut u64) -> u32 {
    let position = mask.trailing_zeros();
    *mask &= mask.wrapping_sub(1);
    position
}

#[inline(always)]
fn below_first(mask: u64) -> u64 {
    !mask & mask.wrapping_sub(1)
}

#[inline(always)]
fn four_in_a_row(mask: u64) -> u64 {
    let two = mask & mask >> 1;
    two & two >> 2
}

/// Sets the top bit of each byte that lies in a range of ASCII.
#[inline(always)]
fn bytes_within(word: u64, lowest: u8, highest: u8) -> u64 {
    let seven_bits = word & (0x7f * EACH_BYTE);
    let at_least = seven_bits + u64::from(0x80 - lowest) * EACH_BYTE;
    let above = seven_bits + u64::from(0x7f - highest) * EACH_BYTE;
    at_least & !above & !word & (EACH_BYTE << 7)
}

#[inline(always)]
fn within_by_words(window: &Window, lowest: u8, highest: u8) -> u64 {
    (0..BLOCK as u32).step_by(8).fold(0, |mask, start| {
        let top_bits = bytes_within(word_at(window, start), lowest, highest);
        mask | top_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56 << start
    })
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::{
        arch::x86_64::{
            _mm256_cmpeq_epi8, _mm256_min_epu8, _mm256_movemask_epi8, _mm256_set1_epi8, _mm256_setr_epi64x,
            _mm256_sub_epi8,
        },
        sync::LazyLock,
    };

    use super::{List, Run, Window, read_with, word_at};

    #[inline]
    pub(super) fn is_available() -> bool {
        static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
            is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt")
        });
        *IS_AVAILABLE
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn read<const IS_BINARY: bool>(bytes: &[u8], list: &mut List) -> Run {
        read_with::<IS_BINARY>(bytes, list, |window, lowest, highest| {
            within(window, 0, lowest, highest) | within(window, 32, lowest, highest) << 32
        })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn within(window: &Window, start: u32, lowest: u8, highest: u8) -> u64 {
        let word = |index: u32| word_at(window, start + 8 * index) as i64;
        let bytes = _mm256_setr_epi64x(word(0), word(1), word(2), word(3));
        let raised = _mm256_sub_epi8(bytes, _mm256_set1_epi8(lowest as i8));
        let clamped = _mm256_min_epu8(raised, _mm256_set1_epi8((highest - lowest) as i8));
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(raised, clamped)) as u32)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use resolint_test_support::seeded;

    use super::*;
    use crate::{
        ProofFormat,
        scan::{Scanner, step::Step},
    };

    /// Asking for spans keeps the grammar from using runs.
    fn steps(bytes: &[u8], format: ProofFormat, mut step: Step) -> Vec<String> {
        let mut scanner = Scanner::within(bytes, 0);
        let mut steps = Vec::new();
        while let Some(outcome) = step.read(&mut scanner, format) {
            steps.push(format!("{outcome:?} {:?} {:?} {:?}", step.span, &step.literals[..], &step.hints[..]));
        }
        steps
    }

    fn assert_runs_agree<const IS_BINARY: bool>(bytes: &[u8], format: ProofFormat) {
        assert_eq!(steps(bytes, format, Step::default()), steps(bytes, format, Step::with_spans()));
        let (mut chosen, mut portable) = (List::default(), List::default());
        let run = read::<IS_BINARY>(bytes, &mut chosen);
        assert_eq!(run, read_with::<IS_BINARY>(bytes, &mut portable, within_by_words));
        assert_eq!(chosen[..], portable[..]);
    }

    fn text_piece() -> impl Strategy<Value = String> {
        prop_oneof![
            40 => "-?[1-9][0-9]{0,8} ",
            4 => "0[ \n]",
            1 => "[-0-9 \t\r\ncd/:é]{1,3}",
        ]
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn text_runs_do_what_the_grammar_does(pieces in prop::collection::vec(text_piece(), 0..80)) {
            assert_runs_agree::<false>(pieces.concat().as_bytes(), ProofFormat::Drat);
            assert_runs_agree::<false>(pieces.concat().as_bytes(), ProofFormat::Lrat);
        }

        #[test]
        fn binary_runs_do_what_the_grammar_does(
            hints in prop::collection::vec(prop_oneof![100 => 2..=255_u8,  1 => 0..2_u8], 0..300),
        ) {
            assert_runs_agree::<true>(&[b"a\x02\0", &hints[..]].concat(), ProofFormat::LratBinary);
        }
    }
}
