//! The figures of a compression, as a table and as JSON.

use resolint_engine::{
    Compressed, Named, Objective, PassRecord, SizeFigures, Sizes,
    text::{counted, grouped},
};
use serde_json::json;

use super::session::Session;

type Count = fn(&PassRecord) -> u32;

/// What can keep a run from gaining.
pub const FATES: [(Count, &str); 3] = [
    (|pass| pass.cut_off_by_work, "was cut off by its work limit, which `--effort` raises"),
    (|pass| pass.dropped, "gave a worse proof, which was dropped"),
    (|pass| pass.without_offer, "offered no proof"),
];

pub fn report(compressed: &Compressed, session: &mut Session) {
    let (objective, sizes) = (compressed.objective, &compressed.sizes);
    session.report.set("objective", objective.name());
    session.report.set("before", json!(sizes.before));
    session.report.set("trimmed", json!(sizes.trimmed));
    session.report.set("after", json!(sizes.after));
    session.report.set("stopped", compressed.stopped);
    session.report.set("passes", json!(compressed.passes));
    // The failure of a named pass ends the command, and is reported then.
    let others = compressed
        .errors
        .iter()
        .filter(|error| compressed.failure().is_none_or(|failure| failure.pass != error.pass));
    others.for_each(|error| session.report.warn(error));

    session.report.say(&figures_table(sizes));
    let trimmed_cost = compressed.trimmed_cost.max(1);
    let ran = compressed.passes.iter().filter(|pass| pass.runs > 0).map(|pass| {
        let share = format!("{:.1}%", 100.0 * pass.gain as f64 / trimmed_cost as f64);
        vec![
            if pass.error.is_some() { format!("{} (failed)", pass.name) } else { pass.name.clone() },
            grouped(pass.runs.into()),
            grouped(pass.gain),
            share,
            format!("{:.2}", pass.time.as_secs_f64()),
        ]
    });
    let saved = if objective == Objective::Bytes {
        "bytes saved, about".to_owned()
    } else {
        format!("{} saved", objective.name())
    };
    let heading = ["pass", "runs", &saved, "of trimmed", "seconds"].map(str::to_owned);
    let rows: Vec<_> = [heading.to_vec()].into_iter().chain(ran).collect();
    if rows.len() > 1 {
        session.report.say(&table(&rows));
    }
    // Under the scheduler, passes are cut off and outdone all the time.
    for pass in compressed.passes.iter().filter(|pass| compressed.was_named(&pass.name)) {
        for (count, fate) in
            FATES.map(|(count, fate)| (count(pass), fate)).into_iter().filter(|&(count, _)| count > 0)
        {
            session.report.say(&format!(
                "note: in {count} of {}, `{}` {fate}",
                counted(pass.runs, "run"),
                pass.name
            ));
        }
    }
    if compressed.stopped {
        session.report.say("stopped early, with the best proof so far");
    }
}

fn figures_table(sizes: &Sizes) -> String {
    let names = ["lemmas", "resolutions", "size", "core", "length", "peak live"];
    let values = |SizeFigures { lemmas, resolutions, size, core, length, peak_live, .. }| {
        [lemmas, resolutions, size, core, length].into_iter().chain(peak_live)
    };
    let row = |name: &str, cells: Vec<String>| [vec![name.to_owned()], cells].concat();
    let ratio = |(after, trimmed): (u64, u64)| format!("{:.2}", after.max(1) as f64 / trimmed.max(1) as f64);
    table(&[
        row("", names.map(str::to_owned).to_vec()),
        row("before", values(sizes.before).map(grouped).collect()),
        row("trimmed", values(sizes.trimmed).map(grouped).collect()),
        row("after", values(sizes.after).map(grouped).collect()),
        row("after/trimmed", values(sizes.after).zip(values(sizes.trimmed)).map(ratio).collect()),
    ])
}

/// The first column is set to the left and the others to the right. A blank line follows.
pub fn table(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let cell = |(column, text): (usize, &String)| match column {
        0 => format!("{text:<0$}", width(0)),
        _ => format!("  {text:>0$}", width(column)),
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n")
        .collect()
}
