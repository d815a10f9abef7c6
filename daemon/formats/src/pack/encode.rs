//! Writes a pack.

use std::io::{self, Write};

use resolint_plugin_api::{ClauseIndex, Derivation};

use super::{
    blocks::BlockWriter,
    header::{Fingerprint, Header},
    model::{IMMORTAL, Model, Position, Record, lifetime},
    predictor::bits,
    range_coder::RangeEncoder,
    trees::Trees,
};
use crate::{Numbering, write::outline::Outline};

/// Returns the bytes written.
pub(crate) fn write_pack(
    sink: &mut dyn Write,
    derivation: Derivation<'_>,
    outline: &Outline,
    numbering: &Numbering,
) -> io::Result<u64> {
    let literals = derivation.formula.clauses.items().iter().chain(derivation.proof.lemmas.items());
    let highest = literals.map(|&literal| numbering.file_code(literal)).max().unwrap_or(0);
    let header = Header {
        levels: bits(highest).max(2) as u32,
        fingerprint: Fingerprint::of(derivation.formula, numbering),
    };
    let trees = Trees::of(derivation, outline, numbering);
    let coder = RangeEncoder::new(BlockWriter::new(sink, &header)?);
    let mut encoder = Encoder {
        derivation,
        outline,
        numbering,
        trees: &trees,
        coder,
        model: Model::new(header.levels),
        coded: Vec::new(),
    };
    (0..trees.roots.len()).try_for_each(|root| encoder.root(root))?;
    encoder.model.record(&mut encoder.coder, Record::End);
    encoder.coder.finish().finish()
}

struct Encoder<'a> {
    derivation: Derivation<'a>,
    outline: &'a Outline,
    numbering: &'a Numbering,
    trees: &'a Trees,
    coder: RangeEncoder<'a>,
    model: Model,
    coded: Vec<u32>,
}

impl Encoder<'_> {
    fn root(&mut self, root: usize) -> io::Result<()> {
        let lemma = self.trees.roots[root] as usize;
        let (step, literals) = (self.trees.steps[lemma] as usize, &self.trees.literals[lemma]);
        self.outline.in_the_way_of(step).for_each(|clause| self.deletion(clause));
        let class = self.lifetime_class(root, self.derivation.lemma_of(step));
        let is_rat = self.outline.is_rat(step);
        let Self { model, coder, coded, .. } = self;
        model.record(coder, if is_rat { Record::RatLemma } else { Record::Root });
        model.set(coder, coded, literals);
        model.lifetime_class(coder, literals.len(), class);
        if !is_rat {
            return self.descendants(lemma);
        }
        let pivot = self.numbering.file_code(self.derivation.proof.lemmas.row(step)[0]);
        self.model.pivot(&mut self.coder, literals.len(), literals.partition_point(|&code| code < pivot));
        self.coder.blocks.write_full_blocks()
    }

    /// Which root's tree has the step, or follows it.
    fn root_of(&self, step: usize) -> usize {
        self.trees.roots.partition_point(|&root| (self.trees.steps[root as usize] as usize) < step)
    }

    fn deletion(&mut self, clause: ClauseIndex) {
        let step_of_root = |&root: &u32| self.trees.steps[root as usize] as usize;
        let is_child = |step| self.trees.roots.get(self.root_of(step)).map(step_of_root) != Some(step);
        if !self.derivation.step_of(clause).is_some_and(is_child) {
            let mut literals = Vec::new();
            self.numbering.sorted_codes(self.derivation.clause(clause), &mut literals);
            self.model.record(&mut self.coder, Record::Deletion);
            self.model.set(&mut self.coder, &mut self.coded, &literals);
        }
    }

    fn lifetime_class(&self, root: usize, lemma: ClauseIndex) -> usize {
        let last_use = self.outline.last_use(lemma).filter(|_| !self.outline.is_in_the_way(lemma));
        let Some(last_root) = last_use.map(|step| self.root_of(step)) else { return IMMORTAL };
        (0..IMMORTAL).find(|&class| lifetime(class) > (last_root - root) as u64).unwrap_or(IMMORTAL)
    }

    fn descendants(&mut self, root: usize) -> io::Result<()> {
        let (Self { model, coder, coded, trees, .. }, mut added) = (self, Vec::new());
        let mut path = vec![(root, Position::of_root(trees.literals[root].len()), trees.children(root))];
        while let Some((lemma, position, children)) = path.last_mut() {
            model.has_child(coder, position, !children.is_empty());
            coder.blocks.write_full_blocks()?;
            let Some(child) = children.pop() else {
                path.pop();
                continue;
            };
            added.clear();
            added.extend(
                trees.literals[child]
                    .iter()
                    .filter(|code| trees.literals[*lemma].binary_search(code).is_err()),
            );
            coded.clear();
            let position = model.child(coder, position, coded, &added);
            path.push((child, position, trees.children(child)));
        }
        Ok(())
    }
}
