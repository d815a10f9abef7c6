//! Reads DIMACS CNF and group CNF.

use std::{borrow::Borrow, sync::Arc};

use resolint_plugin_api::{Formula, Lit, Rows};
use resolint_system::text::printable;
use rustc_hash::FxHashMap;

use super::{
    lost_zero::{line_without_zero, unclosed_lines},
    names::NameComments,
};
use crate::{
    Census, Code, Error, Kind, Number, Numbering, Problem, Problems, Source, Span,
    scan::{Scanner, fast_path::Answer, step::Step},
};

/// So much of a comment or header is looked at.
const LONGEST_LINE: usize = 200;

/// The `p` line, with the counts that it claims.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Header {
    pub span: Span,
    pub variables: Number,
    pub clauses: Number,
    /// Only in group CNF.
    pub groups: Option<Number>,
}

/// One code of a comment `c resolint: allow CODE...`.
#[derive(Clone, Debug)]
pub struct Allowance {
    /// The position of the next clause, which need not exist.
    pub clause: usize,
    /// Safe to print. Empty if the comment says something else after `resolint:`.
    pub code: String,
    pub span: Span,
}

/// A formula as it was read. Its clauses are shared, so that a verified proof can hold on to them.
#[derive(Clone, Default, Debug)]
#[non_exhaustive]
pub struct FormulaFile<Clauses = Arc<Formula>> {
    /// In internal numbers. A clause with a syntax error keeps its position and the literals before
    /// the error, so nothing may be concluded from a formula whose `problems` has errors.
    pub formula: Clauses,
    /// Give a clone of it to the reader of each proof.
    pub numbering: Numbering,
    pub header: Option<Header>,
    /// A `p` line that lacks a count, and so is no header.
    pub bare_header: Option<Span>,
    /// Where the lines end that are clauses but for their 0, if the file ends with such.
    pub missing_zeros: Vec<u64>,
    /// Where each clause begins.
    pub offsets: Vec<u64>,
    /// The highest variable, as the file numbers it.
    pub highest_variable: u32,
    /// The names that comments such as `c 12 NAME` give to the file's variables; safe to print.
    pub names: FxHashMap<u32, String>,
    /// In order.
    pub allowances: Vec<Allowance>,
    pub problems: Problems,
}

impl<Clauses: Borrow<Formula>> FormulaFile<Clauses> {
    pub fn kind(&self) -> Kind {
        let has_groups = self.header.is_some_and(|header| header.groups.is_some());
        if has_groups || !self.formula.borrow().groups.is_empty() { Kind::Gcnf } else { Kind::Cnf }
    }
}

impl FormulaFile {
    /// How many more clauses the header declares than there are.
    pub fn missing_clauses(&self) -> u64 {
        let declared = self.header.map_or(0, |header| header.clauses.value.unsigned_abs());
        declared.saturating_sub(self.formula.clauses.len() as u64)
    }

    /// The edits that make the header agree with the body, were that to have `clauses` clauses.
    pub(crate) fn header_corrections(&self, clauses: usize) -> Vec<(Number, i64, &'static str)> {
        let Some(header) = self.header else { return Vec::new() };
        let highest_group =
            self.formula.groups.iter().max().map_or(0, |&group| self.numbering.file_group(group));
        let at_least = |claim: Number, found: u32, what| (claim, claim.value.max(found.into()), what);
        [
            at_least(header.variables, self.highest_variable, "variables"),
            (header.clauses, clauses as i64, "clauses"),
        ]
        .into_iter()
        .chain(header.groups.map(|groups| at_least(groups, highest_group, "groups")))
        .filter(|(claim, found, _)| claim.value != *found)
        .collect()
    }
}

/// Reads CNF or group CNF, whichever the file is.
pub fn read_formula(source: &Source) -> Result<FormulaFile, Error> {
    let mut reader = Reader {
        scanner: source.scanner()?,
        step: Step::default(),
        file: FormulaFile::default(),
        comments: NameComments::default(),
    };
    reader.make_room(source.stored_size().unwrap_or(0));
    reader.read_lines();
    let Reader { mut scanner, mut file, comments, .. } = reader;
    scanner.finish(&mut file.problems).map_err(|error| source.with_line(Kind::Cnf, error))?;
    let highest_variable = file.formula.view().highest_variable();
    let numbering = Numbering::pack(&mut file.formula);
    let FormulaFile { formula, header, bare_header, offsets, allowances, problems, .. } = file;
    let names = comments.into_names();
    let formula = Arc::new(formula);
    let mut file = FormulaFile {
        formula,
        numbering,
        header,
        bare_header,
        missing_zeros: Vec::new(),
        offsets,
        highest_variable,
        names,
        allowances,
        problems,
    };
    if file.problems.only_ends_early() {
        blame_missing_zeros(&mut file, source)?;
    } else if !file.problems.has_errors() {
        check_header(&mut file, source)?;
    }
    Ok(file)
}

/// The last clause lacks its 0. The file is not cut off there if the clause's lines are just the clauses that the header
/// still expects.
fn blame_missing_zeros(file: &mut FormulaFile, source: &Source) -> Result<(), Error> {
    let Some(&start) = file.offsets.last() else { return Ok(()) };
    let Some((ends, is_last_whole)) = unclosed_lines(source, start)? else { return Ok(()) };
    let (closed, lines) = (file.offsets.len() - 1, ends.len());
    let is_complete = match file.header {
        Some(header) => header.clauses.value == (closed + lines) as i64 && (is_last_whole || lines > 1),
        None => closed == 0 && lines > 1,
    };
    if let Some(&end) = ends.first().filter(|_| is_complete) {
        let message = match lines {
            1 => "the last clause needs a closing 0".to_owned(),
            _ => format!("each clause needs a closing 0, and the {lines} lines from here on have none"),
        };
        file.problems.push_cause_of_end(Problem::new(Code::MissingZero, Span::new(start, end), message));
        file.missing_zeros = ends;
    }
    Ok(())
}

fn check_header(file: &mut FormulaFile, source: &Source) -> Result<(), Error> {
    let clauses = file.formula.clauses.len();
    // A stray 0 reads as the empty clause, with which any proof would be verified. So an empty clause is
    // accepted only if the header's count of clauses is right.
    if file.header.is_none_or(|header| header.clauses.value != clauses as i64)
        && let Some(empty) = file.formula.clauses.iter().position(<[_]>::is_empty)
    {
        let span = Span::new(file.offsets[empty], file.offsets[empty] + 1);
        let message =
            format!("stray 0: it would be an empty clause, but no header declares {clauses} clauses");
        file.problems.push(Problem::new(Code::StrayZero, span, message));
        return Ok(());
    }
    if file.header.is_none() {
        let first_clause = file.offsets.first().map(|&offset| Span::new(offset, offset + 1));
        let span = file.bare_header.or(first_clause).unwrap_or(Span::at(0));
        let message = match file.kind() {
            Kind::Cnf => format!("no header: expected `p cnf {} {clauses}`", file.highest_variable),
            _ => "no header: expected `p gcnf VARIABLES CLAUSES GROUPS`".to_owned(),
        };
        file.problems.push(Problem::new(Code::MissingHeader, span, message));
    }
    for (claim, found, what) in file.header_corrections(clauses) {
        let message = format!("header disagrees with body: it declares {} {what}, not {found}", claim.value);
        let mut problem = Problem::new(Code::HeaderMismatch, claim.span, message);
        if claim.value > found {
            match line_without_zero(source, file.missing_clauses())? {
                Some((line, span)) => {
                    problem.message += &format!("; line {line} probably lacks its 0");
                    problem =
                        problem.related_to(span, "without a 0 here, the clause goes on in the next line");
                }
                None => problem.message += "; the file may be cut off",
            }
        }
        file.problems.push(problem);
    }
    Ok(())
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    step: Step,
    comments: NameComments,
    file: FormulaFile<Formula>,
}

impl Reader<'_> {
    /// Reserves room for a file of this size, since growing a small array copies it and so touches twice the
    /// memory. The cap costs nothing: the allocator grows large arrays without copying.
    fn make_room(&mut self, bytes: u64) {
        let literals = (bytes / 3).min(1 << 20) as usize;
        self.file.formula.clauses = Rows::with_capacity(literals / 3, literals);
        self.file.offsets.reserve(literals / 3);
    }

    fn read_lines(&mut self) {
        loop {
            self.fast_clauses();
            let Some(first) = self.scanner.skip_blanks() else { return };
            let outcome = match first {
                b'\n' => {
                    // Skip the whole run of blank lines, or the fast path would lex the rest of it again
                    // after each one.
                    while self.scanner.skip_blanks() == Some(b'\n') {
                        self.scanner.advance(1);
                    }
                    continue;
                }
                b'c' => {
                    self.comment();
                    continue;
                }
                b'%' => return self.trailer(),
                b'p' => self.header().inspect_err(|_| self.scanner.skip_line()),
                b'0'..=b'9' | b'-' | b'+' | b'{' => self.clause(),
                _ => Err(self.foreign_line()),
            };
            if let Err(problem) = outcome {
                self.scanner.report(problem, &mut self.file.problems);
            }
        }
    }

    fn fast_clauses(&mut self) {
        const CLAUSES_PER_LIMIT_CHECK: usize = 1 << 12;
        let file = &mut self.file;
        if file.kind() == Kind::Cnf {
            self.scanner.fast_steps(Kind::Cnf, |clause| {
                file.formula.clauses.push(clause.literals.iter().map(|literal| Lit::from_code(literal.0)));
                file.offsets.push(clause.span().start);
                if file.offsets.len().is_multiple_of(CLAUSES_PER_LIMIT_CHECK) {
                    Answer::TakeAndStop
                } else {
                    Answer::TakeAndGoOn
                }
            });
        }
        let (steps, numbers) = (
            file.offsets.len() + self.comments.len() + file.allowances.len(),
            file.formula.clauses.view().items().len(),
        );
        self.scanner.check_limits(Census::all_live(steps, numbers));
    }

    fn clause(&mut self) -> Result<(), Problem> {
        let outcome = self.step.read_clause(&mut self.scanner);
        let (step, file) = (&self.step, &mut self.file);
        let is_first_without_header = file.header.is_none() && file.offsets.is_empty();
        let has_groups = if is_first_without_header { step.id.is_some() } else { file.kind() == Kind::Gcnf };
        if has_groups {
            file.formula.groups.push(step.file_id() as u32);
        }
        file.formula.clauses.push(step.literals.iter().map(|&literal| Lit::from_dimacs(literal as i32)));
        file.offsets.push(step.span.start);
        outcome?;
        let message = match (has_groups, step.id) {
            (true, None) => "in group CNF a clause begins with its group, such as `{1}`",
            (false, Some(_)) => "a clause has a group only after a `p gcnf` header",
            _ => return Ok(()),
        };
        Err(Problem::new(Code::Syntax, step.span, message))
    }

    fn header(&mut self) -> Result<(), Problem> {
        let scanner = &mut self.scanner;
        let start = scanner.offset();
        if scanner.keyword_ahead().is_none() {
            return Err(scanner.unexpected("a clause or a header"));
        }
        scanner.advance(1);
        scanner.skip_blanks();
        let word: Vec<_> = scanner
            .word_ahead()
            .iter()
            .take_while(|byte| byte.is_ascii())
            .map(u8::to_ascii_lowercase)
            .collect();
        let kind = Kind::from_header_word(&word).ok_or_else(|| scanner.unexpected("`cnf` or `gcnf`"))?;
        scanner.advance(word.len());
        if !kind.is_formula() {
            return Err(unsupported(scanner, kind, start));
        }
        if self.file.header.is_none() && self.file.offsets.is_empty() && lacks_counts(scanner) {
            let end = scanner.offset() + scanner.line_ahead(LONGEST_LINE).trim_ascii_end().len() as u64;
            self.file.bare_header = Some(Span::new(start, end));
            scanner.skip_line();
            return Ok(());
        }
        let variables = count(scanner, "the number of variables")?;
        let clauses = count(scanner, "the number of clauses")?;
        let groups = if kind == Kind::Gcnf { Some(count(scanner, "the number of groups")?) } else { None };
        let span = Span::new(start, scanner.offset());
        if !matches!(scanner.skip_blanks(), None | Some(b'\n' | b'c')) {
            return Err(scanner.unexpected("the end of the header"));
        }
        if let Some(first) = self.file.header {
            let problem =
                Problem::new(Code::Syntax, span, "a second header: are these two formulas in one file?");
            return Err(problem.related_to(first.span, "the first header"));
        } else if !self.file.offsets.is_empty() {
            return Err(Problem::new(Code::Syntax, span, "the header must come before the clauses"));
        }
        self.file.header = Some(Header { span, variables, clauses, groups });
        Ok(())
    }

    fn comment(&mut self) {
        let (start, line) = (self.scanner.offset(), self.scanner.line_ahead(LONGEST_LINE).trim_ascii_end());
        match allowed_codes(&line[1..]) {
            Some(codes) => {
                let (clause, span) = (self.file.offsets.len(), Span::new(start, start + line.len() as u64));
                self.file.allowances.extend(codes.into_iter().map(|code| Allowance { clause, code, span }));
            }
            None => self.comments.add(&line[1..]),
        }
        self.scanner.skip_line();
    }

    /// SATLIB's files end in `%` and `0`. That 0 is no empty clause.
    fn trailer(&mut self) {
        let mark = Span::new(self.scanner.offset(), self.scanner.offset() + 1);
        self.scanner.skip_line();
        while self.scanner.skip_comments().is_some() && self.scanner.accept(b'0') {}
        if self.scanner.peek().is_some() {
            let message = "`%` ends the formula, so the text after it is ignored";
            self.file.problems.push(Problem::new(Code::IgnoredText, mark, message));
        }
    }

    fn foreign_line(&mut self) -> Problem {
        let (start, is_numeric) =
            (self.scanner.offset(), self.scanner.word_ahead()[..].iter().skip(1).all(is_numeric));
        if let Some(kind) = self.scanner.peek().and_then(Kind::from_line_letter).filter(|_| is_numeric) {
            self.scanner.advance(1);
            return unsupported(&mut self.scanner, kind, start);
        }
        let problem = self.scanner.unexpected("a clause");
        self.scanner.skip_line();
        problem
    }
}

/// `None` unless the comment begins with `resolint:`. A reason may follow the codes, after `--`, `:` or a bracket.
fn allowed_codes(comment: &[u8]) -> Option<Vec<String>> {
    let start = comment.iter().position(u8::is_ascii_graphic)?;
    comment.get(start..start + 9).filter(|word| word.eq_ignore_ascii_case(b"resolint:"))?;
    let text = String::from_utf8_lossy(comment).to_lowercase();
    let directive = text.split_once(':')?.1.split([':', '(']).next()?.split(" --").next()?;
    let mut words = directive
        .split(|letter: char| letter == ',' || letter.is_whitespace())
        .filter(|word| !word.is_empty());
    let codes: Vec<_> =
        if words.next() == Some("allow") { words.map(printable).collect() } else { Vec::new() };
    Some(if codes.is_empty() { vec![String::new()] } else { codes })
}

fn is_numeric(byte: &u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'-')
}

fn unsupported(scanner: &mut Scanner<'_>, kind: Kind, start: u64) -> Problem {
    scanner.abandon();
    let message = format!("this is {kind}; only CNF and group CNF are read");
    Problem::new(Code::UnsupportedFormat, Span::new(start, scanner.offset()), message)
}

fn count(scanner: &mut Scanner<'_>, what: &str) -> Result<Number, Problem> {
    match scanner.skip_blanks() {
        Some(b'-') => Err(scanner.unexpected(what)),
        None => Err(Problem::new(
            Code::EndsEarly,
            Span::at(scanner.offset()),
            "the file ends early, in its header",
        )),
        _ => scanner.number(what),
    }
}

/// Whether the header's line has at most one count, and the next is not plainly the rest of it.
fn lacks_counts(scanner: &mut Scanner<'_>) -> bool {
    let ahead = scanner.ahead(2 * LONGEST_LINE);
    let mut lines = ahead.split_inclusive(|byte| b"\r\n".contains(byte));
    let words = |line: &[u8]| {
        Vec::from_iter(
            line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).map(<[u8]>::to_vec),
        )
    };
    let is_count = |word: &Vec<u8>| word.iter().all(u8::is_ascii_digit);
    let Some(own) = lines.next().filter(|line| line.last().is_some_and(u8::is_ascii_whitespace)).map(words)
    else {
        return false;
    };
    let next = lines.map(words).find(|next| !next.is_empty()).unwrap_or_default();
    let is_wrapped = own.len() + next.len() == 2 && next.iter().all(|word| is_count(word) && word != b"0");
    own.len() < 2 && own.iter().all(is_count) && !is_wrapped
}
