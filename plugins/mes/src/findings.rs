//! The codes of this plugin, and a finding for each removed member.

use resolint_common::opposed_variable;
use resolint_plugin_api::{
    ClauseIndex,
    sdk::{Anchor, Code, Finding, Job, Severity},
};

use crate::{filters::Subsumption, problem::Member, search::Search};

const TAUTOLOGY: &str = "tautology";
const DUPLICATE_CLAUSE: &str = "duplicate-clause";
const SUBSUMED_CLAUSE: &str = "subsumed-clause";
const REDUNDANT_CLAUSE: &str = "redundant-clause";
const REDUNDANT_GROUP: &str = "redundant-group";

const REMOVAL: &str = "All clauses and groups reported for one formula can be removed together, and the formula \
    keeps its models; `resolint mes` does that. A proof cites clauses by position, so it no longer fits the \
    formula afterwards.";

pub fn codes() -> [Code; 5] {
    let code = |code, severity, summary, explanation: &str| {
        Code::new(code, severity, summary, &format!("{explanation}\n\n{REMOVAL}")).faded()
    };
    [
        code(
            TAUTOLOGY,
            Severity::Warning,
            "A clause that is always true",
            "The clause holds a variable in both signs, as `1 -2 2 0` does, so every assignment satisfies it. \
             An encoder that writes one may have got a sign or an index wrong, and the constraint that it \
             meant is then missing.",
        ),
        code(
            DUPLICATE_CLAUSE,
            Severity::Info,
            "A clause that repeats an earlier one",
            "An earlier clause has the same literals, whatever their order: `2 1 0` repeats `1 2 0`. A loop \
             that visits each pair twice is a common cause.",
        ),
        code(
            SUBSUMED_CLAUSE,
            Severity::Info,
            "A clause that contains a shorter one",
            "Another clause has only some of this clause's literals, and so says more: whatever satisfies \
             `1 2 0` satisfies `1 2 3 0` too.",
        ),
        code(
            REDUNDANT_CLAUSE,
            Severity::Hint,
            "A clause that the others imply",
            "The clauses that are not reported imply this one, as `-1 2 0` and `-2 3 0` imply `-1 3 0`. \
             `resolint mes --why CLAUSE` and the editor's hover name a few that do. Where clauses imply each \
             other, only some of them are reported, and another choice would be as right.\n\n\
             An implied clause may be there on purpose: it can make a solver much faster.",
        ),
        code(
            REDUNDANT_GROUP,
            Severity::Hint,
            "A group that the others imply",
            "Group 0 and the groups that are not reported imply every clause of this group. Where groups \
             imply each other, only some of them are reported, and another choice would be as right.",
        ),
    ]
}

pub fn report(job: &Job<'_>, search: &Search<'_>, subsumptions: &[Subsumption]) {
    let problem = search.problem;
    if problem.grouped {
        let mut groups = job.formula.groups.to_vec();
        groups.sort_unstable();
        groups.dedup();
        for group in groups.into_iter().filter(|&group| !search.verdicts.is_kept(Member::new(group as usize)))
        {
            let message = "the other groups imply this one";
            search.host.report(&Finding::new(REDUNDANT_GROUP, Anchor::Group(group), message));
        }
        return;
    }
    let mut subsumers = vec![None; problem.clause_count()];
    subsumptions.iter().for_each(|subsumption| subsumers[subsumption.clause.index()] = Some(subsumption.by));
    for member in problem.members().filter(|&member| !search.verdicts.is_kept(member)) {
        search.host.report(&describe(
            job,
            search,
            ClauseIndex::new(member.index()),
            subsumers[member.index()],
        ));
    }
}

fn describe(
    job: &Job<'_>,
    search: &Search<'_>,
    clause: ClauseIndex,
    subsumer: Option<ClauseIndex>,
) -> Finding {
    let literals = search.problem.literals(clause);
    // Of many findings, the editor shows those that are most likely mistakes.
    let finding = |code, gain, message: &str| Finding::new(code, Anchor::Clause(clause), message).gain(gain);
    if let Some(variable) = opposed_variable(literals) {
        let number = job.file_literal(variable.positive());
        return finding(
            TAUTOLOGY,
            3,
            &format!("this clause is always true: it has both {number} and -{number}"),
        );
    }
    match subsumer {
        Some(first) if search.problem.literals(first).len() == literals.len() => {
            finding(DUPLICATE_CLAUSE, 2, &format!("this clause repeats clause {}", first.index() + 1))
                .related(Anchor::Clause(first), "first written here")
        }
        Some(shorter) => finding(
            SUBSUMED_CLAUSE,
            2,
            &format!("this clause contains all of clause {}", shorter.index() + 1),
        )
        .related(Anchor::Clause(shorter), "the shorter clause"),
        None => finding(REDUNDANT_CLAUSE, 1, "the other clauses imply this one"),
    }
}
