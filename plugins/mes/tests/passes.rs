//! The passes, run through the real host and held against brute force.

use fastrand::Rng;
use proptest::prelude::*;
use resolint_plugin_api::{ClauseIndex, Formula, Proof, sdk::*};
use resolint_test_support::{Heard, linked_pass, messy_formula, random_formula, run_pass, satisfies, seeded};

const PASSES: [&str; 10] = [
    "mes",
    "mes:algorithm=deletion",
    "mes:algorithm=rotation",
    "mes:algorithm=improved-rotation",
    "mes:algorithm=insertion",
    "mes:algorithm=dichotomic",
    "mes:algorithm=group-mus",
    "mes:algorithm=chunks",
    "mes:algorithm=chunks:chunk-size=3",
    "mes:algorithm=backbone",
];

fn run(pass: &str, formula: &Formula, parameters: Parameters) -> Heard {
    let parameters = Parameters { wants_findings: true, ..parameters };
    run_pass(&linked_pass(resolint_mes::plugin(), pass), formula, &Proof::default(), parameters)
}

/// Checks each subset offered against all assignments.
#[track_caller]
fn assert_sound(formula: &Formula, heard: &Heard) {
    let member_of = |clause: usize| formula.groups.get(clause).map_or(clause, |&group| group as usize);
    let falsified_by = |assignment| {
        let clauses = formula.clauses.iter().enumerate();
        clauses
            .filter(|(_, clause)| !satisfies(assignment, clause))
            .map(|(index, _)| member_of(index))
            .collect()
    };
    let falsified: Vec<Vec<usize>> = (0..1 << formula.view().highest_variable()).map(falsified_by).collect();
    let is_unsatisfiable = falsified.iter().all(|members| !members.is_empty());
    for Subset { members, unsatisfiable, .. } in &heard.subsets {
        let mut witnessed = vec![false; members.len()];
        for falsified in falsified.iter().filter(|falsified| !falsified.is_empty()) {
            let mut kept = falsified.iter().filter(|&&member| members[member] != Membership::Redundant);
            let first = kept.next().unwrap_or_else(|| panic!("not equivalent: {members:?} of {formula:?}"));
            witnessed[*first] |= kept.all(|member| member == first);
        }
        for member in usize::from(!formula.groups.is_empty())..members.len() {
            assert!(members[member] != Membership::Needed || witnessed[member], "{member} of {formula:?}");
        }
        assert!(is_unsatisfiable || !unsatisfiable);
    }
}

#[track_caller]
fn assert_minimal(formula: &Formula, heard: &Heard) {
    assert_sound(formula, heard);
    let result = heard.subsets.last().unwrap();
    assert!(heard.complete && !result.members.contains(&Membership::Undecided));
    assert_eq!(result.unsatisfiable, !resolint_test_support::is_satisfiable(formula));
}

fn grouped(formula: Formula, seed: u64, highest_group: u32) -> Formula {
    let mut random = Rng::with_seed(seed);
    let groups = formula.clauses.iter().map(|_| random.u32(..=highest_group)).collect();
    Formula { groups, ..formula }
}

fn removed(heard: &Heard) -> Vec<usize> {
    let members = heard.subsets.last().unwrap().members.iter().enumerate();
    members.filter(|(_, member)| **member == Membership::Redundant).map(|(index, _)| index).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_algorithm_agrees_with_brute_force(seed: u64, variables in 1..8u32, clauses in 0..36usize) {
        let formula = messy_formula(seed, variables, clauses);
        for formula in [formula.clone(), grouped(formula, seed, 1 + clauses as u32 / 2)] {
            for pass in PASSES {
                assert_minimal(&formula, &run(pass, &formula, Parameters { seed, ..Parameters::default() }));
            }
        }
    }

    #[test]
    fn the_portfolio_agrees_with_brute_force_where_filters_fail(seed: u64, clauses in 100..260usize) {
        // Few clauses of one width are subsumed, so many are left for the solvers.
        let formula = random_formula(seed, 9, clauses, 5);
        for formula in [formula.clone(), grouped(formula, seed, 90)] {
            assert_minimal(&formula, &run("mes", &formula, Parameters { seed, ..Parameters::default() }));
        }
    }

    #[test]
    fn a_run_cut_short_is_still_equivalent(seed: u64, work_limit in 0..12_000u64, pass in 0..PASSES.len()) {
        let formula = random_formula(seed, 8, 80, 4);
        let heard = run(PASSES[pass], &formula, Parameters { work_limit, ..Parameters::default() });
        assert_sound(&formula, &heard);
        let undecided = heard.subsets.last().unwrap().members.contains(&Membership::Undecided);
        prop_assert_eq!(heard.complete, !undecided);
    }

    #[test]
    fn the_filters_find_a_part_of_what_the_full_pass_finds(seed: u64, clauses in 0..40usize) {
        let formula = messy_formula(seed, 8, clauses);
        for formula in [formula.clone(), grouped(formula, seed, 20)] {
            let [filters, full] = ["mes-filters", "mes"].map(|pass| run(pass, &formula, Parameters::default()));
            assert_sound(&formula, &filters);
            prop_assert!(filters.findings.iter().all(|finding| full.findings.contains(finding)));
        }
    }
}

#[test]
fn each_kind_of_redundancy_has_its_code() {
    let clauses: [&[i32]; 7] = [&[-1, 2], &[4, -4], &[2, -1, 2], &[-2, 3, 5], &[-2, 3], &[-1, 3], &[4, 5]];
    let heard = run("mes", &Formula::from_dimacs(clauses), Parameters::default());
    let clause = |index| Anchor::Clause(ClauseIndex::new(index));
    let found = heard.findings.iter();
    let found: Vec<_> = found
        .map(|finding| {
            (finding.code.as_str(), finding.anchor, finding.related.first().map(|related| related.0))
        })
        .collect();
    let expected = [
        ("tautology", clause(1), None),
        ("duplicate-clause", clause(2), Some(clause(0))),
        ("subsumed-clause", clause(3), Some(clause(4))),
        ("redundant-clause", clause(5), None),
    ];
    assert_eq!(found, expected);
}

#[test]
fn only_groups_that_have_clauses_are_reported() {
    let formula = Formula { groups: vec![0, 2, 4], ..Formula::from_dimacs([[1], [1], [2]]) };
    let heard = run("mes", &formula, Parameters::default());
    let found: Vec<_> =
        heard.findings.iter().map(|finding| (finding.code.as_str(), finding.anchor)).collect();
    assert_eq!(found, [("redundant-group", Anchor::Group(2))]);
}

/// The example from section 4 of the paper: with the unit `1` added, `1 2` would seem redundant.
#[test]
fn backbone_pruning_keeps_the_reasons_of_the_backbone() {
    let formula = Formula::from_dimacs([[1, 2], [1, -2], [-1, 2]]);
    assert_eq!(removed(&run("mes:algorithm=backbone", &formula, Parameters::default())), [0; 0]);
}

#[test]
fn an_empty_clause_is_a_mus_by_itself() {
    let formula = Formula::from_dimacs([&[1][..], &[], &[], &[1, 2]]);
    for pass in PASSES {
        let heard = run(pass, &formula, Parameters::default());
        assert_minimal(&formula, &heard);
        assert_eq!(removed(&heard).len(), 3);
    }
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let formula = random_formula(1, 70, 290, 3);
    for work_limit in [u64::MAX, 300_000] {
        let [alone, together] = [1, 4]
            .map(|threads| run("mes", &formula, Parameters { threads, work_limit, ..Parameters::default() }));
        assert_eq!(alone.complete, work_limit == u64::MAX);
        assert_eq!((alone.subsets, alone.work), (together.subsets, together.work));
    }
}

#[test]
fn work_stays_linear_when_all_clauses_share_a_variable() {
    let inputs = 2..30_000;
    let mut gate: Vec<_> = inputs.clone().map(|input| vec![-input, 1]).collect();
    gate.push(inputs.chain([-1]).collect());
    let parameters = Parameters { work_limit: 500 * gate.len() as u64, ..Parameters::default() };
    assert!(run("mes", &Formula::from_dimacs(&gate), parameters).complete);
}

/// The first clause is implied only because eleven pigeons do not fit into ten holes.
#[test]
fn a_hard_clause_does_not_hold_up_the_rest() {
    let (pigeons, holes, escape) = (11, 10, 1);
    let sits = |pigeon: i32, hole: i32| 3 + pigeon * holes + hole;
    let mut clauses = vec![vec![escape, 2]];
    clauses.extend(
        (0..pigeons).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).chain([escape]).collect()),
    );
    for (hole, pigeon) in (0..holes).flat_map(|hole| (0..pigeons).map(move |pigeon| (hole, pigeon))) {
        clauses.extend((0..pigeon).map(|other| vec![-sits(pigeon, hole), -sits(other, hole)]));
    }
    let work_limit = 3_000_000;
    let heard =
        run("mes", &Formula::from_dimacs(&clauses), Parameters { work_limit, ..Parameters::default() });
    let members = &heard.subsets.last().unwrap().members;
    assert_eq!(members[0], Membership::Undecided);
    assert!(members[1..].iter().all(|&member| member == Membership::Needed));
    assert!(heard.work < 2 * work_limit);
}
