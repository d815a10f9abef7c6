use std::cmp::Reverse;

use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit,
    sdk::rewriting::{Clauses, Context, Marks},
};

use crate::forest::{Forest, Place};

/// The resolvents that have replaced pairs of hints. They are numbered on from the proof's clauses.
pub struct Pairs {
    clauses: Clauses,
    first: usize,
    parts: Vec<[ClauseIndex; 2]>,
    marks: Marks,
    resolvent: Vec<Lit>,
}

/// A feeder with its clause and the clause that it feeds.
type Occurrence = ([ClauseIndex; 2], Place);

impl Pairs {
    /// Replaces repeated pairs in the forest, the most frequent first.
    ///
    /// Keeping the counts exact after each replacement would take several links for each hint.
    /// Instead they are taken anew in rounds, each of which handles the pairs near the top.
    pub fn contract(derivation: Derivation<'_>, forest: &mut Forest, context: &mut Context<'_>) -> Self {
        let mut pairs = Self {
            clauses: Clauses::of(derivation),
            first: derivation.clause_count(),
            parts: Vec::new(),
            marks: Marks::new(derivation.highest_variable()),
            resolvent: Vec::new(),
        };
        let most_literals =
            (context.parameters.memory_limit / 32).saturating_add(pairs.clauses.literal_count() as u64);
        let mut feeders: Vec<_> = forest.feeders().collect();
        let mut threshold = u8::MAX;
        while context.spend(feeders.len()) && (pairs.clauses.literal_count() as u64) < most_literals {
            threshold = (threshold / 3).max(2);
            let mut occurrences = frequent(forest, &mut feeders, threshold);
            occurrences.sort_unstable_by_key(|&([feeder, fed], place)| {
                ((feeder.index() as u64) << 32 | fed.index() as u64, place)
            });
            let groups = occurrences.chunk_by(|one, other| one.0 == other.0);
            let mut groups: Vec<_> = groups.filter(|group| group.len() >= threshold.into()).collect();
            groups.sort_by_key(|group| Reverse(group.len()));
            context.spend(3 * occurrences.len());
            let before = pairs.count();
            groups.into_iter().for_each(|group| pairs.replace(forest, group, threshold));
            if pairs.count() == before && threshold == 2 {
                break;
            }
        }
        pairs
    }

    /// Replaces the occurrences of one pair, if earlier replacements have left enough of them.
    fn replace(&mut self, forest: &mut Forest, group: &[Occurrence], least: u8) {
        let holds = |forest: &mut Forest, &(parts, place): &Occurrence| forest.pair(place) == Some(parts);
        let count = group.iter().filter(|occurrence| holds(forest, occurrence)).count();
        if count >= least.into() && self.clauses.count() < ClauseIndex::LIMIT {
            let resolvent = self.add(group[0].0);
            for occurrence in group {
                if holds(forest, occurrence) {
                    forest.merge(occurrence.1, resolvent);
                }
            }
        }
    }

    fn add(&mut self, parts: [ClauseIndex; 2]) -> ClauseIndex {
        self.marks.clear();
        self.resolvent.clear();
        for part in parts {
            self.resolvent.extend(self.clauses[part].iter().filter(|&&literal| self.marks.insert(literal)));
        }
        self.resolvent.retain(|&literal| !self.marks.contains(!literal));
        self.parts.push(parts);
        self.clauses.push(&self.resolvent)
    }

    pub fn count(&self) -> usize {
        self.parts.len()
    }

    /// Which pair a clause is the resolvent of; `None` for a clause of the proof.
    #[inline]
    pub fn position(&self, clause: ClauseIndex) -> Option<usize> {
        clause.index().checked_sub(self.first)
    }

    /// The feeder, and the clause it feeds.
    pub fn parts(&self, pair: usize) -> [ClauseIndex; 2] {
        self.parts[pair]
    }

    pub fn literals(&self, pair: usize) -> &[Lit] {
        &self.clauses[ClauseIndex::new(self.first + pair)]
    }
}

/// The occurrences of the pairs that occur `threshold` times or more, and a few others. Forgets the
/// feeders whose pair occurs once.
///
/// Pairs are counted by their hash alone, in a byte. A map of them took five times the proof's memory.
fn frequent(forest: &mut Forest, feeders: &mut Vec<Place>, threshold: u8) -> Vec<Occurrence> {
    let mut counts = vec![0_u8; (2 * feeders.len()).next_power_of_two().max(64)];
    let shift = 64 - counts.len().ilog2();
    let slot = |[feeder, fed]: [ClauseIndex; 2]| {
        let key = (feeder.index() as u64) << 32 | fed.index() as u64;
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
    };
    for parts in feeders.iter().filter_map(|&place| forest.pair(place)) {
        counts[slot(parts)] = counts[slot(parts)].saturating_add(1);
    }
    let mut occurrences = Vec::new();
    feeders.retain(|&place| {
        forest.pair(place).is_some_and(|parts| {
            let count = counts[slot(parts)];
            occurrences.extend((count >= threshold).then_some((parts, place)));
            count > 1
        })
    });
    occurrences
}
