//! All clauses in one array: for each its premises, its glue, its length and its literals.

use resolint_plugin_api::Lit;

use super::premises::{Premises, WORDS};

/// Where a clause's literals begin.
pub(super) type Reference = u32;

const HEADER: usize = WORDS + 2;

#[derive(Clone, Default)]
pub(super) struct Arena(Vec<u32>);

impl Arena {
    /// A glue of 0 stands for a clause that was given.
    pub fn push(
        &mut self,
        codes: impl ExactSizeIterator<Item = u32>,
        premises: Premises,
        glue: u32,
    ) -> Reference {
        self.0.extend(premises.0.into_iter().chain([glue, codes.len() as u32]));
        let reference = self.0.len() as Reference;
        self.0.extend(codes);
        reference
    }

    pub fn references(&self) -> impl Iterator<Item = Reference> {
        let within = |start: usize| (start <= self.0.len()).then_some(start as Reference);
        std::iter::successors(within(HEADER), move |&last| {
            within(last as usize + self.codes(last).len() + HEADER)
        })
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn codes(&self, clause: Reference) -> &[u32] {
        &self.0[clause as usize..][..self.0[clause as usize - 1] as usize]
    }

    #[inline]
    pub fn codes_mut(&mut self, clause: Reference) -> &mut [u32] {
        let length = self.0[clause as usize - 1] as usize;
        &mut self.0[clause as usize..][..length]
    }

    #[inline]
    pub fn literals(&self, clause: Reference) -> impl Iterator<Item = Lit> {
        self.codes(clause).iter().map(|&code| Lit::from_code(code))
    }

    #[inline]
    pub fn premises(&self, clause: Reference) -> Premises {
        Premises(*self.0[clause as usize - HEADER..].first_chunk().expect("a clause has a header"))
    }

    pub fn glue(&self, clause: Reference) -> u32 {
        self.0[clause as usize - 2]
    }
}
