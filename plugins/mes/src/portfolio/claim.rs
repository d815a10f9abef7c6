//! What a lane finds, and when the run may believe it.

use crate::{problem::Member, verdicts::Verdicts};

/// A verdict that holds unless the other lanes have upset its premise.
pub enum Claim {
    /// The witnesses also falsify `once_removed`, which the lane has claimed to be redundant.
    Needed { members: Vec<Member>, once_removed: Vec<Member> },
    /// `while_kept` are the undecided members that the proof uses.
    Redundant { members: Vec<Member>, while_kept: Vec<Member> },
}

impl Claim {
    /// Records the verdict if its premise stands, and says whether it does. This check is why two
    /// members that imply each other are never both removed.
    pub fn apply(self, verdicts: &mut Verdicts) -> bool {
        let is_kept = |member: &Member| verdicts.is_kept(*member);
        match self {
            Self::Needed { members, once_removed } if !once_removed.iter().any(is_kept) => {
                members.into_iter().for_each(|member| verdicts.keep(member));
            }
            Self::Redundant { members, while_kept } if while_kept.iter().all(is_kept) => {
                members.into_iter().for_each(|member| verdicts.remove(member));
            }
            _ => return false,
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use resolint_plugin_api::Formula;

    use super::*;
    use crate::problem::Problem;

    #[test]
    fn a_claim_falls_with_its_premise() {
        let problem = Problem::new(Formula::from_dimacs([[1], [1], [2]]).view());
        let verdicts = &mut Verdicts::new(&problem);
        let [first, second, third] = [0, 1, 2].map(Member::new);
        assert!(Claim::Redundant { members: vec![first], while_kept: vec![second] }.apply(verdicts));
        assert!(!Claim::Redundant { members: vec![second], while_kept: vec![first] }.apply(verdicts));
        assert!(!Claim::Needed { members: vec![third], once_removed: vec![second] }.apply(verdicts));
        assert!(Claim::Needed { members: vec![second], once_removed: vec![first] }.apply(verdicts));
        assert!(!verdicts.is_kept(first) && verdicts.is_kept(second));
        assert_eq!(verdicts.undecided().collect::<Vec<_>>(), [third]);
    }
}
