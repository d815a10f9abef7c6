//! Generated inputs as the text of files.

use resolint_plugin_api::{Formula, Lit, Proof};

fn closed(numbers: impl Iterator<Item = i64>) -> String {
    numbers.map(|number| format!("{number} ")).collect::<String>() + "0"
}

fn literals(clause: &[Lit]) -> String {
    closed(clause.iter().map(|literal| literal.to_dimacs().into()))
}

pub fn cnf_text(formula: &Formula) -> String {
    let clauses: String = formula.clauses.iter().map(|clause| literals(clause) + "\n").collect();
    format!("p cnf {} {}\n{clauses}", formula.view().highest_variable(), formula.clauses.len())
}

/// Without deletions.
pub fn lrat_text(formula: &Formula, proof: &Proof) -> String {
    let line = |step: usize| {
        let ids = proof.hints[step]
            .iter()
            .map(|hint| (hint.index() as i64 + 1) * if hint.is_candidate() { -1 } else { 1 });
        format!("{} {} {}\n", formula.clauses.len() + step + 1, literals(&proof.lemmas[step]), closed(ids))
    };
    (0..proof.len()).map(line).collect()
}

/// The CNF file for the clauses of a row of `corpus/shortest/catalogue.tsv`.
pub fn catalogue_formula(clauses: &str) -> String {
    let numbers: Vec<i32> = clauses.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let clauses = numbers.split_inclusive(|&number| number == 0).map(|clause| &clause[..clause.len() - 1]);
    cnf_text(&Formula::from_dimacs(clauses))
}
