//! Pivot recycling, after Gupta, "Improved Single Pass Algorithms for Resolution Proof Reduction".
//!
//! A literal is safe for a lemma if every path to the empty clause resolves it away. The paper works
//! on a graph of binary resolutions; on chains, the same thing is to follow a step's hints with the
//! safe literals assumed false as well. A hint whose unit is then true already is dropped, and one
//! that is then a conflict ends the chain. No intermediate resolvent is ever built.

use resolint_common::SafeLiterals;
use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Proof,
    sdk::{
        Anchor,
        rewriting::{Chain, Clauses, Context, Link, Marks, Plan, Trail, use_counts},
    },
};

use crate::findings::Redundancy;

/// What is safe for a lemma that is cited more than once.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Variant {
    /// RMPivots: nothing.
    Plain,
    /// RMPivots*: its own literals.
    Star,
    /// K-RMPivots: as `All` for a lemma cited fewer than this many times, else as `Star`.
    K(u32),
    /// ALL-RMPivots: what is safe at each of its citations.
    All,
}

/// Drops the resolutions whose pivots are resolved again later.
pub fn recycle_pivots(derivation: Derivation<'_>, variant: Variant, context: &mut Context<'_>) -> Proof {
    let variables = derivation.highest_variable();
    let mut recycler = Recycler {
        derivation,
        variant,
        variables,
        clauses: Clauses::of(derivation),
        trail: Trail::new(variables),
        safe_marks: Marks::new(variables),
        exact: Chain::default(),
        chain: Chain::default(),
    };
    let plan = match context.parameters.focus {
        Anchor::Hint { lemma, cited } => {
            // A resolution may be redundant only once the later ones are gone.
            let (plan, edited) = recycler.plan(Scope::Hint { lemma, cited }, context);
            if edited {
                plan
            } else {
                recycler.plan(Scope::Lemmas(&dependents(derivation, lemma)), context).0
            }
        }
        _ => recycler.plan(Scope::Lemmas(&vec![true; derivation.clause_count()]), context).0,
    };
    drop(recycler);
    plan.resolve(derivation, variables, context)
}

/// For each clause, whether it is `lemma` or is derived from it.
fn dependents(derivation: Derivation<'_>, lemma: ClauseIndex) -> Vec<bool> {
    let mut depends: Vec<_> = (0..derivation.clause_count()).map(|clause| clause == lemma.index()).collect();
    for (step, hints) in derivation.proof.hints.iter().enumerate() {
        depends[derivation.lemma_of(step).index()] |= hints.iter().any(|hint| depends[hint.index()]);
    }
    depends
}

/// Which resolutions may be dropped.
#[derive(Clone, Copy)]
enum Scope<'a> {
    /// Those of the lemmas that are set, by clause index.
    Lemmas(&'a [bool]),
    Hint {
        lemma: ClauseIndex,
        cited: ClauseIndex,
    },
}

struct Recycler<'a> {
    derivation: Derivation<'a>,
    variant: Variant,
    variables: u32,
    clauses: Clauses,
    trail: Trail,
    safe_marks: Marks,
    /// The current step as it stands.
    exact: Chain,
    /// The current step without its redundant resolutions.
    chain: Chain,
}

impl Recycler<'_> {
    /// Also returns whether any step was edited.
    fn plan(&mut self, scope: Scope<'_>, context: &mut Context<'_>) -> (Plan, bool) {
        let derivation = self.derivation;
        let use_limit = match self.variant {
            Variant::Plain | Variant::Star => Some(2),
            Variant::K(limit) => Some(limit),
            Variant::All => None,
        };
        let uses = use_limit.map(|limit| (use_counts(derivation), limit));
        let may_gain =
            |lemma: ClauseIndex| uses.as_ref().is_none_or(|(uses, limit)| uses[lemma.index()] < *limit);
        let mut safe_literals = SafeLiterals::new(derivation, self.variables, self.variant == Variant::Plain);
        let (mut plan, mut any_edited) = (Plan::default(), false);
        let mut assumed = Vec::new();
        for step in (0..derivation.proof.len()).rev() {
            let Some(safe) = safe_literals.take(step) else { continue };
            let (lemma, hint_count) = (derivation.lemma_of(step), derivation.proof.hints.row(step).len());
            let in_budget = context.spend(2 * hint_count);
            assumed.clear();
            assumed.extend(&self.clauses[lemma]);
            if context.wants_findings() {
                self.report(step, &safe, context);
            }
            let editable = match scope {
                Scope::Lemmas(lemmas) if lemmas[lemma.index()] && in_budget => {
                    assumed.extend(&safe);
                    true
                }
                Scope::Hint { lemma: focus, cited } if focus == lemma => {
                    let redundancy =
                        self.redundancies(step, &safe).into_iter().find(|found| found.0 == cited);
                    if let Some((_, Redundancy::Repeated(literal) | Redundancy::EndsChain(literal))) =
                        redundancy
                    {
                        assumed.push(literal);
                    }
                    redundancy.is_some()
                }
                _ => false,
            };
            self.replay(step, &assumed);
            let edited = editable && self.chain.links.len() < hint_count;
            any_edited |= edited;
            plan.push(step, &self.chain.links, edited);

            assumed.truncate(if self.variant == Variant::Plain { 0 } else { self.clauses[lemma].len() });
            assumed.splice(..0, safe);
            context.spend(safe_literals.pass_on(&self.clauses, &assumed, &self.chain.links, may_gain));
        }
        (plan, any_edited)
    }

    fn replay(&mut self, step: usize, assumed: &[Lit]) {
        let hints = self.derivation.proof.hints.row(step).iter().map(|hint| hint.clause());
        let holds = self.trail.replay(&self.clauses, assumed, hints, &mut self.chain);
        assert!(holds, "step {step} is not a valid resolution step");
    }

    /// The hints of a step whose resolutions are redundant by themselves, not just in the wake of others.
    fn redundancies(&mut self, step: usize, safe: &[Lit]) -> Vec<(ClauseIndex, Redundancy)> {
        self.replay(step, self.derivation.proof.lemmas.row(step));
        std::mem::swap(&mut self.exact, &mut self.chain);
        self.safe_marks.clear();
        self.safe_marks.extend(safe);
        let mut links = self.exact.links.iter().peekable();
        let mut found = Vec::new();
        for hint in self.derivation.proof.hints.row(step) {
            match links.next_if(|link| link.clause == hint.clause()) {
                None => found.push((hint.clause(), Redundancy::Unused)),
                Some(&Link { clause, unit }) if self.safe_marks.contains(!unit) => {
                    found.push((clause, Redundancy::Repeated(!unit)));
                }
                Some(&Link { clause, unit }) if self.safe_marks.contains(unit) => {
                    found.push((clause, Redundancy::EndsChain(unit)));
                    break;
                }
                Some(_) => {}
            }
        }
        found
    }

    fn report(&mut self, step: usize, safe: &[Lit], context: &Context<'_>) {
        let found = self.redundancies(step, safe);
        if !found.is_empty() {
            self.replay(step, &[self.derivation.proof.lemmas.row(step), safe].concat());
            let saved = self.derivation.proof.hints.row(step).len() - self.chain.links.len();
            let gain = saved.div_ceil(found.len()).max(1);
            for (cited, redundancy) in found {
                redundancy.report(self.derivation.lemma_of(step), cited, gain, context);
            }
        }
    }
}
