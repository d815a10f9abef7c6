//! Writes a pack.

use std::io::{self, Write};

use resolint_plugin_api::{ClauseIndex, Lit, Mapping};

use super::{
    blocks::BlockWriter,
    header::{Fingerprint, Header},
    model::{IMMORTAL, Model, Position, Record, lifetime},
    predictor::bits,
    range_coder::RangeEncoder,
    trees::Trees,
};
use crate::{Block, Numbering, Steps, write::outline::Outline};

/// Returns the bytes written. No tree reaches from one block of the proof into the next.
pub(crate) fn write_pack(
    sink: &mut dyn Write,
    proof: Steps<'_>,
    outline: &Outline,
    numbering: &Numbering,
) -> io::Result<u64> {
    let highest_of = |literals: &[Lit]| literals.iter().map(|&literal| numbering.file_code(literal)).max();
    let (mut highest, mut roots, mut only_trees) =
        (highest_of(proof.formula().clauses.items()), Vec::new(), None);
    // A lifetime counts the roots ahead, so those are found first.
    for block in proof.blocks() {
        let block = block?;
        let trees = Trees::of(&block, outline, numbering);
        highest = highest.max(highest_of(block.literals()));
        roots.extend(trees.roots.iter().map(|&root| trees.steps[root as usize]));
        only_trees = Some(trees).filter(|_| block.steps().len() == proof.len());
    }
    let mappings = proof.witnesses().mappings();
    highest =
        highest.max(highest_of(&Vec::from_iter(mappings.iter().flat_map(|own| [own.literal, own.image]))));
    let header = Header {
        has_witnesses: !mappings.is_empty(),
        levels: bits(highest.unwrap_or(0)).max(2) as u32,
        fingerprint: Fingerprint::of(proof.formula(), numbering),
    };
    let coder = RangeEncoder::new(BlockWriter::new(sink, &header)?);
    let model = Model::new(header.levels);
    let mut encoder = Encoder { outline, numbering, roots, coder, model, coded: Vec::new() };
    for block in proof.blocks() {
        let block = block?;
        let trees = only_trees.take().unwrap_or_else(|| Trees::of(&block, outline, numbering));
        trees.roots.iter().try_for_each(|&root| encoder.root(&block, &trees, root as usize))?;
    }
    encoder.model.record(&mut encoder.coder, Record::End);
    encoder.coder.finish().finish()
}

struct Encoder<'a> {
    outline: &'a Outline,
    numbering: &'a Numbering,
    /// The steps of all roots.
    roots: Vec<u32>,
    coder: RangeEncoder<'a>,
    model: Model,
    coded: Vec<u32>,
}

impl Encoder<'_> {
    fn root(&mut self, block: &Block<'_>, trees: &Trees, lemma: usize) -> io::Result<()> {
        let (step, literals) = (trees.steps[lemma] as usize, &trees.literals[lemma]);
        self.outline.in_the_way_of(step).try_for_each(|clause| self.deletion(block, clause))?;
        let class = self.lifetime_class(self.root_of(step), block.proof().lemma_of(step));
        let is_rat = self.outline.is_rat(step);
        let Self { model, coder, coded, .. } = self;
        model.record(coder, if is_rat { Record::RatLemma } else { Record::Root });
        model.set(coder, coded, literals);
        model.lifetime_class(coder, literals.len(), class);
        if !is_rat {
            return self.descendants(trees, lemma);
        }
        let pivot = self.numbering.file_code(block.lemma(step)[0]);
        self.model.pivot(&mut self.coder, literals.len(), literals.partition_point(|&code| code < pivot));
        if !block.proof().witnesses().is_empty() {
            // True is of variable 0, which keeps its number.
            let in_file = |literal| Lit::from_code(self.numbering.file_code(literal));
            let witness = block
                .witness(step)
                .iter()
                .map(|own| Mapping { literal: in_file(own.literal), image: in_file(own.image) });
            self.model.witness(&mut self.coder, &Vec::from_iter(witness));
        }
        self.coder.blocks.write_full_blocks()
    }

    /// Which root's tree has the step, or follows it.
    fn root_of(&self, step: usize) -> usize {
        self.roots.partition_point(|&root| (root as usize) < step)
    }

    fn deletion(&mut self, block: &Block<'_>, clause: ClauseIndex) -> io::Result<()> {
        let is_child = |step: usize| self.roots.binary_search(&(step as u32)).is_err();
        if !block.proof().step_of(clause).is_some_and(is_child) {
            let mut literals = Vec::new();
            self.numbering.sorted_codes(&block.clause(clause)?, &mut literals);
            self.model.record(&mut self.coder, Record::Deletion);
            self.model.set(&mut self.coder, &mut self.coded, &literals);
        }
        Ok(())
    }

    fn lifetime_class(&self, root: usize, lemma: ClauseIndex) -> usize {
        let last_use = self.outline.last_use(lemma).filter(|_| !self.outline.is_in_the_way(lemma));
        let Some(last_root) = last_use.map(|step| self.root_of(step)) else { return IMMORTAL };
        (0..IMMORTAL).find(|&class| lifetime(class) > (last_root - root) as u64).unwrap_or(IMMORTAL)
    }

    fn descendants(&mut self, trees: &Trees, root: usize) -> io::Result<()> {
        let (Self { model, coder, coded, .. }, mut added) = (self, Vec::new());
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
