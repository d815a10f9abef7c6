use resolint_plugin_api::ClauseIndex;

use crate::graph::Graph;

/// How often each clause of a growing graph is used. A clause with no use costs nothing.
#[derive(Default)]
pub struct Uses {
    counts: Vec<u32>,
    pending: Vec<ClauseIndex>,
    /// How many clauses have a use.
    pub live: i64,
}

impl Uses {
    pub fn reset(&mut self, input_uses: &[u32]) {
        input_uses.clone_into(&mut self.counts);
        self.live = input_uses.iter().filter(|&&uses| uses > 0).count() as i64;
    }

    #[inline]
    pub fn of(&self, clause: ClauseIndex) -> u32 {
        self.counts[clause.index()]
    }

    /// Records the graph's next clause, whose premises have been acquired for it.
    pub fn push(&mut self, uses: u32) {
        self.counts.push(uses);
        self.live += 1;
    }

    /// Adds uses to a clause that has some.
    pub fn add(&mut self, clause: ClauseIndex, uses: u32) {
        self.counts[clause.index()] += uses;
    }

    #[inline]
    pub fn acquire(&mut self, graph: &Graph, clause: ClauseIndex) {
        self.change::<1>(graph, clause);
    }

    #[inline]
    pub fn release(&mut self, graph: &Graph, clause: ClauseIndex) {
        self.change::<-1>(graph, clause);
    }

    /// A clause that gains its first use or loses its last one passes the change on to its premises.
    #[inline]
    fn change<const BY: i32>(&mut self, graph: &Graph, clause: ClauseIndex) {
        let mut next = Some(clause);
        while let Some(clause) = next {
            let before = self.counts[clause.index()];
            let after = before.wrapping_add_signed(BY);
            self.counts[clause.index()] = after;
            if before == 0 || after == 0 {
                self.live += i64::from(BY);
                if let Some(resolution) = graph.resolution(clause) {
                    self.pending.extend(resolution.premises);
                }
            }
            next = self.pending.pop();
        }
    }
}
