//! No bound is ever too high, and the exact search alone finds the shortest proof.

use fastrand::Rng;
use resolint_plugin_api::{Formula, Lit, Objective, Proof, Var, sdk::Parameters};
use resolint_test_support::{is_satisfiable, pigeonhole, random_formula};

use crate::{exhaustive::shortest_length, interval, parameters, search};

const RULES: [&str; 5] = ["frontier", "unused", "subsets", "dominated", "exchanges"];
const AMPLE: u64 = 400_000_000;

/// The exact search alone, with the rules whose bits are set.
fn only_rules(rules: u32) -> String {
    let option = |(bit, rule)| format!(":prune-{rule}={}", rules >> bit & 1 == 1);
    RULES.iter().enumerate().map(option).collect::<String>() + ":completions=false"
}

/// A minimally unsatisfiable formula with a number of clauses in `sizes`, followed by `extra` others.
fn random_unsatisfiable(
    seed: u64,
    variables: u32,
    sizes: std::ops::RangeInclusive<usize>,
    extra: usize,
) -> Formula {
    let mut random = Rng::with_seed(seed);
    let mut clause = || -> Vec<Lit> {
        let width = random.usize(2..=3);
        let chosen = random.choose_multiple(1..=variables, width);
        chosen.into_iter().map(|variable| Var::new(variable).lit(random.bool())).collect()
    };
    let formula =
        |clauses: &[Vec<Lit>]| Formula { clauses: clauses.iter().cloned().collect(), groups: Vec::new() };
    loop {
        let mut clauses = Vec::new();
        while is_satisfiable(&formula(&clauses)) {
            clauses.push(clause());
        }
        for position in (0..clauses.len()).rev() {
            let removed = clauses.remove(position);
            if is_satisfiable(&formula(&clauses)) {
                clauses.insert(position, removed);
            }
        }
        if sizes.contains(&clauses.len()) {
            clauses.extend((0..extra).map(|_| clause()));
            return formula(&clauses);
        }
    }
}

/// Adds a tautology, and a copy of a clause with a repeated literal.
fn untidy(mut formula: Formula) -> Formula {
    let first = formula.clauses[0].to_vec();
    formula.clauses.push([first[0], !first[0]]);
    formula.clauses.push(first.iter().rev().copied().chain([first[0]]));
    formula
}

/// Says that `variables` variables are equal, but neither all true nor all false. Peitl and Szeider,
/// "Finding the Hardest Formulas for Resolution", find that it takes length `3 * variables + 1`.
fn cycle(variables: i32) -> Vec<Vec<i32>> {
    let implications = (1..=variables).map(|variable| vec![-variable, variable % variables + 1]);
    implications.chain([(1..=variables).collect(), (-variables..0).collect()]).collect()
}

#[test]
fn every_choice_of_rules_agrees_with_exhaustive_search() {
    let mut beyond_counting = 0;
    for seed in 0..160 {
        let formula = match seed % 5 {
            0 => untidy(random_unsatisfiable(seed, 3, 4..=6, 0)),
            1 => random_unsatisfiable(seed, 3, 5..=6, 0),
            2 => random_unsatisfiable(seed, 3, 5..=6, 2),
            3 => random_unsatisfiable(seed, 4, 5..=6, 1),
            _ => {
                let mut formula = Formula::from_dimacs(cycle(3));
                formula.clauses.append(random_formula(seed, 4, 2, 3).clauses.view());
                formula
            }
        };
        let shortest = shortest_length(&formula, 20).unwrap();
        // Counting the core gives odd bounds only.
        beyond_counting += u32::from(shortest.is_multiple_of(2));
        for rules in 0..1 << RULES.len() {
            let heard = search(&only_rules(rules), &formula, &Proof::default(), parameters(AMPLE));
            assert_eq!(interval(&formula, &heard), (shortest, shortest), "rules {rules:b} on {formula:?}");
        }
    }
    assert!(beyond_counting >= 10, "the formulas are too easy");
}

#[test]
fn the_rules_agree_where_exhaustive_search_is_too_slow() {
    for seed in 0..40 {
        let formula = random_unsatisfiable(seed, 5, 8..=9, seed as usize % 5);
        let result = |rules| {
            interval(&formula, &search(&only_rules(rules), &formula, &Proof::default(), parameters(AMPLE)))
        };
        let (bound, length) = result(0b00110);
        assert_eq!(bound, length);
        for rules in [0b01111, 0b10110, 0b11111] {
            assert_eq!(result(rules), (length, length), "rules {rules:b} on {formula:?}");
        }
    }
}

#[test]
fn a_shortest_proof_may_need_a_redundant_clause() {
    let clauses: [&[i32]; 10] = [
        &[1, 2],
        &[-1, -2],
        &[-1, 2, 3],
        &[-2, 3, 4],
        &[1, -2, 5],
        &[-1, -4, 5],
        &[-1, -3, 4],
        &[1, -2, -3, -5],
        &[-2, 3, -4, -5],
        &[-1, -3, -4, -5],
    ];
    let shortest = |formula: &Formula| {
        interval(formula, &search(":completions=false", formula, &Proof::default(), parameters(AMPLE)))
    };
    assert_eq!(shortest(&Formula::from_dimacs(clauses)), (19, 19));
    let without =
        |left_out: usize| Formula::from_dimacs([&clauses[..left_out], &clauses[left_out + 1..]].concat());
    let subsets = (0..clauses.len()).map(without).filter(|subset| !is_satisfiable(subset));
    assert_eq!(subsets.map(|subset| shortest(&subset)).collect::<Vec<_>>(), [(20, 20)]);
}

#[test]
fn many_variables_take_the_hitting_set_searches_to_the_same_result() {
    // A detour through a new variable costs each implication of the cycle a clause and a resolution.
    let mut clauses = cycle(5);
    for (position, detour) in (6..11).enumerate() {
        let consequence = std::mem::replace(&mut clauses[position][1], detour);
        clauses.push(vec![-detour, consequence]);
    }
    clauses.extend([vec![11, -12], vec![-11, 12, 1], vec![12, 13], vec![-12, -13, 2]]);
    let formula = Formula::from_dimacs(clauses);
    let heard = search(":completions=false", &formula, &Proof::default(), parameters(AMPLE));
    assert_eq!(interval(&formula, &heard), (26, 26));
}

#[test]
fn a_bound_stays_valid_when_work_or_memory_runs_out() {
    let formula = Formula::from_dimacs(cycle(7));
    let result = |parameters| {
        interval(&formula, &search(":completions=false", &formula, &Proof::default(), parameters))
    };
    let by_work = [50_000, 100_000, 300_000].map(|work| result(parameters(work)));
    let by_memory =
        [0, 2000, 4000].map(|memory_limit| result(Parameters { memory_limit, ..parameters(AMPLE) }));
    for results in [by_work, by_memory] {
        assert!(results.iter().all(|&(bound, length)| bound <= 22 && 22 <= length), "{results:?}");
        assert!(results.iter().any(|&(bound, _)| bound < 22), "{results:?}");
    }
}

#[test]
fn the_dominance_cache_may_forget_at_any_rate() {
    let formula = pigeonhole(2);
    for lifetime in [1, 7] {
        let options = format!(":completions=false:prune-exchanges=false:cache-lifetime={lifetime}");
        assert_eq!(
            interval(&formula, &search(&options, &formula, &Proof::default(), parameters(AMPLE))),
            (19, 19)
        );
    }
}

#[test]
fn odd_clauses_count_as_the_sets_they_are() {
    let cases: [(&[&[i32]], u64); 4] = [
        (&[&[1], &[-1], &[]], 1),
        (&[&[1, 1], &[-1, -1, -1]], 3),
        (&[&[1, -1], &[1, 2], &[2, 1], &[-2], &[-2], &[-1, 2, -2], &[-1]], 5),
        (&[&[1, 2, 3], &[1, 2], &[-1, 2], &[-2, 3], &[-2, -3], &[-2]], 5),
    ];
    for (clauses, shortest) in cases {
        let formula = Formula::from_dimacs(clauses);
        for options in ["", ":completions=false"] {
            let heard = search(options, &formula, &Proof::default(), parameters(AMPLE));
            assert_eq!(interval(&formula, &heard), (shortest, shortest), "{formula:?}");
        }
    }
}

#[test]
fn a_proof_too_long_for_the_exact_search_is_optimal_if_it_meets_the_count_of_its_core() {
    let chain = (1..100).map(|variable| vec![-variable, variable + 1]).chain([vec![1], vec![-100]]);
    let formula = Formula::from_dimacs(chain);
    assert_eq!(interval(&formula, &search("", &formula, &Proof::default(), parameters(AMPLE))), (201, 201));
}

#[test]
fn no_bound_is_offered_under_another_objective() {
    let parameters = Parameters { objective: Objective::Resolutions, ..parameters(AMPLE) };
    let heard = search("", &pigeonhole(2), &Proof::default(), parameters);
    assert!(heard.bounds.is_empty() && !heard.proofs.is_empty());
}
