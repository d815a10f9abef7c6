use crate::Lit;

/// A set of literals that is emptied in constant time.
pub struct Marks {
    stamps: Vec<u32>,
    current: u32,
}

impl Marks {
    /// An empty set, for literals whose highest variable is `variables`.
    pub fn new(variables: u32) -> Self {
        Self { stamps: vec![0; Lit::table_len(variables)], current: 1 }
    }

    /// Removes all literals.
    #[inline]
    pub fn clear(&mut self) {
        if self.current == u32::MAX {
            self.stamps.fill(0);
            self.current = 0;
        }
        self.current += 1;
    }

    /// Returns whether the literal is new.
    #[inline]
    pub fn insert(&mut self, literal: Lit) -> bool {
        std::mem::replace(&mut self.stamps[literal.index()], self.current) != self.current
    }

    /// Inserts each of them.
    #[inline]
    pub fn extend(&mut self, literals: &[Lit]) {
        let (stamps, current) = (&mut self.stamps[..], self.current);
        for literal in literals {
            stamps[literal.index()] = current;
        }
    }

    /// Does nothing if the literal is not in the set.
    #[inline]
    pub fn remove(&mut self, literal: Lit) {
        self.stamps[literal.index()] = 0;
    }

    /// Whether the literal is in the set.
    #[inline]
    pub fn contains(&self, literal: Lit) -> bool {
        self.stamps[literal.index()] == self.current
    }
}
