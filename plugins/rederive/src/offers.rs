//! The clauses that the searches of a sweep may cite, grouped by length.
//!
//! Within a group every loop over a clause has the same number of turns, which the processor predicts.

use std::ops::Range;

use resolint_plugin_api::{ClauseIndex, Lit};

/// Longer clauses are padded to a multiple of this many literals.
pub const CHUNK: usize = 8;
/// Pads a clause. It belongs to the unused variable 0, and counts as false.
pub const FILLER: Lit = Lit::from_code(0);
/// A longer clause would seldom make a chain cheaper, and is cited only where it was.
const LONGEST: usize = 256;

/// A clause, and the first and last turn of the sweep at which a step may cite it.
#[derive(Clone, Copy)]
pub struct Offer {
    pub clause: ClauseIndex,
    pub first_turn: u32,
    pub last_turn: u32,
}

pub struct Group {
    pub width: usize,
    pub offers: Vec<Offer>,
    /// `width` literals for each offer.
    pub literals: Vec<Lit>,
}

pub struct Offers {
    groups: Vec<Group>,
}

impl Offers {
    pub fn new() -> Self {
        let widths = (1..CHUNK).chain((CHUNK..=LONGEST).step_by(CHUNK));
        Self {
            groups: widths.map(|width| Group { width, offers: Vec::new(), literals: Vec::new() }).collect(),
        }
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    #[inline]
    pub fn add(&mut self, offer: Offer, literals: &[Lit]) {
        let length = literals.len().max(1);
        let position = if length < CHUNK { length - 1 } else { CHUNK - 2 + length.div_ceil(CHUNK) };
        if let Some(group) = self.groups.get_mut(position) {
            group.offers.push(offer);
            group.literals.extend_from_slice(literals);
            group.literals.resize(group.offers.len() * group.width, FILLER);
        }
    }

    /// Withdraws the clauses that no step of these turns may cite.
    pub fn keep_for(&mut self, turns: Range<usize>) {
        let is_over = |offer: &Offer| {
            offer.first_turn as usize >= turns.end || (offer.last_turn as usize) < turns.start
        };
        for Group { width, offers, literals } in &mut self.groups {
            let mut position = 0;
            while let Some(skipped) = offers[position..].iter().position(is_over) {
                position += skipped;
                offers.swap_remove(position);
                let last = offers.len() * *width;
                literals.copy_within(last.., position * *width);
                literals.truncate(last);
            }
        }
    }
}
