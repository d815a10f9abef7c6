//! Checks LRAT while it is read, so that a verdict needs memory only for the live clauses.
//!
//! A stream keeps no places. So it gives up at the first thing that would need a diagnostic, and the file is
//! then read again by a slower reader, which explains it.

use std::sync::mpsc;

use resolint_formats::{Batch, LratStream, ProofFormat, Source, StreamedStep};
use resolint_kernel::{LiveChecker, RecordingChecker};
use resolint_plugin_api::{Derivation, Hint, Proof, Rows};
use resolint_system::{cores::side_by_side, memory::prefer_huge_pages};

use crate::{
    report::{error::Error, verdict::Verdict},
    settings::control::{Control, Event},
    verify::{
        formula::Formula,
        in_memory::check_in_memory,
        input::{identify, observed},
        members::all_clauses,
        options::{CheckSettings, Coverage, Wanted},
        refutation::Refutation,
    },
};

/// How far the reader may run ahead of the kernel.
const BATCHES: usize = 4;

/// The verdict on a proof in any format.
pub(crate) fn check_proof(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Verdict, Error> {
    if let Some((mut stream, verdict)) =
        open_stream(formula, &observed(&source, control), &source, options, control)?
    {
        let checker = feed(&mut stream, options.threads, || LiveChecker::new(formula.view()));
        if let Some(figures) = stream.finish()?.filter(|_| checker.is_verified()) {
            return Ok(Verdict { figures: Some(figures), ..verdict });
        }
    }
    Ok(check_in_memory(formula, source, CheckSettings { wanted: Wanted::Verdict, ..options }, control)?
        .verdict())
}

/// The steps of a valid proof in any format.
pub(crate) fn read_refutation(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Refutation, Error> {
    // It is quicker to find the used steps first than to check and keep them all.
    if options.coverage != Coverage::UsedOnly
        && let Some((mut stream, verdict)) =
            open_stream(formula, &observed(&source, control), &source, options, control)?
    {
        stream.count_as_kept();
        let checker = feed(&mut stream, options.threads, || {
            RecordingChecker::new(&formula.file.formula, room_for_steps())
        });
        if let Some(figures) = stream.finish()?
            && let Ok(proof) = checker.finish(options.for_kernel(&|_| control.should_stop()))
        {
            let verdict = Verdict { figures: Some(figures), ..verdict };
            return Refutation::of_file(formula, Some(proof), stream.numbering().clone(), verdict);
        }
    }
    let checked =
        check_in_memory(formula, source, CheckSettings { wanted: Wanted::Steps, ..options }, control)?;
    let verdict = checked.verdict();
    Refutation::of_file(formula, checked.verified, checked.numbering, verdict)
}

/// Arrays that start out this large grow without being copied, and cost nothing until they are used.
fn room_for_steps() -> Proof {
    const STEPS: usize = 1 << 17;
    fn rows<T: Copy>() -> Rows<T> {
        let (mut items, starts) = Rows::with_capacity(STEPS, 8 * STEPS).into_parts();
        prefer_huge_pages(items.spare_capacity_mut());
        Rows::from_parts(items, starts).unwrap_or_default()
    }
    Proof { lemmas: rows(), hints: rows(), origins: Vec::with_capacity(STEPS) }
}

/// Whether an LRAT file has exactly the steps of `verified`, and deletes no clause before its last citation. Then
/// it is verified too, for a tenth of the work of propagating its steps again. False says nothing about the file.
pub(crate) fn states_same_steps(
    source: &Source,
    format: ProofFormat,
    verified: &Refutation,
    control: &Control,
) -> Result<bool, Error> {
    // Whether a RAT step holds also depends on which clauses the file has not deleted.
    if !format.is_lrat() || verified.proof.has_rat_steps() {
        return Ok(false);
    }
    let (source, expected) = (observed(source, control), verified.proof.derivation());
    let mut stream =
        LratStream::new(&source, format, expected.input_count(), verified.context.numbering.clone())?;
    let clause_in_slot = all_clauses(expected.formula).map(Hint::from).collect();
    let comparison = feed(&mut stream, 1, || Comparison { expected, matched: 0, clause_in_slot });
    Ok(stream.finish()?.is_some() && comparison.matched == expected.proof.len())
}

/// With the verdict as it stands before any step is checked. `None` if the file cannot be streamed.
fn open_stream<'a>(
    formula: &Formula,
    observed: &'a Source,
    source: &Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Option<(LratStream<'a>, Verdict)>, Error> {
    if formula.has_errors() {
        return Ok(None);
    }
    let (format, misnamed) = identify(observed, options)?;
    if !format.is_lrat() {
        return Ok(None);
    }
    control.notify(Event::Stage("checking"));
    let verdict = Verdict {
        formula: formula.files().formula,
        source: source.clone(),
        format,
        figures: None,
        diagnostics: formula.diagnostics.iter().cloned().chain(misnamed).collect(),
        is_unfinished: false,
        needs_leniency: false,
    };
    let stream = LratStream::new(observed, format, formula.clause_count(), formula.file.numbering.clone())?;
    Ok(Some((stream, verdict)))
}

/// Takes one step at a time.
trait StepChecker: Send {
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool;
}

impl StepChecker for LiveChecker {
    #[inline]
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

impl StepChecker for RecordingChecker {
    #[inline]
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        step.deleted.iter().for_each(|&slot| self.delete(slot));
        self.add(step.slot, step.lemma, step.hints).is_ok()
    }
}

/// Accepts the steps of one proof, and no others. The stream itself gives up at a hint that is not live.
struct Comparison<'a> {
    expected: Derivation<'a>,
    matched: usize,
    clause_in_slot: Vec<Hint>,
}

impl StepChecker for Comparison<'_> {
    #[inline]
    fn accepts(&mut self, step: StreamedStep<'_>) -> bool {
        let (proof, position, clauses) = (self.expected.proof, self.matched, &mut self.clause_in_slot);
        let is_same = |(read, hint): (&Hint, &Hint)| clauses.get(read.code() as usize) == Some(hint);
        if position == proof.len()
            || step.lemma != proof.lemmas.row(position)
            || step.hints.len() != proof.hints.row(position).len()
            || !step.hints.iter().zip(proof.hints.row(position)).all(is_same)
        {
            return false;
        }
        clauses.resize(clauses.len().max(step.slot.index() + 1), Hint::UNRESOLVED);
        clauses[step.slot.index()] = self.expected.lemma_of(position).into();
        self.matched += 1;
        true
    }
}

/// Gives the steps to a new checker, up to the first that it refuses. With a second thread, batches go round
/// between the reader and the checker, and either stops once the other has.
fn feed<Checker: StepChecker>(
    stream: &mut LratStream<'_>,
    threads: usize,
    new_checker: impl FnOnce() -> Checker + Send,
) -> Checker {
    let accepts_all = |checker: &mut Checker, batch: &Batch| batch.steps().all(|step| checker.accepts(step));
    if threads == 1 {
        let (mut checker, mut batch) = (new_checker(), Batch::default());
        while stream.fill(&mut batch) && accepts_all(&mut checker, &batch) {}
        return checker;
    }
    let (to_checker, filled) = mpsc::channel();
    let (to_reader, spent) = mpsc::channel();
    let read = move || {
        for mut batch in std::iter::repeat_with(Batch::default).take(BATCHES).chain(spent) {
            if !stream.fill(&mut batch) || to_checker.send(batch).is_err() {
                break;
            }
        }
    };
    let check = move || {
        let mut checker = new_checker();
        for batch in filled {
            if !accepts_all(&mut checker, &batch) {
                break;
            }
            // The reader may have finished.
            _ = to_reader.send(batch);
        }
        checker
    };
    side_by_side(read, check).1
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;
    use resolint_formats::{Numbering, write_proof};
    use resolint_test_support::{cnf_text, messy_refutation};

    use super::*;

    /// Changes, drops or repeats a word or a line.
    fn damage(text: &str, random: &mut Rng) -> String {
        let separator = if random.bool() { " " } else { "\n" };
        let mut parts: Vec<_> = text.split(separator).collect();
        let (part, other) = (random.usize(..parts.len()), parts[random.usize(..parts.len())]);
        match random.u8(..3) {
            0 => parts[part] = other,
            1 => _ = parts.remove(part),
            _ => parts.insert(part, parts[part]),
        }
        parts.join(separator)
    }

    #[test]
    fn a_check_in_passing_says_what_one_in_memory_says() {
        let (control, options) =
            (Control::default(), CheckSettings::new(Default::default(), &Default::default()));
        let mut codes = BTreeSet::new();
        for seed in 0..600 {
            let (random, (clauses, proof)) = (&mut Rng::with_seed(seed), messy_refutation(seed / 10, 12));
            let formula =
                Formula::read(Source::from_text("a.cnf", cnf_text(&clauses)), false, &control).unwrap();
            let (mut text, derivation) = (Vec::new(), Derivation::new(clauses.view(), proof.view()));
            write_proof(&mut text, ProofFormat::Lrat, derivation, &Numbering::default()).unwrap();
            let source = Source::from_text("a.lrat", damage(str::from_utf8(&text).unwrap(), random));
            let options = CheckSettings { format: Some(ProofFormat::Lrat), ..options };
            let passing = check_proof(&formula, source.clone(), options, &control).unwrap();
            let whole = check_in_memory(&formula, source, options, &control).unwrap().verdict();
            assert_eq!(passing.figures, whole.figures, "seed {seed}");
            assert_eq!(
                format!("{:?}", passing.diagnostics),
                format!("{:?}", whole.diagnostics),
                "seed {seed}"
            );
            codes.extend(whole.diagnostics.iter().map(|diagnostic| diagnostic.code.to_string()));
        }
        let expected = [
            "deleted-twice",
            "id-still-live",
            "hint-not-unit",
            "no-conflict",
            "deleted-hint",
            "no-empty-clause",
        ];
        assert!(expected.iter().all(|&code| codes.contains(code)), "{codes:?}");
    }

    #[test]
    fn only_the_very_steps_pass_for_a_verified_proof() {
        let formula = Formula::from_clauses([[1, 2], [1, -2], [-1, 2], [-1, -2]]).unwrap();
        let (control, options) =
            (Control::default(), CheckSettings::new(Default::default(), &Default::default()));
        let verified = read_refutation(
            &formula,
            Source::from_text("a.lrat", "5 1 0 1 2 0\n6 0 5 3 4 0\n"),
            options,
            &control,
        )
        .unwrap();
        let is_same = |text| {
            states_same_steps(&Source::from_text("b.lrat", text), ProofFormat::Lrat, &verified, &control)
                .unwrap()
        };
        assert!(is_same("7 1 0 1 2 0\n7 d 1 2 0\n9 0 7 3 4 0\n"));
        let others = [
            "5 2 0 1 2 0\n6 0 5 3 4 0\n",
            "5 1 0 1 3 0\n6 0 5 3 4 0\n",
            "5 1 0 1 0\n6 0 5 3 4 0\n",
            "5 1 0 1 -2 0\n6 0 5 3 4 0\n",
            "5 1 0 1 2 0\n5 d 3 0\n6 0 5 3 4 0\n",
            "5 1 0 1 2 0\n6 0 5 3 4",
            "5 1 0 1 2 0\n",
        ];
        assert_eq!(others.map(is_same), [false; 7]);
    }
}
