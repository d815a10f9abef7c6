//! A comparison as SVG: a line for each proof, with a mark for each configuration's ratio and one for its seconds.

use super::figures::{COST, Table, result_of};

/// Okabe and Ito's, which colour-blind readers tell apart. The shapes do that in print.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const SHAPES: [&str; 6] = [
    "m-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0",
    "m-3.5,-3.5h7v7h-7z",
    "m0,-4.5l4.5,8h-9z",
    "m0,-5l5,5l-5,5l-5,-5z",
    "m0,4.5l4.5,-8h-9z",
    "m-4,-4l8,8m0,-8l-8,8",
];
const ROW: f64 = 20.0;
const PANEL: f64 = 320.0;
const GAP: f64 = 40.0;
/// About the width of a letter.
const LETTER: f64 = 7.0;

/// The ratio and the seconds of each configuration, or `None` for a failure.
type Row<'a> = (&'a str, Vec<Option<[f64; 2]>>);

/// Where values lie in a panel.
struct Axis {
    left: f64,
    ticks: Vec<f64>,
    scale: fn(f64) -> f64,
}

impl Axis {
    fn place(&self, value: f64) -> f64 {
        let [first, last] = [self.ticks[0], self.ticks[self.ticks.len() - 1]].map(self.scale);
        self.left + PANEL * (((self.scale)(value) - first) / (last - first)).max(0.0)
    }
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "");
    format!("<text x='{x:.1}' y='{:.1}' text-anchor='{anchor}'>{text}</text>\n", y + 4.0)
}

fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> String {
    format!("<path d='M{x1:.1},{y1:.1}L{x2:.1},{y2:.1}' stroke='#ddd'/>\n")
}

fn mark(x: f64, y: f64, configuration: usize) -> String {
    let (shape, colour) = (SHAPES[configuration % SHAPES.len()], COLOURS[configuration % COLOURS.len()]);
    format!("<path d='M{x:.1},{y:.1}{shape}' fill='{colour}' fill-opacity='0.35' stroke='{colour}'/>\n")
}

fn rows<'a>(table: &'a Table<'_>) -> Vec<Row<'a>> {
    let configurations = || 0..table.configurations.len();
    let proofs = table.rows().map(|(name, proof)| {
        let values = |own| result_of(proof, own).map(|(run, ratio)| [ratio, run.time.as_secs_f64()]);
        (name, configurations().map(values).collect())
    });
    let means = configurations().map(|own| Some([table.mean_ratio(own, COST)?, table.mean_seconds(own)?]));
    proofs.chain([("geometric mean", means.collect())]).collect()
}

/// The ratios start at a tenth and end at 1 or more. The seconds span powers of ten.
fn axes(rows: &[Row<'_>], left: f64) -> [Axis; 2] {
    let range = |panel: usize| {
        let values =
            rows.iter().flat_map(|(_, results)| results.iter().flatten()).map(|values| values[panel]);
        values.fold((1.0_f64, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)))
    };
    let ((least, most), (quickest, slowest)) = (range(0), range(1));
    let (first, last) = ((10.0 * least).floor().min(9.0) as i32, (10.0 * most).ceil().max(10.0) as i32);
    let step = [2, 1, 5].into_iter().rfind(|&step| (last - first) * step <= 14).unwrap_or(1);
    let ratios = (first * step..=last * step).map(|tick| f64::from(tick) / f64::from(10 * step));
    let first = quickest.max(1e-5).log10().floor() as i32;
    let powers = (first..=(slowest.log10().ceil() as i32).max(first + 1)).map(|power| 10_f64.powi(power));
    [
        Axis { left, ticks: ratios.collect(), scale: |ratio| ratio },
        Axis { left: left + PANEL + GAP, ticks: powers.collect(), scale: f64::log10 },
    ]
}

pub fn render(table: &Table<'_>) -> String {
    let (rows, names, mut body) = (rows(table), &table.configurations, String::new());
    let width_of = |text: &str| LETTER * text.chars().count() as f64;
    let left = rows.iter().map(|(name, _)| width_of(name)).fold(0.0, f64::max) + ROW;
    let (axes, top) = (axes(&rows, left), ROW * (names.len() + 1) as f64);
    let (bottom, right) = (top + ROW * (rows.len() + 1) as f64, left + 2.0 * PANEL + GAP);
    let mut width = right + GAP;
    for (own, name) in names.iter().enumerate() {
        let y = ROW * (own + 1) as f64;
        body += &(mark(left, y, own) + &label(left + 12.0, y, "start", name));
        width = width.max(left + width_of(name) + GAP);
    }
    for (axis, title) in
        axes.iter().zip([format!("{} against the trimmed proof", table.objective()), "seconds".to_owned()])
    {
        for &tick in &axis.ticks {
            let (x, digits) = (axis.place(tick), format!("{tick:.5}"));
            body += &line([x, top + ROW / 2.0], [x, bottom - ROW / 2.0]);
            body += &label(x, bottom, "middle", digits.trim_end_matches('0').trim_end_matches('.'));
        }
        body += &label(axis.left + PANEL / 2.0, bottom + ROW, "middle", &title);
    }
    for (position, (name, results)) in rows.iter().enumerate() {
        let y = top + ROW * (position + 1) as f64;
        body += &label(left - 10.0, y, "end", name);
        body.extend(axes.iter().map(|axis| line([axis.left, y], [axis.left + PANEL, y])));
        let mut x = right + GAP + width_of("failed:");
        if results.contains(&None) {
            body += &label(x, y, "end", "failed:");
        }
        for (own, result) in results.iter().enumerate() {
            match result {
                Some(values) => {
                    body.extend(axes.iter().zip(values).map(|(axis, &value)| mark(axis.place(value), y, own)))
                }
                None => {
                    x += 12.0;
                    body += &mark(x, y, own);
                    width = width.max(x + ROW);
                }
            }
        }
    }
    let height = bottom + 2.0 * ROW;
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n"
    )
}
