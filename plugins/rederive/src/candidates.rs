//! Finds, for 256 steps at once, the clauses that their chains could cite instead of their hints.
//!
//! A step's hints assign some literals. A clause can take part in another chain if that assignment
//! leaves it at most one literal that is not false. Each step gets a *lane*, one bit in a set that
//! every literal has, so that a few word operations for each literal of a clause test it for all
//! steps. That takes a few microseconds a step. Propagating each step by watched literals took some hundreds.
//!
//! The hints' own literals allow only *shortcuts* between them. Each further level of *depth* first
//! assigns what the clauses imply beyond those literals, so that chains can also take *detours*.

use resolint_plugin_api::{ClauseIndex, Lit, sdk::rewriting::Link};

use crate::{
    bits::Bits,
    offers::{CHUNK, FILLER, Group, Offers},
};

type Lanes = Bits<4>;
pub const LANES: usize = Lanes::CAPACITY;

/// Clauses are tested this many at a time, before those that passed are looked at.
const BLOCK: usize = 256;
/// This many literals are tested in a unit of work.
const LITERALS_PER_WORK: usize = 24;
/// A batch is sparse if fewer than one literal in this many is false in some lane.
const SPARSE: usize = 8;
/// A lane takes no more detours, or shortcuts, than this and a few for each of its own literals.
const MOST_LINKS: usize = 2048;
const MOST_LINKS_PER_LITERAL: usize = 8;

/// What one step could cite.
#[derive(Clone, Default)]
pub struct Found {
    /// Clauses that imply a literal which the step does not assign, each after those it rests on.
    pub detours: Vec<Link>,
    /// Clauses that imply a literal which the step assigns, or are conflicts.
    pub shortcuts: Vec<Link>,
    room: usize,
}

/// A clause that implies a new literal in some lanes.
#[derive(Clone, Copy)]
struct Detour<'a> {
    lanes: Lanes,
    link: Link,
    literals: &'a [Lit],
}

pub struct Candidates {
    /// For each literal, the lanes in which it is false.
    falsified: Vec<Lanes>,
    /// For each variable, the lanes in which it has its value by a detour. Empty until the first search with detours.
    derived: Vec<Lanes>,
    /// Those of these lanes in which a shortcut rests on it.
    wanted: Vec<Lanes>,
    /// The literals that are false in some lane, as a list and as a table.
    touched: Vec<Lit>,
    is_touched: Vec<bool>,
    /// The lanes that have a step.
    used: Lanes,
    found: Vec<Found>,
}

impl Candidates {
    pub fn new(variables: u32) -> Self {
        let mut falsified = vec![Lanes::NONE; Lit::table_len(variables)];
        falsified[FILLER.index()] = Lanes::ALL;
        Self {
            falsified,
            derived: Vec::new(),
            wanted: Vec::new(),
            touched: Vec::new(),
            used: Lanes::NONE,
            is_touched: vec![false; Lit::table_len(variables)],
            found: vec![Found::default(); LANES],
        }
    }

    /// Makes those literals false in a lane that are not true there.
    #[inline]
    pub fn falsify(&mut self, lane: usize, literals: &[Lit]) {
        self.used.insert(lane);
        self.found[lane].room += MOST_LINKS_PER_LITERAL * literals.len();
        for &literal in literals {
            if !self.falsified[(!literal).index()].contains(lane) {
                self.touch(literal);
                self.falsified[literal.index()].insert(lane);
            }
        }
    }

    #[inline]
    fn touch(&mut self, literal: Lit) {
        if !std::mem::replace(&mut self.is_touched[literal.index()], true) {
            self.touched.push(literal);
        }
    }

    /// Where few literals are false in any lane, most clauses fail by their first two, and a table of bytes tells
    /// that from within the cache.
    fn sparse_table<'a>(is_touched: &'a [bool], touched: &[Lit]) -> Option<&'a [bool]> {
        (SPARSE * touched.len() < is_touched.len()).then_some(is_touched)
    }

    /// The result of the last [`Self::find`].
    pub fn found(&mut self, lane: usize) -> &mut Found {
        &mut self.found[lane]
    }

    /// Finds the candidates of the steps in the lanes, which have the turns from `first_turn` on, and forgets their
    /// assignments. Returns the work done.
    pub fn find(&mut self, offers: &Offers, first_turn: usize, depth: usize) -> usize {
        let used = std::mem::replace(&mut self.used, Lanes::NONE);
        for found in &mut self.found {
            for links in [&mut found.detours, &mut found.shortcuts] {
                links.clear();
                // In time a long chain would come to each lane, and leave its memory there.
                links.shrink_to(2 * MOST_LINKS);
            }
            found.room += MOST_LINKS;
        }
        let mut scan = Scan { offers, first_turn, used, work: 0 };
        let mut detours = Vec::new();
        if depth > 0 {
            self.derived.resize(self.falsified.len() / 2, Lanes::NONE);
            self.wanted.resize(self.falsified.len() / 2, Lanes::NONE);
        }
        for _ in 0..depth {
            self.extend(&mut scan, &mut detours);
        }
        self.collect_shortcuts(&mut scan, depth > 0);
        self.collect_detours(&mut detours, depth);
        let work = scan.work + detours.len() / 2 + self.touched.len() / 2;
        for literal in self.touched.drain(..) {
            self.is_touched[literal.index()] = false;
            self.falsified[literal.index()] = Lanes::NONE;
            if depth > 0 {
                let variable = literal.var().index();
                (self.derived[variable], self.wanted[variable]) = (Lanes::NONE, Lanes::NONE);
            }
        }
        self.found.iter_mut().for_each(|found| found.room = 0);
        work
    }

    /// Assigns one more level of implied literals. Of two opposite ones the first wins, and the reason of
    /// the other becomes a conflict.
    fn extend<'a>(&mut self, scan: &mut Scan<'a>, detours: &mut Vec<Detour<'a>>) {
        let (falsified, level) = (&self.falsified[..], detours.len());
        scan.run(falsified, Self::sparse_table(&self.is_touched, &self.touched), |clause, literals, hit| {
            for &unit in literals {
                let lanes = hit & !(falsified[unit.index()] | falsified[(!unit).index()]);
                if !lanes.is_empty() {
                    detours.push(Detour { lanes, link: Link { clause, unit }, literals });
                }
            }
        });
        for Detour { lanes, link, .. } in &mut detours[level..] {
            *lanes &= !self.falsified[link.unit.index()];
            self.touch(!link.unit);
            self.falsified[(!link.unit).index()] |= *lanes;
            self.derived[link.unit.var().index()] |= *lanes;
        }
    }

    fn collect_shortcuts(&mut self, scan: &mut Scan<'_>, has_detours: bool) {
        let Self { falsified, derived, wanted, found, is_touched, touched, .. } = self;
        let mut add = |lanes: Lanes, link| {
            lanes.for_each(|lane| {
                let found = &mut found[lane % LANES];
                if found.shortcuts.len() < found.room {
                    found.shortcuts.push(link);
                }
            })
        };
        scan.run(falsified, Self::sparse_table(is_touched, touched), |clause, literals, hit| {
            let (mut conflicts, mut taken) = (hit, Lanes::NONE);
            for &unit in literals {
                let lanes = hit & !falsified[unit.index()];
                conflicts &= !lanes;
                let by_detour = if has_detours { derived[unit.var().index()] } else { Lanes::NONE };
                let lanes = lanes & falsified[(!unit).index()] & !by_detour;
                if !lanes.is_empty() {
                    taken |= lanes;
                    add(lanes, Link { clause, unit });
                }
            }
            add(conflicts, Link::conflict(clause));
            if has_detours {
                for variable in literals.iter().map(|literal| literal.var().index()) {
                    wanted[variable] |= (taken | conflicts) & derived[variable];
                }
            }
        });
    }

    /// Keeps the detours that lead to a shortcut.
    fn collect_detours(&mut self, detours: &mut [Detour<'_>], depth: usize) {
        for Detour { lanes, link, literals } in detours.iter_mut().rev() {
            *lanes &= self.wanted[link.unit.var().index()];
            if depth > 1 && !lanes.is_empty() {
                for variable in literals.iter().map(|literal| literal.var().index()) {
                    self.wanted[variable] |= *lanes & self.derived[variable];
                }
            }
        }
        for detour in detours {
            detour.lanes.for_each(|lane| {
                let found = &mut self.found[lane % LANES];
                if found.detours.len() < found.room {
                    found.detours.push(detour.link);
                }
            });
        }
    }
}

/// Goes through the clauses on offer.
struct Scan<'a> {
    offers: &'a Offers,
    first_turn: usize,
    used: Lanes,
    work: usize,
}

impl<'a> Scan<'a> {
    /// Visits each clause with the lanes that may cite it and leave it at most one literal that is not false.
    #[inline(always)]
    fn run(
        &mut self,
        falsified: &[Lanes],
        is_touched: Option<&[bool]>,
        mut visit: impl FnMut(ClauseIndex, &'a [Lit], Lanes),
    ) {
        let mut hits = [(Lanes::NONE, 0); BLOCK];
        let (mut tested, mut visited) = (0, 0);
        for Group { width, offers, literals } in self.offers.groups() {
            for (offers, literals) in offers.chunks(BLOCK).zip(literals.chunks(BLOCK * width)) {
                let mut count = 0;
                for (position, clause) in literals.chunks_exact(*width).enumerate() {
                    if let (Some(is_touched), [first, second, ..]) = (is_touched, clause)
                        && !(is_touched[first.index()] | is_touched[second.index()])
                    {
                        tested += 1;
                        continue;
                    }
                    // The lanes in which all literals so far are false, and all but at most one.
                    let (mut all, mut nearly) = (self.used, self.used);
                    for chunk in clause.chunks(CHUNK) {
                        for literal in chunk {
                            let lanes = falsified[literal.index()];
                            (all, nearly) = (all & lanes, all | nearly & lanes);
                        }
                        tested += chunk.len() + 2;
                        if *width > CHUNK && nearly.is_empty() {
                            break;
                        }
                    }
                    // Whether a clause passes cannot be predicted, so it is noted without a branch.
                    hits[count % BLOCK] = (nearly, position);
                    count += usize::from(!nearly.is_empty());
                }
                visited += count * (width + 4);
                for &(mut lanes, position) in &hits[..count] {
                    let offer = offers[position];
                    if offer.first_turn as usize > self.first_turn {
                        lanes &= Lanes::starting_at(offer.first_turn as usize - self.first_turn);
                    }
                    visit(offer.clause, &literals[position * width..][..*width], lanes);
                }
            }
        }
        self.work += (tested + 3 * visited) / LITERALS_PER_WORK;
    }
}
