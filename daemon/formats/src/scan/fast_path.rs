//! The fast path: puts steps of the usual shape together from the lexer's lists.
//!
//! It gives just what the grammar would have read, and reports no errors. Whatever is unusual or wrong is
//! left to the grammar.

use std::num::NonZero;

use super::{
    Signed,
    lexer::{End, Short},
    scanner::{CHUNK, Scanner, Window},
};
use crate::{Kind, Number, ProofFormat, Span};

/// The bytes that are lexed at a time. Their numbers fit the first-level cache.
const WINDOW: usize = 1 << 13;
/// If an irregular byte ends a window after so few lists, lexing has cost more than it saved. That happens
/// where each line has a comment.
const FEW_LISTS: usize = 3;
/// How many steps are left to the grammar after such a window.
const BACKOFF: u32 = 8;

/// A step whose numbers still lie in the lexer's arrays.
#[derive(Default)]
pub(crate) struct FastStep<'a> {
    pub(crate) is_deletion: bool,
    /// 0 where the format has none, and in deletions.
    pub(crate) id: u32,
    pub(crate) literals: &'a [Short],
    /// Also the ids that an LRAT step deletes, which are not yet known to be positive.
    pub(crate) hints: &'a [Short],
    /// The step as the file has it; in text, with the white space before it.
    bytes: &'a [u8],
    end: u64,
    is_binary: bool,
}

impl FastStep<'_> {
    #[inline]
    pub(crate) fn span(&self) -> Span {
        let own = if self.is_binary { self.bytes } else { self.bytes.trim_ascii_start() };
        Span::new(self.end - own.len() as u64, self.end)
    }

    #[inline]
    pub(super) fn id(&self) -> Option<Number> {
        let id = NonZero::new(self.id)?;
        let start = self.span().start + u64::from(self.is_binary);
        let length = if self.is_binary { (id.ilog2() + 1) / 7 + 1 } else { id.ilog10() + 1 };
        Some(Number { value: self.id.into(), span: Span::new(start, start + u64::from(length)) })
    }
}

/// Whether a reader consumes the step that it is shown, and whether it wants another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    TakeAndGoOn,
    TakeAndStop,
    Leave,
}

/// The lists of a window, from the end of the last step on.
#[derive(Clone, Copy)]
struct Lists<'a> {
    bytes: &'a [u8],
    numbers: &'a [Short],
    ends: &'a [End],
}

/// Why the fast path has no step to give.
enum Miss {
    /// The step goes on beyond the window.
    Unfinished,
    Unusual,
}

impl<'a> Lists<'a> {
    /// The next list, and the bytes from its terminator on.
    #[inline(always)]
    fn take(&mut self) -> Result<(&'a [Short], &'a [u8]), Miss> {
        let [start, end, ..] = *self.ends else { return Err(Miss::Unfinished) };
        self.ends = &self.ends[1..];
        Ok((&self.numbers[start.number as usize..end.number as usize], &self.bytes[end.byte as usize - 1..]))
    }

    #[inline(always)]
    fn take_closed_by_zero(&mut self) -> Result<&'a [Short], Miss> {
        match self.take()? {
            (_, [b'd', ..]) => Err(Miss::Unusual),
            (numbers, _) => Ok(numbers),
        }
    }

    /// Reads the lists of one step. The caller fills in where it lies in the file.
    #[inline(always)]
    fn take_step(&mut self, kind: Kind) -> Result<FastStep<'a>, Miss> {
        use ProofFormat::{Drat, DratBinary, Lrat, LratBinary};
        const ADD: Short = Short(b'a' as u32);
        const DELETE: Short = Short(b'd' as u32);
        let lemma =
            |id: &Short, literals, hints| FastStep { id: id.0 / 2, literals, hints, ..FastStep::default() };
        let clause = |literals| FastStep { literals, ..FastStep::default() };
        let deletion =
            |literals, hints| FastStep { is_deletion: true, literals, hints, ..FastStep::default() };
        let (numbers, terminator) = self.take()?;
        Ok(match (kind, numbers, terminator) {
            (Kind::Cnf | Kind::Proof(Drat), literals, [b'0', ..]) => clause(literals),
            (Kind::Proof(Drat), [], _) => deletion(self.take_closed_by_zero()?, &[]),
            (Kind::Proof(DratBinary), [ADD, literals @ ..], _) => clause(literals),
            (Kind::Proof(DratBinary), [DELETE, literals @ ..], _) => deletion(literals, &[]),
            // The hints must be on the same line.
            (Kind::Proof(Lrat), [id, literals @ ..], [b'0', b' ', b'!'..=b'~', ..]) if !id.is_negative() => {
                lemma(id, literals, self.take_closed_by_zero()?)
            }
            (Kind::Proof(Lrat), [_], [b'd', ..]) => deletion(&[], self.take_closed_by_zero()?),
            (Kind::Proof(LratBinary), [ADD, id, literals @ ..], _) if !id.is_negative() => {
                lemma(id, literals, self.take()?.0)
            }
            (Kind::Proof(LratBinary), [DELETE, ids @ ..], _) => deletion(&[], ids),
            _ => return Err(Miss::Unusual),
        })
    }
}

impl Scanner<'_> {
    /// Shows `visit` the steps that come next, up to the first that needs the grammar. That may be the very
    /// first.
    #[inline(always)]
    pub(crate) fn fast_steps(&mut self, kind: Kind, mut visit: impl FnMut(FastStep<'_>) -> Answer) {
        use ProofFormat::{Drat, DratBinary, Lrat, LratBinary};
        if !matches!(kind, Kind::Cnf | Kind::Proof(Drat | DratBinary | Lrat | LratBinary)) {
            return;
        }
        if self.backoff > 0 {
            self.backoff -= 1;
            return;
        }
        // When a window runs out, lex a new one. If that does not hold even one step, try once more with the
        // largest size, and then leave the step to the grammar.
        let mut sizes = [WINDOW, CHUNK].into_iter();
        loop {
            let offset = self.offset();
            if !self.steps_in_window(kind, &mut visit) {
                return;
            }
            if self.offset() > offset {
                sizes = [WINDOW, CHUNK].into_iter();
            }
            let Some(size) = sizes.next() else { return };
            if self.lex(size, kind.is_binary()) {
                sizes.next();
            }
        }
    }

    /// Shows `visit` the steps of the current window. Returns whether the window ran out, so that a new one
    /// may give more.
    #[inline(always)]
    fn steps_in_window(&mut self, kind: Kind, visit: &mut impl FnMut(FastStep<'_>) -> Answer) -> bool {
        let Some(window) = &mut self.window else { return true };
        let start = (window.start - self.base) as usize;
        let ends = self.lexer.ends();
        // The grammar may have read some steps since.
        while ends.get(window.next_end).is_some_and(|end| start + (end.byte as usize) < self.position) {
            window.next_end += 1;
        }
        let ends_ahead = &ends[window.next_end..];
        match ends_ahead.first() {
            None => return true,
            Some(end) if start + end.byte as usize != self.position => return false,
            Some(_) => {}
        }
        let mut lists =
            Lists { bytes: &self.buffer[start..self.end], numbers: self.lexer.numbers(), ends: ends_ahead };
        let has_run_out = loop {
            let mut rest = lists;
            let step = match rest.take_step(kind) {
                Ok(step) => step,
                Err(refusal) => break matches!(refusal, Miss::Unfinished),
            };
            let (first, last) = (lists.ends[0].byte as usize, rest.ends[0].byte as usize);
            let (bytes, end) = (&lists.bytes[first..last], window.start + last as u64);
            let answer = visit(FastStep { bytes, end, is_binary: kind.is_binary(), ..step });
            if answer != Answer::Leave {
                lists = rest;
            }
            if answer != Answer::TakeAndGoOn {
                break false;
            }
        };
        window.next_end = ends.len() - lists.ends.len();
        self.position = start + lists.ends[0].byte as usize;
        has_run_out
    }

    /// Starts a window here. Returns whether a larger one would hold no more.
    #[inline(never)]
    fn lex(&mut self, size: usize, is_binary: bool) -> bool {
        let size = size.min(self.buffer.len() / 2);
        let available = self.ahead(size).len();
        let bytes = &self.buffer[self.position..][..available.min(size)];
        let is_irregular = self.lexer.read(bytes, is_binary);
        if is_irregular && self.lexer.ends().len() <= FEW_LISTS {
            self.backoff = BACKOFF;
        }
        self.window = Some(Window { start: self.offset(), next_end: 0 });
        is_irregular || available < size
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use resolint_test_support::seeded;

    use super::*;
    use crate::scan::step::Step;

    /// Compares the fast path with the grammar, which reads every step if spans are asked for.
    fn assert_read_as_by_the_grammar(bytes: &[u8], format: ProofFormat) {
        let steps = |mut step: Step| {
            let (mut scanner, mut steps) = (Scanner::within(bytes, 0), Vec::new());
            while let Some(outcome) = step.read(&mut scanner, format) {
                let (literals, hints) = (&step.literals[..], &step.hints[..]);
                steps.push(format!(
                    "{outcome:?} {:?} {:?} {:?} {literals:?} {hints:?}",
                    step.kind, step.span, step.id
                ));
            }
            steps
        };
        assert_eq!(steps(Step::default()), steps(Step::with_spans()));
    }

    fn text_piece() -> impl Strategy<Value = String> {
        prop_oneof![
            60 => "-?[1-9][0-9]{0,6} ",
            20 => "0( |\n|\r\n| \n)",
            2 => "-?[1-9][0-9]{7,8} |d ",
            1 => "[-0-9 \t\r\ncd/:é]{1,3}",
        ]
    }

    fn binary_list() -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![200 => 2..=127_u8, 80 => 128..=255_u8, 1 => 0..2_u8];
        prop::collection::vec(byte, 0..30).prop_map(|bytes| [bytes, vec![2, 0]].concat())
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn fast_text_steps_are_those_of_the_grammar(pieces in prop::collection::vec(text_piece(), 0..700)) {
            assert_read_as_by_the_grammar(pieces.concat().as_bytes(), ProofFormat::Drat);
            assert_read_as_by_the_grammar(pieces.concat().as_bytes(), ProofFormat::Lrat);
        }

        #[test]
        fn fast_binary_steps_are_those_of_the_grammar(
            steps in prop::collection::vec((any::<bool>(), binary_list(), binary_list()), 0..90),
        ) {
            let (mut drat, mut lrat) = (Vec::new(), Vec::new());
            for (is_deletion, literals, hints) in steps {
                drat.extend([if is_deletion { &b"d"[..] } else { b"a" }, &literals].concat());
                lrat.extend(if is_deletion { b"d\x02\0".to_vec() } else { [b"a\x08", &literals[..], &hints].concat() });
            }
            assert_read_as_by_the_grammar(&drat, ProofFormat::DratBinary);
            assert_read_as_by_the_grammar(&lrat, ProofFormat::LratBinary);
        }
    }

    #[test]
    fn usual_steps_take_the_fast_path() {
        let text = "12 -3 4 0 7 -8 0\r\n12 d 7 0 \n".repeat(1000);
        let mut count = 0;
        Scanner::within(text.as_bytes(), 0).fast_steps(Kind::Proof(ProofFormat::Lrat), |_| {
            count += 1;
            Answer::TakeAndGoOn
        });
        assert!(count > 1980, "{count}");
    }
}
