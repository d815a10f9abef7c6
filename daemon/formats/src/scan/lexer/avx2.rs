//! The lexer with vectors of 32 bytes.

use std::{arch::x86_64::*, sync::LazyLock};

use super::{
    block::{Block, GROUP},
    lists::Lexer,
    short::Short,
    swar::word_at,
};

/// As [`Lexer::read`]; `None` if the processor lacks the instructions.
pub(super) fn read(lexer: &mut Lexer, bytes: &[u8], is_binary: bool) -> Option<bool> {
    static IS_AVAILABLE: LazyLock<bool> = LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
    });
    #[allow(unsafe_code)]
    // SAFETY: the processor has the features that the function is compiled for.
    IS_AVAILABLE.then(|| unsafe { read_by_vectors(lexer, bytes, is_binary) })
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn read_by_vectors(lexer: &mut Lexer, bytes: &[u8], is_binary: bool) -> bool {
    lexer.read_with(
        bytes,
        is_binary,
        |block, lowest, highest| within(block, 0, lowest, highest) | within(block, 32, lowest, highest) << 32,
        |words| text_numbers(words),
    )
}

/// The mask of those of the 32 bytes from `start` on that lie in a range of ASCII.
#[inline]
#[target_feature(enable = "avx2")]
fn within(block: &Block, start: u32, lowest: u8, highest: u8) -> u64 {
    let word = |index: u32| word_at(block, start + 8 * index) as i64;
    let bytes = _mm256_setr_epi64x(word(0), word(1), word(2), word(3));
    let raised = _mm256_sub_epi8(bytes, _mm256_set1_epi8(lowest as i8));
    let clamped = _mm256_min_epu8(raised, _mm256_set1_epi8((highest - lowest) as i8));
    u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(raised, clamped)) as u32)
}

/// The regular numbers that begin the eight words.
#[inline]
#[target_feature(enable = "avx2")]
fn text_numbers(words: &[u64; GROUP]) -> [Short; GROUP] {
    let word = |index: usize| words[index] as i64;
    let (low_fours, low_signs) = fours_and_signs(_mm256_setr_epi64x(word(0), word(1), word(2), word(3)));
    let (high_fours, high_signs) = fours_and_signs(_mm256_setr_epi64x(word(4), word(5), word(6), word(7)));
    let doubled =
        _mm256_madd_epi16(_mm256_packus_epi32(low_fours, high_fours), _mm256_set1_epi32(2 << 16 | 20_000));
    let packed = _mm256_or_si256(doubled, _mm256_packus_epi32(low_signs, high_signs));
    let numbers = _mm256_permute4x64_epi64::<0b11_01_10_00>(packed);
    #[allow(unsafe_code)]
    // SAFETY: both types are 32 bytes that may have any value.
    unsafe { std::mem::transmute::<__m256i, [u32; GROUP]>(numbers) }.map(Short)
}

/// For each word, the values of its number's upper and lower four digits, and its sign.
#[inline]
#[target_feature(enable = "avx2")]
fn fours_and_signs(words: __m256i) -> (__m256i, __m256i) {
    // Count the bits from the first blank to the end of each word. Shifting them out aligns the last digits.
    let blanks = _mm256_cmpgt_epi8(_mm256_set1_epi8(b'-' as i8), words);
    let beyond = _mm256_or_si256(blanks, _mm256_sub_epi64(_mm256_setzero_si256(), blanks));
    let spare_bits = _mm256_sad_epu8(_mm256_and_si256(beyond, _mm256_set1_epi8(8)), _mm256_setzero_si256());
    // Subtracting the digit '0' with saturation turns the minus and the shifted-in bytes into zeros.
    let digits = _mm256_subs_epu8(_mm256_sllv_epi64(words, spare_bits), _mm256_set1_epi8(b'0' as i8));
    let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    let signs =
        _mm256_and_si256(_mm256_cmpeq_epi8(words, _mm256_set1_epi8(b'-' as i8)), _mm256_set1_epi64x(1));
    (_mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100)), signs)
}
