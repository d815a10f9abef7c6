//! Makes a verified proof smaller.

use std::sync::Arc;

use resolint_formats::{Compression, ProofFormat, Storage, ensure_writable};
use resolint_host::{Pass, PassError, Registry};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    Figures, Objective,
    sdk::{Effort, Parameters, PassKind},
};
use resolint_system::cores::both;

use crate::{
    engine::Engine,
    jobs::bytes::search_for_bytes,
    passes::{
        choice::{named_passes, with_named},
        rat::definitions::with_definitions_first,
        run::{TRIM, run_pass},
        schedule::{
            record::PassRecord,
            scheduler::{Plan, Scheduled, schedule},
        },
        windowed::rounds::schedule_in_windows,
    },
    report::{checker::Checker, error::Error, sizes::Sizes, verdict::Verdict},
    save::{
        destination::Destination,
        exact_hints::with_exact_hints,
        portable::{is_portable, portable},
    },
    settings::{
        control::{Control, Event},
        layers::Settings,
    },
    verify::{
        formula::Subject,
        memory::Memory,
        own_proofs::Rank,
        refutation::{Refutation, Store},
        spill::VerifiedSpill,
    },
};

/// In resolutions. Lean's checker pays about 12 for each lemma and its file 3, but with more than this the searches
/// end with proofs that are worse in both.
const LEMMA_COST_IN_LEAN: u64 = 3;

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
    /// The passes that the settings name.
    named: Vec<String>,
}

impl Compressed {
    /// The first of [`Self::errors`] whose pass was asked for by name. That pass was the job itself, which has thus failed.
    pub fn failure(&self) -> Option<&PassError> {
        self.errors.iter().find(|error| self.was_named(&error.pass))
    }

    /// Whether the settings ask for this pass by name.
    pub fn was_named(&self, pass: &str) -> bool {
        self.named.iter().any(|name| name == pass)
    }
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
        let storage = Storage { format: given.written_like(storage.format), ..storage };
        self.lower((self.settings.objective.unwrap_or_default(), 0), given, storage)
    }

    /// As [`Self::compress`], for a result that will be saved at `destination`. If that stores no hints, the
    /// objective is the bytes unless the settings name another. If it is for a checker, the result is [adapted](Self::adapt).
    pub fn compress_for(&self, given: Refutation, destination: &Destination) -> Result<Compressed, Error> {
        let format = destination.proof_format(given.verdict().map(Verdict::format))?;
        let storage = Storage { format, compression: Compression::from_extension(destination.path()) };
        let Some(checker) = destination.checker() else { return self.compress_as(given, storage) };
        destination.ensure_accepts(given.formula())?;
        let (engine, before) = (self.timed(), given.stated_figures().into());
        let (objective, lemma_cost) = match checker {
            Checker::Lean => (self.settings.objective.unwrap_or(Objective::Bytes), LEMMA_COST_IN_LEAN),
            _ => (self.settings.objective_for(format), 0),
        };
        let mut compressed =
            engine.lower((objective, lemma_cost), engine.within_rules(given, checker)?, storage)?;
        compressed.proof = engine.adapt(compressed.proof, checker)?;
        (compressed.sizes.before, compressed.sizes.after) = (before, compressed.proof.figures_with_peak()?);
        Ok(compressed)
    }

    pub(crate) fn compress_as(&self, given: Refutation, storage: Storage) -> Result<Compressed, Error> {
        self.lower((self.settings.objective_for(storage.format), 0), given, storage)
    }

    fn lower(
        &self,
        (objective, lemma_cost): (Objective, u64),
        mut given: Refutation,
        storage: Storage,
    ) -> Result<Compressed, Error> {
        let parameters = Parameters { objective, ..self.settings.parameters() };
        let stores_lemmas = objective == Objective::Bytes && storage.format.is_hintless();
        let mut plan = plan(self.registry(), &self.settings, stores_lemmas)?;
        if let (Plan::Automatic(passes), 1..) = (&mut plan, lemma_cost) {
            let priced =
                |pass: Pass| pass.clone().with_option("lemma-cost", &lemma_cost.to_string()).unwrap_or(pass);
            *passes = passes.drain(..).map(priced).collect();
        }
        given.context.spares_bytes = objective == Objective::Bytes;
        let subject = &Subject { storage: Some(storage), ..given.context.subject() };
        let control = &self.timed().control;
        control.notify(Event::Stage("trimming"));
        let only_trims = matches!(&plan, Plan::Listed(passes) if passes.is_empty());
        let before = given.stated_figures();
        // Counting takes a pass over the proof, and only the budget of a search needs it. Of LRAT in a scratch
        // file, the unused steps are gone already.
        let untrimmed = match (&given.store, given.verdict()) {
            _ if only_trims => before,
            (Store::Scratch(_), Some(verdict)) if verdict.format.is_lrat() => before,
            (store, _) => store.figures(),
        };
        let (store, context) = given.into_parts();
        let trimmed = match &store {
            Store::Memory(proof) => trim(subject, proof, self.registry(), parameters)?.map(Store::Memory),
            Store::Scratch(_) => None,
        };
        let (store, discarded) = match trimmed {
            Some(trimmed) => (trimmed, Some(store)),
            None => (store, None),
        };
        let trimmed = context.with_store(store);
        ensure_writable(storage.format, false, trimmed.store.steps().witnesses())?;
        let meanwhile = || {
            // Giving memory back takes time too.
            drop(discarded);
            trimmed.store.figures();
            only_trims
                && trimmed
                    .in_memory()
                    .is_none_or(|proof| !subject.wants_exact_hints() && is_portable(proof.derivation()))
        };
        let (figures, is_finished) = both(parameters.threads, || trimmed.figures_with_peak(), meanwhile);
        let (figures, trimmed_rank) =
            (figures?, subject.rank_steps(trimmed.store.steps(), trimmed.store.figures(), objective));
        let mut compressed = Compressed {
            objective,
            trimmed_cost: trimmed_rank.0,
            sizes: Sizes { before: before.into(), trimmed: figures, after: figures },
            proof: trimmed,
            passes: Vec::new(),
            errors: Vec::new(),
            stopped: false,
            named: self.settings.named_passes().map(str::to_owned).collect(),
        };
        if !is_finished {
            let (store, context) = compressed.proof.into_parts();
            let memory = context.formula.memory(self.settings.memory());
            let search =
                Search { subject, untrimmed, trimmed_rank, stores_lemmas, parameters, memory, control };
            let room = memory.for_passes(store.figures());
            let scheduled = match (store, room) {
                (Store::Memory(proof), _) if only_trims => {
                    search.finished(Scheduled { proof, records: Vec::new(), errors: Vec::new() })?
                }
                (Store::Memory(proof), Some(room)) => search.in_memory(plan, proof, room)?,
                (Store::Scratch(proof), Some(room)) => {
                    search.in_memory(plan, proof.load(parameters.threads)?, room)?
                }
                (Store::Memory(proof), None) => search
                    .in_windows(plan, Arc::new(VerifiedSpill::of_held(proof, &control.until_cancelled())?))?,
                (Store::Scratch(proof), None) => search.in_windows(plan, proof)?,
            };
            compressed.stopped = control.should_stop() && !only_trims;
            compressed.proof = context.with_store(scheduled.proof);
            compressed.sizes.after = compressed.proof.figures_with_peak()?;
            (compressed.passes, compressed.errors) = (scheduled.records, scheduled.errors);
            for record in &mut compressed.passes {
                record.error =
                    compressed.errors.iter().find(|error| error.pass == record.name).map(ToString::to_string);
            }
        }
        Ok(compressed)
    }

    /// Finds a mistake in the settings' list of passes before any long work is done.
    pub fn ensure_passes_exist(&self) -> Result<(), Error> {
        plan(self.registry(), &self.settings, false).map(drop)
    }
}

/// What the passes after trimming run with.
struct Search<'a> {
    subject: &'a Subject,
    untrimmed: Figures,
    trimmed_rank: Rank,
    /// The objective is the bytes of a format without hints.
    stores_lemmas: bool,
    parameters: Parameters,
    memory: Memory,
    control: &'a Control,
}

impl Search<'_> {
    /// `room` is what the passes may allocate.
    fn in_memory(&self, plan: Plan, proof: VerifiedProof, room: u64) -> Result<Scheduled<Store>, Error> {
        let Self { subject, untrimmed, control, .. } = *self;
        let parameters = Parameters { memory_limit: room, ..self.parameters };
        let is_worse = |proof: &VerifiedProof| subject.rank(proof, parameters.objective) > self.trimmed_rank;
        // Passes reach more of a proof whose definitions come first, but that one may be the larger.
        let (start, fallback) = match with_definitions_first(&proof, parameters.threads) {
            Some(start) => {
                let fallback = is_worse(&start).then_some(proof);
                (start, fallback)
            }
            None => (proof, None),
        };
        let mut scheduled = match plan {
            Plan::Automatic(passes) if self.stores_lemmas => {
                search_for_bytes(passes, subject, start, untrimmed, parameters, control)
            }
            plan => schedule(plan, subject, start, untrimmed, parameters, control),
        };
        if let Some(trimmed) = fallback.filter(|_| is_worse(&scheduled.proof)) {
            scheduled.proof = trimmed;
            scheduled.records.iter_mut().for_each(|record| record.gain = 0);
        }
        self.finished(scheduled)
    }

    fn finished(&self, Scheduled { proof, records, errors }: Scheduled) -> Result<Scheduled<Store>, Error> {
        let mut proof = portable(proof, self.parameters.threads)?;
        if self.subject.wants_exact_hints() {
            proof = with_exact_hints(proof, self.parameters.threads)?;
        }
        Ok(Scheduled { proof: Store::Memory(proof), records, errors })
    }

    fn in_windows(&self, plan: Plan, proof: Arc<VerifiedSpill>) -> Result<Scheduled<Store>, Error> {
        let (plan, parameters) = match plan {
            // The other passes pay for bytes only where they find a far shorter proof of the whole formula.
            Plan::Automatic(mut passes) if self.stores_lemmas => {
                passes.retain(|pass| pass.info().for_bytes || pass.info().scheduled_from.is_none());
                (Plan::Listed(passes), Parameters { effort: Effort::Default, ..self.parameters })
            }
            plan => (plan, self.parameters),
        };
        let Scheduled { proof, records, errors } = schedule_in_windows(
            plan,
            self.subject,
            proof,
            self.untrimmed,
            (parameters, self.memory),
            self.control,
        )?;
        Ok(Scheduled { proof: Store::Scratch(proof), records, errors })
    }
}

/// With `stores_lemmas`, the objective is the bytes of a format without hints.
fn plan(registry: &Registry, settings: &Settings, stores_lemmas: bool) -> Result<Plan, Error> {
    if registry.pass(TRIM).is_err() {
        return Err(Error::MissingPlugins);
    }
    let (named, has_auto) = named_passes(settings.passes.as_deref(), registry)?;
    if let Some(pass) = named.iter().find(|pass| pass.info().kind == PassKind::FormulaToSubset) {
        return Err(Error::PassForFormulas { pass: pass.name().to_owned() });
    }
    if !has_auto {
        // The proof is trimmed before any plan starts.
        return Ok(Plan::Listed(named.into_iter().skip_while(|pass| pass.name() == TRIM).collect()));
    }
    let effort = settings.effort.unwrap_or_default();
    let is_direct = stores_lemmas && effort < Effort::Max;
    let is_due = |pass: &Pass| {
        let info = pass.info();
        info.kind != PassKind::FormulaToSubset
            && info.scheduled_from.is_some_and(|from| from <= effort)
            && (stores_lemmas || !info.for_bytes)
            && !(is_direct && info.for_hints)
    };
    let mut passes = with_named(registry.passes().filter(is_due), named);
    passes.retain(|pass| pass.name() != TRIM);
    // Any other pass would undo what those for bytes have arranged.
    passes.sort_by_key(|pass| pass.info().for_bytes);
    Ok(if is_direct { Plan::Listed(passes) } else { Plan::Automatic(passes) })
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
