//! What citing a clause costs: a resolution, and a share of the clause's own derivation.
//!
//! The share is the "area flow" of technology mapping. A lemma with many citations is nearly free,
//! and one with few is dear, so chains drift to the popular lemmas and the others fall out of use.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Objective,
    sdk::{Import, rewriting::Context},
};

/// What a derivation costs, in fractions of a resolution.
pub type Cost = u32;

/// The price of one resolution.
const RESOLUTION: Cost = 32;
/// Keeps the sum over a graph within a [`Cost`].
const HIGHEST_PRICE: Cost = 1 << 17;
/// How much of the shares that a lemma pays it passes on. Its hints would seldom all go with it.
const PASSED_ON: f32 = 0.5;
/// A literal that the objective ignores is still likely to cost some later step a resolution.
const UNCOUNTED_LITERAL: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub struct Account {
    /// In resolutions, what would be saved if nothing cited the clause.
    pub flow: f32,
    pub uses: u32,
}

impl From<&Import> for Account {
    /// What the lemma's own hints pass on to it is not known, and is taken to be typical.
    fn from(import: &Import) -> Self {
        Self { flow: import.size as f32 * (1.0 + PASSED_ON), uses: import.uses }
    }
}

pub struct Prices {
    accounts: Vec<Account>,
    prices: Vec<Cost>,
    /// In resolutions, what a literal of a lemma costs.
    pub literal: f32,
    /// And what the lemma itself does.
    lemma: f32,
}

impl Prices {
    /// Opens the accounts of the input clauses. `imports` has their flow and their uses elsewhere, or is empty.
    pub fn new(derivation: Derivation<'_>, uses: &[u32], imports: &[Account], context: &Context<'_>) -> Self {
        let literal = if context.counts_literals() { 1.0 } else { UNCOUNTED_LITERAL };
        let mut prices =
            Self { accounts: Vec::new(), prices: Vec::new(), literal, lemma: context.lemma_cost() as f32 };
        let flow = if context.parameters.objective == Objective::Length { 1.0 } else { 0.0 };
        for (input, &uses) in uses[..derivation.input_count()].iter().enumerate() {
            let elsewhere = imports.get(input).copied().unwrap_or(Account { flow, uses: 0 });
            prices.open(elsewhere.flow, elsewhere.uses.saturating_add(uses));
        }
        prices
    }

    /// Opens the accounts of the lemmas too.
    pub fn of_all(
        derivation: Derivation<'_>,
        uses: &[u32],
        imports: &[Account],
        context: &Context<'_>,
    ) -> Self {
        let mut prices = Self::new(derivation, uses, imports, context);
        for (step, hints) in derivation.proof.hints.iter().enumerate() {
            let (length, uses) =
                (derivation.proof.lemmas.row(step).len(), uses[derivation.lemma_of(step).index()]);
            prices.push(length, hints.iter().map(|hint| hint.clause()), uses);
        }
        prices
    }

    pub fn account(&self, clause: ClauseIndex) -> Account {
        self.accounts[clause.index()]
    }

    pub fn is_cited(&self, clause: ClauseIndex) -> bool {
        self.account(clause).uses > 0
    }

    pub fn as_slice(&self) -> &[Cost] {
        &self.prices
    }

    /// Opens the account of the next lemma.
    pub fn push(&mut self, length: usize, cited: impl Iterator<Item = ClauseIndex>, uses: u32) {
        let share = |account: Account| 1.0 + PASSED_ON * account.flow / account.uses.max(1) as f32;
        let hints: f32 = cited.map(|clause| share(self.accounts[clause.index()])).sum();
        self.open((hints - 1.0).max(0.0) + self.lemma + self.literal * length as f32, uses);
    }

    fn open(&mut self, flow: f32, uses: u32) {
        self.accounts.push(Account { flow, uses });
        self.prices.push(0);
        self.add_uses(ClauseIndex::new(self.prices.len() - 1), 0);
    }

    #[inline]
    pub fn add_uses(&mut self, clause: ClauseIndex, change: i32) {
        let account = &mut self.accounts[clause.index()];
        account.uses = account.uses.saturating_add_signed(change);
        self.prices[clause.index()] = price(1.0 + account.flow / (account.uses as f32 + 1.0));
    }

    /// The clause stays in the proof whatever happens, so citing it again costs only the resolution.
    #[inline]
    pub fn settle(&mut self, clause: ClauseIndex) {
        self.accounts[clause.index()].flow = 0.0;
        self.prices[clause.index()] = RESOLUTION;
    }
}

#[inline]
pub fn price(resolutions: f32) -> Cost {
    ((resolutions * RESOLUTION as f32) as Cost).clamp(1, HIGHEST_PRICE)
}
