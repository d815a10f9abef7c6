//! The assignment under which a lemma is refuted, and the chain that its conflict needs.

use resolint_plugin_api::{ClauseIndex, Lit};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(i8)]
pub(crate) enum Value {
    False = -1,
    Open = 0,
    True = 1,
}

/// What a clause amounts to under the assignment.
pub(crate) enum Status {
    Satisfied,
    Falsified,
    Unit(Lit),
    Undecided,
}

/// The clauses that a conflict needs.
#[derive(Default)]
pub(crate) struct Chain {
    /// The conflict first, then the reasons from the latest to the earliest.
    pub reversed: Vec<ClauseIndex>,
    /// The root literals that these clauses take as given.
    pub roots: Vec<Lit>,
}

impl Chain {
    pub fn clear(&mut self) {
        self.reversed.clear();
        self.roots.clear();
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    Root,
    Seen,
}

/// Root literals hold for many lemmas; they have a value but are not listed in `assigned`.
#[derive(Clone)]
pub(crate) struct Trail {
    values: Vec<Value>,
    reasons: Vec<ClauseIndex>,
    marks: Vec<Mark>,
    assigned: Vec<Lit>,
    assumption_count: usize,
}

impl Trail {
    pub fn new(variables: u32) -> Self {
        let literals = Lit::table_len(variables);
        Self {
            values: vec![Value::Open; literals],
            reasons: vec![ClauseIndex::default(); literals / 2],
            marks: vec![Mark::Unseen; literals / 2],
            assigned: Vec::new(),
            assumption_count: 0,
        }
    }

    #[inline]
    pub fn value(&self, literal: Lit) -> Value {
        self.values[literal.index()]
    }

    /// By [`Lit::index`].
    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    #[inline]
    pub fn assigned(&self) -> &[Lit] {
        &self.assigned
    }

    pub fn status(&self, clause: &[Lit]) -> Status {
        let mut status = Status::Falsified;
        for &literal in clause {
            match (self.value(literal), &status) {
                (Value::True, _) => return Status::Satisfied,
                (Value::Open, Status::Falsified) => status = Status::Unit(literal),
                (Value::Open, &Status::Unit(unit)) if unit != literal => status = Status::Undecided,
                _ => {}
            }
        }
        status
    }

    pub fn set_root(&mut self, literal: Lit) {
        self.make_true(literal);
        self.marks[literal.var().index()] = Mark::Root;
    }

    /// Turns the assigned literals into root literals, and gives them.
    pub fn make_root(&mut self) -> Vec<Lit> {
        self.assigned.iter().for_each(|literal| self.marks[literal.var().index()] = Mark::Root);
        self.assumption_count = 0;
        std::mem::take(&mut self.assigned)
    }

    /// `literal` must have been propagated.
    pub fn reason(&self, literal: Lit) -> ClauseIndex {
        self.reasons[literal.var().index()]
    }

    pub fn unset_root(&mut self, literal: Lit) {
        self.values.as_chunks_mut().0[literal.var().index()] = [Value::Open; 2];
        self.marks[literal.var().index()] = Mark::Unseen;
    }

    /// Starts afresh with all literals of `lemma` false; fails with one that is true instead.
    pub fn falsify(&mut self, lemma: &[Lit]) -> Result<(), Lit> {
        self.backtrack(0);
        for &literal in lemma {
            match self.value(literal) {
                Value::True => return Err(literal),
                Value::Open => self.assign(!literal, ClauseIndex::default()),
                Value::False => {}
            }
        }
        self.assumption_count = self.assigned.len();
        Ok(())
    }

    #[inline]
    pub fn assign(&mut self, literal: Lit, reason: ClauseIndex) {
        self.make_true(literal);
        self.reasons[literal.var().index()] = reason;
        self.assigned.push(literal);
    }

    pub fn backtrack(&mut self, length: usize) {
        let (values, marks) = (self.values.as_chunks_mut().0, &mut self.marks[..]);
        for literal in self.assigned.drain(length..) {
            values[literal.var().index()] = [Value::Open; 2];
            marks[literal.var().index()] = Mark::Unseen;
        }
        self.assumption_count = self.assumption_count.min(length);
    }

    /// Follows the reasons from `conflict` back to the literals of `lemma` and to root literals.
    pub fn analyze<'a>(
        &mut self,
        lemma: &[Lit],
        conflict: ClauseIndex,
        literals_of: impl Fn(ClauseIndex) -> &'a [Lit],
        chain: &mut Chain,
    ) {
        chain.clear();
        let marks = &mut self.marks[..];
        // A root literal that the lemma assumes anyway needs no derivation.
        chain.roots.extend(lemma.iter().filter(|literal| marks[literal.var().index()] == Mark::Root));
        let assumed_roots = chain.roots.len();
        chain.roots.iter().for_each(|literal| marks[literal.var().index()] = Mark::Seen);

        let mut implied = self.assigned[self.assumption_count..].iter().rev().map(|literal| literal.var());
        let mut next = Some(conflict);
        while let Some(clause) = next {
            chain.reversed.push(clause);
            for &literal in literals_of(clause) {
                if std::mem::replace(&mut marks[literal.var().index()], Mark::Seen) == Mark::Root {
                    chain.roots.push(!literal);
                }
            }
            let needed = implied.find(|variable| marks[variable.index()] == Mark::Seen);
            next = needed.map(|variable| self.reasons[variable.index()]);
        }
        chain.roots.iter().for_each(|literal| marks[literal.var().index()] = Mark::Root);
        chain.roots.drain(..assumed_roots);
    }

    #[inline]
    fn make_true(&mut self, literal: Lit) {
        let pair: &mut [Value; 2] = &mut self.values.as_chunks_mut().0[literal.var().index()];
        pair[usize::from(literal.is_negative())] = Value::True;
        pair[usize::from(!literal.is_negative())] = Value::False;
    }
}
