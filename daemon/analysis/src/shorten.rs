//! Searches for the shortest proof of a formula.

use std::sync::OnceLock;

use resolint_host::{Pass, PassError, Registry};
use resolint_plugin_api::{Lit, Objective, Var, sdk::Parameters};

use crate::{
    Control, Error, Event, Settings, Subject, VerifiedProof,
    compress::trim,
    portable::portable,
    run::{Outcome, run_pass},
};

pub const SHORTEST_PASS: &str = "shortest";
/// Every proof cites a clause or resolves, whatever its rules are.
const TRIVIAL_BOUND: u64 = 1;

/// A search that is ready to run.
pub struct Shortener<'a> {
    registry: &'a Registry,
    pass: Pass,
    parameters: Parameters,
}

#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub enum Shortening {
    Unsatisfiable(Shortened),
    /// A literal for each variable.
    Satisfiable(Vec<Lit>),
}

pub struct Shortened {
    /// In the portable form that every checker accepts. It has RAT steps only if the given proof has,
    /// and no resolution proof as short was found.
    pub proof: VerifiedProof,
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
    pub fn length(&self) -> u64 {
        self.proof.figures().length()
    }

    pub fn is_optimal(&self) -> bool {
        self.proof.rat_steps().is_empty() && self.lower_bound == self.length()
    }
}

impl<'a> Shortener<'a> {
    /// `options` are those of the pass, as `KEY=VALUE`. A time limit without an effort is used up.
    pub fn new(
        registry: &'a Registry,
        settings: &Settings,
        options: &[String],
        memory_limit: u64,
    ) -> Result<Self, Error> {
        let until_stopped = settings.time_limit.is_some() && settings.effort.is_none();
        let name = format!("{SHORTEST_PASS}:until-stopped={until_stopped}");
        let pass = registry.configured_pass(&[&[name], options].concat().join(":"))?;
        let parameters = Parameters { objective: Objective::Length, memory_limit, ..settings.parameters() };
        Ok(Self { registry, pass, parameters })
    }

    /// Stopping keeps the best so far. `on_gain` hears the length and the lower bound as they move.
    pub fn run(
        &self,
        subject: Subject<'_>,
        given: Option<VerifiedProof>,
        control: &Control,
        on_gain: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Shortening, Error> {
        control.notify(Event::Stage("shortening"));
        let trimmed =
            given.as_ref().map(|proof| trim(subject, proof, self.registry, self.parameters)).transpose()?;
        let given = trimmed.flatten().or(given);
        let length = |proof: &VerifiedProof| proof.figures().length();
        let initial_length = given.as_ref().map(length).map_or_else(OnceLock::new, OnceLock::from);
        let follow = |outcome: &Outcome| {
            if let Some(length) = outcome.proof.as_ref().map(length) {
                initial_length.get_or_init(|| length);
                on_gain(length, outcome.lower_bound.unwrap_or(TRIVIAL_BOUND));
            }
        };
        // A proof with RAT steps is no resolution proof, so the search cannot start from it.
        let start = given.as_ref().filter(|proof| proof.rat_steps().is_empty());
        let outcome = run_pass(&self.pass, subject, start, self.parameters, control, &follow);
        let (stopped, mut error) = (!outcome.complete && control.should_stop(), outcome.error);
        if let Some(model) = outcome.model {
            return Ok(Shortening::Satisfiable(total(&model, subject.formula.highest_variable())));
        }
        let Some(proof) = outcome.proof.into_iter().chain(given).min_by_key(length) else {
            return Err(error.map_or_else(|| no_proof(stopped), Error::from));
        };
        let proof = portable(subject.formula, proof, self.parameters.threads)?;
        let bound = outcome.lower_bound.filter(|_| proof.rat_steps().is_empty());
        if let Some(bound) = bound.filter(|&bound| bound > length(&proof)) {
            error.get_or_insert(
                self.pass.error(format!("claimed a lower bound of {bound}, above a checked proof")),
            );
        }
        Ok(Shortening::Unsatisfiable(Shortened {
            initial_length: initial_length.into_inner().unwrap_or(length(&proof)),
            lower_bound: bound.filter(|_| error.is_none()).unwrap_or(TRIVIAL_BOUND),
            proof,
            stopped,
            error,
        }))
    }
}

fn no_proof(stopped: bool) -> Error {
    let cause = "the solver found neither a proof nor a model within the effort and the memory allowed; \
                 raise them, or give a proof to start from";
    if stopped { Error::Stopped } else { Error::Refused(cause.to_owned()) }
}

/// Makes the variables false that a model leaves out.
fn total(model: &[Lit], variables: u32) -> Vec<Lit> {
    let mut literals: Vec<_> = (0..=variables).map(|number| Var::new(number).negative()).collect();
    for &literal in model.iter().filter(|literal| literal.var().number() <= variables) {
        literals[literal.var().index()] = literal;
    }
    literals.split_off(1)
}
