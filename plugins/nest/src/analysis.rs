//! Finds the assumptions and the reasons that a conflict rests on.

use resolint_plugin_api::{ClauseIndex, Hint, Lit};

use crate::propagator::{ASSUMED, Propagator};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    Seen,
    /// The variable has its value without assumptions, by a unit clause.
    Fixed,
}

pub struct Analysis {
    marks: Vec<Mark>,
    /// How many literals of the trail are fixed.
    pub fixed: usize,
    units: Vec<Lit>,
    /// The result: the assumptions, the latest first, and the clauses in the order of their propagation.
    pub lemma: Vec<Lit>,
    pub hints: Vec<Hint>,
}

impl Analysis {
    pub fn new(variables: u32) -> Self {
        let marks = vec![Mark::Unseen; variables as usize + 1];
        Self { marks, fixed: 0, units: Vec::new(), lemma: Vec::new(), hints: Vec::new() }
    }

    /// For the first literal of the trail that is not fixed, once its reason is a unit clause.
    pub fn fix(&mut self, literal: Lit) {
        self.marks[literal.var().index()] = Mark::Fixed;
        self.fixed += 1;
    }

    /// If the clause is no conflict but has `implied` a literal, that joins the lemma. Only the trail below `height` is
    /// looked at.
    #[inline(always)]
    pub fn run<'a>(
        &mut self,
        (conflict, implied): (ClauseIndex, Option<Lit>),
        propagator: &Propagator,
        height: usize,
        literals_of: impl Fn(ClauseIndex) -> &'a [Lit],
    ) {
        let Self { marks, units, lemma, hints, .. } = self;
        let marks = &mut marks[..];
        lemma.clear();
        lemma.extend(implied);
        hints.clear();
        let mut cite = |clause: ClauseIndex, implied: Option<Lit>, marks: &mut [Mark]| {
            hints.push(clause.into());
            for &literal in literals_of(clause) {
                if std::mem::replace(&mut marks[literal.var().index()], Mark::Seen) == Mark::Fixed {
                    units.push(literal);
                }
            }
            implied.into_iter().for_each(|implied| marks[implied.var().index()] = Mark::Unseen);
        };
        cite(conflict, implied, marks);
        for &literal in propagator.trail()[self.fixed..height].iter().rev() {
            if std::mem::replace(&mut marks[literal.var().index()], Mark::Unseen) == Mark::Seen {
                match propagator.reason(literal) {
                    ASSUMED => lemma.push(!literal),
                    reason => cite(reason, Some(literal), marks),
                }
            }
        }
        for unit in units.drain(..) {
            marks[unit.var().index()] = Mark::Fixed;
            hints.push(propagator.reason(unit).into());
        }
        hints.reverse();
    }
}
