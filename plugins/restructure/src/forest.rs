use resolint_plugin_api::{
    ClauseIndex, Derivation,
    sdk::rewriting::{Chain, Clauses, Context, Trail, use_counts},
};

/// A hint of some step, numbered across the whole proof.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place(u32);

/// Marks a place that has been merged into the one it feeds.
const MERGED: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);

#[derive(Clone, Copy)]
struct Entry {
    clause: ClauseIndex,
    /// How many places further on the only hint stands that this one's unit feeds; 0 if none does.
    distance: u32,
}

/// The exact hints of all needed steps, each joined to the hint that is the only one to use its unit.
pub struct Forest {
    entries: Vec<Entry>,
    starts: Vec<usize>,
}

impl Forest {
    pub fn new(derivation: Derivation<'_>, context: &mut Context<'_>) -> Self {
        let variables = derivation.highest_variable();
        let (clauses, uses) = (Clauses::of(derivation), use_counts(derivation));
        let (mut trail, mut chain) = (Trail::new(variables), Chain::default());
        // For each variable, how many of the hints seen so far hold it, and the last of them.
        let mut holders = vec![(0_u32, 0_u32); variables as usize + 1];
        let mut forest =
            Self { entries: Vec::with_capacity(derivation.proof.hints.items().len()), starts: vec![0] };
        for (step, hints) in derivation.proof.hints.iter().enumerate() {
            let lemma = derivation.lemma_of(step);
            context.spend(3 * hints.len());
            if uses[lemma.index()] > 0
                && trail.replay(&clauses, &clauses[lemma], hints.iter().map(|hint| hint.clause()), &mut chain)
            {
                for (position, link) in chain.links.iter().enumerate() {
                    for literal in &clauses[link.clause] {
                        let holder = &mut holders[literal.var().index()];
                        *holder = (holder.0.wrapping_add(1), position as u32);
                    }
                    holders[link.unit.var().index()].0 = 0;
                }
                forest.entries.extend(chain.links.iter().enumerate().map(|(position, link)| {
                    let (count, last) = holders[link.unit.var().index()];
                    Entry {
                        clause: link.clause,
                        distance: if count == 1 { last - position as u32 } else { 0 },
                    }
                }));
            }
            forest.starts.push(forest.entries.len());
        }
        forest
    }

    /// The places that feed exactly one other.
    pub fn feeders(&self) -> impl Iterator<Item = Place> {
        let places = (0..u32::MAX).zip(&self.entries).filter(|(_, entry)| entry.distance > 0);
        places.map(|(place, _)| Place(place))
    }

    /// The position of the entry that a feeder feeds now.
    #[inline]
    fn fed(&mut self, feeder: Place) -> usize {
        let start = feeder.0 as usize;
        let mut fed = start + self.entries[start].distance as usize;
        while self.entries[fed].clause == MERGED {
            fed += self.entries[fed].distance as usize;
        }
        self.entries[start].distance = (fed - start) as u32;
        fed
    }

    /// The clause of a feeder and the clause that it feeds; `None` once the feeder has been merged.
    #[inline]
    pub fn pair(&mut self, feeder: Place) -> Option<[ClauseIndex; 2]> {
        let clause = Some(self.entries[feeder.0 as usize].clause).filter(|&clause| clause != MERGED)?;
        let fed = self.fed(feeder);
        Some([clause, self.entries[fed].clause])
    }

    /// Replaces a feeder and the hint it feeds by their resolvent.
    #[inline]
    pub fn merge(&mut self, feeder: Place, resolvent: ClauseIndex) {
        let fed = self.fed(feeder);
        self.entries[fed].clause = resolvent;
        self.entries[feeder.0 as usize].clause = MERGED;
    }

    /// The hints of a step; none if it is not needed.
    pub fn clauses_of(&self, step: usize) -> impl DoubleEndedIterator<Item = ClauseIndex> {
        let entries = self.entries[self.starts[step]..self.starts[step + 1]].iter();
        entries.map(|entry| entry.clause).filter(|&clause| clause != MERGED)
    }
}
