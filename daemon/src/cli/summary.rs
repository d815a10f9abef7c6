//! The figures of a compression, as a table and as JSON.

use resolint_analysis::{Compressed, Measure, Named, grouped};
use resolint_plugin_api::Figures;
use serde_json::{Value, json};

use super::session::Session;

fn columns(figures: Figures) -> [(&'static str, u64); 5] {
    [
        ("lemmas", figures.lemmas),
        ("resolutions", figures.resolutions),
        ("size", figures.size()),
        ("core", figures.core),
        ("length", figures.length()),
    ]
}

pub fn figures_json(figures: Figures) -> Value {
    columns(figures).into_iter().collect()
}

fn measure_json(measure: Measure) -> Value {
    columns(measure.figures).into_iter().chain([("peak_live", measure.peak_live)]).collect()
}

pub fn report(before: Figures, compressed: &Compressed, session: &mut Session) {
    let objective = session.settings.parameters().objective;
    session.report.set("objective", objective.name());
    session.report.set("before", figures_json(before));
    session.report.set("trimmed", measure_json(compressed.trimmed));
    session.report.set("after", measure_json(compressed.after));
    session.report.set("stopped", compressed.stopped);
    let passes = compressed.passes.iter().map(|pass| {
        let error = compressed.errors.iter().find(|error| error.pass == pass.name).map(ToString::to_string);
        json!({"name": pass.name, "runs": pass.runs, "gain": pass.gain, "work": pass.work, "seconds": pass.time.as_secs_f64(), "error": error})
    });
    session.report.set("passes", passes.collect::<Value>());
    // With a list of passes, the first failure ends the command and is reported then.
    compressed
        .errors
        .iter()
        .skip(usize::from(session.settings.passes.is_some()))
        .for_each(|error| session.report.warn(error));

    session.report.say(&figures_table(before, compressed));
    let trimmed_cost = objective.cost(compressed.trimmed.figures).max(1);
    let ran = compressed.passes.iter().filter(|pass| pass.runs > 0).map(|pass| {
        let share = format!("{:.1}%", 100.0 * pass.gain as f64 / trimmed_cost as f64);
        vec![
            pass.name.clone(),
            grouped(pass.runs.into()),
            grouped(pass.gain),
            share,
            format!("{:.2}", pass.time.as_secs_f64()),
        ]
    });
    let heading =
        ["pass", "runs", &format!("{} saved", objective.name()), "of trimmed", "seconds"].map(str::to_owned);
    let rows: Vec<_> = [heading.to_vec()].into_iter().chain(ran).collect();
    if rows.len() > 1 {
        session.report.say(&table(&rows));
    }
    if compressed.stopped {
        session.report.say("stopped early, with the best proof so far");
    }
}

fn figures_table(before: Figures, compressed: &Compressed) -> String {
    let values = |measure: Measure| {
        columns(measure.figures).map(|(_, value)| value).into_iter().chain([measure.peak_live])
    };
    let row = |name: &str, cells: Vec<String>| [vec![name.to_owned()], cells].concat();
    let names = columns(before).map(|(name, _)| name).into_iter().chain(["peak live"]);
    let ratio = |(after, trimmed): (u64, u64)| format!("{:.2}", after.max(1) as f64 / trimmed.max(1) as f64);
    table(&[
        row("", names.map(str::to_owned).collect()),
        row("before", columns(before).map(|(_, value)| grouped(value)).to_vec()),
        row("trimmed", values(compressed.trimmed).map(grouped).collect()),
        row("after", values(compressed.after).map(grouped).collect()),
        row("after/trimmed", values(compressed.after).zip(values(compressed.trimmed)).map(ratio).collect()),
    ])
}

/// The first column is set to the left and the others to the right. A blank line follows.
pub fn table(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(String::len).max().unwrap_or(0);
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<0$}", width(0)),
        _ => format!("  {text:>0$}", width(column)),
    };
    rows.iter().map(|row| row.iter().enumerate().map(cell).collect::<String>() + "\n").collect()
}
