//! Chooses how a proof file is checked: the quickest way first, and the next if that cannot explain it or does not fit.

use resolint_formats::{Kind, ProofFormat, Source, redundancy_in};
use resolint_kernel::{LiveChecker, RecordingChecker};

use crate::{
    report::{error::Error, verdict::Verdict},
    settings::control::{Control, Event},
    verify::{
        checked::{CheckedProof, Opened},
        excerpt::check_excerpt,
        formula::Formula,
        in_memory::check_in_memory,
        input::observed,
        memory::{Keeping, if_it_fits},
        options::{CheckSettings, Coverage, Wanted},
        refutation::{Refutation, Store},
        segmented::{Segmented, check_in_segments},
        spill::VerifiedSpill,
        streaming::{Spiller, room_for_steps, stream},
    },
};

#[derive(Clone, Copy)]
struct ProofFile<'a> {
    formula: &'a Formula,
    source: &'a Source,
    format: ProofFormat,
    options: CheckSettings,
    control: &'a Control,
}

/// The verdict on a proof in any format.
pub(crate) fn check_proof(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Verdict, Error> {
    let file =
        ProofFile::open(formula, &source, CheckSettings { wanted: Wanted::Verdict, ..options }, control)?;
    let check = |file: &ProofFile<'_>| if_it_fits(file.verdict())?.ok_or_else(|| file.refusal());
    file.in_either_reading(check, |outcome| outcome.as_ref().is_ok_and(|verdict| !verdict.is_verified()))
}

/// The steps of a valid proof in any format.
pub(crate) fn read_refutation(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<Refutation, Error> {
    let file =
        ProofFile::open(formula, &source, CheckSettings { wanted: Wanted::Steps, ..options }, control)?;
    let read = |file: &ProofFile<'_>| match if_it_fits(file.held())? {
        Some(refutation) => Ok(refutation),
        None => if_it_fits(file.spilled())?.ok_or_else(|| file.refusal()),
    };
    file.in_either_reading(read, |outcome| matches!(outcome, Err(Error::Rejected(_))))
}

/// The steps with their places, valid or not.
pub(crate) fn inspect_proof(
    formula: &Formula,
    source: Source,
    options: CheckSettings,
    control: &Control,
) -> Result<CheckedProof, Error> {
    let file = ProofFile::open(formula, &source, options, control)?;
    let inspect = |file: &ProofFile<'_>| if_it_fits(file.in_memory())?.ok_or_else(|| file.refusal());
    file.in_either_reading(inspect, |outcome| outcome.as_ref().is_ok_and(|checked| !checked.is_accepted))
}

impl<'a> ProofFile<'a> {
    fn open(
        formula: &'a Formula,
        source: &'a Source,
        options: CheckSettings,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let format = Opened::new(formula, source, options, control)?.format;
        Ok(Self { formula, source, format, options, control })
    }

    /// A lemma that repeats its first literal has a witness in PR and SR, and is just untidy in DRAT and LRAT. Unless the
    /// user or the name says that there are witnesses, a proof is rejected only if it fails in both readings. It is
    /// then explained by the one with witnesses.
    fn in_either_reading<T>(
        &self,
        check: impl Fn(&Self) -> Result<T, Error>,
        is_rejected: impl Fn(&Result<T, Error>) -> bool,
    ) -> Result<T, Error> {
        let (first, plain) = (check(self), self.format.plain());
        let named = Kind::from_extension(self.source.name().as_ref());
        let is_settled = self.options.format.is_some()
            || self.format == ProofFormat::Pack
            || matches!(named, Some(Kind::Proof(named)) if named.has_witnesses());
        if is_settled || !is_rejected(&first) || self.formula.has_errors() {
            return first;
        }
        let format = match self.format.has_witnesses() {
            true => plain,
            false => plain.allowing(redundancy_in(&observed(self.source, self.control), plain)?),
        };
        if format == self.format {
            return first;
        }
        let options = CheckSettings { format: Some(format), is_second_guess: true, ..self.options };
        let second = check(&Self { format, options, ..*self });
        if format == plain && is_rejected(&second) { first } else { second }
    }

    fn in_memory(&self) -> Result<CheckedProof, Error> {
        check_in_memory(self.formula, self.source.clone(), self.options, self.control)
    }

    fn can_stream(&self) -> bool {
        self.format.is_lrat() && !self.format.has_witnesses() && !self.formula.has_errors()
    }

    fn can_segment(&self) -> bool {
        !self.format.is_lrat() && self.format != ProofFormat::TraceCheck
    }

    fn verdict(&self) -> Result<Verdict, Error> {
        let Self { formula, source, options, control, .. } = *self;
        let new_checker = || LiveChecker::new(formula.view());
        if self.can_stream()
            && let (checker, Some((verdict, _))) =
                stream(formula, source, options, Keeping::LiveClauses, new_checker, control)?
            && checker.is_verified()
        {
            return Ok(verdict);
        }
        if !self.format.is_lrat() {
            return self.verdict_without_hints();
        }
        // A formula with the empty clause needs no last step in the file.
        let excerpt_suffices = (options.fault_limit, options.coverage == Coverage::UsedOnly) == (1, false)
            && !formula.view().clauses.iter().any(<[_]>::is_empty);
        match if excerpt_suffices { None } else { if_it_fits(self.in_memory())? } {
            Some(checked) => Ok(checked.verdict()),
            None if options.coverage != Coverage::UsedOnly => {
                Ok(check_excerpt(formula, source, options, &mut (), control)?.verdict())
            }
            None => match self.spilled() {
                Ok(refutation) => refutation.verdict().cloned().ok_or_else(|| self.refusal()),
                Err(Error::Rejected(verdict)) => Ok(*verdict),
                Err(error) => Err(error),
            },
        }
    }

    fn verdict_without_hints(&self) -> Result<Verdict, Error> {
        let Self { formula, source, options, control, .. } = *self;
        // Segments take less memory, but drop the hints of FRAT, and need a scratch file under a tight limit.
        let is_ample = options.memory(formula).split_for_stored_segments().0 > 0;
        match if self.format.is_hintless() && is_ample { None } else { if_it_fits(self.in_memory())? } {
            Some(checked) => Ok(checked.verdict()),
            None if self.can_segment() => {
                Ok(check_in_segments(formula, source, options, control)?.checked.verdict())
            }
            None => Err(self.refusal()),
        }
    }

    fn held(&self) -> Result<Refutation, Error> {
        let Self { formula, source, options, control, .. } = *self;
        let new_checker = || RecordingChecker::new(&formula.file.formula, room_for_steps());
        // It is quicker to find the used steps first than to check and keep them all.
        if self.can_stream()
            && options.coverage != Coverage::UsedOnly
            && let (checker, Some((verdict, numbering))) =
                stream(formula, source, options, Keeping::Steps, new_checker, control)?
            && let Ok(proof) = checker.finish(options.for_kernel(&|_| control.should_stop()))
        {
            return Refutation::of_file(formula, Some(Store::Memory(proof)), numbering, verdict);
        }
        let checked = self.in_memory()?;
        let verdict = checked.verdict();
        Refutation::of_file(formula, checked.verified.map(Store::Memory), checked.numbering, verdict)
    }

    fn spilled(&self) -> Result<Refutation, Error> {
        let Self { formula, source, options, control, .. } = *self;
        if self.can_segment() {
            let Segmented { checked, steps } = check_in_segments(formula, source, options, control)?;
            return Refutation::of_file(
                formula,
                steps.map(Store::from),
                checked.numbering.clone(),
                checked.verdict(),
            );
        }
        if !self.format.is_lrat() {
            return Err(self.refusal());
        }
        let trimmed = |spiller: Spiller| {
            control.notify(Event::Stage("trimming"));
            Ok::<_, Error>(
                VerifiedSpill::check(&formula.file.formula, &spiller.finish()?, control)?.map(Store::from),
            )
        };
        if self.can_stream() {
            let spiller = Spiller::new(formula)?;
            // Trimming checks the used steps anyway.
            let checks_all = options.coverage != Coverage::UsedOnly;
            let new_taker = || (checks_all.then(|| LiveChecker::new(formula.view())), spiller);
            let ((checker, spiller), clean) =
                stream(formula, source, options, Keeping::Spill, new_taker, control)?;
            let is_accepted = checker.is_none_or(|checker| checker.is_verified());
            match clean.filter(|_| is_accepted) {
                Some((verdict, numbering)) => {
                    if let Some(steps) = trimmed(spiller)? {
                        return Refutation::of_file(formula, Some(steps), numbering, verdict);
                    }
                }
                None => drop(spiller.finish()?),
            }
        }
        let mut spiller = Spiller::new(formula)?;
        let checked = check_excerpt(formula, source, options, &mut spiller, control)?;
        let steps = if checked.is_accepted { trimmed(spiller)? } else { spiller.finish().map(|_| None)? };
        Refutation::of_file(formula, steps, checked.numbering.clone(), checked.verdict())
    }

    fn refusal(&self) -> Error {
        let ways: &[_] = match self.options.wanted {
            Wanted::WholeFile => &[Keeping::WholeFile],
            Wanted::Verdict if self.can_segment() => &[Keeping::Segment],
            _ if self.can_segment() => &[Keeping::Segment, Keeping::Spill],
            _ if !self.format.is_lrat() => &[Keeping::Rows, Keeping::Steps],
            Wanted::Verdict if self.options.coverage != Coverage::UsedOnly => &[Keeping::Excerpt],
            _ => &[Keeping::Excerpt, Keeping::Spill],
        };
        self.options.memory(self.formula).refuse(self.source, Kind::Proof(self.format), ways, self.control)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;
    use resolint_formats::{Numbering, write_proof};
    use resolint_plugin_api::Derivation;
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
    fn every_way_of_checking_lrat_says_what_one_in_memory_says() {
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
            let whole = check_in_memory(&formula, source.clone(), options, &control).unwrap().verdict();
            let spilled = match ProofFile::open(&formula, &source, options, &control).unwrap().spilled() {
                Err(Error::Rejected(verdict)) => *verdict,
                refutation => refutation.unwrap().verdict().unwrap().clone(),
            };
            for verdict in [check_proof(&formula, source, options, &control).unwrap(), spilled] {
                assert_eq!(verdict.figures, whole.figures, "seed {seed}");
                assert_eq!(
                    format!("{:?}", verdict.diagnostics),
                    format!("{:?}", whole.diagnostics),
                    "seed {seed}"
                );
            }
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
}
