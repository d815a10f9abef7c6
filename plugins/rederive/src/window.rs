//! A run of steps as a small derivation of its own.
//!
//! Its input clauses are the earlier clauses that it cites, and those of the formula over the same variables. Its variables are
//! numbered afresh, so that its tables fit the cache however large the proof is.

use std::ops::Range;

use resolint_plugin_api::{
    ClauseIndex, Derivation, Formula, Hint, Lit, Origin, Proof, Var,
    sdk::rewriting::{EXPORTS, Marks},
};

use crate::prices::{Account, Prices};

/// An export is listed once for each later citation, so that its price is right, but at most this often.
const MOST_LISTINGS: u32 = 8;

/// What all windows know of the whole proof.
pub struct Surroundings<'a> {
    pub derivation: Derivation<'a>,
    pub prices: Prices,
}

/// A thread's tables over the whole proof. Each window leaves them blank.
pub struct Numbering {
    /// The window's number for each variable; 0 if it has none.
    variables: Vec<u32>,
    /// One more than the window's index for each imported clause; else 0.
    imports: Vec<u32>,
}

impl Numbering {
    pub fn new(derivation: Derivation<'_>, variables: u32) -> Self {
        Self { variables: vec![0; variables as usize + 1], imports: vec![0; derivation.clause_count()] }
    }
}

pub struct Window {
    pub formula: Formula,
    pub proof: Proof,
    /// For each input clause, its account outside the window.
    pub accounts: Vec<Account>,
    pub edges: Edges,
}

/// How a window is tied to the whole proof.
pub struct Edges {
    /// The whole proof's index for each input clause.
    pub imports: Vec<ClauseIndex>,
    /// The whole proof's index for each hint of the window's last step, unless that derives the empty clause.
    pub exports: Vec<ClauseIndex>,
    /// The whole proof's name for each variable.
    pub variables: Vec<Var>,
}

impl Window {
    /// Also returns the work done.
    pub fn cut(whole: &Surroundings<'_>, steps: Range<usize>, numbering: &mut Numbering) -> (Self, usize) {
        let derivation = whole.derivation;
        let first_lemma = derivation.lemma_of(steps.start);
        let needed: Vec<_> =
            steps.clone().filter(|&step| whole.prices.is_cited(derivation.lemma_of(step))).collect();
        let mut edges = Edges { imports: Vec::new(), exports: Vec::new(), variables: vec![Var::new(0)] };
        let mut items = 0;
        for &step in &needed {
            edges.number(derivation.proof.lemmas.row(step), numbering);
            for hint in derivation.proof.hints.row(step).iter().filter(|hint| hint.clause() < first_lemma) {
                edges.import(derivation, hint.clause(), numbering);
            }
            items += derivation.proof.lemmas.row(step).len() + derivation.proof.hints.row(step).len();
        }
        // Going through a formula that is larger than the window would make the time quadratic.
        let inputs = 0..if derivation.input_count() <= items { derivation.input_count() } else { 0 };
        let work = items / 2 + inputs.len() / 4;
        for input in inputs.map(ClauseIndex::new) {
            if derivation.clause(input).iter().all(|literal| numbering.variables[literal.var().index()] > 0) {
                edges.import(derivation, input, numbering);
            }
        }
        let mut window =
            Self { formula: Formula::default(), proof: Proof::default(), accounts: Vec::new(), edges };
        window.fill(whole, steps, &needed, numbering);
        window.edges.imports.iter().for_each(|clause| numbering.imports[clause.index()] = 0);
        window.edges.variables.iter().for_each(|variable| numbering.variables[variable.index()] = 0);
        (window, work)
    }

    fn fill(
        &mut self,
        whole: &Surroundings<'_>,
        steps: Range<usize>,
        needed: &[usize],
        numbering: &Numbering,
    ) {
        let (derivation, Self { formula, proof, accounts, edges }) = (whole.derivation, self);
        let rename =
            |literal: &Lit| Var::new(numbering.variables[literal.var().index()]).lit(!literal.is_negative());
        for &clause in &edges.imports {
            formula.clauses.push(derivation.clause(clause).iter().map(rename));
            accounts.push(whole.prices.account(clause));
        }
        let first_lemma = derivation.lemma_of(steps.start).index();
        let mut places = vec![0; steps.len()];
        for &step in needed {
            let place = |hint: &Hint| match hint.index().checked_sub(first_lemma) {
                Some(own) => places[own],
                None => numbering.imports[hint.index()] - 1,
            };
            proof.lemmas.push(derivation.proof.lemmas.row(step).iter().map(rename));
            proof
                .hints
                .push(derivation.proof.hints.row(step).iter().map(|hint| Hint::from_code(place(hint))));
            proof.origins.push(derivation.proof.origins[step]);
            places[step - steps.start] = accounts.len() as u32;
            accounts.push(whole.prices.account(derivation.lemma_of(step)));
        }
        // What is left of the uses is those outside the window.
        proof.hints.view().items().iter().for_each(|hint| accounts[hint.index()].uses -= 1);
        if steps.end < derivation.proof.len() {
            let mut marks = Marks::new(edges.variables.len() as u32);
            for (position, &step) in needed.iter().enumerate() {
                let (place, lemma) = (edges.imports.len() + position, &proof.lemmas[position]);
                marks.clear();
                marks.extend(lemma);
                // No exact chain cites a tautology, so later windows will do without it.
                let is_tautology = lemma.iter().any(|&literal| marks.contains(!literal));
                for _ in 0..if is_tautology { 0 } else { accounts[place].uses.min(MOST_LISTINGS) } {
                    edges.exports.push(derivation.lemma_of(step));
                    proof.hints.push_item(Hint::from_code(place as u32));
                }
            }
            proof.hints.close_row();
            proof.lemmas.push_slice(&EXPORTS);
            proof.origins.push(Origin::NONE);
        }
        accounts.truncate(edges.imports.len());
    }
}

impl Edges {
    #[inline]
    fn number(&mut self, literals: &[Lit], numbering: &mut Numbering) {
        for literal in literals {
            let number = &mut numbering.variables[literal.var().index()];
            if *number == 0 {
                *number = self.variables.len() as u32;
                self.variables.push(literal.var());
            }
        }
    }

    #[inline]
    fn import(&mut self, derivation: Derivation<'_>, clause: ClauseIndex, numbering: &mut Numbering) {
        if numbering.imports[clause.index()] == 0 {
            self.imports.push(clause);
            numbering.imports[clause.index()] = self.imports.len() as u32;
            self.number(derivation.clause(clause), numbering);
        }
    }
}
