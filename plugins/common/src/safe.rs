use resolint_plugin_api::{
    ClauseIndex, Derivation, Lit,
    sdk::rewriting::{Clauses, Link, Marks},
};

/// A lemma inherits only this many literals, those resolved nearest to it. Without a limit, a last
/// step that cites n units would hand out n² literals.
const MOST_INHERITED: usize = 128;
/// All sets together hold at most this many literals, and one more for each hint of the proof.
const BASE_ROOM: usize = 1 << 22;

/// For each lemma, the literals that it could gain because every path to the empty clause resolves
/// them away. Filled while the steps are visited from last to first.
pub struct SafeLiterals {
    input_count: usize,
    /// `None` until a chain cites the lemma.
    sets: Vec<Option<Vec<Lit>>>,
    /// How many more literals the sets may take.
    room: usize,
    path: Vec<Lit>,
    on_path: Marks,
    own: Marks,
    lists_own_literals: bool,
}

impl SafeLiterals {
    /// A lemma's own literals are always safe, and are listed only if `lists_own_literals` is set.
    /// Without them most sets soon become empty, and then cost nothing to intersect.
    pub fn new(derivation: Derivation<'_>, variables: u32, lists_own_literals: bool) -> Self {
        let mut sets = vec![None; derivation.proof.len()];
        if let Some(last) = sets.last_mut() {
            *last = Some(Vec::new());
        }
        let (on_path, own) = (Marks::new(variables), Marks::new(variables));
        Self {
            input_count: derivation.input_count(),
            sets,
            room: BASE_ROOM + derivation.proof.hints.items().len(),
            path: Vec::new(),
            on_path,
            own,
            lists_own_literals,
        }
    }

    /// What may still be safe for a step, before all later steps are passed on; `None` if none has cited it.
    pub fn peek(&self, step: usize) -> Option<&[Lit]> {
        self.sets[step].as_deref()
    }

    /// The safe literals of a step, once all later steps are passed on; `None` if none cites it.
    pub fn take(&mut self, step: usize) -> Option<Vec<Lit>> {
        self.sets[step].take().inspect(|set| self.room += set.capacity())
    }

    /// Records that a step with the safe literals `inherited` is derived by `links`. Lemmas for
    /// which `may_gain` is false get no safe literals. Returns the work done.
    pub fn pass_on(
        &mut self,
        clauses: &Clauses,
        inherited: &[Lit],
        links: &[Link],
        may_gain: impl Fn(ClauseIndex) -> bool,
    ) -> usize {
        self.on_path.clear();
        self.on_path.extend(inherited);
        // A literal is not false all along a chain that assigns its variable.
        for link in links {
            self.on_path.remove(link.unit);
            self.on_path.remove(!link.unit);
        }
        self.path.clear();
        self.path.extend(inherited.iter().filter(|&&literal| self.on_path.contains(literal)));
        let mut visited = 0;
        for link in links {
            if let Some(step) = link.clause.index().checked_sub(self.input_count) {
                match &mut self.sets[step] {
                    Some(set) => {
                        visited += set.len();
                        set.retain(|&literal| self.on_path.contains(literal));
                    }
                    None if self.room > 0 && may_gain(link.clause) => {
                        let set = self.first_set(&clauses[link.clause], link.unit);
                        visited += set.len();
                        self.room = self.room.saturating_sub(set.capacity());
                        self.sets[step] = Some(set);
                    }
                    none => *none = Some(Vec::new()),
                }
            }
            self.path.push(!link.unit);
            self.on_path.insert(!link.unit);
        }
        links.len() + visited / 8
    }

    fn first_set(&mut self, clause: &[Lit], pivot: Lit) -> Vec<Lit> {
        let nearest = &self.path[self.path.len().saturating_sub(MOST_INHERITED + clause.len())..];
        let mut set = nearest.to_vec();
        if !self.lists_own_literals {
            self.own.clear();
            self.own.extend(clause);
            set.retain(|&literal| !self.own.contains(literal));
        } else if pivot != Lit::default() {
            set.push(pivot);
        }
        set
    }
}
