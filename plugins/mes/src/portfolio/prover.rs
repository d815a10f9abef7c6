//! A lane's solver: the kept clauses, with each member of the window as a premise.

use resolint_plugin_api::{ClauseIndex, Lit};
use rustc_hash::FxHashMap;

use crate::{
    backbone::Backbone,
    cdcl::{Cdcl, Outcome, Premises},
    problem::{Member, Problem},
    verdicts::Verdicts,
};

/// The last premise stands for all undecided members outside the window.
const OUTSIDE: usize = Premises::CAPACITY - 1;
pub const WINDOW: usize = OUTSIDE;

pub struct Prover<'a> {
    problem: &'a Problem,
    pub solver: Cdcl,
    /// The member of each premise.
    window: Vec<Member>,
    /// Literals that make a clause of a member false, or some literal of the backbone.
    falsifiers: FxHashMap<Option<Member>, Lit>,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem, phases: Vec<bool>) -> Self {
        Self { problem, solver: Cdcl::new(phases), window: Vec::new(), falsifiers: FxHashMap::default() }
    }

    /// Only the lemmas that rest on needed members alone stay, since no question switches those off.
    pub fn open(&mut self, window: &[Member], verdicts: &Verdicts) {
        let mut lost = self.premises(|member| verdicts.is_undecided(member) || !verdicts.is_kept(member));
        lost |= Premises::only(OUTSIDE);
        self.solver.clear(self.problem.variables, lost);
        self.falsifiers.clear();
        self.window = window.to_vec();
        let positions: FxHashMap<_, _> = window.iter().copied().zip(0..).collect();
        for clause in verdicts.kept_clauses(self.problem) {
            let owner = self.problem.owner(clause);
            let premise =
                verdicts.is_undecided(owner).then(|| positions.get(&owner).copied().unwrap_or(OUTSIDE));
            self.solver
                .add_clause(self.problem.literals(clause), premise.map(Premises::only).unwrap_or_default());
        }
    }

    fn premises(&self, is_among: impl Fn(Member) -> bool) -> Premises {
        let mut premises = Premises::default();
        (0..self.window.len())
            .filter(|&premise| is_among(self.window[premise]))
            .for_each(|premise| premises |= Premises::only(premise));
        premises
    }

    /// Asks whether `member` can be false while the other kept members hold, or with a backbone whether that can.
    pub fn ask(
        &mut self,
        member: Member,
        backbone: Option<&Backbone>,
        verdicts: &Verdicts,
        conflicts: u64,
    ) -> Outcome {
        let negation = |clause: ClauseIndex| self.problem.literals(clause).iter().map(|&literal| !literal);
        let assumptions = match (backbone.map(Backbone::negation), self.problem.clauses_of(member)) {
            (Some(None), _) => Vec::new(),
            (Some(Some(negation)), _) => vec![self.falsifier(None, |_| negation)],
            (None, &[clause]) => negation(clause).collect(),
            (None, clauses) => {
                let problem = self.problem;
                let falsify = |solver: &mut Cdcl, clause| {
                    let falsifier = solver.new_variable().positive();
                    let literals = problem.literals(clause).iter();
                    literals
                        .for_each(|&literal| solver.add_clause(&[!falsifier, !literal], Premises::default()));
                    falsifier
                };
                vec![self.falsifier(Some(member), |solver| {
                    clauses.iter().map(|&clause| falsify(solver, clause)).collect()
                })]
            }
        };
        self.solver.solve(
            &assumptions,
            self.premises(|other| other == member || !verdicts.is_kept(other)),
            conflicts,
        )
    }

    /// A literal that makes one of some others true.
    fn falsifier(&mut self, key: Option<Member>, literals: impl FnOnce(&mut Cdcl) -> Vec<Lit>) -> Lit {
        *self.falsifiers.entry(key).or_insert_with(|| {
            let (literals, falsifier) = (literals(&mut self.solver), self.solver.new_variable().positive());
            self.solver.add_clause(&[&[!falsifier], &literals[..]].concat(), Premises::default());
            falsifier
        })
    }

    pub fn model(&self) -> &[bool] {
        &self.solver.model()[..=self.problem.variables as usize]
    }

    /// The members of the window that a refutation rests on, and the others.
    pub fn split(&self, premises: Premises) -> (Vec<Member>, Vec<Member>) {
        let (mut core, mut unused) = (Vec::new(), Vec::new());
        for (premise, &member) in self.window.iter().enumerate() {
            if premises.contains(premise) { core.push(member) } else { unused.push(member) }
        }
        (core, unused)
    }
}
