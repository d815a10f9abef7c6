//! Cuts a window into its zero-terminated lists. The operations that differ by processor are passed in.

use super::{
    block::{BLOCK, Block, GROUP},
    masks::{BinaryClassifier, Masks, TextClassifier},
    short::Short,
    swar,
};

/// Where a list ends: after its closing 0, or after the `d` of a text deletion.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub(in crate::scan) struct End {
    /// How many numbers of the window come before the end.
    pub(in crate::scan) number: u32,
    /// The offset of the end in the window.
    pub(in crate::scan) byte: u32,
}

/// The numbers of the latest window, and where its lists end. The arrays keep their length between windows,
/// so that they can be written by index, and past the last entry, without being zeroed first.
#[derive(Default)]
pub(in crate::scan) struct Lexer {
    words: Vec<u64>,
    numbers: Vec<Short>,
    ends: Vec<End>,
    end_count: usize,
}

impl Lexer {
    #[inline]
    pub(in crate::scan) fn numbers(&self) -> &[Short] {
        &self.numbers
    }

    /// The start of the window, then the end of each list. So list `i` lies between entries `i` and `i + 1`.
    #[inline]
    pub(in crate::scan) fn ends(&self) -> &[End] {
        &self.ends[..self.end_count]
    }

    /// Does the work of [`Self::read`]. `within` gives the mask of a block's bytes that lie in a range of
    /// ASCII, and `convert_text` gives the numbers that begin some words.
    #[inline(always)]
    pub(super) fn read_with(
        &mut self,
        bytes: &[u8],
        is_binary: bool,
        within: impl Fn(&Block, u8, u8) -> u64,
        convert_text: impl Fn(&[u64; GROUP]) -> [Short; GROUP],
    ) -> bool {
        grow(&mut self.numbers, bytes.len() + BLOCK);
        grow(&mut self.ends, BLOCK + 1);
        let (count, is_irregular, end_count);
        if is_binary {
            let mut classifier = BinaryClassifier::default();
            let classify =
                |block: &Block| classifier.classify(|lowest, highest| within(block, lowest, highest));
            (count, end_count, is_irregular) =
                split(bytes, &mut self.numbers, &mut self.ends, classify, |word| Short(word as u32));
            for number in &mut self.numbers[..count.next_multiple_of(GROUP)] {
                *number = swar::binary_number(number.0);
            }
        } else {
            grow(&mut self.words, bytes.len() / 2 + BLOCK);
            let mut classifier = TextClassifier::default();
            let classify =
                |block: &Block| classifier.classify(|lowest, highest| within(block, lowest, highest));
            (count, end_count, is_irregular) =
                split(bytes, &mut self.words, &mut self.ends, classify, |word| word);
            let groups = self.words[..count.next_multiple_of(GROUP)].as_chunks().0;
            for (words, numbers) in groups.iter().zip(self.numbers.as_chunks_mut().0) {
                *numbers = convert_text(words);
            }
        }
        self.end_count = end_count;
        is_irregular
    }
}

fn grow<T: Clone + Default>(array: &mut Vec<T>, length: usize) {
    if array.len() < length {
        array.resize(length, T::default());
    }
}

/// Copies out the word at the start of each number, and notes where the lists end. Returns how many
/// there are of each, and whether an irregular byte came.
#[inline(always)]
fn split<Word>(
    bytes: &[u8],
    words: &mut [Word],
    ends: &mut Vec<End>,
    mut classify: impl FnMut(&Block) -> Masks,
    word: impl Fn(u64) -> Word,
) -> (usize, usize, bool) {
    let (mut offset, mut count, mut end_count, mut is_irregular) = (0, 0, 1, false);
    while let Some(block) = bytes[offset..].first_chunk() {
        let Masks { numbers, mut terminators, irregular } = classify(block);
        let terminator_count = terminators.count_ones() as usize;
        grow(ends, end_count + BLOCK);
        // Entries are written in whole groups, and the next block overwrites the surplus. That is cheaper
        // than a branch on their exact count, which the processor cannot predict.
        in_groups::<2, _>(&mut ends[end_count..][..BLOCK], terminator_count, || {
            let before = numbers & !terminators & terminators.wrapping_sub(1);
            let byte = offset as u32 + take_lowest(&mut terminators) + 1;
            End { number: count as u32 + before.count_ones(), byte }
        });
        let (mut starts, number_count) = (numbers, numbers.count_ones() as usize);
        in_groups::<4, _>(&mut words[count..][..BLOCK], number_count, || {
            word(swar::word_at(block, take_lowest(&mut starts)))
        });
        (count, end_count) = (count + number_count, end_count + terminator_count);
        if irregular != 0 {
            (offset, is_irregular) = (offset + irregular.trailing_zeros() as usize, true);
            break;
        }
        offset += BLOCK;
    }
    // A 0 that stands last may be the start of something else, such as `01`. So a list counts only if the
    // byte after its end was seen and is regular.
    while end_count > 1 && ends[end_count - 1].byte as usize >= offset {
        end_count -= 1;
    }
    (count, end_count, is_irregular)
}

/// Fills whole groups of `room` until at least `count` entries are filled.
#[inline(always)]
fn in_groups<const SIZE: usize, T>(room: &mut [T], count: usize, mut next: impl FnMut() -> T) {
    for (index, group) in room.as_chunks_mut::<SIZE>().0.iter_mut().enumerate() {
        group.iter_mut().for_each(|entry| *entry = next());
        if (index + 1) * SIZE >= count {
            break;
        }
    }
}

#[inline(always)]
fn take_lowest(mask: &mut u64) -> u32 {
    let position = mask.trailing_zeros();
    *mask &= mask.wrapping_sub(1);
    position
}
