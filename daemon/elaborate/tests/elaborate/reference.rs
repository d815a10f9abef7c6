//! DRAT checking straight from its definition, too slow and too plain to share a bug with the crate.

use resolint_plugin_api::{Formula, Lit};

#[derive(Clone)]
pub struct Reference {
    pub live: Vec<Vec<Lit>>,
    strict_deletions: bool,
}

fn as_set(clause: &[Lit]) -> Vec<Lit> {
    let mut set = clause.to_vec();
    set.sort();
    set.dedup();
    set
}

impl Reference {
    pub fn new(formula: &Formula, strict_deletions: bool) -> Self {
        Self { live: formula.clauses.iter().map(as_set).collect(), strict_deletions }
    }

    pub fn add(&mut self, lemma: &[Lit]) {
        self.live.push(as_set(lemma));
    }

    /// Keeping every clause that is true at the root has the effect of keeping the reasons.
    pub fn delete(&mut self, clause: &[Lit]) {
        let is_true =
            |literal| self.propagate(&[]).is_some_and(|true_literals| true_literals.contains(literal));
        if (self.strict_deletions || !clause.iter().any(is_true))
            && let Some(position) = self.live.iter().position(|live| *live == as_set(clause))
        {
            self.live.remove(position);
        }
    }

    pub fn is_rup(&self, lemma: &[Lit]) -> bool {
        self.propagate(lemma).is_none()
    }

    pub fn is_redundant(&self, lemma: &[Lit]) -> bool {
        let is_rat = |&pivot: &Lit| {
            let is_candidate = |clause: &&Vec<Lit>| clause.contains(&!pivot) && !clause.contains(&pivot);
            self.live.iter().filter(is_candidate).all(|candidate| {
                let rest = candidate.iter().filter(|&&literal| literal != !pivot);
                self.is_rup(&lemma.iter().chain(rest).copied().collect::<Vec<_>>())
            })
        };
        self.is_rup(lemma) || lemma.iter().any(is_rat)
    }

    /// The true literals once `falsified` is false, or `None` on a conflict.
    fn propagate(&self, falsified: &[Lit]) -> Option<Vec<Lit>> {
        let mut true_literals: Vec<_> = falsified.iter().map(|&literal| !literal).collect();
        if falsified.iter().any(|literal| true_literals.contains(literal)) {
            return None;
        }
        loop {
            let known = true_literals.len();
            for clause in &self.live {
                let mut open = clause.iter().filter(|&&literal| !true_literals.contains(&!literal));
                if let (&unit, None) = (open.next()?, open.next())
                    && !true_literals.contains(&unit)
                {
                    true_literals.push(unit);
                }
            }
            if true_literals.len() == known {
                return Some(true_literals);
            }
        }
    }
}
