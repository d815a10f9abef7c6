//! Proposes ways to derive a clause from those that lie almost within it.

use fastrand::Rng;
use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Marks};

use crate::graph::Resolution;

/// A premise of a plan.
#[derive(Clone, Copy)]
pub enum Side {
    Known(ClauseIndex),
    New(Resolution),
}

/// One to three resolutions that derive a part of the target. The first side holds the pivot.
#[derive(Clone, Copy)]
pub struct Plan {
    pub sides: [Side; 2],
    pub pivot: Lit,
}

impl Plan {
    pub fn new_resolvents(&self) -> i64 {
        self.sides.iter().filter(|side| matches!(side, Side::New(_))).count() as i64
    }

    /// Visits the known clauses that the plan starts from.
    #[inline]
    pub fn for_each_leaf(&self, mut visit: impl FnMut(ClauseIndex)) {
        for side in self.sides {
            match side {
                Side::Known(clause) => visit(clause),
                Side::New(resolution) => resolution.premises.into_iter().for_each(&mut visit),
            }
        }
    }
}

/// For some literals, a clause and how much it is preferred.
struct Choices {
    present: Marks,
    entries: Vec<(u32, ClauseIndex)>,
}

impl Choices {
    fn new(variables: u32) -> Self {
        Self { present: Marks::new(variables), entries: vec![Default::default(); Lit::table_len(variables)] }
    }

    /// Returns whether this is the literal's first clause.
    #[inline]
    fn offer(&mut self, literal: Lit, clause: ClauseIndex, rank: u32) -> bool {
        let is_first = self.present.insert(literal);
        if is_first || rank > self.entries[literal.index()].0 {
            self.entries[literal.index()] = (rank, clause);
        }
        is_first
    }

    #[inline]
    fn get(&self, literal: Lit) -> Option<(u32, ClauseIndex)> {
        self.present.contains(literal).then(|| self.entries[literal.index()])
    }
}

/// The clauses with at most two literals outside a target.
pub struct Nearby {
    target: Marks,
    /// The narrowest clause within the target, and its width.
    within: Option<(usize, ClauseIndex)>,
    /// By their one literal outside.
    units: Choices,
    pairs: Vec<([Lit; 2], u32, ClauseIndex)>,
    partners: Choices,
    /// The literals that have a unit, and those of them whose negation had one before.
    unit_literals: Vec<Lit>,
    clashes: Vec<Lit>,
}

impl Nearby {
    pub fn new(variables: u32) -> Self {
        Self {
            target: Marks::new(variables),
            within: None,
            units: Choices::new(variables),
            pairs: Vec::new(),
            partners: Choices::new(variables),
            unit_literals: Vec::new(),
            clashes: Vec::new(),
        }
    }

    pub fn aim_at(&mut self, target: &[Lit]) {
        self.target.clear();
        self.target.extend(target);
        self.within = None;
        self.units.present.clear();
        self.pairs.clear();
        self.unit_literals.clear();
        self.clashes.clear();
    }

    /// Of several clauses that fit one place, the one with the highest `rank` is taken.
    #[inline]
    pub fn consider(&mut self, clause: ClauseIndex, literals: &[Lit], mut rank: impl FnMut() -> u32) {
        let mut outside = [Lit::default(); 4];
        let mut count = 0;
        for &literal in literals {
            outside[count % 4] = literal;
            count += usize::from(!self.target.contains(literal));
            if count > 2 {
                return;
            }
        }
        if outside[..count].iter().any(|&literal| self.target.contains(!literal)) {
            return;
        }
        let [first, second, ..] = outside;
        match count {
            0 if self.within.is_some_and(|(width, _)| width <= literals.len()) => {}
            0 => self.within = Some((literals.len(), clause)),
            1 if self.units.offer(first, clause, rank()) => {
                self.unit_literals.push(first);
                if self.units.present.contains(!first) {
                    self.clashes.push(first);
                }
            }
            1 => {}
            _ => self.pairs.push(([first, second], rank(), clause)),
        }
    }

    pub fn within(&self) -> Option<ClauseIndex> {
        self.within.map(|(_, clause)| clause)
    }

    /// A plan of one resolution, if there is any.
    pub fn propose_direct(&mut self, random: &mut Rng) -> Option<Plan> {
        let pivot = *random.choice(&self.clashes)?;
        Some(Plan { sides: [self.side(pivot)?, self.side(!pivot)?], pivot })
    }

    /// A plan whose last pivot is picked at random, if it has one. With the chance `detour`, it
    /// derives a side although a known clause would do.
    pub fn propose(&mut self, detour: f32, random: &mut Rng) -> Option<Plan> {
        let pick = random.usize(..self.unit_literals.len() + self.pairs.len());
        let pivot = match self.pairs.get(pick) {
            Some((outside, ..)) => outside[usize::from(random.bool())],
            None => self.unit_literals[pick - self.pairs.len()],
        };
        let first = if random.f32() < detour { self.new_side(pivot) } else { self.side(pivot) };
        Some(Plan { sides: [first?, self.side(!pivot)?], pivot })
    }

    /// A clause, or one resolution, that has only `literal` outside the target.
    fn side(&mut self, literal: Lit) -> Option<Side> {
        self.units.get(literal).map(|(_, clause)| Side::Known(clause)).or_else(|| self.new_side(literal))
    }

    fn new_side(&mut self, literal: Lit) -> Option<Side> {
        self.partners.present.clear();
        let mut best = None;
        for &([first, second], rank, clause) in self.pairs.iter().filter(|pair| pair.0.contains(&literal)) {
            let pivot = if first == literal { second } else { first };
            if let Some((partner_rank, partner)) = self.units.get(!pivot).max(self.partners.get(!pivot)) {
                best = best.max(Some((rank + partner_rank, [clause, partner], pivot)));
            }
            self.partners.offer(pivot, clause, rank);
        }
        best.map(|(_, premises, pivot)| Side::New(Resolution { premises, pivot }))
    }
}
