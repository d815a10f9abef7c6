//! The numbers of a step, as they are read.

use std::ops::Deref;

use crate::{Number, Span, limits};

/// The numbers before a 0.
#[derive(Default)]
pub(crate) struct List {
    /// It never shrinks, so that a run can write ahead without clearing anything.
    room: Vec<i64>,
    length: usize,
    spans: Vec<Span>,
    /// The OR of all values.
    signs: i64,
    /// Runs hold only numbers that are small enough for a variable.
    pub(super) exceeds_variables: bool,
    /// Spans are kept only on request, since that is slower.
    pub(super) wants_spans: bool,
}

impl List {
    #[inline]
    pub(super) fn reset(&mut self, wants_spans: bool) {
        (self.length, self.signs, self.exceeds_variables) = (0, 0, false);
        self.spans.clear();
        self.wants_spans = wants_spans;
    }

    #[inline]
    pub(super) fn push(&mut self, number: Number) {
        self.append::<1>(1, || number.value);
        self.exceeds_variables |= number.value.unsigned_abs() > limits::VARIABLE;
        if self.wants_spans {
            self.spans.push(number.span);
        }
    }

    /// Adds `count` values without spans; `count` is at most `MOST`.
    #[inline(always)]
    pub(super) fn append<const MOST: usize>(&mut self, count: usize, mut next: impl FnMut() -> i64) {
        if self.room.len() < self.length + MOST {
            self.room.resize(self.length + MOST, 0);
        }
        let mut signs = self.signs;
        for value in &mut self.room[self.length..][..count] {
            *value = next();
            signs |= *value;
        }
        self.signs = signs;
        self.length += count;
    }

    pub(super) fn first_negative(&self) -> Option<i64> {
        if self.signs < 0 { self.iter().copied().find(|&value| value < 0) } else { None }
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
        &self.room[..self.length]
    }
}
