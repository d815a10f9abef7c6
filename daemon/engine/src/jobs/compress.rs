//! Makes a verified proof smaller.

use resolint_formats::{Compression, ProofFormat, Storage};
use resolint_host::{Pass, PassError, Registry};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Objective,
    sdk::{Effort, Parameters, PassKind},
};
use resolint_system::cores::both;

use crate::{
    engine::Engine,
    jobs::bytes::search_for_bytes,
    passes::{
        rat::definitions::with_definitions_first,
        run::run_pass,
        schedule::scheduler::{PassRecord, Plan, schedule},
    },
    report::{error::Error, sizes::Sizes, verdict::Verdict},
    save::{
        destination::Destination,
        portable::{is_portable, portable},
    },
    settings::{
        control::{Control, Event},
        layers::Settings,
    },
    verify::{formula::Subject, refutation::Refutation},
};

const TRIM: &str = "trim";

/// The result of [`Engine::compress`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compressed {
    /// In a form that every checker accepts.
    pub proof: Refutation,
    /// The figure that was lowered.
    pub objective: Objective,
    /// Its value for the trimmed proof, against which the passes' gains count. Compressed bytes are estimated.
    pub trimmed_cost: u64,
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
    ///
    /// The objective is the size unless the settings name another. For the bytes, the result is taken to be stored
    /// as the given proof was.
    pub fn compress(&self, given: Refutation) -> Result<Compressed, Error> {
        let storage = given
            .verdict()
            .map(Verdict::storage)
            .unwrap_or(Storage { format: ProofFormat::Lrat, compression: None });
        let storage = Storage { format: storage.format.nearest_written(), ..storage };
        self.lower(self.settings.objective.unwrap_or_default(), given, storage)
    }

    /// As [`Self::compress`], for a result that will be saved at `destination`. If that stores no hints, the
    /// objective is the bytes unless the settings name another.
    pub fn compress_for(&self, given: Refutation, destination: &Destination) -> Result<Compressed, Error> {
        let format = destination.proof_format(given.verdict().map(Verdict::format))?;
        self.compress_as(
            given,
            Storage { format, compression: Compression::from_extension(destination.path()) },
        )
    }

    pub(crate) fn compress_as(&self, given: Refutation, storage: Storage) -> Result<Compressed, Error> {
        self.lower(self.settings.objective_for(storage.format), given, storage)
    }

    fn lower(
        &self,
        objective: Objective,
        mut given: Refutation,
        storage: Storage,
    ) -> Result<Compressed, Error> {
        let parameters = Parameters { objective, ..self.settings.parameters() };
        let stores_lemmas = objective == Objective::Bytes && storage.format.is_hintless();
        let plan = plan(self.registry(), &self.settings, stores_lemmas)?;
        given.context.spares_bytes = objective == Objective::Bytes;
        let subject = &Subject { storage: Some(storage), ..given.context.subject() };
        let control = &self.timed().control;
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
        let trimmed_rank = subject.rank(&trimmed.proof, objective);
        let mut compressed = Compressed {
            objective,
            trimmed_cost: trimmed_rank.0,
            sizes: Sizes { before: before.into(), trimmed: figures, after: figures },
            proof: trimmed,
            passes: Vec::new(),
            errors: Vec::new(),
            stopped: false,
        };
        if !is_finished {
            let (proof, context) = compressed.proof.into_parts();
            let is_worse = |proof: &VerifiedProof| subject.rank(proof, objective) > trimmed_rank;
            // Passes reach more of a proof whose definitions come first, but that one may be the larger.
            let (start, fallback) =
                match (!only_trims).then(|| with_definitions_first(&proof, parameters.threads)).flatten() {
                    Some(start) => {
                        let fallback = is_worse(&start).then_some(proof);
                        (start, fallback)
                    }
                    None => (proof, None),
                };
            let mut scheduled = match plan {
                Plan::Automatic(passes) if stores_lemmas => {
                    search_for_bytes(passes, subject, start, untrimmed, parameters, control)
                }
                plan => schedule(plan, subject, start, untrimmed, parameters, control),
            };
            if let Some(trimmed) = fallback.filter(|_| is_worse(&scheduled.proof)) {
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
        plan(self.registry(), &self.settings, false).map(drop)
    }
}

/// With `stores_lemmas`, the objective is the bytes of a format without hints.
fn plan(registry: &Registry, settings: &Settings, stores_lemmas: bool) -> Result<Plan, Error> {
    if registry.pass(TRIM).is_err() {
        return Err(Error::MissingPlugins);
    }
    let Some(names) = &settings.passes else {
        let effort = settings.effort.unwrap_or_default();
        let is_direct = stores_lemmas && effort < Effort::Max;
        let is_due = |pass: &Pass| {
            let info = pass.info();
            info.scheduled_from.is_some_and(|from| from <= effort)
                && (stores_lemmas || !info.for_bytes)
                && !(is_direct && info.for_hints)
        };
        let passes = registry.passes().filter(|pass| pass.info().kind != PassKind::FormulaToSubset);
        let mut passes: Vec<_> = passes.filter(|pass| is_due(pass) && pass.name() != TRIM).collect();
        // Any other pass would undo what those for bytes have arranged.
        passes.sort_by_key(|pass| pass.info().for_bytes);
        return Ok(if is_direct { Plan::Listed(passes) } else { Plan::Automatic(passes) });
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
