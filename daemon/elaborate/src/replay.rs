//! Unit propagation over a given handful of clauses, in whatever order they come.
//!
//! One pass settles hints that are in order. The clauses that it leaves undecided count their open
//! literals, as in Dowling and Gallier's Horn algorithm, so any order takes linear time; passing
//! over them again and again would be quadratic for a reversed chain.

use resolint_plugin_api::{ClauseIndex, Lit};

use crate::trail::{Chain, Status, Trail, Value};

const END: u32 = u32::MAX;

/// A link in the list of waiting clauses that hold a literal.
#[derive(Clone)]
struct Occurrence {
    literal: Lit,
    waiting: u32,
    next: u32,
}

#[derive(Clone)]
struct Waiting {
    clause: ClauseIndex,
    open_literals: u32,
}

#[derive(Clone)]
pub(crate) struct Replay {
    first_occurrence: Vec<u32>,
    occurrences: Vec<Occurrence>,
    waiting: Vec<Waiting>,
    ready: Vec<ClauseIndex>,
}

impl Replay {
    pub fn new(variables: u32) -> Self {
        Self {
            first_occurrence: vec![END; Lit::table_len(variables)],
            occurrences: Vec::new(),
            waiting: Vec::new(),
            ready: Vec::new(),
        }
    }

    /// Finds the chain among `hints` that refutes `lemma`, on a trail without root literals.
    /// A tautology gets an empty chain.
    pub fn refute<'a>(
        &mut self,
        trail: &mut Trail,
        lemma: &[Lit],
        hints: impl IntoIterator<Item = ClauseIndex>,
        literals_of: impl Fn(ClauseIndex) -> &'a [Lit],
        chain: &mut Chain,
    ) -> bool {
        chain.clear();
        if trail.falsify(lemma).is_err() {
            return true;
        }
        let conflict = self.find_conflict(trail, hints, &literals_of);
        conflict.inspect(|&conflict| trail.analyze(lemma, conflict, literals_of, chain)).is_some()
    }

    /// Extends the trail until one of `hints` is falsified, and returns that one.
    pub fn find_conflict<'a>(
        &mut self,
        trail: &mut Trail,
        hints: impl IntoIterator<Item = ClauseIndex>,
        literals_of: impl Fn(ClauseIndex) -> &'a [Lit],
    ) -> Option<ClauseIndex> {
        self.waiting.clear();
        for clause in hints {
            match trail.status(literals_of(clause)) {
                Status::Falsified => return Some(clause),
                Status::Unit(literal) => trail.assign(literal, clause),
                Status::Undecided => self.waiting.push(Waiting { clause, open_literals: 0 }),
                Status::Satisfied => {}
            }
        }
        self.index_waiting(trail, &literals_of);
        let conflict = self.propagate(trail, &literals_of);
        for occurrence in self.occurrences.drain(..) {
            self.first_occurrence[occurrence.literal.index()] = END;
        }
        conflict
    }

    fn index_waiting<'a>(&mut self, trail: &Trail, literals_of: impl Fn(ClauseIndex) -> &'a [Lit]) {
        self.ready.clear();
        for (position, waiting) in (0..).zip(&mut self.waiting) {
            for &literal in literals_of(waiting.clause) {
                let first = &mut self.first_occurrence[literal.index()];
                let is_repeat = *first != END && self.occurrences[*first as usize].waiting == position;
                if trail.value(literal) != Value::False && !is_repeat {
                    let next = std::mem::replace(first, self.occurrences.len() as u32);
                    self.occurrences.push(Occurrence { literal, waiting: position, next });
                    waiting.open_literals += 1;
                }
            }
            if waiting.open_literals <= 1 {
                self.ready.push(waiting.clause);
            }
        }
    }

    fn propagate<'a>(
        &mut self,
        trail: &mut Trail,
        literals_of: impl Fn(ClauseIndex) -> &'a [Lit],
    ) -> Option<ClauseIndex> {
        let mut next_ready = 0;
        while let Some(&clause) = self.ready.get(next_ready) {
            next_ready += 1;
            let literal = match trail.status(literals_of(clause)) {
                Status::Falsified => return Some(clause),
                Status::Unit(literal) => literal,
                Status::Satisfied | Status::Undecided => continue,
            };
            trail.assign(literal, clause);
            let mut link = self.first_occurrence[(!literal).index()];
            while let Some(occurrence) = self.occurrences.get(link as usize) {
                let waiting = &mut self.waiting[occurrence.waiting as usize];
                waiting.open_literals -= 1;
                if waiting.open_literals == 1 {
                    self.ready.push(waiting.clause);
                }
                link = occurrence.next;
            }
        }
        None
    }
}
