//! What the fuzz targets assert. Besides these, any panic, hang or large allocation is a finding.

mod formula;
mod kernel;
mod pack;
mod proof;

pub use formula::formula;
pub use kernel::kernel;
pub use pack::pack;
pub use proof::proof;
use resolint_formats::{Kind, Problems, Source};
use resolint_plugin_api::{Formula, Lit};

fn source(bytes: &[u8]) -> Source {
    Source::from_bytes("input", bytes.to_vec())
}

/// Formulas with too many variables to try every assignment pass unexamined.
fn assert_unsatisfiable(formula: &Formula) {
    let mut variables: Vec<_> = formula.clauses.view().items().iter().map(|literal| literal.var()).collect();
    variables.sort_unstable();
    variables.dedup();
    if variables.len() > 10 {
        return;
    }
    for assignment in 0..1_u32 << variables.len() {
        let holds = |literal: &Lit| {
            let bit = variables.binary_search(&literal.var()).unwrap();
            (assignment >> bit & 1 == 0) == literal.is_negative()
        };
        assert!(!formula.clauses.iter().all(|clause| clause.iter().any(holds)), "verified, but satisfiable");
    }
}

/// Every problem can be shown in a terminal.
fn assert_showable(source: &Source, kind: Kind, problems: &Problems) {
    assert!(problems.listed().iter().all(|problem| !problem.message.contains(char::is_control)));
    let spans: Vec<_> = problems.listed().iter().map(|problem| problem.span).collect();
    assert!(spans.iter().all(|span| span.start <= span.end));
    for excerpt in source.places(kind, &spans).into_iter().flatten().filter_map(|place| place.excerpt) {
        assert!(excerpt.text.get(excerpt.marked).is_some() && !excerpt.text.contains(char::is_control));
    }
}
