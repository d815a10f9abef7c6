//! The assignment, and unit propagation over the clauses that are switched on.

use resolint_plugin_api::{Lit, Var};

use super::{
    arena::{Arena, Reference},
    order::Order,
    premises::Premises,
};

pub(super) const DECISION: Reference = 0;

#[derive(Clone, Copy)]
struct Watch {
    /// While this literal is true, the clause need not be read.
    blocker: Lit,
    /// The clause, doubled, plus 1 if the blocker is its only other literal.
    tagged: u32,
}

#[derive(Clone)]
pub(super) struct Propagator {
    pub arena: Arena,
    watches: Vec<Vec<Watch>>,
    /// The clauses with fewer than two literals.
    units: Vec<Reference>,
    /// By literal: 1 if it is true, and -1 if it is false.
    values: Vec<i8>,
    /// By variable, as are the next three: its latest value.
    pub phases: Vec<bool>,
    pub levels: Vec<u32>,
    pub reasons: Vec<Reference>,
    /// For a variable of level 0, all that its value rests on.
    pub root_premises: Vec<Premises>,
    pub trail: Vec<Lit>,
    /// Where each level after 0 begins.
    starts: Vec<usize>,
    propagated: usize,
    pub order: Order,
    pub off: Premises,
    /// Level 0 is kept from call to call, while none of these premises is off.
    all_root_premises: Premises,
    /// And while these clauses are, which would have added to it.
    passed_over: Vec<Reference>,
    has_root: bool,
    pub has_root_conflict: bool,
    pub work: u64,
}

impl Propagator {
    pub fn new(phases: Vec<bool>) -> Self {
        let (arena, watches, units, values, levels, reasons, root_premises, trail, starts, passed_over) =
            Default::default();
        Self {
            arena,
            watches,
            units,
            values,
            phases,
            levels,
            reasons,
            root_premises,
            trail,
            starts,
            passed_over,
            propagated: 0,
            order: Order::new(),
            off: Premises::default(),
            all_root_premises: Premises::default(),
            has_root: false,
            has_root_conflict: false,
            work: 0,
        }
    }

    /// Replaces all clauses. The tables get this length.
    pub fn load(&mut self, arena: Arena, table_len: usize) {
        self.leave_root();
        self.watches.iter_mut().for_each(Vec::clear);
        self.units.clear();
        self.resize(table_len);
        self.work += (arena.len() / 8 + table_len) as u64;
        arena.references().for_each(|clause| self.attach(clause, arena.codes(clause)));
        self.arena = arena;
    }

    fn resize(&mut self, table_len: usize) {
        self.watches.resize(2 * table_len, Vec::new());
        self.values.resize(2 * table_len, 0);
        self.phases.resize(table_len, false);
        self.levels.resize(table_len, 0);
        self.reasons.resize(table_len, DECISION);
        self.root_premises.resize(table_len, Premises::default());
    }

    pub fn add_variable(&mut self) -> Var {
        self.resize(self.phases.len() + 1);
        self.order.add_variable();
        Var::new(self.phases.len() as u32 - 1)
    }

    /// It watches the first two literals.
    pub fn add(&mut self, literals: &[Lit], premises: Premises, glue: u32) -> Reference {
        let clause = self.arena.push(literals.iter().map(|literal| literal.code()), premises, glue);
        assert!(clause < 1 << 31, "the formula is too large for the solver");
        let first: [u32; 3] =
            std::array::from_fn(|position| literals.get(position).map_or(0, |literal| literal.code()));
        self.attach(clause, &first[..literals.len().min(3)]);
        self.work += 1;
        clause
    }

    fn attach(&mut self, clause: Reference, codes: &[u32]) {
        let [first, second, ref rest @ ..] = *codes else { return self.units.push(clause) };
        let tagged = 2 * clause + u32::from(rest.is_empty());
        self.watches[first as usize].push(Watch { blocker: Lit::from_code(second), tagged });
        self.watches[second as usize].push(Watch { blocker: Lit::from_code(first), tagged });
    }

    pub fn switch_off(&mut self, off: Premises) {
        self.off = off;
        if self.all_root_premises.meets(&off) || self.passed_over.iter().any(|&clause| !self.is_off(clause)) {
            self.leave_root();
        }
    }

    /// Unassigns every variable. The next propagation starts from the units.
    pub fn leave_root(&mut self) {
        self.starts.clear();
        self.unassign_from(0);
        self.passed_over.clear();
        (self.has_root, self.has_root_conflict, self.all_root_premises) = (false, false, Premises::default());
    }

    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.trail.len());
    }

    pub fn backtrack(&mut self, level: u32) {
        if let Some(&start) = self.starts.get(level as usize) {
            self.unassign_from(start);
            self.starts.truncate(level as usize);
        }
    }

    fn unassign_from(&mut self, start: usize) {
        for literal in self.trail.drain(start..) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (0, 0);
            self.order.release(literal.var().index());
        }
        self.propagated = start;
    }

    /// False if the literal is false.
    pub fn assume(&mut self, literal: Lit) -> bool {
        if self.values[literal.index()] == 0 {
            self.imply(literal, DECISION);
        }
        self.values[literal.index()] > 0
    }

    /// False if every variable has a value.
    pub fn decide(&mut self) -> bool {
        let Some(variable) = self.order.next(|variable| self.values[2 * variable] == 0) else { return false };
        self.open_level();
        self.imply(Var::new(variable as u32).lit(self.phases[variable]), DECISION);
        true
    }

    #[inline(always)]
    pub fn imply(&mut self, literal: Lit, reason: Reference) {
        let variable = literal.var().index();
        (self.values[literal.index()], self.values[(!literal).index()]) = (1, -1);
        (self.phases[variable], self.levels[variable]) = (!literal.is_negative(), self.level());
        self.reasons[variable] = reason;
        self.trail.push(literal);
        if self.starts.is_empty() {
            self.note_root(literal, reason);
        }
    }

    #[inline(never)]
    fn note_root(&mut self, literal: Lit, reason: Reference) {
        let mut premises = self.arena.premises(reason);
        for other in self.arena.literals(reason).filter(|&other| other != literal) {
            premises |= self.root_premises[other.var().index()];
        }
        self.root_premises[literal.var().index()] = premises;
        self.all_root_premises |= premises;
    }

    #[inline]
    fn is_off(&self, clause: Reference) -> bool {
        self.arena.premises(clause).meets(&self.off)
    }

    /// For a clause whose other literals are false, and whose `literal` is not true. Says whether it is a conflict.
    #[inline(always)]
    fn fire(&mut self, clause: Reference, literal: Lit) -> bool {
        if self.is_off(clause) {
            self.passed_over.extend(self.starts.is_empty().then_some(clause));
        } else if self.values[literal.index()] == 0 {
            self.imply(literal, clause);
        } else {
            return true;
        }
        false
    }

    fn assert_units(&mut self) -> Option<Reference> {
        self.has_root = true;
        self.units.clone().into_iter().find(|&clause| match self.arena.codes(clause).first().copied() {
            Some(code) => self.values[code as usize] <= 0 && self.fire(clause, Lit::from_code(code)),
            None if self.is_off(clause) => {
                self.passed_over.push(clause);
                false
            }
            None => true,
        })
    }

    /// Gives a falsified clause, if it meets one.
    pub fn propagate(&mut self) -> Option<Reference> {
        let mut conflict = if self.has_root { None } else { self.assert_units() };
        while conflict.is_none()
            && let Some(&literal) = self.trail.get(self.propagated)
        {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            self.work += 2 + watches.len() as u64 / 4;
            conflict = self.visit(!literal, &mut watches);
            self.watches[(!literal).index()] = watches;
        }
        conflict
    }

    #[inline(always)]
    fn visit(&mut self, falsified: Lit, watches: &mut Vec<Watch>) -> Option<Reference> {
        let (mut kept, mut next, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            watches[kept] = watch;
            (kept, next) = (kept + 1, next + 1);
            let (mut other, clause) = (watch.blocker, watch.tagged / 2);
            if self.values[other.index()] > 0 {
                continue;
            }
            if watch.tagged % 2 == 0 {
                self.work += 1;
                let (own, rest) =
                    self.arena.codes_mut(clause).split_first_chunk_mut::<2>().expect("it is watched");
                other = Lit::from_code(own[0] ^ own[1] ^ falsified.code());
                watches[kept - 1].blocker = other;
                if self.values[other.index()] > 0 {
                    continue;
                }
                if let Some(found) = rest.iter_mut().find(|code| self.values[**code as usize] >= 0) {
                    *own = [other.code(), std::mem::replace(found, falsified.code())];
                    self.watches[own[1] as usize].push(Watch { blocker: other, ..watch });
                    kept -= 1;
                    continue;
                }
            }
            if self.fire(clause, other) {
                conflict = Some(clause);
                break;
            }
        }
        watches.drain(kept..next);
        conflict
    }
}
