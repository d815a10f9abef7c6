//! Makes a verified proof smaller.

use resolint_host::{Pass, PassError, Registry, cores::both};
use resolint_plugin_api::{
    Figures,
    sdk::{Parameters, PassKind},
};

use crate::{
    Control, Error, Event, PassRecord, Settings, Subject, VerifiedProof,
    portable::{is_portable, portable},
    run::run_pass,
    schedule::{Plan, schedule},
};

const TRIM: &str = "trim";

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Measure {
    pub figures: Figures,
    /// The most clauses that are live at once, if each is deleted after its last use.
    pub peak_live: u64,
}

impl Measure {
    fn of(subject: Subject<'_>, proof: &VerifiedProof) -> Self {
        Self { figures: proof.figures(), peak_live: proof.deletions(subject.formula).peak_live() }
    }
}

pub struct Compressed {
    /// In the portable form that every checker accepts. Its origins are those of the proof given.
    pub proof: VerifiedProof,
    pub trimmed: Measure,
    pub after: Measure,
    pub passes: Vec<PassRecord>,
    /// Passes that failed. The result stands without them.
    pub errors: Vec<PassError>,
    /// The time limit or the user ended the search.
    pub stopped: bool,
}

/// Trims the proof, then runs the passes that `settings` name or imply. Stopping keeps the best so far.
pub fn compress(
    subject: Subject<'_>,
    proof: VerifiedProof,
    registry: &Registry,
    settings: &Settings,
    control: &Control,
) -> Result<Compressed, Error> {
    let plan = plan(registry, settings)?;
    let parameters = settings.parameters();
    control.notify(Event::Stage("trimming"));
    let untrimmed = proof.figures();
    let (proof, discarded) = match trim(subject, &proof, registry, parameters)? {
        Some(trimmed) => (trimmed, Some(proof)),
        None => (proof, None),
    };
    let is_finished = matches!(&plan, Plan::Listed(passes) if passes.is_empty());
    let meanwhile = || {
        // Giving memory back takes time too.
        drop(discarded);
        is_finished && is_portable(proof.derivation(subject.formula))
    };
    let (trimmed, is_ready_to_write) = both(parameters.threads, || Measure::of(subject, &proof), meanwhile);
    let scheduled = schedule(plan, subject, proof, untrimmed, parameters, control);
    let stopped = control.should_stop() && !is_finished;
    let proof = match is_ready_to_write {
        true => scheduled.proof,
        false => portable(subject.formula, scheduled.proof, parameters.threads)?,
    };
    let after = Measure::of(subject, &proof);
    Ok(Compressed { proof, trimmed, after, passes: scheduled.records, errors: scheduled.errors, stopped })
}

impl Settings {
    /// Finds a mistake in the list of passes before any long work is done.
    pub fn check_passes(&self, registry: &Registry) -> Result<(), Error> {
        plan(registry, self).map(drop)
    }
}

fn plan(registry: &Registry, settings: &Settings) -> Result<Plan, Error> {
    if registry.pass(TRIM).is_err() {
        return Err(Error::Refused(
            "the plugin libraries are missing from the `plugins` folder of this install".to_owned(),
        ));
    }
    let Some(names) = &settings.passes else {
        let effort = settings.effort.unwrap_or_default();
        let is_due = |pass: &Pass| pass.info().scheduled_from.is_some_and(|from| from <= effort);
        let passes = registry.passes().filter(|pass| pass.info().kind != PassKind::FormulaToSubset);
        return Ok(Plan::Automatic(passes.filter(|pass| is_due(pass) && pass.name() != TRIM).collect()));
    };
    let passes = names.iter().map(|name| registry.configured_pass(name)).collect::<Result<Vec<_>, _>>()?;
    if let Some(pass) = passes.iter().find(|pass| pass.info().kind == PassKind::FormulaToSubset) {
        let name = pass.name();
        return Err(Error::Refused(format!(
            "pass `{name}` works on formulas, not proofs; use `resolint mes`"
        )));
    }
    // The proof is trimmed before any plan starts.
    Ok(Plan::Listed(passes.into_iter().skip_while(|pass| pass.name() == TRIM).collect()))
}

/// `None` if the pass offers nothing. Cannot be stopped, since no result may be worse than this one.
pub(crate) fn trim(
    subject: Subject<'_>,
    proof: &VerifiedProof,
    registry: &Registry,
    parameters: Parameters,
) -> Result<Option<VerifiedProof>, Error> {
    let pass = registry.pass(TRIM)?;
    let outcome = run_pass(&pass, subject, Some(proof), parameters, &Control::default(), &|_| {});
    match outcome.error {
        Some(error) => Err(error.into()),
        None => Ok(outcome.proof),
    }
}
