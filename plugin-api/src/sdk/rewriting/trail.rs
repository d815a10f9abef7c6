use crate::{ClauseIndex, Lit};

use super::{Chain, Clauses, EXPORTS, Link, Marks, is_exports};

/// What a clause does under an assignment.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    /// All its literals are false.
    Conflict,
    /// All but this one are false, and it is open.
    Unit(Lit),
    /// Its only literal that is not false is true already.
    Satisfied(Lit),
    /// Several of its literals are not false.
    Open,
}

impl Status {
    /// `mask` has all bits set for a false literal and else none, so that the clause is scanned without branches.
    #[inline(always)]
    pub fn of(clause: &[Lit], mask: impl Fn(Lit) -> i8) -> Self {
        // The bits that any, and that all, of the literals that are not false have.
        let (mut any, mut all) = (0, u32::MAX);
        for &literal in clause {
            let mask = i32::from(mask(literal)) as u32;
            any |= literal.code() & !mask;
            all &= literal.code() | mask;
        }
        let literal = Lit::from_code(any);
        match any {
            0 => Self::Conflict,
            _ if any != all => Self::Open,
            _ if mask(!literal) != 0 => Self::Satisfied(literal),
            _ => Self::Unit(literal),
        }
    }
}

/// An assignment that follows hints, and then tells which hints and assumptions the conflict needs.
pub struct Trail {
    /// See [`Status::of`].
    false_masks: Vec<i8>,
    false_literals: Vec<Lit>,
    needed: Marks,
}

impl Trail {
    /// An empty assignment, for literals whose highest variable is `variables`.
    pub fn new(variables: u32) -> Self {
        let false_masks = vec![0; Lit::table_len(variables)];
        Self { false_masks, false_literals: Vec::new(), needed: Marks::new(variables) }
    }

    /// An open literal is not false.
    #[inline]
    pub fn is_false(&self, literal: Lit) -> bool {
        self.false_masks[literal.index()] != 0
    }

    /// In the order they were assigned in.
    #[inline]
    pub fn false_literals(&self) -> &[Lit] {
        &self.false_literals
    }

    /// How many literals are assigned.
    #[inline]
    pub fn height(&self) -> usize {
        self.false_literals.len()
    }

    /// Keeps only the first `height` assignments.
    #[inline]
    pub fn backtrack(&mut self, height: usize) {
        for literal in self.false_literals.drain(height..) {
            self.false_masks[literal.index()] = 0;
        }
    }

    /// Makes an open literal true.
    #[inline]
    pub fn assign(&mut self, literal: Lit) {
        self.false_masks[(!literal).index()] = -1;
        self.false_literals.push(!literal);
    }

    /// Makes the literals false. Fails at one that is true.
    #[inline]
    pub fn falsify(&mut self, literals: &[Lit]) -> bool {
        for &literal in literals {
            if self.is_false(!literal) {
                return false;
            }
            if !self.is_false(literal) {
                self.assign(!literal);
            }
        }
        true
    }

    /// What the clause does under this assignment.
    #[inline]
    pub fn status(&self, clause: &[Lit]) -> Status {
        Status::of(clause, |literal| self.false_masks[literal.index()])
    }

    /// Follows one hint, and adds a link if it is a unit or a conflict.
    #[inline]
    pub fn follow(&mut self, clauses: &Clauses, clause: ClauseIndex, links: &mut Vec<Link>) -> Status {
        let status = self.status(&clauses[clause]);
        match status {
            Status::Conflict => links.push(Link::conflict(clause)),
            Status::Unit(unit) => {
                self.assign(unit);
                links.push(Link { clause, unit });
            }
            Status::Satisfied(_) | Status::Open => {}
        }
        status
    }

    /// Follows hints up to the first conflict, and returns whether there is one.
    #[inline]
    pub fn follow_all(
        &mut self,
        clauses: &Clauses,
        hints: impl IntoIterator<Item = ClauseIndex>,
        links: &mut Vec<Link>,
    ) -> bool {
        hints.into_iter().any(|hint| self.follow(clauses, hint, links) == Status::Conflict)
    }

    /// Makes a chain exact whose links end in a conflict. Its literals become those among the first
    /// `assumed` false literals that the conflict needs, in the order they were assumed.
    pub fn conclude(&mut self, clauses: &Clauses, assumed: usize, chain: &mut Chain) {
        let links = &mut chain.links;
        self.needed.clear();
        self.needed.insert(!Lit::default());
        let mut first = links.len();
        for position in (0..links.len()).rev() {
            let link = links[position];
            if self.needed.contains(!link.unit) {
                self.needed.extend(&clauses[link.clause]);
                first -= 1;
                links[first] = link;
            }
        }
        links.drain(..first);
        chain.literals.clear();
        let assumptions = self.false_literals[..assumed].iter();
        chain.literals.extend(assumptions.filter(|&&literal| self.needed.contains(literal)));
    }

    /// Finds the exact chain within a step. Fails for a tautology, or if the hints reach no conflict.
    #[inline]
    pub fn replay(
        &mut self,
        clauses: &Clauses,
        lemma: &[Lit],
        hints: impl IntoIterator<Item = ClauseIndex>,
        chain: &mut Chain,
    ) -> bool {
        self.backtrack(0);
        chain.links.clear();
        if is_exports(lemma) {
            chain.links.extend(hints.into_iter().map(Link::conflict));
            EXPORTS[..].clone_into(&mut chain.literals);
            return true;
        }
        let consistent = self.falsify(lemma);
        let assumed = self.height();
        let refuted = consistent && self.follow_all(clauses, hints, &mut chain.links);
        if refuted {
            self.conclude(clauses, assumed, chain);
        }
        refuted
    }
}
