//! Reads the model that a solver has printed.

use resolint_plugin_api::{Lit, Rows};

use crate::{
    Census, Error, Kind, Number, Numbering, Problem, Problems, Source, Span,
    limits::{self, Limit},
    scan::Scanner,
};

/// The `v` lines of a file, of which all other lines are passed over. Without any, the model may be one bare list of
/// literals, as in MiniSat's result file.
#[derive(Default, Debug)]
pub struct ModelFile {
    /// One for each closing 0, since a solver may list several.
    pub models: Rows<Lit>,
    /// For each of their literals.
    pub spans: Vec<Span>,
    /// The last has no closing 0.
    pub is_unclosed: bool,
    pub has_v_lines: bool,
    /// Where the solver says that the formula is unsatisfiable.
    pub denial: Option<Span>,
    pub problems: Problems,
}

pub fn read_model(source: &Source, numbering: &mut Numbering) -> Result<ModelFile, Error> {
    let mut scanner = source.scanner()?;
    let (mut listed, mut bare, mut denial) = (ModelFile::default(), ModelFile::default(), None);
    while let Some(first) = scanner.skip_comments() {
        let (start, line) = (scanner.offset(), scanner.line_ahead(32).trim_ascii_end());
        if matches!(line, b"s UNSATISFIABLE" | b"UNSATISFIABLE" | b"UNSAT") {
            denial = Some(Span::new(start, start + line.len() as u64));
        } else if matches!(line, [b'v'] | [b'v', b' ' | b'\t', ..]) {
            scanner.advance(1);
            listed.has_v_lines = true;
            listed.read_line(&mut scanner, numbering);
        } else if matches!(first, b'0'..=b'9' | b'-' | b'+')
            && bare.models.len() < 2
            && !bare.problems.has_errors()
        {
            bare.read_line(&mut scanner, numbering);
        }
        scanner.skip_line();
    }
    let is_one_list = bare.models.len() + usize::from(!bare.models.open_row().is_empty()) == 1
        && !bare.problems.has_errors();
    let mut file = if listed.has_v_lines || !is_one_list { listed } else { bare };
    file.is_unclosed = !file.models.open_row().is_empty();
    if file.is_unclosed {
        file.models.close_row();
    }
    scanner.finish(&mut file.problems).map_err(|error| source.with_line(Kind::MODEL, error))?;
    Ok(ModelFile { denial, ..file })
}

impl ModelFile {
    fn read_line(&mut self, scanner: &mut Scanner<'_>, numbering: &mut Numbering) {
        let mut literals = Vec::new();
        while !matches!(scanner.skip_blanks(), None | Some(b'\n' | b'c')) {
            match scanner.number("a literal or 0") {
                Ok(Number { value: 0, .. }) => self.models.close_row(),
                Ok(Number { value, span }) if value.unsigned_abs() > limits::VARIABLE => {
                    scanner.exceed(Limit::Variable, span)
                }
                Ok(Number { value, span }) => {
                    numbering.intern(&[value], &mut literals);
                    literals.drain(..).for_each(|literal| self.models.push_item(literal));
                    self.spans.push(span);
                }
                Err(problem) => return self.fail(scanner, problem),
            }
        }
        scanner.check_limits(Census::all_live(self.models.len(), 5 * self.spans.len()));
    }

    /// A line that only begins with a number may be any part of a log.
    fn fail(&mut self, scanner: &mut Scanner<'_>, problem: Problem) {
        if self.has_v_lines {
            scanner.report(problem, &mut self.problems)
        } else {
            self.problems.push(problem)
        }
    }
}
