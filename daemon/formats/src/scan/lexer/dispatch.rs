//! Chooses the fastest lexer that the processor can run.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::{lists::Lexer, swar};

impl Lexer {
    /// Reads the lists at the start of `bytes`. Returns whether an irregular byte ended them.
    pub(in crate::scan) fn read(&mut self, bytes: &[u8], is_binary: bool) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Some(is_irregular) = avx2::read(self, bytes, is_binary) {
            return is_irregular;
        }
        self.read_with(bytes, is_binary, swar::within, |words| words.map(swar::text_number))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use resolint_test_support::seeded;

    use super::*;
    use crate::scan::lexer::{End, Short};

    fn lists(lexer: &Lexer) -> (&[End], &[Short]) {
        (lexer.ends(), &lexer.numbers()[..lexer.ends().last().unwrap().number as usize])
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_processor_reads_alike(text in "(-?[1-9][0-9]{0,6} |[1-9][0-9]{7} |0\n|d ){0,200}.{80}") {
            for is_binary in [false, true] {
                let bytes = if is_binary { text.replace(' ', "é ").replace('\n', "\0") } else { text.clone() };
                let (mut chosen, mut portable) = (Lexer::default(), Lexer::default());
                chosen.read(bytes.as_bytes(), is_binary);
                portable.read_with(bytes.as_bytes(), is_binary, swar::within, |words| words.map(swar::text_number));
                assert_eq!(lists(&chosen), lists(&portable));
            }
        }
    }
}
