//! The numbers of a step, as they are read.

use std::ops::Deref;

use super::Short;
use crate::{Number, Span, limits};

/// A signed number from the grammar (`i64`) or from the lexer ([`Short`]), so that readers can take both.
pub(crate) trait Signed: Copy {
    fn magnitude(self) -> u64;
    fn is_negative(self) -> bool;
}

impl Signed for i64 {
    #[inline]
    fn magnitude(self) -> u64 {
        self.unsigned_abs()
    }

    #[inline]
    fn is_negative(self) -> bool {
        self < 0
    }
}

impl Signed for Short {
    #[inline]
    fn magnitude(self) -> u64 {
        u64::from(self.0 >> 1)
    }

    #[inline]
    fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The numbers before a 0.
#[derive(Default)]
pub(crate) struct List {
    values: Vec<i64>,
    spans: Vec<Span>,
    pub(super) exceeds_variables: bool,
    /// Spans are kept only on request, since that is slower.
    pub(super) wants_spans: bool,
}

impl List {
    #[inline]
    pub(super) fn reset(&mut self, wants_spans: bool) {
        self.values.clear();
        self.spans.clear();
        (self.exceeds_variables, self.wants_spans) = (false, wants_spans);
    }

    #[inline]
    pub(super) fn push(&mut self, number: Number) {
        self.values.push(number.value);
        self.exceeds_variables |= number.value.unsigned_abs() > limits::VARIABLE;
        if self.wants_spans {
            self.spans.push(number.span);
        }
    }

    /// Replaces the contents with numbers from the lexer, which have no spans.
    #[inline]
    pub(super) fn set(&mut self, numbers: &[Short]) {
        self.reset(false);
        let signed = |magnitude: i32, is_negative| if is_negative { -magnitude } else { magnitude };
        let value = |number: &Short| i64::from(signed(number.magnitude() as i32, number.is_negative()));
        self.values.extend(numbers.iter().map(value));
    }

    /// Moves the numbers from `start` on to `tail`, which is empty.
    pub(super) fn split_off(&mut self, start: usize, tail: &mut Self) {
        tail.values.extend(self.values.drain(start..));
        tail.spans.extend(self.spans.drain(start.min(self.spans.len())..));
    }

    /// Empty unless spans were asked for.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = Number> {
        self.iter().zip(&self.spans).map(|(&value, &span)| Number { value, span })
    }
}

impl Deref for List {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        &self.values
    }
}
