//! LowerUnits and LowerUnivalents, after Boudou and Woltzenlogel Paleo, "Compression of
//! Propositional Resolution Proofs by Lowering Subproofs".
//!
//! The literals of the lowered clauses stay assumed true while all later steps are replayed. So the
//! hints that would derive them are skipped, and their negations stay in the lemmas. A clause is
//! univalent if it is a unit under those assumptions. The last step cites each lowered clause once.

use resolint_pivots::{Variant, recycle_pivots};
use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Proof,
    sdk::{
        Anchor, Finding,
        rewriting::{Chain, Context, Link, Resolver, Rewriter, Status, Trail, use_counts},
    },
};

use crate::{LOWERABLE_LEMMA, LOWERABLE_UNIT};

/// Lowering n clauses can add n literals to every lemma. The lemmas may grow to this many literals
/// a hint; past that, only the clauses that are cited most are lowered.
const LITERALS_PER_HINT: usize = 8;
/// However small the proof, its lemmas may have this many literals.
const LITERALS_ALLOWED: usize = 1 << 12;

/// Which clauses are lowered.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Lowering {
    /// The unit clauses that are cited more than once.
    Units,
    /// All clauses that are units, given those lowered before them.
    Univalents,
}

/// Moves the resolutions with some clauses to the last step.
pub fn lower(derivation: Derivation<'_>, lowering: Lowering, context: &mut Context<'_>) -> Proof {
    let uses = use_counts(derivation);
    if context.wants_findings() {
        report_units(derivation, &uses, context);
    }
    let wanted = LITERALS_PER_HINT * derivation.proof.hints.items().len();
    let affordable = usize::try_from(context.parameters.memory_limit / 16).unwrap_or(usize::MAX);
    let most_literals = wanted.min(affordable).max(derivation.proof.lemmas.items().len() + LITERALS_ALLOWED);
    let mut least_uses = if lowering == Lowering::Units { 2 } else { 1 };
    loop {
        let mut attempt = Attempt::new(derivation, &uses, lowering, least_uses, context);
        if attempt.run(derivation.formula.clauses.items().len() + most_literals, context) {
            attempt.report_univalents(context);
            return attempt.rewriter.finish();
        }
        least_uses = if context.is_exhausted() { u64::MAX } else { least_uses.saturating_mul(4) };
    }
}

/// LowerUnivalents after pivot recycling, the best combination of the paper.
pub fn lower_after_pivots(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    report_units(derivation, &use_counts(derivation), context);
    context.stage(context.parameters, |context| {
        let recycled = recycle_pivots(derivation, Variant::All, context);
        lower(Derivation::new(derivation.formula, recycled.view()), Lowering::Univalents, context)
    })
}

fn is_unit(clause: &[Lit]) -> bool {
    clause.split_first().is_some_and(|(first, rest)| rest.iter().all(|literal| literal == first))
}

fn report_units(derivation: Derivation<'_>, uses: &[u32], context: &Context<'_>) {
    for clause in (0..uses.len()).map(ClauseIndex::new) {
        let uses = uses[clause.index()];
        if uses > 1 && is_unit(derivation.clause(clause)) {
            context.report(|| {
                let message = format!("this unit is resolved {uses} times, where once at the end would do");
                Finding::new(LOWERABLE_UNIT, Anchor::Clause(clause), message).gain(u64::from(uses) - 1)
            });
        }
    }
}

struct Attempt<'a> {
    derivation: Derivation<'a>,
    uses: &'a [u32],
    lowering: Lowering,
    least_uses: u64,
    rewriter: Rewriter<'a>,
    resolver: Resolver,
    /// Between steps, it holds the units of `lowered`.
    trail: Trail,
    lowered: Vec<Link>,
    /// The old clauses of `lowered`.
    sources: Vec<ClauseIndex>,
    /// For each lowered variable, its clause.
    reasons: Vec<Option<ClauseIndex>>,
    chain: Chain,
}

impl<'a> Attempt<'a> {
    fn new(
        derivation: Derivation<'a>,
        uses: &'a [u32],
        lowering: Lowering,
        least_uses: u64,
        context: &Context<'_>,
    ) -> Self {
        let variables = derivation.highest_variable();
        Self {
            derivation,
            uses,
            lowering,
            least_uses,
            rewriter: Rewriter::new(derivation, context),
            resolver: Resolver::new(variables),
            trail: Trail::new(variables),
            lowered: Vec::new(),
            sources: Vec::new(),
            reasons: vec![None; variables as usize + 1],
            chain: Chain::default(),
        }
    }

    /// Gives up once the clauses have more than `most_literals`.
    fn run(&mut self, most_literals: usize, context: &mut Context<'_>) -> bool {
        for (step, hints) in self.derivation.proof.hints.iter().enumerate() {
            if self.rewriter.is_refuted() {
                break;
            }
            let is_needed = self.uses[self.derivation.lemma_of(step).index()] > 0;
            if context.is_focused() {
                let cites_focus = hints.iter().any(|hint| context.may_fix(Anchor::Clause(hint.clause())));
                if !(is_needed && cites_focus) && self.rewriter.keep(step) {
                    continue;
                }
            }
            if is_needed {
                hints.iter().for_each(|hint| self.consider(hint.clause(), context));
                self.derive(step);
                context.spend(3 * hints.len() + self.chain.literals.len());
            }
            if self.rewriter.clauses().literal_count() > most_literals && !self.lowered.is_empty() {
                return false;
            }
        }
        true
    }

    /// Lowers an old clause if it qualifies.
    fn consider(&mut self, clause: ClauseIndex, context: &Context<'_>) {
        if u64::from(self.uses[clause.index()]) >= self.least_uses
            && (self.lowering == Lowering::Univalents || is_unit(self.derivation.clause(clause)))
            && context.may_fix(Anchor::Clause(clause))
            && let Some(image) = self.rewriter.image(clause)
            && let Status::Unit(unit) = self.trail.status(&self.rewriter.clauses()[image])
        {
            self.trail.assign(unit);
            self.lowered.push(Link { clause: image, unit });
            self.sources.push(clause);
            self.reasons[unit.var().index()] = Some(image);
        }
    }

    fn derive(&mut self, step: usize) {
        let lemma = self.derivation.proof.lemmas.row(step);
        if let Some(literal) = lemma.iter().find(|&&literal| self.trail.is_false(!literal))
            && let Some(reason) = self.reasons[literal.var().index()]
        {
            return self.rewriter.set_image(self.derivation.lemma_of(step), reason);
        }
        let hints = self.derivation.proof.hints.row(step).iter();
        let images = hints.filter_map(|hint| self.rewriter.image(hint.clause()));
        self.chain.links.clear();
        let holds = self.trail.falsify(lemma)
            && self.trail.follow_all(self.rewriter.clauses(), images, &mut self.chain.links);
        self.trail.backtrack(self.lowered.len());
        if !holds {
            return;
        }
        self.resolver.resolve(self.rewriter.clauses(), &mut self.chain);
        if self.trail.status(&self.chain.literals) == Status::Conflict {
            self.chain.links.splice(..0, self.lowered.iter().copied());
            self.resolver.resolve(self.rewriter.clauses(), &mut self.chain);
            self.rewriter.commit(self.derivation.proof.len() - 1, &self.chain);
        } else {
            self.rewriter.commit(step, &self.chain);
        }
    }

    fn report_univalents(&self, context: &Context<'_>) {
        for (&source, link) in self.sources.iter().zip(&self.lowered) {
            let uses = self.uses[source.index()];
            if uses > 1 && !is_unit(self.derivation.clause(source)) {
                context.report(|| {
                    let literal = context.file_literal(link.unit);
                    let message =
                        format!("given the units before it, this clause acts as the unit {literal}");
                    Finding::new(LOWERABLE_LEMMA, Anchor::Clause(source), message).gain(u64::from(uses) - 1)
                });
            }
        }
    }
}
