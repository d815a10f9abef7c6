//! A comparison as JSON.

use resolint_engine::{ComparedProof, Measured};
use serde_json::{Value, json};

use super::figures::{COST, FIGURES, Table, result_of};
use crate::cli::report::Report;

fn figures(measured: &Measured) -> Value {
    let mut object = json!(measured.figures);
    object["cost"] = measured.cost.into();
    object
}

fn run(proof: &ComparedProof, configuration: usize, name: &str) -> Value {
    let result = result_of(proof, configuration);
    json!({
        "configuration": name,
        "error": proof.runs[configuration].as_ref().err().map(ToString::to_string),
        "after": result.map(|(run, _)| figures(&run.after)),
        "ratio": result.map(|(_, ratio)| ratio),
        "seconds": result.map(|(run, _)| run.time.as_secs_f64()),
        "stopped": result.map(|(run, _)| run.stopped),
        "passes": result.map(|(run, _)| &run.passes),
    })
}

pub fn report(table: &Table<'_>, report: &mut Report) {
    let configurations = || table.configurations.iter().enumerate();
    let proofs = table.rows().map(|(name, proof)| {
        json!({
            "name": name,
            "path": proof.path.to_string_lossy(),
            "trimmed": proof.trimmed.as_ref().map(figures),
            "runs": Value::from_iter(configurations().map(|(own, name)| run(proof, own, name))),
        })
    });
    let means = configurations().map(|(own, name)| {
        json!({
            "configuration": name,
            "ratio": table.mean_ratio(own, COST),
            "ratios": Value::from_iter(FIGURES.map(|(name, figure)| (name, table.mean_ratio(own, figure)))),
            "seconds": table.mean_seconds(own),
            "failed": table.failures(own),
        })
    });
    report.set("objective", table.objective());
    report.set("proofs", Value::from_iter(proofs));
    report.set("means", Value::from_iter(means));
    report.set("common_proofs", table.comparison.common_proofs().count());
}
