//! A proof as a graph of single resolutions, whose nodes are what a proof's length counts.

mod chains;

use resolint_plugin_api::{ClauseIndex, Lit, Rows, sdk::rewriting::Marks};

use crate::inputs::Inputs;

/// Beside its literals: its premises, its spare literals, and its entries in an index.
const BYTES_PER_RESOLVENT: usize = 240;

/// One resolution. The first premise holds the pivot, and the second its negation.
#[derive(Clone, Copy)]
pub struct Resolution {
    pub premises: [ClauseIndex; 2],
    pub pivot: Lit,
}

/// The input clauses, then resolvents, each after its premises.
#[derive(Clone)]
pub struct Graph {
    clauses: Rows<Lit>,
    resolutions: Vec<Resolution>,
    inputs: usize,
    /// What is to be derived: the empty clause, or for a part of a proof all that the rest cites.
    /// Clauses that these do not need may lie anywhere.
    pub roots: Vec<ClauseIndex>,
}

impl Graph {
    pub fn new(inputs: &Inputs) -> Self {
        Self {
            clauses: inputs.formula.clauses.clone(),
            resolutions: Vec::new(),
            inputs: inputs.len(),
            roots: Vec::new(),
        }
    }

    /// Removes all resolvents.
    pub fn clear(&mut self) {
        self.clauses.truncate(self.inputs);
        self.resolutions.clear();
    }

    /// Input clauses and resolvents together.
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn input_count(&self) -> usize {
        self.inputs
    }

    /// About how much memory working on the resolvents takes. Local search holds the graph twice.
    pub fn bytes(&self) -> u64 {
        let literals = self.clauses.view().items().len() - self.clauses.view().starts()[self.inputs] as usize;
        (2 * literals * size_of::<Lit>() + self.resolutions.len() * BYTES_PER_RESOLVENT) as u64
    }

    #[inline]
    pub fn clause(&self, clause: ClauseIndex) -> &[Lit] {
        &self.clauses[clause.index()]
    }

    /// `None` for an input clause.
    #[inline]
    pub fn resolution(&self, clause: ClauseIndex) -> Option<Resolution> {
        self.resolutions.get(clause.index().wrapping_sub(self.inputs)).copied()
    }

    /// Adds a resolvent. The premises must clash on the pivot and on nothing else.
    pub fn resolve(&mut self, resolution: Resolution, resolvent: &mut Resolvent) -> ClauseIndex {
        resolvent.compute(self, resolution);
        self.clauses.push_slice(resolvent.literals());
        self.resolutions.push(resolution);
        ClauseIndex::new(self.len() - 1)
    }

    /// For each clause, how often the derivation of the roots uses it. Being a root counts as a use.
    pub fn count_uses(&self, uses: &mut Vec<u32>) {
        uses.clear();
        uses.resize(self.len(), 0);
        self.roots.iter().for_each(|root| uses[root.index()] += 1);
        for (step, resolution) in self.resolutions.iter().enumerate().rev() {
            if uses[self.inputs + step] > 0 {
                for premise in resolution.premises {
                    uses[premise.index()] += 1;
                }
            }
        }
    }

    /// The clauses that the roots need.
    pub fn length(&self) -> u64 {
        let mut uses = Vec::new();
        self.count_uses(&mut uses);
        uses.iter().filter(|&&uses| uses > 0).count() as u64
    }
}

/// Room to compute a resolvent in.
pub struct Resolvent {
    literals: Vec<Lit>,
    marks: Marks,
}

impl Resolvent {
    pub fn new(variables: u32) -> Self {
        Self { literals: Vec::new(), marks: Marks::new(variables) }
    }

    /// Leaves out both literals of the pivot, wherever they are.
    #[inline]
    pub fn compute(&mut self, graph: &Graph, resolution: Resolution) {
        let [first, second] = resolution.premises.map(|premise| graph.clause(premise));
        self.marks.clear();
        self.marks.extend(&[resolution.pivot, !resolution.pivot]);
        self.literals.resize(first.len() + second.len(), resolution.pivot);
        // Whether a literal is new cannot be predicted, so it is always written.
        let mut length = 0;
        for premise in [first, second] {
            for &literal in premise {
                self.literals[length] = literal;
                length += usize::from(self.marks.insert(literal));
            }
        }
        self.literals.truncate(length);
    }

    #[inline]
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }
}
