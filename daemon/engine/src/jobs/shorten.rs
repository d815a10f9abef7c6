//! Searches for the shortest proof of a formula.

use std::{num::NonZeroU32, sync::OnceLock};

use resolint_host::{Pass, PassError};
use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{Lit, Objective, sdk::Parameters};

use crate::{
    engine::Engine,
    jobs::{
        compress::trim,
        solve::{Solution, model_in_file},
    },
    passes::run::{Outcome, run_pass},
    report::error::Error,
    save::portable::portable,
    settings::{control::Event, layers::memory_limit},
    verify::{
        formula::Formula,
        refutation::{ProofContext, Refutation},
    },
};

/// The pass that searches. No other is run for this, since nothing could check its lower bounds.
pub const SHORTEST_PASS: &str = "shortest";
/// Every proof cites a clause or resolves, whatever its rules are.
const TRIVIAL_BOUND: u64 = 1;
const USUAL_MEMORY: u64 = 1500 << 20;

/// How [`Engine::shorten`] searches.
///
/// Later releases add fields, so end a literal with `..ShortenOptions::default()`.
#[derive(Clone, Default, Debug)]
pub struct ShortenOptions {
    /// Those of the pass, each as `KEY=VALUE`.
    pub pass_options: Vec<String>,
    /// In MiB, beside the files. The default is 1,500, or half of the memory that there is if that is less.
    pub memory_limit: Option<NonZeroU32>,
}

/// The shortest proof that a search has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shortened {
    /// In a form that every checker accepts. It has RAT steps only if the given proof has, and no resolution
    /// proof as short was found.
    pub proof: Refutation,
    /// The length of the given proof once it is trimmed, or else of the solver's first.
    pub initial_length: u64,
    /// No resolution proof is shorter. Beside a proof with RAT steps it is 1, which holds for all proofs.
    pub lower_bound: u64,
    /// The time limit or the user ended the search.
    pub stopped: bool,
    /// The pass failed after there was a proof. The proof stands, but the pass's bound is not trusted.
    pub error: Option<PassError>,
}

impl Shortened {
    /// Input clauses used, and resolutions.
    pub fn length(&self) -> u64 {
        self.proof.figures().length
    }

    /// No resolution proof is shorter.
    pub fn is_optimal(&self) -> bool {
        self.proof.is_resolution() && self.lower_bound == self.length()
    }
}

impl Engine {
    /// Searches for the shortest resolution proof of a formula. Stopping keeps the best so far, and a time limit
    /// in settings without an effort is used up. Each gain is an [`Event::Interval`].
    pub fn shortest_proof(
        &self,
        formula: &Formula,
        options: &ShortenOptions,
    ) -> Result<Solution<Shortened>, Error> {
        formula.ensure_no_errors()?;
        self.search_shortest(ProofContext::of(formula), None, options)
    }

    /// As [`Self::shortest_proof`], starting from a given proof.
    pub fn shorten(&self, given: Refutation, options: &ShortenOptions) -> Result<Shortened, Error> {
        let (proof, context) = given.into_memory(self.settings.memory(), self.settings.threads())?;
        match self.search_shortest(context, Some(proof), options)? {
            Solution::Unsatisfiable(shortened) => Ok(shortened),
            Solution::Satisfiable(_) => Err(Error::Internal("a refuted formula has a model".to_owned())),
        }
    }

    /// Finds a mistake in the options before any long work is done.
    pub fn ensure_can_shorten(&self, options: &ShortenOptions) -> Result<(), Error> {
        self.shortest_pass(options).map(drop)
    }

    fn shortest_pass(&self, options: &ShortenOptions) -> Result<Pass, Error> {
        let until_stopped = self.settings.time_limit.is_some() && self.settings.effort.is_none();
        let name = format!("{SHORTEST_PASS}:until-stopped={until_stopped}");
        Ok(self.registry().configured_pass(&[&[name], &options.pass_options[..]].concat().join(":"))?)
    }

    fn search_shortest(
        &self,
        context: ProofContext,
        given: Option<VerifiedProof>,
        options: &ShortenOptions,
    ) -> Result<Solution<Shortened>, Error> {
        let (pass, subject, control) =
            (self.shortest_pass(options)?, &context.subject(), &self.timed().control);
        let most_memory = if options.memory_limit.is_some() { u64::MAX } else { USUAL_MEMORY };
        let parameters = Parameters {
            objective: Objective::Length,
            memory_limit: memory_limit(options.memory_limit).min(most_memory),
            ..self.settings.parameters()
        };
        control.notify(Event::Stage("shortening"));
        let trimmed =
            given.as_ref().map(|proof| trim(subject, proof, self.registry(), parameters)).transpose()?;
        let given = trimmed.flatten().or(given);
        let length = |proof: &VerifiedProof| proof.figures().length();
        let initial_length = given.as_ref().map(length).map_or_else(OnceLock::new, OnceLock::from);
        let follow = |outcome: &Outcome| {
            if let Some(length) = outcome.proof.as_ref().map(length) {
                initial_length.get_or_init(|| length);
                control.notify(Event::Interval {
                    length,
                    lower_bound: outcome.lower_bound.unwrap_or(TRIVIAL_BOUND),
                });
            }
        };
        // A proof with RAT steps is no resolution proof, so the search cannot start from it.
        let start = given.as_ref().filter(|proof| !proof.has_rat_steps());
        let outcome = run_pass(&pass, subject, start, parameters, control, &follow);
        let (stopped, mut error) = (!outcome.complete && control.should_stop(), outcome.error);
        if let Some(model) = outcome.model {
            return Ok(Solution::Satisfiable(model_in_file(
                &values_of(&model, &context.formula),
                &context.formula,
            )));
        }
        let Some(proof) = outcome.proof.into_iter().chain(given).min_by_key(length) else {
            return Err(error.map_or(if stopped { Error::Stopped } else { Error::NoProofFound }, Error::from));
        };
        let proof = portable(proof, parameters.threads)?;
        let bound = outcome.lower_bound.filter(|_| !proof.has_rat_steps());
        if let Some(bound) = bound.filter(|&bound| bound > length(&proof)) {
            error.get_or_insert(
                pass.error(format!("claimed a lower bound of {bound}, above a checked proof")),
            );
        }
        Ok(Solution::Unsatisfiable(Shortened {
            initial_length: initial_length.into_inner().unwrap_or(length(&proof)),
            lower_bound: bound.filter(|_| error.is_none()).unwrap_or(TRIVIAL_BOUND),
            proof: context.with_proof(proof),
            stopped,
            error,
        }))
    }
}

/// Makes the variables false that a model leaves out.
fn values_of(model: &[Lit], formula: &Formula) -> Vec<bool> {
    let mut values = vec![false; formula.view().highest_variable() as usize + 1];
    for literal in model {
        values.get_mut(literal.var().index()).into_iter().for_each(|value| *value = !literal.is_negative());
    }
    values
}
