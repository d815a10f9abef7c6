//! The formula as the algorithms see it: clauses that belong to members.

use resolint_common::{append_sorted, opposed_variable};
use resolint_plugin_api::{ClauseIndex, FormulaView, Lit, Rows};

/// What is kept or removed as a whole: a clause of a plain formula, or a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Member(u32);

impl Member {
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Problem {
    /// In the file's order, each sorted and without repeated literals.
    clauses: Rows<Lit>,
    owners: Vec<Member>,
    /// The clauses of each member. Tautologies are left out, since they constrain nothing.
    members: Rows<ClauseIndex>,
    pub variables: u32,
    pub grouped: bool,
}

impl Problem {
    pub fn new(formula: FormulaView<'_>) -> Self {
        let mut clauses = Rows::with_capacity(formula.clauses.len(), formula.clauses.items().len());
        append_sorted(&mut clauses, formula.clauses);
        let owners: Vec<_> = (0..clauses.len())
            .map(|clause| Member::new(formula.groups.get(clause).map_or(clause, |&group| group as usize)))
            .collect();
        let constraining = (0..clauses.len()).filter(|&clause| opposed_variable(&clauses[clause]).is_none());
        let entries = constraining.map(|clause| (owners[clause].index(), ClauseIndex::new(clause)));
        let members = bucket(formula.subset_len(), entries);
        let grouped = !formula.groups.is_empty();
        Self { clauses, owners, members, variables: formula.highest_variable(), grouped }
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// About what one pass over the formula costs, in units of work.
    pub fn size(&self) -> u64 {
        (self.clauses.len() + self.clauses.view().items().len()) as u64
    }

    pub fn members(&self) -> impl DoubleEndedIterator<Item = Member> + ExactSizeIterator + Clone + use<> {
        (0..self.members.len()).map(Member::new)
    }

    #[inline]
    pub fn literals(&self, clause: ClauseIndex) -> &[Lit] {
        &self.clauses[clause.index()]
    }

    #[inline]
    pub fn owner(&self, clause: ClauseIndex) -> Member {
        self.owners[clause.index()]
    }

    #[inline]
    pub fn clauses_of(&self, member: Member) -> &[ClauseIndex] {
        &self.members[member.index()]
    }

    /// How many literals the member's clauses have together.
    pub fn length(&self, member: Member) -> usize {
        self.clauses_of(member).iter().map(|&clause| self.literals(clause).len()).sum()
    }
}

/// Sorts clauses into `rows` lists by counting; each list keeps the order of `entries`.
pub fn bucket(rows: usize, entries: impl Iterator<Item = (usize, ClauseIndex)> + Clone) -> Rows<ClauseIndex> {
    let mut starts = vec![0; rows + 1];
    entries.clone().for_each(|(row, _)| starts[row + 1] += 1);
    (0..rows).for_each(|row| starts[row + 1] += starts[row]);
    let mut items = vec![ClauseIndex::default(); starts[rows] as usize];
    let mut next = starts.clone();
    entries.for_each(|(row, clause)| {
        items[next[row] as usize] = clause;
        next[row] += 1;
    });
    Rows::from_parts(items, starts).expect("the starts are running sums")
}
