//! Decides which lemmas are stated, and which are proved again within each step that cites them.

use resolint_plugin_api::{
    ClauseIndex, Derivation,
    sdk::rewriting::{Marks, is_exports, needed_steps, use_counts},
};

/// Each level of nesting repeats the hints of the levels above it, in the checker's work too.
const DEEPEST: u8 = 24;
/// A lemma goes on propagating for this many steps after its last citation. With 1,000 the bytes were 2% more.
pub const GRACE: u32 = 5000;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    /// Nothing cites it, or it is a tautology and so implies nothing.
    Unused,
    /// It is cited only where propagation over the others fails, and once it is, it propagates too.
    Reserve,
    Propagating,
    /// It is not stated.
    Nested,
}

/// What a sweep is to do with the lemmas.
#[derive(Clone, Copy)]
pub struct Policy {
    /// Without propagation, the sweep only follows the old hints.
    pub propagates: bool,
    /// A lemma with fewer citations is held in reserve.
    pub least_uses: u32,
    /// What a nested step costs, in literals of a stated lemma. `None` nests nothing.
    pub nested_cost: Option<f32>,
}

pub struct Roles {
    roles: Vec<Role>,
    /// For each clause, the last stated step that rests on it with only nested lemmas between.
    last_uses: Vec<u32>,
}

impl Roles {
    pub fn new(derivation: Derivation<'_>, variables: u32, policy: Policy) -> Self {
        let uses = use_counts(derivation);
        let role_of_input = |&uses: &u32| if uses > 0 { Role::Propagating } else { Role::Unused };
        let mut roles: Vec<_> = uses[..derivation.input_count()].iter().map(role_of_input).collect();
        roles.resize(uses.len(), Role::Unused);
        // For each nested lemma, the steps that one citation of it adds, and how deep they lie.
        let mut trees = vec![(0.0_f32, 0_u8); uses.len()];
        let (mut marks, mut is_exported) = (Marks::new(variables), vec![false; uses.len()]);
        if let Some(last) = derivation.proof.len().checked_sub(1)
            && is_exports(derivation.proof.lemmas.row(last))
        {
            derivation.proof.hints.row(last).iter().for_each(|hint| is_exported[hint.index()] = true);
        }
        for step in needed_steps(derivation, &uses) {
            let lemma = derivation.lemma_of(step).index();
            let below = derivation.proof.hints.row(step).iter().map(|hint| trees[hint.index()]);
            let (steps, depth) =
                below.fold((0.0, 0), |(steps, depth), tree| (steps + tree.0, tree.1.max(depth)));
            let literals = derivation.proof.lemmas.row(step);
            let (length, citations) = (literals.len(), uses[lemma] as f32);
            marks.clear();
            marks.extend(literals);
            let added = citations + (citations - 1.0) * steps;
            let pays = policy.nested_cost.is_some_and(|cost| cost * added < 1.0 + length as f32);
            roles[lemma] = if literals.iter().any(|&literal| marks.contains(!literal)) {
                Role::Unused
            } else if pays && !is_exported[lemma] && length > 1 && depth < DEEPEST {
                trees[lemma] = (steps + 1.0, depth + 1);
                Role::Nested
            } else if uses[lemma] < policy.least_uses && length > 2 {
                Role::Reserve
            } else {
                Role::Propagating
            };
        }
        let mut last_uses = vec![0; uses.len()];
        for (step, hints) in derivation.proof.hints.iter().enumerate().rev() {
            let lemma = derivation.lemma_of(step).index();
            let time = if roles[lemma] == Role::Nested { last_uses[lemma] } else { step as u32 };
            for hint in hints.iter().filter(|_| roles[lemma] != Role::Unused) {
                last_uses[hint.index()] = time.max(last_uses[hint.index()]);
            }
        }
        Self { roles, last_uses }
    }

    #[inline]
    pub fn of(&self, clause: ClauseIndex) -> Role {
        self.roles[clause.index()]
    }

    pub fn is_stated(&self, clause: ClauseIndex) -> bool {
        matches!(self.of(clause), Role::Reserve | Role::Propagating)
    }

    /// The step up to which a lemma propagates, unless it is cited later.
    pub fn lifetime(&self, lemma: ClauseIndex) -> u32 {
        self.last_uses[lemma.index()].saturating_add(GRACE)
    }
}
