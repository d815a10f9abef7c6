//! A comparison as CSV: a line for each run, and then one for the means of each configuration.

use resolint_engine::{Measured, PassRecord, text::printable};

use super::figures::{COST, FIGURES, Table, result_of};
use crate::cli::summary::FATES;

/// A spreadsheet would take a cell that begins with one of these signs for a formula.
fn text(text: &str) -> String {
    let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let cell = format!("{guard}{}", printable(text));
    if cell.contains([',', '"', ';']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

fn number(number: Option<impl ToString>) -> String {
    number.map_or(String::new(), |number| number.to_string())
}

fn line(
    names: [&str; 3],
    values: [Option<f64>; 2],
    measured: [Option<Measured>; 2],
    passes: Option<&[PassRecord]>,
    error: &str,
) -> String {
    let counts = FATES.map(|(count, _)| number(passes.map(|passes| passes.iter().map(count).sum::<u32>())));
    let values = values.map(|value| number(value.map(|value| format!("{value:.6}"))));
    let figures = measured.map(|measured| {
        let all = [COST].into_iter().chain(FIGURES.map(|(_, figure)| figure));
        Vec::from_iter(all.map(|figure| number(measured.as_ref().map(figure)))).join(",")
    });
    [&names.map(text)[..], &values, &figures, &counts, &[text(error)]].concat().join(",")
}

pub fn render(table: &Table<'_>) -> String {
    let names = [&["cost"][..], &FIGURES.map(|(name, _)| name)].concat();
    let (own, trimmed) = (names.join(","), names.join(",trimmed_"));
    let mut lines = vec![format!(
        "proof,configuration,status,ratio,seconds,{own},trimmed_{trimmed},cut_off_by_work,dropped,without_offer,error"
    )];
    for (name, proof) in table.rows() {
        for (own, configuration) in table.configurations.iter().enumerate() {
            let (result, error) = (result_of(proof, own), proof.runs[own].as_ref().err());
            let status = result.map_or("failed", |(run, _)| if run.stopped { "stopped" } else { "done" });
            let values = [result.map(|(_, ratio)| ratio), result.map(|(run, _)| run.time.as_secs_f64())];
            let measured = [result.map(|(run, _)| run.after), proof.trimmed];
            lines.push(line(
                [name, configuration, status],
                values,
                measured,
                result.map(|(run, _)| &run.passes[..]),
                &number(error),
            ));
        }
    }
    for (own, configuration) in table.configurations.iter().enumerate() {
        let values = [table.mean_ratio(own, COST), table.mean_seconds(own)];
        lines.push(line(["geometric mean", configuration, "mean"], values, [None; 2], None, ""));
    }
    lines.join("\n")
}
