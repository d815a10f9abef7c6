//! Guesses where a formula with too few clauses has lost a 0.
//!
//! DIMACS lets a clause run over several lines, so a line without its 0 is no syntax error. It silently
//! joins the next clause, and only the count in the header shows that.

use crate::{Error, Source, Span};

/// A line of literals whose clause goes on in a later line.
#[derive(Clone, Copy)]
struct OpenLine {
    number: u64,
    span: Span,
    literals: usize,
}

/// The number and span of the line that most likely lacks its 0, given that `missing` clauses are
/// missing. `None` if no line stands out.
pub(super) fn line_without_zero(source: &Source, missing: u64) -> Result<Option<(u64, Span)>, Error> {
    let (mut first, mut shortest, mut most_literals, mut count) = (None, None::<OpenLine>, 0, 0);
    for_each_open_line(source, |line| {
        first.get_or_insert(line);
        shortest = shortest.filter(|shortest| shortest.literals <= line.literals).or(Some(line));
        most_literals = most_literals.max(line.literals);
        count += 1;
    })?;
    // More open lines than missing clauses mean that the file wraps its long clauses. A wrapped line is full,
    // so only a line that is much shorter than the longest is suspect.
    let suspect =
        if count <= missing { first } else { shortest.filter(|line| 2 * line.literals < most_literals) };
    Ok(suspect.map(|line| (line.number, line.span)))
}

/// For a clause at `start` that runs to the end of the file: where each of its lines has its last literal, and whether
/// a line break follows the last. `None` if it has a closing 0 after all, or anything but literals.
pub(super) fn unclosed_lines(source: &Source, start: u64) -> Result<Option<(Vec<u64>, bool)>, Error> {
    let (mut scanner, mut ends, mut is_whole) = (source.scanner()?, Vec::new(), false);
    scanner.pass_to(start, |_| {});
    while scanner.skip_comments().is_some() {
        let mut end = 0;
        while !matches!(scanner.skip_blanks(), None | Some(b'\n' | b'c')) {
            match scanner.number("") {
                Ok(literal) if literal.value != 0 => end = literal.span.end,
                _ => return scanner.close().map(|_| None),
            }
        }
        ends.push(end);
        is_whole = scanner.peek().is_some();
    }
    Ok(scanner.close()?.is_none().then_some((ends, is_whole)))
}

/// Visits each line whose clause goes on with more literals in a later line. A clause that only has its 0 on
/// the next line is complete, and is not visited.
fn for_each_open_line(source: &Source, mut visit: impl FnMut(OpenLine)) -> Result<(), Error> {
    let mut scanner = source.scanner()?;
    let (mut number, mut open) = (0, None);
    while scanner.skip_blanks().is_some_and(|first| first != b'%') {
        number += 1;
        let mut line = OpenLine { number, span: Span::at(scanner.offset()), literals: 0 };
        while let Some(first) = scanner.skip_to_clause_token() {
            if matches!(first, b'{' | b'}') {
                scanner.advance(1);
                continue;
            }
            let Ok(literal) = scanner.number("") else { break };
            if let Some(earlier) = open.take().filter(|_| literal.value != 0) {
                visit(earlier);
            }
            line.literals = if literal.value == 0 { 0 } else { line.literals + 1 };
            line.span.end = literal.span.end;
        }
        open = open.or(Some(line).filter(|line| line.literals > 0));
        scanner.skip_line();
    }
    scanner.close().map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_that_stands_out_is_found() {
        let cases = [
            ("p cnf 3 3\n1 2\n-1 3 0\n2 0\n", Some(2)),
            ("c a\r\n\r\np cnf 3 3\r\n3 0\r\n1 2 c b\r\nc c\r\n-1 3 0\r\n", Some(5)),
            ("p gcnf 3 3 1\r{1} 3 0\r{1} 1 2\r-1 0\r", Some(3)),
            ("p cnf 9 4\n1 2 3 4 5 6\n7 0\n1 2\n3 0\n4 0\n", Some(4)),
            ("p cnf 9 3\n1 2 3 4 5 6\n7 0\n2 3 4 5 6 7\n8 0\n", None),
            ("p cnf 3 3\n1 2\n0\n-1 3\n0\n", None),
            ("p cnf 3 3\n1 2 0\n-1 3 0\n", None),
        ];
        for (text, expected) in cases {
            let found = line_without_zero(&Source::from_text("a.cnf", text), 1).unwrap();
            assert_eq!(found.map(|(line, _)| line), expected, "{text:?}");
        }
    }
}
