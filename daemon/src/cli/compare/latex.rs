//! A comparison as a `tabular` for LaTeX, with the rules of the package booktabs.

use resolint_engine::text::grouped;

use super::figures::{COST, Table, result_of};

const FAILED: &str = r"\multicolumn{2}{c}{failed}";

fn escaped(text: &str) -> String {
    let letter = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        // At the start of a row these would belong to the `\\` before it.
        '[' | '*' => format!("{{{letter}}}"),
        _ => letter.to_string(),
    };
    text.chars().map(letter).collect()
}

/// For each configuration, the ratio and the seconds, and whether it was stopped. The best ratios are bold.
fn cells(results: &[Option<(f64, f64, bool)>]) -> String {
    let best = results.iter().flatten().map(|&(ratio, ..)| ratio).fold(f64::INFINITY, f64::min);
    let cell = |result: &Option<(f64, f64, bool)>| {
        result.map_or(format!(" & {FAILED}"), |(ratio, seconds, stopped)| {
            let shown = format!("{ratio:.3}");
            let is_best = results.len() > 1 && shown == format!("{best:.3}");
            let shown = if is_best { format!(r"\textbf{{{shown}}}") } else { shown };
            format!(" & {shown} & {}{seconds:.3}", if stopped { "$^*$" } else { "" })
        })
    };
    results.iter().map(cell).collect()
}

pub fn render(table: &Table<'_>) -> String {
    let (count, objective) = (table.configurations.len(), table.objective());
    let names: String = table
        .configurations
        .iter()
        .map(|name| format!(r" & \multicolumn{{2}}{{c}}{{{}}}", escaped(name)))
        .collect();
    let rules: String =
        (0..count).map(|own| format!(r"\cmidrule(lr){{{}-{}}}", 3 + 2 * own, 4 + 2 * own)).collect();
    let mut lines = vec![
        format!(
            r"% Needs \usepackage{{booktabs}}. Each ratio is the {objective} against that of the trimmed proof."
        ),
        format!(r"\begin{{tabular}}{{lr{}}}", "rr".repeat(count)),
        r"\toprule".to_owned(),
        format!(r" & Trimmed{names} \\"),
        rules,
        format!(r"Proof & {objective}{} \\", " & ratio & s".repeat(count)),
        r"\midrule".to_owned(),
    ];
    for (name, proof) in table.rows() {
        let result =
            |own| result_of(proof, own).map(|(run, ratio)| (ratio, run.time.as_secs_f64(), run.stopped));
        let trimmed = proof.trimmed.map_or("--".to_owned(), |trimmed| grouped(trimmed.cost));
        lines.push(format!(
            r"{} & {trimmed}{} \\",
            escaped(name),
            cells(&Vec::from_iter((0..count).map(result)))
        ));
    }
    let mean = |own| Some((table.mean_ratio(own, COST)?, table.mean_seconds(own)?, false));
    lines.extend([
        r"\midrule".to_owned(),
        format!(r"Geometric mean &{} \\", cells(&Vec::from_iter((0..count).map(mean)))),
    ]);
    lines.push(r"\bottomrule".to_owned());
    let notes = table
        .scope()
        .into_iter()
        .chain(table.has_stopped_run().then(|| "$^*$Ended by the time limit.".to_owned()));
    lines.extend(
        notes.map(|note| format!(r"\multicolumn{{{}}}{{l}}{{\footnotesize {note}}} \\", 2 + 2 * count)),
    );
    lines.push(r"\end{tabular}".to_owned());
    lines.join("\n")
}
