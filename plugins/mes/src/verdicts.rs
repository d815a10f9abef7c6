//! What is known about each member.

use resolint_plugin_api::{ClauseIndex, sdk::Membership};

use crate::problem::{Member, Problem};

/// At every moment the kept members are equivalent to the whole formula. A needed member stays
/// needed when others are removed, so no verdict is ever taken back.
#[derive(Clone)]
pub struct Verdicts {
    members: Vec<Membership>,
    undecided: usize,
}

impl Verdicts {
    /// Decides only what needs no search: group 0 stays, and a member with no constraint goes.
    pub fn new(problem: &Problem) -> Self {
        let undecided = problem.members().len();
        let mut verdicts = Self { members: vec![Membership::Undecided; undecided], undecided };
        if problem.grouped {
            verdicts.keep(Member::new(0));
        }
        for member in problem.members().filter(|&member| problem.clauses_of(member).is_empty()) {
            verdicts.remove(member);
        }
        verdicts
    }

    pub fn as_slice(&self) -> &[Membership] {
        &self.members
    }

    #[inline]
    pub fn is_undecided(&self, member: Member) -> bool {
        self.members[member.index()] == Membership::Undecided
    }

    #[inline]
    pub fn is_kept(&self, member: Member) -> bool {
        self.members[member.index()] != Membership::Redundant
    }

    pub fn undecided_count(&self) -> usize {
        self.undecided
    }

    pub fn undecided(&self) -> impl DoubleEndedIterator<Item = Member> {
        (0..self.members.len()).map(Member::new).filter(|&member| self.is_undecided(member))
    }

    pub fn kept_clauses<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = ClauseIndex> + Clone {
        let kept = problem.members().filter(|&member| self.is_kept(member));
        kept.flat_map(|member| problem.clauses_of(member)).copied()
    }

    /// Marks an undecided member as needed.
    pub fn keep(&mut self, member: Member) {
        self.decide(member, Membership::Needed);
    }

    /// Marks an undecided member as redundant.
    pub fn remove(&mut self, member: Member) {
        self.decide(member, Membership::Redundant);
    }

    fn decide(&mut self, member: Member, verdict: Membership) {
        if self.is_undecided(member) {
            self.members[member.index()] = verdict;
            self.undecided -= 1;
        }
    }
}
