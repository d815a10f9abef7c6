//! Cuts the first failure out of a formula and its proof, as two small files that fail in the same way.
//!
//! The formula has only the clauses that take part in the failing step, lemmas among them, and the proof has only that
//! step. A few made-up clauses make the empty clause depend on it, since most checkers skip a lemma that is not needed.

use std::fmt::Write;

use resolint_elaborate::{Evidence, Statement};
use resolint_formats::{Kind, LratFile, Missing, ProofFormat, Redundancy, Source, Span, written_witness};
use resolint_kernel::Fault;
use resolint_plugin_api::{ClauseIndex, Derivation, Lit};

use crate::{
    engine::Engine,
    report::{
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        verdict::Verdict,
    },
    save::{reproduction::Reproduction, text::text_of},
    verify::{
        checked::{CheckedProof, Contents, FirstFault},
        formula::Formula,
        options::{CheckOptions, CheckSettings},
        proof_file::inspect_proof,
    },
};

impl Engine {
    /// As [`Self::check`], and with the first error cut out. There is no reproduction if the proof holds, or if the
    /// error needs the whole file, as damage to it does. The proof must fit in memory.
    pub fn reproduce(
        &self,
        formula: &Formula,
        proof: Source,
    ) -> Result<(Verdict, Option<Reproduction>), Error> {
        let checked = inspect_proof(
            formula,
            proof,
            CheckSettings::new(self.check_options, &self.settings),
            &self.control,
        )?;
        let verdict = checked.verdict();
        let Some(error) = verdict.diagnostics().iter().find(|diagnostic| diagnostic.is_error()) else {
            return Ok((verdict, None));
        };
        let cut = match (&checked.first_fault, &checked.contents) {
            (Some(FirstFault::Hinted(step, fault)), Contents::Lrat(file)) => {
                Some(hinted_step(&checked, file, *step, fault))
            }
            (Some(FirstFault::Hintless(row, evidence)), _) => Some(hintless_step(&checked, *row, evidence)),
            _ => None,
        };
        for (formula_text, proof_text, format) in cut.into_iter().chain(offending_lines(&checked, error)?) {
            let note = format!(
                "c Cut from {} and {}, which fail with: {}\n",
                formula.source.name(),
                checked.source.name(),
                error.message
            );
            let note = resolint_system::text::printable(note.trim_end()) + "\n";
            let sources = [formula.source.clone(), checked.source.clone()];
            let reproduction =
                Reproduction { formula: note + &formula_text, proof: proof_text, format, sources };
            if self.first_error_of(&reproduction)?.is_some_and(|code| code == error.code) {
                return Ok((verdict, Some(reproduction)));
            }
        }
        Ok((verdict, None))
    }

    fn first_error_of(&self, reproduction: &Reproduction) -> Result<Option<String>, Error> {
        let [formula, proof] = [&reproduction.formula, &reproduction.proof].map(String::as_str);
        let [formula_name, proof_name] = reproduction.names();
        let engine = self.checking(CheckOptions { format: None, ..self.check_options });
        let checked = engine
            .read_formula(Source::from_text(&formula_name, formula))
            .and_then(|formula| engine.check(&formula, Source::from_text(&proof_name, proof)));
        match checked {
            Ok(verdict) => {
                Ok(verdict.diagnostics.into_iter().find(Diagnostic::is_error).map(|error| error.code))
            }
            Err(Error::WrongKind(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// The texts of a formula and a proof, and the format of that.
type Cut = (String, String, ProofFormat);

/// Collects clauses with the variables of the user's files.
struct Clauses<'a> {
    checked: &'a CheckedProof,
    text: String,
    count: i64,
    highest: i64,
}

impl<'a> Clauses<'a> {
    fn new(checked: &'a CheckedProof) -> Self {
        Self { checked, text: String::new(), count: 0, highest: 0 }
    }

    fn in_file(&mut self, literals: &[Lit]) -> Vec<i64> {
        let numbers: Vec<_> =
            literals.iter().map(|&literal| self.checked.numbering.file_literal(literal)).collect();
        self.highest = numbers.iter().map(|number| number.abs()).fold(self.highest, i64::max);
        numbers
    }

    /// Gives its id.
    fn add(&mut self, clause: &[i64]) -> i64 {
        self.text += &line(clause);
        self.count += 1;
        self.count
    }

    fn comment(&mut self, comment: &str) {
        _ = writeln!(self.text, "c {comment}");
    }

    /// Only once all other variables have been seen.
    fn new_variable(&mut self) -> i64 {
        self.highest += 1;
        self.highest
    }

    fn finish(self) -> String {
        format!("p cnf {} {}\n{}", self.highest, self.count, self.text)
    }
}

fn list(numbers: &[i64]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0"
}

fn line(numbers: &[i64]) -> String {
    list(numbers) + "\n"
}

const MADE_UP: &str = "The rest is made up, so that the empty clause needs the step.";

fn hinted_step(checked: &CheckedProof, file: &LratFile, step: usize, fault: &Fault) -> Cut {
    let (derivation, mut clauses) =
        (Derivation::new(checked.formula.view(), file.proof.view()), Clauses::new(checked));
    let (own, hints) = (derivation.lemma_of(step), &file.proof.hints[step]);
    let (hints, candidate) = match *fault {
        Fault::UnknownClause { position } | Fault::NotUnit { position, .. } => (&hints[..=position], None),
        Fault::NoConflict { candidate } => (hints, candidate),
    };
    let deleted_clause = |position| {
        let hint =
            file.unresolved_hint(step, position).filter(|hint| matches!(hint.cause, Missing::Deleted(_)))?;
        (0..own.index()).rev().map(ClauseIndex::new).find(|&clause| file.id_of(clause) == hint.id)
    };
    // Of the cases, only the one that fails matters.
    let shared = hints.iter().position(|hint| hint.is_candidate()).unwrap_or(hints.len());
    let is_failing = |start: &usize| {
        hints[*start].is_candidate() && candidate.is_none_or(|own| own == hints[*start].clause())
    };
    let start = (shared..hints.len()).rfind(is_failing).unwrap_or(hints.len());
    let end = (start + 1..hints.len()).find(|&end| hints[end].is_candidate()).unwrap_or(hints.len());
    let cited: Vec<_> =
        (0..shared).chain(start..end).map(|position| (hints[position], deleted_clause(position))).collect();

    let candidate = candidate.or(hints.get(start).map(|hint| hint.clause()));
    let mut kept: Vec<_> = cited.iter().map(|(hint, deleted)| deleted.unwrap_or(hint.clause())).collect();
    kept.retain(|&clause| clause < own && Some(clause) != candidate);
    kept.sort_unstable();
    kept.dedup();
    kept.splice(..0, candidate.filter(|&candidate| candidate < own));
    for &clause in &kept {
        clauses.comment(&format!("clause {}", file.id_of(clause)));
        let literals = clauses.in_file(derivation.clause(clause));
        clauses.add(&literals);
    }
    let lemma = clauses.in_file(derivation.clause(own));
    let witness = clauses.in_file(&written_witness(derivation.clause(own), file.witnesses.get(step)));
    clauses.comment(MADE_UP);
    let mut closing: Vec<_> = lemma.iter().map(|literal| clauses.add(&[-literal])).collect();
    let own_id = clauses.count + 1;
    let id_of = |clause: ClauseIndex| match kept.iter().position(|&known| known == clause) {
        Some(position) => position as i64 + 1,
        None => own_id + 2 * i64::from(clause != own),
    };
    let ids: Vec<_> = cited
        .iter()
        .map(|&(hint, deleted)| {
            id_of(deleted.unwrap_or(hint.clause())) * if hint.is_candidate() { -1 } else { 1 }
        })
        .collect();
    let deleted: Vec<_> = cited.iter().filter_map(|&(_, deleted)| deleted).map(id_of).collect();
    let mut proof =
        if deleted.is_empty() { String::new() } else { format!("{} d {}", clauses.count, line(&deleted)) };
    proof += &format!("{own_id} {} {}", list(&[&lemma[..], &witness].concat()), line(&ids));
    if !lemma.is_empty() {
        closing.push(own_id);
        proof += &format!("{} 0 {}", own_id + 1, line(&closing));
    }
    (clauses.finish(), proof, ProofFormat::Lrat.allowing(redundancy(checked, &witness)))
}

fn redundancy(checked: &CheckedProof, witness: &[i64]) -> Redundancy {
    if witness.is_empty() { Redundancy::Rat } else { checked.format.redundancy() }
}

fn hintless_step(checked: &CheckedProof, row: Option<usize>, evidence: &Evidence) -> Cut {
    let Contents::Unelaborated(file) = &checked.contents else {
        unreachable!("only such a file has evidence")
    };
    let (rows, mut clauses) = (&file.unelaborated, Clauses::new(checked));
    for &statement in &evidence.context {
        let literals = clauses.in_file(match statement {
            Statement::Input(clause) => checked.formula.view().clauses.row(clause.index()),
            Statement::Row(row) => &rows.clauses[row],
        });
        clauses.add(&literals);
    }
    let deleted: Vec<_> =
        evidence.deletion_rows.iter().map(|&row| clauses.in_file(&rows.clauses[row])).collect();
    let (lemma, witness) =
        row.map_or((&[][..], &[][..]), |row| (&rows.clauses[row], rows.witnesses.get(row)));
    let (witness, lemma) = (clauses.in_file(&written_witness(lemma, witness)), clauses.in_file(lemma));
    let units = clauses.in_file(&evidence.context_units);
    let mut proof: String = deleted.iter().map(|clause| format!("d {}", line(clause))).collect();
    if deleted.is_empty() {
        units.iter().for_each(|&unit| _ = clauses.add(&[unit]));
    } else if !units.is_empty() {
        // As an input clause, a unit could propagate through a clause before that is deleted.
        clauses.comment("These pairs stand for the units that hold by then.");
        for unit in units {
            let split = clauses.new_variable();
            [split, -split].into_iter().for_each(|side| _ = clauses.add(&[unit, side]));
            proof += &line(&[unit]);
        }
    }
    if row.is_some() {
        proof += &line(&[&lemma[..], &witness].concat());
    }
    if !lemma.is_empty() {
        clauses.comment(MADE_UP);
        let [implied, split] = [(); 2].map(|()| clauses.new_variable());
        lemma.iter().for_each(|literal| _ = clauses.add(&[-literal, implied]));
        [split, -split].into_iter().for_each(|side| _ = clauses.add(&[-implied, side]));
        proof += &format!("{implied} 0\n0\n");
    }
    (clauses.finish(), proof, ProofFormat::Drat.allowing(redundancy(checked, &witness)))
}

/// Just the lines that the error points at, which is enough for most faults of a text.
fn offending_lines(checked: &CheckedProof, error: &Diagnostic) -> Result<Option<Cut>, Error> {
    let is_in_formula = error.site.file == FileRole::Formula;
    if !is_in_formula && Kind::Proof(checked.format).is_binary() {
        return Ok(None);
    }
    // A file whose compressed data is damaged has no text.
    let Ok(text) = text_of(if is_in_formula { &checked.formula.source } else { &checked.source }, &[]) else {
        return Ok(None);
    };
    let lines_around = |span: Span| {
        let [start, end] = [span.start, span.end].map(|offset| (offset as usize).min(text.len()));
        let start = text[..start].iter().rposition(|&byte| byte == b'\n').map_or(0, |before| before + 1);
        (start, text[end..].iter().position(|&byte| byte == b'\n').map_or(text.len(), |rest| end + rest + 1))
    };
    let sites = error
        .related
        .iter()
        .map(|&(site, _)| site)
        .chain([error.site])
        .filter(|site| site.file == error.site.file);
    let mut ranges: Vec<_> = sites.map(|site| lines_around(site.span)).collect();
    ranges.sort_unstable();
    ranges.dedup();
    let lines: String =
        ranges.into_iter().map(|(start, end)| String::from_utf8_lossy(&text[start..end])).collect();
    Ok(Some(match is_in_formula {
        true => (
            format!("{}{lines}", if lines.starts_with('p') { "" } else { "p cnf 0 0\n" }),
            String::new(),
            ProofFormat::Drat,
        ),
        false => ("p cnf 0 0\n".to_owned(), lines, checked.format),
    }))
}
