//! Collects a pass's findings in bounded memory.

use std::{cmp::Reverse, collections::BTreeMap};

use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, Finding},
};
use rustc_hash::FxHashSet;

/// Of each code, so many findings are kept. No reader gets through more.
pub(crate) const KEPT_PER_CODE: usize = 100_000;

/// The anchor with other indices for its clauses, if they all have one.
pub(crate) fn moved(anchor: Anchor, image: impl Fn(ClauseIndex) -> Option<ClauseIndex>) -> Option<Anchor> {
    Some(match anchor {
        Anchor::Clause(clause) => Anchor::Clause(image(clause)?),
        Anchor::Hint { lemma, cited } => Anchor::Hint { lemma: image(lemma)?, cited: image(cited)? },
        _ => anchor,
    })
}

#[derive(Default)]
pub(crate) struct Findings {
    by_code: BTreeMap<String, Tally>,
}

/// The findings of one code.
#[derive(Default)]
pub(crate) struct Tally {
    pub best: Vec<Finding>,
    pub count: u64,
    /// For a pass on a formula: every clause and group with such a finding, also beyond the best.
    pub members: FxHashSet<Anchor>,
    withdrawn: FxHashSet<Anchor>,
}

impl Tally {
    /// Sorts by falling gain, and by place among equals.
    fn keep_best(&mut self) {
        self.best.retain(|finding| !self.withdrawn.contains(&finding.anchor));
        self.best.sort_by_key(|finding| (Reverse(finding.gain), finding.anchor));
        self.best.truncate(KEPT_PER_CODE);
    }
}

impl Findings {
    pub fn add(&mut self, finding: Finding, is_of_formula: bool) {
        let tally = match self.by_code.get_mut(&finding.code) {
            Some(tally) => tally,
            None => self.by_code.entry(finding.code.clone()).or_default(),
        };
        tally.count += 1;
        tally.members.extend(is_of_formula.then_some(finding.anchor));
        tally.best.push(finding);
        if tally.best.len() >= 2 * KEPT_PER_CODE {
            tally.keep_best();
        }
    }

    /// Drops the finding of this code at a clause or group, and says whether there was one.
    pub fn withdraw(&mut self, code: &str, anchor: Anchor) -> bool {
        let Some(tally) = self.by_code.get_mut(code).filter(|tally| tally.members.contains(&anchor)) else {
            return false;
        };
        tally.members.remove(&anchor);
        tally.withdrawn.insert(anchor);
        tally.count -= 1;
        true
    }

    /// Each code with [`Tally::members`].
    pub fn members(&self) -> impl Iterator<Item = (&str, &FxHashSet<Anchor>)> {
        self.by_code.iter().map(|(code, tally)| (code.as_str(), &tally.members))
    }

    /// Each code with its findings, the best first.
    pub fn into_tallies(self) -> impl Iterator<Item = (String, Tally)> {
        self.by_code.into_iter().map(|(code, mut tally)| {
            tally.keep_best();
            (code, tally)
        })
    }
}
