//! The numbers of the binary formats: seven bits a byte, low bits first.

use super::{Scanner, list::List};
use crate::{
    Code, Number, Problem, Span,
    limits::{self, Limit},
};

impl Scanner<'_> {
    #[inline]
    fn varint(&mut self) -> Result<(u64, Span), Problem> {
        const LONGEST: usize = 10;
        let start = self.offset();
        let ahead = self.ahead(LONGEST);
        let mut value = 0;
        for (index, &byte) in ahead.iter().enumerate() {
            if index == LONGEST - 1 && byte > 1 {
                let span = Span::new(start, start + LONGEST as u64);
                return Err(Problem::new(Code::Syntax, span, "a number has more than 64 bits"));
            }
            value |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.advance(index + 1);
                return Ok((value, Span::new(start, self.offset())));
            }
        }
        Err(self.ends_early(start))
    }

    /// A number that is stored as it is.
    pub(super) fn unsigned_number(&mut self) -> Result<Number, Problem> {
        let (value, span) = self.varint()?;
        if value > limits::ID {
            self.exceed(Limit::Id, span);
            return Err(self.ends_early(span.start));
        }
        Ok(Number { value: value as i64, span })
    }

    /// A number that is stored doubled, plus 1 if it is negative.
    #[inline]
    pub(super) fn signed_number(&mut self) -> Result<Number, Problem> {
        let (code, span) = self.varint()?;
        if code == 1 {
            return Err(Problem::new(Code::Syntax, span, "expected a number, found a negative zero"));
        }
        let magnitude = (code >> 1) as i64;
        Ok(Number { value: if code & 1 == 1 { -magnitude } else { magnitude }, span })
    }

    /// Reads numbers up to and including a 0.
    #[inline]
    pub(super) fn binary_list(&mut self, list: &mut List, is_signed: bool) -> Result<(), Problem> {
        loop {
            let number = if is_signed { self.signed_number()? } else { self.unsigned_number()? };
            if number.value == 0 {
                return Ok(());
            }
            self.push(list, number);
        }
    }
}
