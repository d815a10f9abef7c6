//! Takes a pass through all windows of a spilled proof, from the first to the last, and spills the results.
//!
//! A window sees the new steps before it, so a lemma that got stronger serves it at once. It keeps each lemma that
//! later steps cite, or a subset; if those then do without it, trimming drops it. No window has a RAT step, and it cites
//! only what was live anyway or holds no negated pivot. So no RAT step gains a candidate.

use resolint_formats::{SpilledProof, Steps};
use resolint_host::{Pass, PassError};
use resolint_plugin_api::{
    ClauseIndex, Hint, Lit, Origin, Proof,
    sdk::{Import, Parameters},
};
use rustc_hash::FxHashSet;

use crate::{
    passes::{
        schedule::record::{CutOff, Offer},
        windowed::{run::run_on_window, window::Window},
    },
    report::error::Error,
    settings::control::{Control, Event},
    verify::{
        formula::Subject,
        members::all_clauses,
        memory::{STEP_WEIGHT, weight},
        spill::VerifiedSpill,
    },
};

/// An export is listed once for each later citation, so that a pass sees its worth, but at most this often.
const MOST_LISTINGS: u32 = 8;
/// Between RAT steps that lie close together, a run of fewer steps is left as it is.
const FEWEST_STEPS: usize = 8;

/// Where a sweep cuts, by weight.
#[derive(Clone, Copy)]
pub(super) struct Cuts {
    pub first: u64,
    pub others: u64,
}

pub(super) struct Swept {
    /// Not trimmed.
    pub steps: SpilledProof,
    pub work: u64,
    /// Of any window.
    pub cut_off: Option<CutOff>,
    pub offer: Offer,
    /// The windows after it were left as they are.
    pub error: Option<PassError>,
}

/// The work limit is for all windows together. Once `control` stops, the rest is copied.
pub(super) fn sweep(
    pass: &Pass,
    subject: &Subject,
    old: &VerifiedSpill,
    cuts: Cuts,
    parameters: Parameters,
    control: &Control,
) -> Result<Swept, Error> {
    let mut sweep = Sweep::new(pass, subject, old, parameters, control)?;
    let (mut rat_steps, mut limit) = (old.rat_steps().iter().peekable(), cuts.first);
    for block in old.steps().blocks() {
        let block = block?;
        for step in block.steps() {
            let is_rat = rat_steps.next_if_eq(&&step).is_some();
            if is_rat || sweep.pending_weight >= limit {
                limit = if is_rat { limit } else { cuts.others };
                sweep.end_window(sweep.pending.len() >= FEWEST_STEPS)?;
            }
            if sweep.is_refuted {
                return Ok(sweep.result);
            }
            sweep.add(step, block.lemma(step), block.hints(step));
            if is_rat {
                sweep.end_window(false)?;
                sweep.result.steps.set_witness(block.witness(step));
            }
        }
    }
    sweep.end_window(true)?;
    Ok(sweep.result)
}

struct Sweep<'a> {
    pass: &'a Pass,
    subject: &'a Subject,
    old: &'a VerifiedSpill,
    parameters: Parameters,
    control: &'a Control,
    /// For each old clause, its citations; once its window has ended, the new clause that stands for it.
    uses_or_images: Vec<u32>,
    /// The lemmas that RAT steps have as candidates. A case assumes all their literals false, so no subset will do.
    /// Nor will it for a lemma that a witness touches.
    candidates: FxHashSet<ClauseIndex>,
    /// The input clauses without a negated pivot or a literal that a witness touches.
    spare: Vec<ClauseIndex>,
    /// For each new clause, its size, and its citations by the new steps and by the old ones that are yet to come.
    accounts: Vec<Import>,
    /// The old steps of the next window. They cite by the indices that they would have as the next new steps.
    pending: Proof,
    pending_weight: u64,
    /// Of the old steps before those.
    done: usize,
    done_weight: u64,
    is_refuted: bool,
    result: Swept,
}

impl<'a> Sweep<'a> {
    fn new(
        pass: &'a Pass,
        subject: &'a Subject,
        old: &'a VerifiedSpill,
        parameters: Parameters,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let (steps, formula) = (old.steps(), subject.formula.view());
        let mut uses = vec![0_u32; steps.input_count() + steps.len()];
        let touched: FxHashSet<_> =
            steps.witnesses().mappings().iter().flat_map(|mapping| mapping.touched()).collect();
        let (mut candidates, mut negated_pivots) = (FxHashSet::default(), touched.clone());
        let mut rat_steps = old.rat_steps().iter().peekable();
        steps.for_each(|step, lemma, hints| {
            hints.iter().for_each(|hint| uses[hint.index()] = uses[hint.index()].saturating_add(1));
            if lemma.iter().any(|literal| touched.contains(literal)) {
                candidates.insert(steps.lemma_of(step));
            }
            if rat_steps.next_if_eq(&&step).is_some() {
                negated_pivots.insert(!lemma[0]);
                candidates.extend(hints.iter().filter(|hint| hint.is_candidate()).map(|hint| hint.clause()));
            }
        })?;
        let is_spare = |input: &ClauseIndex| {
            formula.clauses.row(input.index()).iter().all(|literal| !negated_pivots.contains(literal))
        };
        let open_account = |(uses, input)| Import { size: 0, uses: std::mem::replace(uses, input) };
        Ok(Self {
            pass,
            subject,
            old,
            parameters,
            control,
            accounts: uses[..steps.input_count()].iter_mut().zip(0..).map(open_account).collect(),
            uses_or_images: uses,
            candidates,
            spare: all_clauses(formula).filter(is_spare).collect(),
            pending: Proof::default(),
            pending_weight: 0,
            done: 0,
            done_weight: 0,
            is_refuted: false,
            result: Swept {
                steps: SpilledProof::new()?,
                work: 0,
                cut_off: None,
                offer: Offer::Nothing,
                error: None,
            },
        })
    }

    fn next_clause(&self) -> ClauseIndex {
        ClauseIndex::new(self.accounts.len())
    }

    fn add(&mut self, step: usize, lemma: &[Lit], hints: &[Hint]) {
        let (first_old, first_new) = (self.old.steps().lemma_of(self.done).index(), self.accounts.len());
        self.pending.hints.push(hints.iter().map(|&hint| {
            let (clause, uses) = match hint.index().checked_sub(first_old) {
                Some(own) => (first_new + own, &mut self.uses_or_images[hint.index()]),
                None => {
                    let image = self.uses_or_images[hint.index()] as usize;
                    (image, &mut self.accounts[image].uses)
                }
            };
            *uses = uses.saturating_sub(1);
            hint.citing(ClauseIndex::new(clause))
        }));
        self.pending.lemmas.push_slice(lemma);
        self.pending.origins.push(Origin::new(step));
        self.pending_weight += STEP_WEIGHT + (lemma.len() + hints.len()) as u64;
    }

    fn push(&mut self, lemma: &[Lit], hints: impl ExactSizeIterator<Item = Hint>) -> Result<(), Error> {
        let size = (lemma.len() + hints.len().saturating_sub(1)) as u32;
        let accounts = &mut self.accounts;
        // A step with a witness may cite its own lemma.
        accounts.push(Import { size, uses: 0 });
        let count = |hint: &Hint| accounts[hint.index()].uses = accounts[hint.index()].uses.saturating_add(1);
        Ok(self.result.steps.push(lemma, hints.inspect(count))?)
    }

    /// Makes `image` stand for the lemma of the window's step at `position`.
    fn set_image(&mut self, position: usize, image: ClauseIndex) {
        let entry = &mut self.uses_or_images[self.old.steps().lemma_of(self.done + position).index()];
        let account = &mut self.accounts[image.index()];
        account.uses = account.uses.saturating_add(std::mem::replace(entry, image.index() as u32));
    }

    fn end_window(&mut self, is_searched: bool) -> Result<(), Error> {
        let (steps, count) = (std::mem::take(&mut self.pending), self.old.steps().len());
        let end = self.done + steps.len();
        if is_searched && !steps.is_empty() && self.result.error.is_none() && !self.control.should_stop() {
            self.improve(steps, end < count)?;
        } else {
            for (position, (lemma, hints)) in steps.lemmas.iter().zip(steps.hints.iter()).enumerate() {
                let image = self.next_clause();
                self.push(lemma, hints.iter().copied())?;
                self.set_image(position, image);
            }
        }
        (self.done, self.done_weight) = (end, self.done_weight + std::mem::take(&mut self.pending_weight));
        self.control.notify(Event::Progress { done: self.done_weight, total: weight(self.old.figures()) });
        Ok(())
    }

    fn improve(&mut self, steps: Proof, has_exports: bool) -> Result<(), Error> {
        let first_old = self.old.steps().lemma_of(self.done).index();
        let listings = |position: usize| {
            std::iter::repeat_n(
                position,
                self.uses_or_images[first_old + position].min(MOST_LISTINGS) as usize,
            )
        };
        let exports: Vec<_> = (0..steps.len()).flat_map(listings).collect();
        let earlier = Steps::spilled(self.subject.formula.view(), &self.result.steps);
        let mut window = Window::new(steps, earlier, &self.spare, self.subject)?;
        if has_exports {
            window.export(exports.iter().copied());
        }
        let imports: Vec<_> = window.imports.iter().map(|clause| self.accounts[clause.index()]).collect();
        let outcome = run_on_window(
            self.pass,
            &window,
            &imports,
            self.window_parameters(),
            &self.control.without_progress(),
        );
        self.result.work = self.result.work.saturating_add(outcome.work);
        self.result.cut_off = self.result.cut_off.max(outcome.cut_off);
        self.result.offer = self.result.offer.max(outcome.offer);
        self.result.error = outcome.error;

        let (proof, has_exports) = outcome
            .best
            .as_ref()
            .map_or((&window.proof, has_exports), |best| (&best.proof, best.has_exports));
        let (first, chains, mut lemma) =
            (self.next_clause(), proof.len() - usize::from(has_exports), Vec::new());
        for step in 0..chains {
            lemma.clear();
            lemma.extend(window.literals_in_whole(&proof.lemmas[step]));
            self.push(&lemma, proof.hints[step].iter().map(|&hint| window.in_whole(hint, first).into()))?;
        }
        self.is_refuted = !has_exports;
        if has_exports {
            let mut images: Vec<_> = exports.into_iter().zip(&proof.hints[chains]).collect();
            images.dedup_by_key(|(position, _)| *position);
            for (position, &hint) in images {
                let mut image = window.in_whole(hint, first);
                let is_stronger = window.derivation(proof).clause(hint.clause()).len()
                    < window.proof.lemmas[position].len();
                if is_stronger && self.candidates.contains(&ClauseIndex::new(first_old + position)) {
                    let (subset, whole) = (image, window.literals_in_whole(&window.proof.lemmas[position]));
                    image = self.next_clause();
                    self.push(&Vec::from_iter(whole), [subset.into()].into_iter())?;
                }
                self.set_image(position, image);
            }
        }
        Ok(())
    }

    /// Its share of the work that is left, and a seed of its own.
    fn window_parameters(&self) -> Parameters {
        let weight_left =
            weight(self.old.figures()).saturating_sub(self.done_weight).max(self.pending_weight);
        let work_left = self.parameters.work_limit.saturating_sub(self.result.work);
        let work_limit =
            (u128::from(work_left) * u128::from(self.pending_weight) / u128::from(weight_left)) as u64;
        Parameters {
            work_limit,
            seed: self.parameters.seed.wrapping_add(self.done as u64),
            ..self.parameters
        }
    }
}

#[cfg(all(test, feature = "linked-plugins"))]
mod tests {
    use resolint_formats::{ProofFormat, Source};
    use resolint_plugin_api::Objective;
    use resolint_test_support::{Stage::*, cnf_text, lrat_text, messy_refutation, rat_refutation};

    use super::*;
    use crate::{Engine, Refutation, verify::refutation::Store};

    fn refutation(engine: &Engine, seed: u64) -> Refutation {
        let (formula, proof) = match seed % 3 {
            0 => rat_refutation(seed, &[Learn, Factor, Learn, Split, Learn, FactorBlocked]),
            1 => {
                rat_refutation(seed, &[Learn, Rename, Reuse, Factor, Learn, Rename, Reuse, Split, EndWithRat])
            }
            _ => {
                let (formula, proof) = messy_refutation(seed, 40);
                let text = lrat_text(&formula, &proof);
                (formula, text)
            }
        };
        let formula = engine.read_formula(Source::from_text("a.cnf", cnf_text(&formula))).unwrap();
        engine.read_proof(&formula, Source::from_text("a.lrat", proof)).unwrap()
    }

    #[test]
    fn every_pass_leaves_a_proof_in_tiny_windows_valid_and_no_larger() {
        let (engine, control) = (Engine::default(), Control::default());
        for name in
            ["refine", "strengthen", "rederive", "nest", "vivify", "recycle-pivots", "inline", "lower-units"]
        {
            let (pass, mut gain) = (engine.registry().pass(name).unwrap(), 0);
            let objective = if pass.info().for_bytes { Objective::Bytes } else { Objective::Resolutions };
            for seed in 0..30 {
                let (Store::Memory(proof), context) = refutation(&engine, seed).into_parts() else {
                    panic!()
                };
                let old = VerifiedSpill::of_held(proof, &control).unwrap();
                let cuts = Cuts { first: 200 + 10 * seed, others: 250 << (seed % 4) };
                let parameters = Parameters { seed, objective, work_limit: 300_000, ..Parameters::default() };
                let swept = sweep(&pass, &context.subject(), &old, cuts, parameters, &control).unwrap();
                assert!(swept.error.is_none(), "{name}, seed {seed}: {:?}", swept.error);
                let new = VerifiedSpill::of_own(old.formula(), &swept.steps, &control).unwrap();
                gain += objective.cost(old.figures()) as i64 - objective.cost(new.figures()) as i64;

                // In memory, the kernel would put right whatever other checkers might refuse.
                let held = context.clone().with_proof(new.load(1).unwrap());
                let spilled = context.with_store(new.into());
                assert_eq!(
                    Vec::from_iter(held.steps()),
                    Vec::from_iter(spilled.steps()),
                    "{name}, seed {seed}"
                );
                assert_eq!(held.figures(), spilled.figures());
                for format in [ProofFormat::Lrat, ProofFormat::Pack] {
                    engine.proof_to_bytes(&spilled, format).unwrap();
                }
            }
            assert!(gain > 0, "{name}");
        }
    }
}
