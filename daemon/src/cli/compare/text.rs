//! A comparison for the terminal.

use resolint_engine::{
    Settings,
    text::{counted, grouped, printable},
};

use super::figures::{COST, FIGURES, Table, result_of};
use crate::cli::{report::Report, summary};

fn decimal(figure: Option<f64>) -> String {
    figure.map_or("-".to_owned(), |figure| format!("{figure:.3}"))
}

/// Under `--quiet`, only the means.
pub fn report(table: &Table<'_>, settings: &[Settings], report: &mut Report) {
    let configurations = || 0..table.configurations.len();
    let row = |start: [&str; 2], cells: &dyn Fn(usize) -> [String; 3]| {
        Vec::from_iter(start.map(str::to_owned).into_iter().chain(configurations().flat_map(cells)))
    };
    let mut rows = vec![
        row(["", "trimmed"], &|own| [table.configurations[own].clone(), String::new(), String::new()]),
        row(["proof", table.objective()], &|_| [table.objective(), "ratio", "seconds"].map(str::to_owned)),
    ];
    for (name, proof) in table.rows() {
        let trimmed = proof.trimmed.map_or("-".to_owned(), |trimmed| grouped(trimmed.cost));
        rows.push(row([name, &trimmed], &|own| match result_of(proof, own) {
            Some((run, ratio)) => {
                let mark = if run.stopped { "*" } else { "" };
                [
                    grouped(run.after.cost),
                    format!("{ratio:.3}"),
                    format!("{mark}{:.3}", run.time.as_secs_f64()),
                ]
            }
            None => ["FAILED", "-", "-"].map(str::to_owned),
        }));
    }
    let means = |own| [String::new(), decimal(table.mean_ratio(own, COST)), decimal(table.mean_seconds(own))];
    rows.push(row(["geometric mean", ""], &means));
    report.say(&summary::table(&rows));

    let heading =
        ["against trimmed"].into_iter().chain(FIGURES.map(|(name, _)| name)).chain(["seconds", "failed"]);
    let summary_of = |own: usize| {
        let ratios = FIGURES.map(|(_, figure)| decimal(table.mean_ratio(own, figure)));
        let rest = [decimal(table.mean_seconds(own)), table.failures(own).to_string()];
        [&[table.configurations[own].clone()][..], &ratios, &rest].concat()
    };
    let rows = [heading.map(|name| name.replace('_', " ")).collect()]
        .into_iter()
        .chain(configurations().map(summary_of));
    report.state(summary::table(&Vec::from_iter(rows)).trim_end());
    configurations().flat_map(|own| notes(table, own, &settings[own])).for_each(|note| report.say(&note));
    table.scope().inspect(|scope| report.state(scope));
    if table.has_stopped_run() {
        report.state("* The time limit ended this run, with its best result so far.");
    }
}

/// A ratio of 1 alone would not tell a pass that gains nothing from one that loses.
fn notes(table: &Table<'_>, configuration: usize, settings: &Settings) -> Vec<String> {
    let runs = Vec::from_iter(table.comparison.proofs.iter().flat_map(|proof| &proof.runs[configuration]));
    let mut notes = Vec::new();
    for pass in std::collections::BTreeSet::from_iter(settings.named_passes()) {
        for (count, fate) in summary::FATES {
            let met = runs
                .iter()
                .filter(|run| run.passes.iter().any(|record| record.name == pass && count(record) > 0));
            if let proofs @ 1.. = met.count() {
                let name = &table.configurations[configuration];
                notes.push(format!(
                    "note on {name}: on {}, `{}` {fate}",
                    counted(proofs, "proof"),
                    printable(pass)
                ));
            }
        }
    }
    notes
}
