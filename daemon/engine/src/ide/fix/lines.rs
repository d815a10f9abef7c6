//! Small edits to the numbers and lines of a text.

use resolint_formats::{Edit, Kind, Layout, Number, Span, locate};

use crate::report::location::layouts_from;

/// All clauses or steps of a text.
pub(super) fn layouts(kind: Kind, text: &[u8]) -> impl Iterator<Item = Layout> {
    layouts_from(kind, text, locate(kind, text, 0))
}

/// Removes a step, and its line if nothing else stands on it.
pub(super) fn remove_step(text: &[u8], span: Span) -> Edit {
    let is_blank = |byte: &&u8| b" \t".contains(byte);
    let start = span.start as usize - text[..span.start as usize].iter().rev().take_while(is_blank).count();
    let end = span.end as usize + text[span.end as usize..].iter().take_while(is_blank).count();
    let begins_line = start == 0 || b"\r\n".contains(&text[start - 1]);
    let (start, end) = match &text[end..] {
        [b'\r', b'\n', ..] if begins_line => (start, end + 2),
        [b'\r' | b'\n', ..] if begins_line => (start, end + 1),
        _ => (span.start as usize, end),
    };
    Edit { span: Span::new(start as u64, end as u64), text: String::new() }
}

pub(super) fn spaced(numbers: &[i64]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect()
}

/// Makes a list of numbers read `wanted`, touching as few as it can. `closer` is where the list's
/// closing 0 begins.
pub(super) fn set_numbers(present: &[Number], closer: u64, wanted: &[i64], edits: &mut Vec<Edit>) {
    let differs = |(number, value): &(&Number, &i64)| number.value != **value;
    if present.len() == wanted.len() {
        let changed = std::iter::zip(present, wanted).filter(differs);
        return edits
            .extend(changed.map(|(number, value)| Edit { span: number.span, text: value.to_string() }));
    }
    let head = std::iter::zip(present, wanted).take_while(|pair| !differs(pair)).count();
    let from_end = std::iter::zip(present[head..].iter().rev(), wanted[head..].iter().rev());
    let tail = from_end.take_while(|pair| !differs(pair)).count();
    let start_of = |position: usize| present.get(position).map_or(closer, |number| number.span.start);
    let span = Span::new(start_of(head), start_of(present.len() - tail));
    edits.push(Edit { span, text: spaced(&wanted[head..wanted.len() - tail]) });
}

/// Where the 0 begins that is the first token from `offset` on.
pub(super) fn closer_after(text: &[u8], offset: u64) -> u64 {
    offset + text[offset as usize..].iter().take_while(|&&byte| byte != b'0').count() as u64
}

/// Where the 0 that ends a clause or step begins.
pub(super) fn last_closer(text: &[u8], layout: &Layout) -> u64 {
    layout.span.end - text[layout.span.range()].iter().rev().take_while(|&&byte| byte == b'0').count() as u64
}

#[cfg(test)]
mod tests {
    use resolint_formats::{ProofFormat, Source};

    use super::*;

    #[test]
    fn only_the_numbers_that_differ_are_touched() {
        let text = "9 4 0 1  2\t3 0 \r\n";
        let layout = layouts(Kind::Proof(ProofFormat::Lrat), text.as_bytes()).next().unwrap();
        let cases: [(&[i64], &str); 5] = [
            (&[1, 7, 3], "1  7\t3 0"),
            (&[1, 3], "1  3 0"),
            (&[1, 2], "1  2\t0"),
            (&[], "0"),
            (&[1, 2, 3, 3], "1  2\t3 3 0"),
        ];
        for (wanted, expected) in cases {
            let mut edits = Vec::new();
            set_numbers(&layout.hints, last_closer(text.as_bytes(), &layout), wanted, &mut edits);
            let edited = crate::save::text::text_of(&Source::from_text("a", text), &edits).unwrap();
            assert_eq!(String::from_utf8(edited).unwrap(), format!("9 4 0 {expected} \r\n"));
        }
        assert_eq!(remove_step(text.as_bytes(), layout.span).span.range(), 0..text.len());
    }
}
