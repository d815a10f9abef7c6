//! The literals that unit propagation derives without assumptions, and the history of that set.

use resolint_plugin_api::{ClauseIndex, Lit, Var};

/// One derivation of a root literal. A literal that is derived anew is a new fact.
#[derive(Clone, Copy)]
pub(crate) struct Fact {
    pub literal: Lit,
    pub reason: ClauseIndex,
    /// The reason is a unit clause, so the fact needs no lemma of its own.
    pub is_stated: bool,
    /// Facts are numbered from 0 in the order of their derivation.
    pub number: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Change {
    Gained(Fact),
    Lost(Fact),
}

#[derive(Clone)]
pub(super) struct Facts {
    all: Vec<Fact>,
    /// For each variable with a root value, the number of its fact.
    current: Vec<u32>,
    /// Each change with the clause whose addition or deletion made it.
    history: Vec<(ClauseIndex, Change)>,
}

impl Facts {
    pub fn new(variables: u32) -> Self {
        Self { all: Vec::new(), current: vec![0; variables as usize + 1], history: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn literal(&self, number: usize) -> &Lit {
        &self.all[number].literal
    }

    /// `variable` must have a root value.
    #[inline]
    pub fn of(&self, variable: Var) -> Fact {
        self.all[self.current[variable.index()] as usize]
    }

    pub fn gain(&mut self, literal: Lit, reason: ClauseIndex, is_stated: bool, time: ClauseIndex) {
        let fact = Fact { literal, reason, is_stated, number: self.all.len() as u32 };
        self.all.push(fact);
        self.current[literal.var().index()] = fact.number;
        self.history.push((time, Change::Gained(fact)));
    }

    pub fn lose(&mut self, variable: Var, time: ClauseIndex) {
        self.history.push((time, Change::Lost(self.of(variable))));
    }

    /// Takes back the latest change, if it was made at `time` or later.
    pub fn undo_since(&mut self, time: ClauseIndex) -> Option<Change> {
        let (_, change) = self.history.pop_if(|(made, _)| *made >= time)?;
        if let Change::Lost(fact) = change {
            self.current[fact.literal.var().index()] = fact.number;
        }
        Some(change)
    }
}
