use std::ops::ControlFlow;

use resolint_elaborate::{Calculus, Elaboration, Options, Sharing, elaborate, elaborate_into};
use resolint_formats::{
    Batch, Expected, FormulaFile, Kind, LratStream, Numbering, ProofFormat, Source, detect, read_formula,
    read_lrat, read_unelaborated, write_proof,
};
use resolint_kernel::{BackwardChecker, LiveChecker, Settings, check};
use resolint_plugin_api::{Derivation, Formula, Hint, Proof, Witnesses};

use crate::{assert_showable, assert_unsatisfiable, source};

/// The input is a byte of options, a formula, `|` and a proof in one of `formats`.
pub fn proof(input: &[u8], formats: &[ProofFormat]) {
    let Some((&options, input)) = input.split_first() else { return };
    let Some(bar) = input.iter().position(|&byte| byte == b'|') else { return };
    let Ok(file) = read_formula(&source(&input[..bar])) else { return };
    let (proof, format) = (source(&input[bar + 1..]), formats[usize::from(options & 3) % formats.len()]);
    if detect(&proof, Expected::Proof).is_err() {
        return;
    }
    let mut numbering = file.numbering.clone();
    let verified = if format.is_lrat() {
        verify_lrat(&file, &proof, format, &mut numbering)
    } else {
        let options =
            Options { all_steps: options & 4 != 0, strict_deletions: options & 8 != 0, ..Options::default() };
        verify_unelaborated(&file.formula, &proof, format, &mut numbering, options)
    };
    if let Some((proof, witnesses)) = verified {
        assert_unsatisfiable(&file.formula);
        if witnesses.is_empty() {
            assert_valid_when_written(&file, &proof, &numbering);
        }
    }
}

fn verify_lrat(
    formula: &FormulaFile,
    source: &Source,
    format: ProofFormat,
    numbering: &mut Numbering,
) -> Option<(Proof, Witnesses)> {
    let file = read_lrat(source, format, formula.offsets.len(), numbering).ok()?;
    assert_showable(source, Kind::Proof(format), &file.problems);
    let layouts = source.locate(Kind::Proof(format), &file.offsets).ok()?;
    // Locating goes by the grammar alone, so this also holds the lexer against that.
    for (step, layout) in layouts.into_iter().map(Option::unwrap).enumerate() {
        let literals = file.proof.lemmas[step].iter().map(|&literal| numbering.file_literal(literal));
        assert!(literals.eq(layout.literals.iter().map(|number| number.value)));
        assert_eq!(
            (layout.id.unwrap().value as u64, layout.hints.len()),
            (file.ids[step], file.proof.hints[step].len())
        );
        for (number, hint) in layout.hints.iter().zip(&file.proof.hints[step]) {
            assert_eq!(number.value < 0, hint.is_candidate());
            assert!(
                hint.clause() == Hint::UNRESOLVED.clause()
                    || file.id_of(hint.clause()) == number.value.unsigned_abs()
            );
        }
    }
    let settings =
        Settings { deleted_after: &file.deleted_at, witnesses: &file.witnesses, ..Settings::default() };
    let is_verified =
        check(Derivation::new(formula.formula.view(), file.proof.view()), settings).is_verified();
    let is_clean = is_verified && file.problems.listed().is_empty() && file.unresolved.is_empty();
    assert!(format.has_witnesses() || verifies_streamed(formula, source, format) == is_clean);
    is_verified.then_some((file.proof, file.witnesses))
}

fn verifies_streamed(formula: &FormulaFile, source: &Source, format: ProofFormat) -> bool {
    let mut stream =
        LratStream::new(source, format, formula.offsets.len(), formula.numbering.clone()).unwrap();
    let (mut checker, mut batch) = (LiveChecker::new(formula.formula.view()), Batch::default());
    while stream.fill(&mut batch) {
        for step in batch.steps() {
            step.deleted.iter().for_each(|&slot| checker.delete(slot));
            if checker.add(step.slot, step.lemma, step.hints).is_err() {
                return false;
            }
        }
    }
    stream.finish().unwrap().is_some() && checker.is_verified()
}

fn verify_unelaborated(
    formula: &Formula,
    source: &Source,
    format: ProofFormat,
    numbering: &mut Numbering,
    options: Options,
) -> Option<(Proof, Witnesses)> {
    let file = read_unelaborated(source, format, numbering).ok()?;
    assert_showable(source, Kind::Proof(format), &file.problems);
    let calculus = if format == ProofFormat::TraceCheck { Calculus::Trace } else { Calculus::Clausal };
    let options = Options { sharing: Sharing { least_rows: 8, round_work: 1000 }, ..options };
    let go_on = &mut |_| ControlFlow::Continue(());
    let Elaboration { proof, witnesses, .. } =
        elaborate(formula.view(), &file.unelaborated, calculus, options, go_on).unwrap();
    if calculus == Calculus::Clausal {
        let mut kernel = BackwardChecker::new(formula.view());
        let (found, _) =
            elaborate_into(&mut kernel, formula.view(), &file.unelaborated, options, go_on).unwrap();
        assert_eq!(kernel.is_verified() && found.failures.is_empty(), proof.is_some());
    }
    let proof = proof?;
    let report = check(
        Derivation::new(formula.view(), proof.view()),
        Settings { witnesses: &witnesses, ..Settings::default() },
    );
    assert!(report.is_verified(), "the kernel rejects the hints that were found: {report:?}");
    Some((proof, witnesses))
}

fn assert_valid_when_written(formula: &FormulaFile, proof: &Proof, numbering: &Numbering) {
    let derivation = Derivation::new(formula.formula.view(), proof.view());
    if proof.hints.view().items().iter().any(|hint| hint.index() >= derivation.clause_count()) {
        return;
    }
    for format in [ProofFormat::Lrat, ProofFormat::LratBinary] {
        let mut written = Vec::new();
        write_proof(&mut written, format, derivation, numbering).unwrap();
        assert!(verifies_streamed(formula, &source(&written), format));
    }
}
