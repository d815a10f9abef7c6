//! Codes the witness of a lemma, in packs of version 2.
//!
//! Symmetries mostly swap two variables, or move a whole row of them by the same distance. So an image is first
//! guessed in those two ways.

use resolint_plugin_api::{Lit, Mapping};
use rustc_hash::FxHashMap;

use super::{
    model::{Model, Position},
    range_coder::Coder,
};

// The contexts of the decisions.
const HAS_ASSIGNMENT: usize = 20;
const HAS_PAIRS: usize = 21;
const IS_INVERSE: usize = 22;
const KEEPS_DISTANCE: usize = 24;

impl Model {
    /// The literals are those of the user's files. The result has the same mappings, in the pack's own order.
    pub fn witness(&mut self, coder: &mut impl Coder, witness: &[Mapping]) -> Vec<Mapping> {
        let (mut assigned, mut pairs) = (Vec::new(), Vec::new());
        for &Mapping { literal, image } in witness {
            match image == Mapping::TRUE {
                true => assigned.push(literal.code()),
                false => pairs.push(from_positive(literal.code(), image.code())),
            }
        }
        assigned.sort_unstable();
        pairs.sort_unstable();
        let assigned = self.optional_set(coder, HAS_ASSIGNMENT, &assigned);
        let mut mappings: Vec<_> = assigned.into_iter().map(Lit::from_code).map(Mapping::assigning).collect();
        let sources = self.optional_set(coder, HAS_PAIRS, &Vec::from_iter(pairs.iter().map(|pair| pair.0)));

        let (mut inverses, mut distance, mut hits) = (FxHashMap::default(), 0_u32, [true; 2]);
        for (place, source) in sources.into_iter().enumerate() {
            let mut image = pairs.get(place).map_or(0, |pair| pair.1);
            let mut is_right = |model: &mut Self, context: usize, guess: u32| {
                let hit = &mut hits[usize::from(context == KEEPS_DISTANCE)];
                *hit = model.count(coder, context + usize::from(*hit), 1, usize::from(guess == image)) == 1;
                *hit
            };
            let (inverse, moved) = (inverses.get(&source).copied(), source.wrapping_add(distance));
            if let Some(inverse) = inverse.filter(|&inverse| is_right(self, IS_INVERSE, inverse)) {
                image = inverse;
            } else if is_right(self, KEEPS_DISTANCE, moved) {
                image = moved;
            } else {
                image = self.single(coder, &Position::after(source), image);
                distance = image.wrapping_sub(source);
            }
            inverses.extend([from_positive(image, source)]);
            mappings.push(Mapping { literal: Lit::from_code(source), image: Lit::from_code(image) });
        }
        mappings
    }

    fn optional_set(&mut self, coder: &mut impl Coder, context: usize, literals: &[u32]) -> Vec<u32> {
        let mut coded = Vec::new();
        if self.count(coder, context, 1, usize::from(!literals.is_empty())) == 1 {
            self.set(coder, &mut coded, literals);
        }
        coded
    }
}

/// The same mapping, stated for the positive literal.
fn from_positive(literal: u32, image: u32) -> (u32, u32) {
    (literal & !1, image ^ literal & 1)
}
