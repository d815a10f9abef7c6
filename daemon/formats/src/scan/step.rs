//! The grammar of one clause or step in each format. Readers, detection and locating all use it.

use super::{
    Scanner,
    fast_path::{Answer, FastStep},
    list::List,
    text::LineBreak,
};
use crate::{
    Code, Kind, Number, Problem, Problems, ProofFormat, Span,
    limits::{self, Limit},
    witness,
};

/// What a clause or step of a file does.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum StepKind {
    /// A clause of a formula, or a proof's restatement of one.
    Input,
    #[default]
    Lemma,
    /// A TraceCheck lemma with `*` for its literals.
    ImplicitLemma,
    Deletion,
    /// FRAT's `f`.
    Finalization,
    /// FRAT's `r`.
    Renaming,
    /// FRAT's `t` and `c`, which say nothing about clauses.
    Remark,
}

/// One step with the file's own numbers. It is reused from step to step.
#[derive(Default)]
pub(crate) struct Step {
    pub(crate) kind: StepKind,
    pub(crate) span: Span,
    /// In a formula, the group.
    pub(crate) id: Option<Number>,
    pub(crate) literals: List,
    /// As it is written, from the repeat of the first literal on.
    pub(crate) witness: List,
    /// Also the ids that an LRAT step deletes or a FRAT step renames.
    pub(crate) hints: List,
    /// Whether every number gets its span. If not, only the ids that an LRAT step deletes or a FRAT step
    /// renames do.
    wants_all_spans: bool,
}

impl Step {
    pub(crate) fn with_spans() -> Self {
        Self { wants_all_spans: true, ..Self::default() }
    }

    /// The id of a proof step, or 0.
    #[inline]
    pub(crate) fn file_id(&self) -> u64 {
        self.id.map_or(0, |id| id.value as u64)
    }

    /// Reads the clause that begins here. After an error the step holds what came before it.
    pub(crate) fn read_clause(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        self.begin(scanner, StepKind::Input);
        let outcome = self.group(scanner);
        let outcome =
            outcome.and_then(|()| scanner.text_list(&mut self.literals, LineBreak::Continues, LITERAL));
        self.end(scanner, outcome)
    }

    /// Reads the next step; `None` at the end of the file. After an error, reading resumes on the next
    /// line of a text file, and a binary file is at its end.
    #[inline]
    pub(crate) fn read(
        &mut self,
        scanner: &mut Scanner<'_>,
        format: ProofFormat,
    ) -> Option<Result<(), Problem>> {
        // The source has decoded a pack by now.
        let format = if format == ProofFormat::Pack { ProofFormat::DsrBinary } else { format };
        let mut answer = Answer::Leave;
        if !self.wants_all_spans {
            scanner.fast_steps(Kind::Proof(format.plain()), |fast| {
                answer = self.load(&fast, format);
                answer
            });
        }
        let outcome = if answer == Answer::Leave { self.read_by_grammar(scanner, format)? } else { Ok(()) };
        if !format.has_witnesses() {
            return Some(outcome);
        }
        self.witness.reset(false);
        Some(outcome.and_then(|()| self.split_off_witness()))
    }

    #[inline]
    fn split_off_witness(&mut self) -> Result<(), Problem> {
        let Some(start) = witness::start_of_witness(&self.literals).filter(|_| self.kind == StepKind::Lemma)
        else {
            return Ok(());
        };
        self.literals.split_off(start, &mut self.witness);
        witness::fault(&self.witness)
            .map_or(Ok(()), |cause| Err(Problem::new(Code::Syntax, self.span, cause)))
    }

    #[inline]
    fn load(&mut self, fast: &FastStep<'_>, format: ProofFormat) -> Answer {
        if fast.is_deletion && format.is_lrat() {
            return Answer::Leave;
        }
        self.kind = if fast.is_deletion { StepKind::Deletion } else { StepKind::Lemma };
        (self.span, self.id) = (fast.span(), fast.id());
        self.literals.set(fast.literals);
        self.hints.set(fast.hints);
        Answer::TakeAndStop
    }

    /// As [`Self::read`], for a caller that has already tried the fast path. A witness stays among the literals.
    pub(crate) fn read_by_grammar(
        &mut self,
        scanner: &mut Scanner<'_>,
        format: ProofFormat,
    ) -> Option<Result<(), Problem>> {
        let first = skip_to_step(scanner, format.plain())?;
        self.begin(scanner, StepKind::Lemma);
        let outcome = match format.plain() {
            ProofFormat::Lrat => self.lrat(scanner),
            ProofFormat::Drat => self.drat(scanner),
            ProofFormat::Frat => self.frat(scanner),
            ProofFormat::TraceCheck => self.trace(scanner),
            _ => self.binary(scanner, format, first).inspect_err(|_| scanner.abandon()),
        };
        Some(self.end(scanner, outcome))
    }

    /// Reads the next step that is well formed, and notes the errors on the way to it.
    pub(crate) fn read_valid(
        &mut self,
        scanner: &mut Scanner<'_>,
        format: ProofFormat,
        problems: &mut Problems,
    ) -> bool {
        while let Some(outcome) = self.read(scanner, format) {
            let Err(problem) = outcome else { return true };
            scanner.report(problem, problems);
        }
        false
    }

    #[inline]
    fn begin(&mut self, scanner: &Scanner<'_>, kind: StepKind) {
        (self.kind, self.id, self.span) = (kind, None, Span::at(scanner.offset()));
        self.literals.reset(self.wants_all_spans);
        self.hints.reset(self.wants_all_spans);
    }

    #[inline]
    fn end(&mut self, scanner: &mut Scanner<'_>, outcome: Result<(), Problem>) -> Result<(), Problem> {
        if self.span.end == self.span.start {
            self.span.end = outcome.as_ref().map_or_else(|problem| problem.span.end, |()| scanner.offset());
        }
        if self.literals.exceeds_variables {
            self.literals.reset(false);
            scanner.exceed(Limit::Variable, self.span);
            return Err(scanner.ends_early(self.span.start));
        }
        outcome.map_err(|mut problem| {
            match problem.code {
                // These errors lie between two bytes, where an editor can underline nothing, so they cover
                // the step.
                Code::MissingZero | Code::EndsEarly => problem.span.start = self.span.start,
                _ => scanner.skip_line(),
            }
            problem
        })
    }

    fn group(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        if scanner.accept(b'{') {
            scanner.skip_blanks();
            let group = at_least(0, scanner.number("a group")?, "a group")?;
            if group.value as u64 > limits::VARIABLE {
                scanner.exceed(Limit::Variable, group.span);
                return Err(scanner.ends_early(group.span.start));
            }
            self.id = Some(group);
            scanner.skip_blanks();
            if !scanner.accept(b'}') {
                return Err(scanner.unexpected("`}`"));
            }
        }
        Ok(())
    }

    #[inline]
    fn lrat(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        let id = scanner.number(ID)?;
        if scanner.skip_blanks() == Some(b'd') && scanner.keyword_ahead().is_some() {
            scanner.advance(1);
            self.id = Some(id);
            self.kind = StepKind::Deletion;
            self.hints.wants_spans = true;
            scanner.text_list(&mut self.hints, LineBreak::EndsBeforeLratStep, ID)?;
            return self.require_positive_ids(scanner);
        }
        self.id = Some(at_least(1, id, ID)?);
        scanner.text_list(&mut self.literals, LineBreak::EndsBeforeLratStep, LITERAL)?;
        scanner.text_list(&mut self.hints, LineBreak::EndsBeforeLratStep, HINT)
    }

    fn drat(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        if scanner.keyword_ahead() == Some(b'd') {
            scanner.advance(1);
            self.kind = StepKind::Deletion;
        }
        scanner.text_list(&mut self.literals, LineBreak::Continues, LITERAL)
    }

    fn frat(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        if scanner.keyword_ahead() == Some(b'i') {
            return Err(xor_step(Span::new(self.span.start, self.span.start + 1)));
        }
        let Some(kind) = scanner.keyword_ahead().and_then(frat_kind) else {
            return Err(scanner.unexpected("a step that begins with o, a, d, f, r or t"));
        };
        scanner.advance(1);
        self.kind = kind;
        if matches!(kind, StepKind::Renaming | StepKind::Remark) {
            self.hints.wants_spans = true;
            scanner.text_list(&mut self.hints, LineBreak::Continues, ID)?;
            return self.require_pairs(scanner);
        }
        scanner.skip_blanks();
        if scanner.keyword_ahead() == Some(b'x') {
            return Err(xor_step(Span::new(self.span.start, scanner.offset() + 1)));
        }
        self.id = Some(at_least(0, scanner.number(ID)?, ID)?);
        scanner.text_list(&mut self.literals, LineBreak::Continues, LITERAL)?;
        let literals_end = scanner.offset();
        if kind == StepKind::Lemma && scanner.skip_comments() == Some(b'l') {
            scanner.advance(1);
            return scanner.text_list(&mut self.hints, LineBreak::Continues, HINT);
        }
        self.span.end = literals_end;
        Ok(())
    }

    fn trace(&mut self, scanner: &mut Scanner<'_>) -> Result<(), Problem> {
        self.id = Some(at_least(1, scanner.number(ID)?, ID)?);
        scanner.skip_comments();
        if scanner.accept(b'*') {
            self.kind = StepKind::ImplicitLemma;
        } else {
            scanner.text_list(&mut self.literals, LineBreak::Continues, LITERAL)?;
        }
        scanner.text_list(&mut self.hints, LineBreak::Continues, "an antecedent or 0")?;
        match (self.kind, self.hints.is_empty()) {
            (StepKind::ImplicitLemma, true) => {
                Err(self.malformed(scanner, "a step with `*` needs antecedents"))
            }
            (_, true) => {
                self.kind = StepKind::Input;
                Ok(())
            }
            (_, false) => self.require_positive_ids(scanner),
        }
    }

    #[inline]
    fn binary(&mut self, scanner: &mut Scanner<'_>, format: ProofFormat, letter: u8) -> Result<(), Problem> {
        let is_frat = format == ProofFormat::FratBinary;
        scanner.advance(1);
        if is_frat && letter == b'i' {
            return Err(xor_step(Span::new(self.span.start, scanner.offset())));
        }
        // dsr-trim has letters of its own, and gives a deletion in LSR a leading id.
        let kind = match (format, letter) {
            (ProofFormat::DprBinary | ProofFormat::DsrBinary, 1)
            | (ProofFormat::LprBinary | ProofFormat::LsrBinary, 3) => Some(StepKind::Lemma),
            (ProofFormat::DprBinary | ProofFormat::DsrBinary, 2) => Some(StepKind::Deletion),
            (ProofFormat::LprBinary | ProofFormat::LsrBinary, 4) => {
                Some(scanner.signed_number().map(|_| StepKind::Deletion)?)
            }
            _ => frat_kind(letter).filter(|_| is_frat || matches!(letter, b'a' | b'd')),
        };
        let unknown = || format!("byte {letter:#04x} begins no step of {}", format.title());
        self.kind = kind.ok_or_else(|| self.malformed(scanner, &unknown()))?;
        match (format.plain(), self.kind) {
            (ProofFormat::DratBinary, _) => scanner.binary_list(&mut self.literals, true),
            (_, StepKind::Renaming | StepKind::Remark) => {
                self.hints.wants_spans = true;
                scanner.binary_list(&mut self.hints, false)?;
                self.require_pairs(scanner)
            }
            (_, StepKind::Deletion) if !is_frat => {
                self.hints.wants_spans = true;
                scanner.binary_list(&mut self.hints, true)?;
                self.require_positive_ids(scanner)
            }
            _ => {
                let is_doubled = format.plain() == ProofFormat::LratBinary;
                let id = if is_doubled { scanner.signed_number()? } else { scanner.unsigned_number()? };
                self.id = Some(at_least(i64::from(!is_frat), id, ID)?);
                scanner.binary_list(&mut self.literals, true)?;
                if !is_frat || (self.kind == StepKind::Lemma && scanner.accept(b'l')) {
                    scanner.binary_list(&mut self.hints, true)?;
                }
                Ok(())
            }
        }
    }

    #[inline]
    fn require_positive_ids(&self, scanner: &Scanner<'_>) -> Result<(), Problem> {
        match self.hints.iter().find(|&&id| id < 0) {
            Some(id) => Err(self.malformed(scanner, &format!("expected {ID}, found `{id}`"))),
            None => Ok(()),
        }
    }

    fn require_pairs(&self, scanner: &Scanner<'_>) -> Result<(), Problem> {
        if self.kind == StepKind::Renaming && self.hints.len() % 2 == 1 {
            return Err(self.malformed(scanner, "an `r` step needs pairs of an old and a new id"));
        }
        self.require_positive_ids(scanner)
    }

    #[cold]
    fn malformed(&self, scanner: &Scanner<'_>, message: &str) -> Problem {
        Problem::new(Code::Syntax, Span::new(self.span.start, scanner.offset()), message)
    }
}

const ID: &str = "a clause id";
const LITERAL: &str = "a literal or 0";
const HINT: &str = "a hint or 0";

/// Passes comments, headers and the verdict of a solver that wrote its proof to standard output.
#[inline]
fn skip_to_step(scanner: &mut Scanner<'_>, format: ProofFormat) -> Option<u8> {
    loop {
        let first = if format.is_binary() { scanner.peek()? } else { scanner.skip_comments()? };
        let is_skipped = match first {
            b'c' => format != ProofFormat::FratBinary,
            b's' | b'v' => scanner.ahead(2).get(1) == Some(&b' '),
            // Glucose begins its proofs so.
            b'o' => format.is_hintless() && scanner.ahead(7).starts_with(b"o proof"),
            b'%' => format == ProofFormat::Drat && scanner.ahead(4).starts_with(b"%RUP"),
            b'p' => format == ProofFormat::TraceCheck && scanner.ahead(7).starts_with(b"p ascii"),
            _ => false,
        };
        if !is_skipped {
            return Some(first);
        }
        scanner.skip_line();
    }
}

/// CryptoMiniSat writes these for the XORs that it finds, also in plain CNF.
fn xor_step(span: Span) -> Problem {
    let message = "this FRAT step is XOR reasoning, which is not supported; turn that off in the solver";
    Problem::new(Code::UnsupportedFormat, span, message)
}

fn frat_kind(letter: u8) -> Option<StepKind> {
    match letter {
        b'o' => Some(StepKind::Input),
        b'a' => Some(StepKind::Lemma),
        b'd' => Some(StepKind::Deletion),
        b'f' => Some(StepKind::Finalization),
        b'r' => Some(StepKind::Renaming),
        b't' | b'c' => Some(StepKind::Remark),
        _ => None,
    }
}

#[inline]
fn at_least(least: i64, number: Number, expected: &str) -> Result<Number, Problem> {
    if number.value < least {
        return Err(Problem::new(
            Code::Syntax,
            number.span,
            format!("expected {expected}, found `{}`", number.value),
        ));
    }
    Ok(number)
}
