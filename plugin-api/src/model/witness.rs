//! The witnesses of PR and SR steps.

use std::collections::HashMap;

use super::{Lit, Origin};

/// A witness puts `image` for `literal`, and the negation of `image` for the negation of `literal`.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[cfg_attr(feature = "bytemuck", derive(bytemuck::Pod, bytemuck::Zeroable))]
pub struct Mapping {
    pub literal: Lit,
    /// A literal, or the code 1 for true.
    pub image: Lit,
}

impl Mapping {
    /// The image of a literal that the witness makes true. It is of the unused variable 0.
    pub const TRUE: Lit = Lit::from_code(1);

    /// Makes `literal` true, as all mappings of a PR witness do.
    pub const fn assigning(literal: Lit) -> Self {
        Self { literal, image: Self::TRUE }
    }

    pub fn is_assignment(self) -> bool {
        self.image == Self::TRUE
    }

    /// The literals that it changes and does not make true. Only a clause with one of these can need a case.
    pub fn touched(self) -> impl Iterator<Item = Lit> + Clone {
        let both = [self, Self { literal: !self.literal, image: !self.image }];
        both.into_iter()
            .filter(|side| side.image != side.literal && !side.is_assignment())
            .map(|side| side.literal)
    }
}

/// The witnesses of those steps of a proof that have one.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Witnesses {
    /// Each such step, ascending, with the end of its mappings.
    ends: Vec<(usize, usize)>,
    mappings: Vec<Mapping>,
}

impl Witnesses {
    /// For a proof without any.
    pub const NONE: &Self = &Self { ends: Vec::new(), mappings: Vec::new() };

    /// The number of steps with a witness.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Does nothing if `witness` is empty. Panics unless `step` comes after all that have one.
    #[inline]
    pub fn push(&mut self, step: usize, witness: &[Mapping]) {
        if !witness.is_empty() {
            assert!(self.ends.last().is_none_or(|&(last, _)| last < step), "witnesses come in order");
            self.mappings.extend_from_slice(witness);
            self.ends.push((step, self.mappings.len()));
        }
    }

    /// Empty if the step has none.
    #[inline]
    pub fn get(&self, step: usize) -> &[Mapping] {
        self.ends.binary_search_by_key(&step, |&(step, _)| step).map_or(&[], |place| self.at(place))
    }

    fn at(&self, place: usize) -> &[Mapping] {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before].1);
        &self.mappings[start..self.ends[place].1]
    }

    /// Each step with its witness, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[Mapping])> + ExactSizeIterator + Clone {
        (0..self.len()).map(|place| (self.ends[place].0, self.at(place)))
    }

    /// Those of all steps.
    pub fn mappings(&self) -> &[Mapping] {
        &self.mappings
    }

    /// 0 if there is none.
    pub fn highest_variable(&self) -> u32 {
        self.mappings
            .iter()
            .map(|mapping| mapping.literal.max(mapping.image).var().number())
            .max()
            .unwrap_or(0)
    }

    /// For another proof, whose steps keep the witnesses of the steps with the same origin.
    pub fn carried_over(&self, own_origins: &[Origin], other_origins: &[Origin]) -> Self {
        if self.is_empty() {
            return Self::default();
        }
        let with_origin = |(step, witness)| Some((Origin::step(*own_origins.get(step)?)?, witness));
        let by_origin: HashMap<usize, &[Mapping]> = self.iter().filter_map(with_origin).collect();
        let steps = other_origins.iter().enumerate();
        steps.filter_map(|(step, origin)| Some((step, *by_origin.get(&origin.step()?)?))).collect()
    }
}

impl<Witness: AsRef<[Mapping]>> FromIterator<(usize, Witness)> for Witnesses {
    fn from_iter<I: IntoIterator<Item = (usize, Witness)>>(steps: I) -> Self {
        let mut witnesses = Self::default();
        steps.into_iter().for_each(|(step, witness)| witnesses.push(step, witness.as_ref()));
        witnesses
    }
}
