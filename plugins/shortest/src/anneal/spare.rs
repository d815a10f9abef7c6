//! The literals that a resolvent could gain without spoiling the proof, because every path from it
//! to the empty clause resolves them away. Fontaine, Merz and Woltzenlogel Paleo call them safe.

use std::ops::Range;

use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Marks};

use crate::graph::Graph;

/// More spare literals than this are forgotten, which bounds time and memory.
const MOST_SPARE: usize = 24;

pub struct SpareLiterals {
    literals: Vec<Lit>,
    /// For each resolvent; `None` until one of its users is seen.
    ranges: Vec<Option<Range<u32>>>,
    allowed: Vec<Lit>,
    marks: Marks,
}

impl SpareLiterals {
    pub fn new(variables: u32) -> Self {
        Self { literals: Vec::new(), ranges: Vec::new(), allowed: Vec::new(), marks: Marks::new(variables) }
    }

    /// `order` has the resolvents that the roots need, each after its premises.
    pub fn compute(&mut self, graph: &Graph, order: &[ClauseIndex]) {
        self.literals.clear();
        self.ranges.clear();
        self.ranges.resize(graph.len() - graph.input_count(), None);
        for step in graph.roots.iter().filter_map(|root| root.index().checked_sub(graph.input_count())) {
            self.ranges[step] = Some(0..0);
        }
        let mut allowed = std::mem::take(&mut self.allowed);
        for &user in order.iter().rev() {
            let Some(resolution) = graph.resolution(user) else { continue };
            graph.clause(user).clone_into(&mut allowed);
            allowed.extend(self.of(graph, user));
            for (premise, pivot) in resolution.premises.into_iter().zip([resolution.pivot, !resolution.pivot])
            {
                self.restrict(graph, premise, &allowed, pivot);
            }
        }
        self.allowed = allowed;
    }

    /// Notes that a premise that holds `pivot` may gain only literals of `allowed`.
    fn restrict(&mut self, graph: &Graph, premise: ClauseIndex, allowed: &[Lit], pivot: Lit) {
        let Some(step) = premise.index().checked_sub(graph.input_count()) else { return };
        self.marks.clear();
        if let Some(range) = &mut self.ranges[step] {
            self.marks.extend(allowed);
            let mut end = range.start;
            for position in range.clone() {
                let literal = self.literals[position as usize];
                self.literals[end as usize] = literal;
                end += u32::from(self.marks.contains(literal));
            }
            range.end = end;
        } else {
            self.marks.extend(graph.clause(premise));
            self.marks.insert(!pivot);
            let start = self.literals.len() as u32;
            let spare = allowed.iter().filter(|&&literal| !self.marks.contains(literal));
            self.literals.extend(spare.take(MOST_SPARE));
            self.ranges[step] = Some(start..self.literals.len() as u32);
        }
    }

    #[inline]
    pub fn of(&self, graph: &Graph, resolvent: ClauseIndex) -> &[Lit] {
        let range = self.ranges[resolvent.index() - graph.input_count()].clone().unwrap_or_default();
        &self.literals[range.start as usize..range.end as usize]
    }
}
