//! Seeded proofs with RAT steps of many shapes. Their steps keep every hint that propagated, needed or not.

use fastrand::Rng;
use resolint_host::samples::{refute, refuted_random_formula};
use resolint_plugin_api::{ClauseIndex, Formula, Hint, Lit, Origin, Proof, Var};

use crate::lrat_text;

const VARIABLES: u32 = 24;
/// Each of the first variables implies one after [`VARIABLES`], though not by a single clause.
const FACTORS: u32 = 3;

/// One stage of a generated proof.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    /// Some lemmas of a refutation of the live clauses.
    Learn,
    /// Bounded variable addition as Kissat writes it, at most three times in a proof.
    Factor,
    /// The same with the blocked clause, as CaDiCaL writes it.
    FactorBlocked,
    /// A new variable for two literals of a clause, with the long clause first.
    Split,
    /// Replaces a variable by an equivalent one, and deletes its clauses.
    Rename,
    /// The next new variable is one that was renamed away, if there is one.
    Reuse,
    /// The last conflict becomes the case of a RAT step.
    EndWithRat,
}

/// A formula, and text LRAT for it that goes through `stages`.
pub fn rat_refutation(seed: u64, stages: &[Stage]) -> (Formula, String) {
    let formula = with_implied_variables(refuted_random_formula(seed, VARIABLES).0);
    let mut prover = Prover {
        clauses: formula.clauses.iter().map(<[_]>::to_vec).collect(),
        live: (0..formula.clauses.len()).collect(),
        random: Rng::with_seed(seed),
        highest: VARIABLES + FACTORS,
        ..Prover::default()
    };
    for stage in stages {
        match stage {
            Stage::Learn => prover.learn(|steps| steps / 3),
            Stage::Factor => prover.factor(false),
            Stage::FactorBlocked => prover.factor(true),
            Stage::Split => prover.split(),
            Stage::Rename => prover.rename(),
            Stage::Reuse => prover.reuses = true,
            Stage::EndWithRat => {
                prover.learn(|steps| steps - 1);
                let last = prover.new_variable();
                let units = [last.negative(), last.positive()].map(|unit| prover.add_rat(&[unit]));
                prover.push(&[], &units.map(hint));
            }
        }
    }
    if !matches!(stages.last(), Some(Stage::EndWithRat)) {
        prover.learn(|steps| steps);
    }
    let mut lines: Vec<_> = lrat_text(&formula, &prover.proof).lines().map(str::to_owned).collect();
    for &(steps, clause) in prover.deletions.iter().rev() {
        lines.insert(steps, format!("{} d {} 0", formula.clauses.len() + steps, clause + 1));
    }
    (formula, lines.join("\n") + "\n")
}

fn implied(factor: Var) -> Lit {
    Var::new(VARIABLES + factor.number()).positive()
}

fn with_implied_variables(mut formula: Formula) -> Formula {
    for factor in (1..=FACTORS).map(Var::new) {
        let negations = formula.clauses.items_mut().iter_mut().filter(|lit| **lit == factor.negative());
        negations.step_by(2).for_each(|literal| *literal = !implied(factor));
        for value in [true, false] {
            formula.clauses.push([implied(factor), factor.negative(), Var::new(VARIABLES).lit(value)]);
        }
    }
    formula
}

fn hint(clause: usize) -> Hint {
    Hint::new(ClauseIndex::new(clause))
}

#[derive(Default)]
struct Prover {
    /// Inputs and lemmas.
    clauses: Vec<Vec<Lit>>,
    live: Vec<usize>,
    proof: Proof,
    /// Each clause with the number of steps before its deletion.
    deletions: Vec<(usize, usize)>,
    random: Rng,
    highest: u32,
    factored: u32,
    retired: Vec<Var>,
    reuses: bool,
}

impl Prover {
    fn new_variable(&mut self) -> Var {
        self.highest += 1;
        let reused = std::mem::take(&mut self.reuses).then(|| self.retired.pop());
        reused.flatten().unwrap_or(Var::new(self.highest))
    }

    fn holding(&self, literal: Lit) -> Vec<usize> {
        self.live.iter().copied().filter(|&clause| self.clauses[clause].contains(&literal)).collect()
    }

    fn delete(&mut self, clauses: &[usize]) {
        self.live.retain(|clause| !clauses.contains(clause));
        self.deletions.extend(clauses.iter().map(|&clause| (self.proof.len(), clause)));
    }

    /// Hints that lead to a conflict once these literals are false.
    fn propagate(&self, mut falsified: Vec<Lit>) -> Vec<Hint> {
        let mut hints = Vec::new();
        if falsified.iter().any(|&literal| falsified.contains(&!literal)) {
            return hints;
        }
        loop {
            let before = hints.len();
            for &clause in &self.live {
                let open: Vec<_> =
                    self.clauses[clause].iter().filter(|lit| !falsified.contains(lit)).collect();
                match open[..] {
                    [] => return [hints, vec![hint(clause)]].concat(),
                    [&unit] if !falsified.contains(&!unit) => falsified.push(!unit),
                    _ => continue,
                }
                hints.push(hint(clause));
            }
            assert!(hints.len() > before, "no conflict");
        }
    }

    fn push(&mut self, lemma: &[Lit], hints: &[Hint]) -> usize {
        self.proof.push(lemma, hints, Origin::NONE);
        self.live.push(self.clauses.len());
        self.clauses.push(lemma.to_vec());
        self.clauses.len() - 1
    }

    fn add_rat(&mut self, lemma: &[Lit]) -> usize {
        let mut hints = Vec::new();
        for candidate in self.holding(!lemma[0]) {
            let others = self.clauses[candidate].iter().filter(|&&literal| literal != !lemma[0]);
            hints.push(Hint::candidate(ClauseIndex::new(candidate)));
            hints.extend(self.propagate(lemma.iter().chain(others).copied().collect()));
        }
        self.push(lemma, &hints)
    }

    /// `first`, and then the clause without `replaced`.
    fn replacing(&self, clause: usize, replaced: &[Lit], first: Lit) -> Vec<Lit> {
        let rest = self.clauses[clause].iter().copied().filter(|literal| !replaced.contains(literal));
        [first].into_iter().chain(rest).collect()
    }

    fn learn(&mut self, count: impl Fn(usize) -> usize) {
        let mut formula = Formula::default();
        self.live.iter().for_each(|&clause| formula.clauses.push_slice(&self.clauses[clause]));
        let refutation = refute(formula.view(), self.random.u64(..100)).unwrap();
        for lemma in refutation.lemmas.iter().take(count(refutation.len())) {
            self.push(lemma, &self.propagate(lemma.to_vec()));
        }
    }

    fn factor(&mut self, adds_blocked_clause: bool) {
        self.factored += 1;
        let (factor, new) = (Var::new(self.factored), self.new_variable().lit(self.random.bool()));
        let (operands, replaced) = ([factor.positive(), implied(factor)], self.holding(factor.positive()));
        let mut implications = self.holding(operands[1]);
        implications.retain(|&clause| self.clauses[clause].contains(&factor.negative()));
        for operand in operands {
            self.add_rat(&[new, operand]);
        }
        if adds_blocked_clause {
            self.add_rat(&[!new, !operands[0], !operands[1]]);
        }
        for &clause in &replaced {
            self.add_rat(&self.replacing(clause, &operands[..1], !new));
        }
        self.delete(&[replaced, implications].concat());
    }

    /// Leaves the clauses alone that [`Self::factor`] needs.
    fn split(&mut self) {
        let is_free = |literal: &Lit| literal.var().number() > FACTORS;
        let long = self.live.iter().copied();
        let long =
            long.filter(|&clause| self.clauses[clause].len() > 2 && self.clauses[clause].iter().all(is_free));
        let clause = self.random.choice(long.collect::<Vec<_>>()).unwrap();
        let (new, pair) =
            (self.new_variable().positive(), [self.clauses[clause][0], self.clauses[clause][1]]);
        self.add_rat(&[new, pair[0], pair[1]]);
        self.add_rat(&self.replacing(clause, &pair, !new));
        self.delete(&[clause]);
    }

    fn rename(&mut self) {
        let new = self.new_variable();
        let is_used = |&old: &Var| !self.holding(old.positive()).is_empty();
        let used: Vec<_> = (FACTORS + 1..VARIABLES).map(Var::new).filter(is_used).collect();
        let old = self.random.choice(used).unwrap();
        let holders = [true, false].map(|value| (value, self.holding(old.lit(value))));
        let links = [true, false].map(|value| self.add_rat(&[new.lit(value), old.lit(!value)]));
        for (value, clauses) in holders {
            for &clause in &clauses {
                let lemma = self.replacing(clause, &[old.lit(value)], new.lit(value));
                self.push(&lemma, &[hint(links[usize::from(!value)]), hint(clause)]);
            }
            self.delete(&clauses);
        }
        self.delete(&links);
        self.retired.push(old);
    }
}
