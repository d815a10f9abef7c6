//! Takes clauses out of a formula's own text.

use std::io::{BufWriter, Write};

use crate::{Allowance, Error, FormulaFile, Source, Span, scan::Scanner};

/// Replaces a span with a text.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// The edits, in file order, that remove each clause whose entry in `kept` is false and correct the header.
/// The corrections lie within the header's span. Comments and line endings stay; a line goes if nothing is
/// left on it. A removed clause's `c resolint: allow` comments go with it, or they would pass to the next one.
///
/// `file` was read from `source` without errors.
pub fn cut_clauses(source: &Source, file: &FormulaFile, kept: &[bool]) -> Result<Vec<Edit>, Error> {
    let corrections = file.header_corrections(kept.iter().filter(|&&kept| kept).count()).into_iter();
    let mut edits: Vec<_> =
        corrections.map(|(claim, found, _)| Edit { span: claim.span, text: found.to_string() }).collect();
    let (offsets, allowances) = (&file.offsets, &file.allowances);
    let mut cutter =
        Cutter { scanner: source.scanner()?, offsets, allowances, kept, begun: 0, cuts: Vec::new() };
    while cutter.line() {
        for span in cutter.cuts.drain(..) {
            match edits.last_mut() {
                Some(last) if last.span.end == span.start && last.text.is_empty() => last.span.end = span.end,
                _ => edits.push(Edit { span, text: String::new() }),
            }
        }
    }
    close_undamaged(cutter.scanner, source)?;
    // An allowance may stand before the header.
    edits.sort_by_key(|edit| edit.span);
    Ok(edits)
}

struct Cutter<'a> {
    scanner: Scanner<'a>,
    offsets: &'a [u64],
    allowances: &'a [Allowance],
    kept: &'a [bool],
    /// The clauses that begin at or before the scanner.
    begun: usize,
    cuts: Vec<Span>,
}

impl Cutter<'_> {
    /// Finds the cuts of the next line; false at the end of the formula.
    fn line(&mut self) -> bool {
        let line_start = self.scanner.offset();
        if matches!(self.scanner.skip_blanks(), None | Some(b'%')) {
            return false;
        }
        // The end of the last token that stays, and whether cut ones have come after it.
        let (mut kept_end, mut ends_in_cut) = (None, false);
        let mut end = line_start;
        while let Some(first) = self.scanner.skip_to_clause_token() {
            let start = self.scanner.offset();
            self.begun += self.offsets[self.begun..].iter().take_while(|&&offset| offset <= start).count();
            if matches!(first, b'{' | b'}') || self.scanner.number("").is_err() {
                self.scanner.accept(first);
            }
            end = self.scanner.offset();
            ends_in_cut = self.begun.checked_sub(1).is_some_and(|clause| !self.kept[clause]);
            if ends_in_cut {
                self.scanner.skip_blanks();
                self.cuts.push(Span::new(start, self.scanner.offset()));
            } else {
                kept_end = Some(end);
            }
        }
        if let Some(comment) = self.removed_allowance() {
            self.scanner.pass_to(comment.end, |_| {});
            (end, ends_in_cut) = (comment.end, true);
        }
        let is_last_on_line = matches!(self.scanner.skip_blanks(), None | Some(b'\n'));
        if self.scanner.peek() == Some(b'%') {
            self.scanner.pass_to(u64::MAX, |_| {});
        }
        self.scanner.skip_line();
        if ends_in_cut && is_last_on_line {
            self.cuts.retain(|cut| Some(cut.end) <= kept_end);
            self.cuts.push(match kept_end {
                Some(kept_end) => Span::new(kept_end, end),
                None => Span::new(line_start, self.scanner.offset()),
            });
        }
        true
    }

    /// The comment that starts at the scanner, if it is an allowance of a removed clause.
    fn removed_allowance(&self) -> Option<Span> {
        let found =
            self.allowances.binary_search_by_key(&self.scanner.offset(), |allowance| allowance.span.start);
        let Allowance { clause, span, .. } = self.allowances[found.ok()?];
        (self.kept.get(clause) == Some(&false)).then_some(span)
    }
}

/// Copies the decoded text of `source` with `edits` applied, which are in file order and do not
/// overlap. `name` is what an error calls the sink.
pub fn write_edited(sink: &mut dyn Write, name: &str, source: &Source, edits: &[Edit]) -> Result<(), Error> {
    let mut scanner = source.scanner()?;
    let mut sink = BufWriter::new(sink);
    let mut outcome = Ok(());
    let mut write = |bytes: &[u8]| {
        if outcome.is_ok() {
            outcome = sink.write_all(bytes);
        }
    };
    for edit in edits {
        scanner.pass_to(edit.span.start, &mut write);
        write(edit.text.as_bytes());
        scanner.pass_to(edit.span.end, |_| {});
    }
    scanner.pass_to(u64::MAX, write);
    outcome.and_then(|()| sink.flush()).map_err(|cause| Error::Write { name: name.to_owned(), cause })?;
    close_undamaged(scanner, source)
}

/// Makes damage an error, since a copy of a damaged file would silently lack all that comes after the damage.
fn close_undamaged(mut scanner: Scanner<'_>, source: &Source) -> Result<(), Error> {
    match scanner.close()? {
        Some(problem) => {
            Err(Error::Read { name: source.name().to_owned(), cause: std::io::Error::other(problem.message) })
        }
        None => Ok(()),
    }
}
