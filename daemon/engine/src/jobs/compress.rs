//! Makes a verified proof smaller.

use resolint_host::{Pass, PassError, Registry};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::sdk::{Parameters, PassKind};
use resolint_system::cores::both;

use crate::{
    engine::Engine,
    passes::{
        rat::definitions::with_definitions_first,
        run::run_pass,
        schedule::scheduler::{PassRecord, Plan, schedule},
    },
    report::{error::Error, sizes::Sizes},
    save::portable::{is_portable, portable},
    settings::{
        control::{Control, Event},
        layers::Settings,
    },
    verify::{formula::Subject, own_proofs::rank, refutation::Refutation},
};

const TRIM: &str = "trim";

/// The result of [`Engine::compress`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// In a form that every checker accepts.
    pub proof: Refutation,
    /// How far it has shrunk.
    pub sizes: Sizes,
    /// What each pass gained and cost.
    pub passes: Vec<PassRecord>,
    /// Passes that failed. The result stands without them.
    pub errors: Vec<PassError>,
    /// The time limit or the user ended the search.
    pub stopped: bool,
}

impl Engine {
    /// Trims a proof, then runs the passes that the settings name or imply. Stopping keeps the best so far.
    pub fn compress(&self, given: Refutation) -> Result<Compressed, Error> {
        let (plan, parameters) = (plan(self.registry(), &self.settings)?, self.settings.parameters());
        let (control, subject) = (&self.timed().control, &given.context.subject());
        control.notify(Event::Stage("trimming"));
        let only_trims = matches!(&plan, Plan::Listed(passes) if passes.is_empty());
        let before = given.stated_figures();
        // Counting takes a pass over the proof, and only the budget of a search needs it.
        let untrimmed = if only_trims { before } else { given.proof.figures() };
        let (proof, discarded) = match trim(subject, &given.proof, self.registry(), parameters)? {
            Some(trimmed) => (trimmed, Some(given.proof)),
            None => (given.proof, None),
        };
        let trimmed = given.context.with_proof(proof);
        let meanwhile = || {
            // Giving memory back takes time too.
            drop(discarded);
            trimmed.proof.figures();
            only_trims && is_portable(trimmed.proof.derivation())
        };
        let (figures, is_finished) = both(parameters.threads, || trimmed.figures_with_peak(), meanwhile);
        let mut compressed = Compressed {
            sizes: Sizes { before: before.into(), trimmed: figures, after: figures },
            proof: trimmed,
            passes: Vec::new(),
            errors: Vec::new(),
            stopped: false,
        };
        if !is_finished {
            let (proof, context) = compressed.proof.into_parts();
            let (start, fallback) =
                if only_trims { (proof, None) } else { starting_point(proof, parameters) };
            let mut scheduled = schedule(plan, subject, start, untrimmed, parameters, control);
            if let Some(trimmed) = fallback.filter(|trimmed| is_better(trimmed, &scheduled.proof, parameters))
            {
                scheduled.proof = trimmed;
                scheduled.records.iter_mut().for_each(|record| record.gain = 0);
            }
            compressed.stopped = control.should_stop() && !only_trims;
            compressed.proof = context.with_proof(portable(scheduled.proof, parameters.threads)?);
            compressed.sizes.after = compressed.proof.figures_with_peak();
            (compressed.passes, compressed.errors) = (scheduled.records, scheduled.errors);
        }
        Ok(compressed)
    }

    /// Finds a mistake in the settings' list of passes before any long work is done.
    pub fn ensure_passes_exist(&self) -> Result<(), Error> {
        plan(self.registry(), &self.settings).map(drop)
    }
}

/// The proof for the passes to start from, and the trimmed one too if that is better.
fn starting_point(trimmed: VerifiedProof, parameters: Parameters) -> (VerifiedProof, Option<VerifiedProof>) {
    let Some(start) = with_definitions_first(&trimmed, parameters.threads) else { return (trimmed, None) };
    let fallback = is_better(&trimmed, &start, parameters).then_some(trimmed);
    (start, fallback)
}

fn is_better(proof: &VerifiedProof, other: &VerifiedProof, parameters: Parameters) -> bool {
    rank(proof.figures(), parameters.objective) < rank(other.figures(), parameters.objective)
}

fn plan(registry: &Registry, settings: &Settings) -> Result<Plan, Error> {
    if registry.pass(TRIM).is_err() {
        return Err(Error::MissingPlugins);
    }
    let Some(names) = &settings.passes else {
        let effort = settings.effort.unwrap_or_default();
        let is_due = |pass: &Pass| pass.info().scheduled_from.is_some_and(|from| from <= effort);
        let passes = registry.passes().filter(|pass| pass.info().kind != PassKind::FormulaToSubset);
        return Ok(Plan::Automatic(passes.filter(|pass| is_due(pass) && pass.name() != TRIM).collect()));
    };
    let passes = names.iter().map(|name| registry.configured_pass(name)).collect::<Result<Vec<_>, _>>()?;
    if let Some(pass) = passes.iter().find(|pass| pass.info().kind == PassKind::FormulaToSubset) {
        return Err(Error::PassForFormulas { pass: pass.name().to_owned() });
    }
    // The proof is trimmed before any plan starts.
    Ok(Plan::Listed(passes.into_iter().skip_while(|pass| pass.name() == TRIM).collect()))
}

/// `None` if the pass offers nothing. Cannot be stopped, since no result may be worse than this one.
pub(crate) fn trim(
    subject: &Subject,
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
