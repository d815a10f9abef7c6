//! Records CaDiCaL's derivations and cuts a proof out of them.

use std::{cell::RefCell, rc::Rc};

use cadical_sys::ProofTracer;
use resolint_plugin_api::{ClauseIndex, Hint, Lit, Origin, Proof, Rows};

/// The position of a clause among the inputs or among the lemmas; the lowest bit says which. It cannot be a
/// [`ClauseIndex`] yet: those count all inputs first, and an incremental solver may still get more.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Node(u32);

impl Node {
    const UNKNOWN: Self = Self(u32::MAX);

    fn input(position: usize) -> Self {
        Self((position as u32) << 1)
    }

    fn lemma(step: usize) -> Self {
        Self((step as u32) << 1 | 1)
    }

    fn position(self) -> usize {
        (self.0 >> 1) as usize
    }

    fn step(self) -> Option<usize> {
        (self.0 & 1 == 1).then(|| self.position())
    }
}

#[derive(Default)]
struct Trace {
    /// Indexed by CaDiCaL's ids, which it hands out densely.
    nodes: Vec<Node>,
    inputs: usize,
    lemmas: Rows<Lit>,
    antecedents: Rows<Node>,
    /// The clause that ended the last query.
    conclusion: Option<Node>,
    /// The derived clause that the next input repeats.
    next_input: Option<Node>,
}

impl Trace {
    fn name(&mut self, id: i64, node: Node) {
        let id = id as usize;
        self.nodes.resize(self.nodes.len().max(id + 1), Node::UNKNOWN);
        self.nodes[id] = node;
    }

    fn derive(&mut self, id: i64, clause: &[i32], antecedents: &[i64]) {
        self.name(id, Node::lemma(self.lemmas.len()));
        self.lemmas.push(clause.iter().copied().map(Lit::from_dimacs));
        let node_of = |&id: &i64| self.nodes.get(id as usize).copied().unwrap_or(Node::UNKNOWN);
        self.antecedents.push(antecedents.iter().map(node_of));
    }

    /// The steps that `last` depends on, and itself, in order; `None` if one cites an unknown clause. The
    /// time is in proportion to these steps, not to the whole trace.
    fn ancestors(&self, last: usize) -> Option<Vec<usize>> {
        let (mut steps, mut seen) = (vec![last], rustc_hash::FxHashSet::default());
        let mut visited = 0;
        while let Some(&step) = steps.get(visited) {
            visited += 1;
            for &node in &self.antecedents[step] {
                if node == Node::UNKNOWN {
                    return None;
                }
                steps.extend(node.step().filter(|&step| seen.insert(step)));
            }
        }
        steps.sort_unstable();
        Some(steps)
    }

    fn proof(&self) -> Option<Proof> {
        let conclusion = self.conclusion.filter(|&node| node != Node::UNKNOWN)?;
        let mut proof = Proof::default();
        let Some(last) = conclusion.step() else {
            proof.push(&[], &[ClauseIndex::new(conclusion.position()).into()], Origin::NONE);
            return Some(proof);
        };
        let steps = self.ancestors(last)?;
        let new_step = |step| steps.partition_point(|&earlier| earlier < step);
        for &step in &steps {
            proof.lemmas.push_slice(&self.lemmas[step]);
            proof.hints.push(self.antecedents[step].iter().map(|node| {
                let index = node.step().map_or(node.position(), |step| self.inputs + new_step(step));
                Hint::new(ClauseIndex::new(index))
            }));
            proof.origins.push(Origin::NONE);
        }
        Some(proof)
    }
}

/// CaDiCaL owns one handle, and the engine another.
#[derive(Clone, Default)]
pub(super) struct SharedTrace(Rc<RefCell<Trace>>);

impl SharedTrace {
    pub fn conclusion(&self) -> Option<Proof> {
        self.0.borrow().proof()
    }

    pub fn take_next_input_for_conclusion(&self) {
        let trace = &mut *self.0.borrow_mut();
        trace.next_input = trace.conclusion;
    }
}

impl ProofTracer for SharedTrace {
    fn add_original_clause(&mut self, id: i64, _redundant: bool, _clause: &[i32], restored: bool) {
        // A restored clause comes back under its old id.
        if !restored {
            let trace = &mut *self.0.borrow_mut();
            let node = trace.next_input.take().unwrap_or(Node::input(trace.inputs));
            trace.name(id, node);
            trace.inputs += 1;
        }
    }

    fn add_derived_clause(&mut self, id: i64, _: bool, _witness: i32, clause: &[i32], antecedents: &[i64]) {
        self.0.borrow_mut().derive(id, clause, antecedents);
    }

    fn add_assumption_clause(&mut self, id: i64, clause: &[i32], antecedents: &[i64]) {
        self.0.borrow_mut().derive(id, clause, antecedents);
    }

    fn solve_query(&mut self) {
        self.0.borrow_mut().conclusion = None;
    }

    fn conclude_unsat(&mut self, _kind: i32, ids: &[i64]) {
        let trace = &mut *self.0.borrow_mut();
        // If the query's constraint failed, CaDiCaL concludes with several clauses, and there is no single
        // proof.
        trace.conclusion = if let &[id] = ids { trace.nodes.get(id as usize).copied() } else { None };
    }

    fn delete_clause(&mut self, _id: i64, _redundant: bool, _clause: &[i32]) {}

    fn weaken_minus(&mut self, _id: i64, _clause: &[i32]) {}

    fn strengthen(&mut self, _id: i64) {}

    fn finalize_clause(&mut self, _id: i64, _clause: &[i32]) {}

    fn add_assumption(&mut self, _literal: i32) {}

    fn add_constraint(&mut self, _clause: &[i32]) {}

    fn reset_assumptions(&mut self) {}

    fn conclude_sat(&mut self, _kind: i32, _model: &[i32]) {}

    fn conclude_unknown(&mut self, _trail: &[i32]) {}
}
