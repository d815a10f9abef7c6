//! Classifies the 64 bytes of a block: which begin a number, which end a list, and which the lexer cannot
//! handle.

/// Bit `i` of each mask is about byte `i` of the block. From the first irregular byte on, the masks mean
/// nothing.
pub(super) struct Masks {
    /// The first byte of each number other than 0.
    pub(super) numbers: u64,
    /// Each 0 that ends a list, and in text each `d`.
    pub(super) terminators: u64,
    pub(super) irregular: u64,
}

/// Remembers a mask of the previous block, so that a pattern is also found across the edge between two
/// blocks.
#[derive(Default)]
struct Carry(u64);

impl Carry {
    /// The mask of the bytes that come right after one in `mask`. Call it once for each block, in order.
    #[inline(always)]
    fn after(&mut self, mask: u64) -> u64 {
        mask << 1 | std::mem::replace(&mut self.0, mask) >> 63
    }
}

/// Classifies text. Regular text has only numbers of up to eight bytes without leading zeros, and the keyword
/// `d`. Spaces separate them, and a line ends only after a 0.
pub(super) struct TextClassifier {
    tokens: Carry,
    terminators: Carry,
    minuses: Carry,
    lone_zeros: Carry,
    line_ends: Carry,
}

impl Default for TextClassifier {
    /// Starts as if a 0 had just been read, since a window begins where a step has ended.
    fn default() -> Self {
        let [tokens, terminators, minuses, lone_zeros, line_ends] = [0, 0, 0, u64::MAX, u64::MAX].map(Carry);
        Self { tokens, terminators, minuses, lone_zeros, line_ends }
    }
}

impl TextClassifier {
    #[inline(always)]
    pub(super) fn classify(&mut self, within: impl Fn(u8, u8) -> u64) -> Masks {
        let equal = |byte| within(byte, byte);
        let (digits, zeros, minuses, keywords) = (within(b'0', b'9'), equal(b'0'), equal(b'-'), equal(b'd'));
        let (spaces, breaks) = (equal(b' '), equal(b'\n') | equal(b'\r'));
        let tokens = digits | minuses | keywords;
        let too_long = end_of_nine(self.tokens.0, tokens);
        let starts = tokens & !self.tokens.after(tokens);
        let terminators = starts & (zeros | keywords);
        let lone_zeros = starts & zeros;
        let trailing_spaces = spaces & self.lone_zeros.after(lone_zeros);
        // Line by line: a foreign byte, a long number, a `-` or `d` within a token, more of a token after a
        // leading `0` or `d`, a `-` without a digit from 1 to 9, and a line break within a list.
        let irregular = !(tokens | spaces | breaks)
            | too_long
            | (minuses | keywords) & !starts
            | tokens & self.terminators.after(terminators)
            | (zeros | !digits) & self.minuses.after(minuses)
            | breaks & !self.line_ends.after(lone_zeros | trailing_spaces | breaks);
        Masks { numbers: starts & !terminators, terminators, irregular }
    }
}

/// Finds tokens that do not fit a word: the mask of each byte that ends a run of nine set bits. `before` is
/// the mask of the previous block.
#[inline(always)]
fn end_of_nine(before: u64, mask: u64) -> u64 {
    let ends = |mask: u64| {
        let two = mask & mask << 1;
        let four = two & two << 2;
        four & four << 4 & mask << 8
    };
    ends(mask) | ends(before >> 56 | mask << 8) >> 8
}

/// Classifies binary data, in which a byte with its top bit set is continued by the next. Regular data has
/// numbers of up to four bytes, none of which ends in a zero byte or is a negative zero.
#[derive(Default)]
pub(super) struct BinaryClassifier {
    first: Carry,
    second: Carry,
    third: Carry,
}

impl BinaryClassifier {
    #[inline(always)]
    pub(super) fn classify(&mut self, within: impl Fn(u8, u8) -> u64) -> Masks {
        let (continued, zeros) = (!within(0, 0x7f), within(0, 0));
        let later = self.first.after(continued);
        let third_or_later = self.second.after(later & continued);
        let too_long = self.third.after(third_or_later & continued) & continued;
        Masks {
            numbers: !later & !zeros,
            terminators: zeros,
            irregular: too_long | later & zeros | !later & within(1, 1),
        }
    }
}
