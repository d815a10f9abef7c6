//! Finds the trees among the lemmas of a proof.
//!
//! A lemma is the *child* of the next one that is not of its own tree if it has all that one's literals and more, and no
//! later step cites it. A pack stores only what a child adds, and deletes it once its parent is there.

use resolint_plugin_api::Rows;

use crate::{Block, Numbering, write::outline::Outline};

/// The stated lemmas of a block, but for the empty clause, in order. So a tree is a run of them that ends with its root.
pub(super) struct Trees {
    pub steps: Vec<u32>,
    /// The ascending codes of each lemma's literals.
    pub literals: Rows<u32>,
    /// For each lemma, the first of the run that it and its descendants make.
    firsts: Vec<u32>,
    pub roots: Vec<u32>,
}

impl Trees {
    pub fn of(block: &Block<'_>, outline: &Outline, numbering: &Numbering) -> Self {
        let mut trees =
            Self { steps: Vec::new(), literals: Rows::default(), firsts: Vec::new(), roots: Vec::new() };
        let mut codes = Vec::new();
        let lemmas =
            block.steps().map(|step| (step, block.lemma(step))).take_while(|(_, lemma)| !lemma.is_empty());
        for (step, lemma) in lemmas.filter(|&(step, _)| outline.is_stated(step)) {
            numbering.sorted_codes(lemma, &mut codes);
            let is_child = |root: &mut u32| {
                let (own_step, own) = (trees.steps[*root as usize] as usize, &trees.literals[*root as usize]);
                own.len() > codes.len()
                    && !outline.is_rat(step)
                    && !outline.is_rat(own_step)
                    && outline.last_use(block.proof().lemma_of(own_step)).is_some_and(|last| last <= step)
                    && codes.iter().all(|code| own.binary_search(code).is_ok())
            };
            let (position, mut first) = (trees.steps.len() as u32, trees.steps.len() as u32);
            while let Some(child) = trees.roots.pop_if(is_child) {
                first = trees.firsts[child as usize];
            }
            trees.steps.push(step as u32);
            trees.literals.push_slice(&codes);
            trees.firsts.push(first);
            trees.roots.push(position);
        }
        trees
    }

    /// From the last to the first.
    pub fn children(&self, lemma: usize) -> Vec<usize> {
        let before = |end: usize| (end > self.firsts[lemma] as usize).then(|| end - 1);
        std::iter::successors(before(lemma), |&child| before(self.firsts[child] as usize)).collect()
    }
}
