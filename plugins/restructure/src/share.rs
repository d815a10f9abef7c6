//! Sharing: gives a lemma of its own to a run of resolutions that many steps repeat.
//!
//! Sinz proposed sharing sub-chains ("Compressing Propositional Proofs by Common Subproof
//! Extraction"). Here they are found the way Re-Pair finds repeated text. If the unit of one hint
//! feeds exactly one other hint, the two can be replaced by their resolvent, however far apart they
//! stand. The most frequent such pair is replaced everywhere, and so on until no pair repeats. Then
//! the resolvents whose literals cost more than they save are taken apart again.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit, Origin, Proof,
    sdk::{
        Anchor, Finding,
        rewriting::{Chain, Context, Rewriter},
    },
};

use crate::{codes::REPEATED_CHAIN, forest::Forest, pairs::Pairs};

/// Adds lemmas for repeated sub-chains, and cites them instead.
pub fn share(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let mut forest = Forest::new(derivation, context);
    let pairs = Pairs::contract(derivation, &mut forest, context);
    let gains = choose(derivation, &forest, &pairs, context);
    let mut writer = Writer {
        pairs: &pairs,
        images: vec![None; pairs.count()],
        gains,
        rewriter: Rewriter::new(derivation, context),
        chain: Chain::default(),
        parts: Vec::new(),
        hints: Vec::new(),
    };
    for step in 0..derivation.proof.len() {
        context.spend(3 * derivation.proof.hints.row(step).len());
        writer.write_step(derivation, step, &forest, context);
    }
    writer.rewriter.finish()
}

/// The pair that has replaced all hints of a step, if there is one.
fn whole_pair(forest: &Forest, pairs: &Pairs, step: usize) -> Option<usize> {
    let mut clauses = forest.clauses_of(step);
    pairs.position(clauses.next()?).filter(|_| clauses.next().is_none())
}

/// For each pair, what making it a lemma saves; 0 if it is to be taken apart.
fn choose(derivation: Derivation<'_>, forest: &Forest, pairs: &Pairs, context: &mut Context<'_>) -> Vec<u64> {
    let mut cited = vec![0_u64; pairs.count()];
    // The pair that is all of a step has its literals paid for.
    let mut is_step = vec![false; pairs.count()];
    for step in 0..derivation.proof.len() {
        forest.clauses_of(step).filter_map(|clause| pairs.position(clause)).for_each(|pair| cited[pair] += 1);
        if let Some(whole) = whole_pair(forest, pairs, step) {
            is_step[whole] = true;
        }
    }
    let (lemma_cost, literal_cost) = (context.lemma_cost(), u64::from(context.counts_literals()));
    let mut gains = vec![0; pairs.count()];
    let mut resolutions = vec![0_u64; pairs.count()];
    let mut uses = cited.clone();
    let gain = |pair: usize, uses: u64, resolutions: u64| {
        let literals =
            if is_step[pair] { 0 } else { lemma_cost + literal_cost * pairs.literals(pair).len() as u64 };
        (uses.saturating_sub(1) * resolutions).saturating_sub(literals)
    };
    // Whether a pair pays depends on its parts and on the pairs it is part of, so settle it in rounds.
    for _ in 0..3 {
        for pair in 0..pairs.count() {
            let inner = pairs.parts(pair).into_iter().filter_map(|part| pairs.position(part));
            resolutions[pair] =
                1 + inner.filter(|&part| gains[part] == 0).map(|part| resolutions[part]).sum::<u64>();
            gains[pair] = gain(pair, uses[pair], resolutions[pair]);
        }
        uses.copy_from_slice(&cited);
        for pair in (0..pairs.count()).rev() {
            gains[pair] = gain(pair, uses[pair], resolutions[pair]);
            let passed_on = if gains[pair] > 0 { 1 } else { uses[pair] };
            for part in pairs.parts(pair).into_iter().filter_map(|part| pairs.position(part)) {
                uses[part] += passed_on;
            }
        }
        context.spend(2 * pairs.count());
    }
    gains
}

struct Writer<'a> {
    pairs: &'a Pairs,
    gains: Vec<u64>,
    /// For each pair that pays, its lemma once that is written.
    images: Vec<Option<ClauseIndex>>,
    rewriter: Rewriter<'a>,
    chain: Chain,
    parts: Vec<ClauseIndex>,
    hints: Vec<ClauseIndex>,
}

impl Writer<'_> {
    fn write_step(
        &mut self,
        derivation: Derivation<'_>,
        step: usize,
        forest: &Forest,
        context: &Context<'_>,
    ) {
        let (due, anchor) = (self.first_cited_by(step, forest), Anchor::Clause(derivation.lemma_of(step)));
        if !due.is_empty() {
            let message = "later steps repeat some of this step's resolutions, which could be a lemma";
            let gain = due.iter().map(|&pair| self.gains[pair]).sum();
            context.report(|| Finding::new(REPEATED_CHAIN, anchor, message).gain(gain));
        }
        let whole = whole_pair(forest, self.pairs, step);
        for pair in due {
            if !context.may_fix(anchor) || whole == Some(pair) {
                self.gains[pair] = 0;
            } else if self.replay(self.pairs.literals(pair), self.pairs.parts(pair).into_iter()).is_some() {
                self.images[pair] = Some(self.rewriter.add(&self.chain, Origin::NONE));
            }
        }
        match self.replay(derivation.proof.lemmas.row(step), forest.clauses_of(step)) {
            Some(cites_pair) if cites_pair || context.may_fix(anchor) => {
                _ = self.rewriter.commit(step, &self.chain)
            }
            _ if context.is_focused() => _ = self.rewriter.keep(step),
            _ => {}
        }
        if let Some(whole) = whole.filter(|_| context.may_fix(anchor)) {
            self.images[whole] = self.rewriter.image(derivation.lemma_of(step));
        }
    }

    /// The pairs that pay and have no lemma yet, each before those that it is part of.
    fn first_cited_by(&mut self, step: usize, forest: &Forest) -> Vec<usize> {
        let mut due = Vec::new();
        self.parts.extend(forest.clauses_of(step));
        while let Some(clause) = self.parts.pop() {
            if let Some(pair) = self.pairs.position(clause).filter(|&pair| self.images[pair].is_none()) {
                due.extend((self.gains[pair] > 0).then_some(pair));
                self.parts.extend(self.pairs.parts(pair));
            }
        }
        due.sort_unstable();
        due.dedup();
        due
    }

    /// Replays clauses, with the pairs that have no lemma taken apart. If they hold, returns whether
    /// they cite the lemma of a pair.
    fn replay(
        &mut self,
        lemma: &[Lit],
        clauses: impl DoubleEndedIterator<Item = ClauseIndex>,
    ) -> Option<bool> {
        let mut cites_pair = false;
        self.hints.clear();
        self.parts.extend(clauses.rev());
        while let Some(clause) = self.parts.pop() {
            match self.pairs.position(clause).map(|pair| (pair, self.images[pair])) {
                None => self.hints.extend(self.rewriter.image(clause)),
                Some((_, Some(image))) => {
                    self.hints.push(image);
                    cites_pair = true;
                }
                Some((pair, None)) => self.parts.extend(self.pairs.parts(pair).into_iter().rev()),
            }
        }
        self.rewriter.replay_with(lemma, self.hints.iter().copied(), &mut self.chain).then_some(cites_pair)
    }
}
