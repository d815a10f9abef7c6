//! Labels that an editor draws between the numbers.

use resolint_formats::Span;

use crate::ide::reading::statements::{Entry, Reading};
use crate::verify::replay::Effect;

/// Some editors ask for a whole file at once.
const MOST_INLAYS: usize = 10_000;

/// What an [`Inlay`] shows.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum InlayKind {
    /// Before a clause of the formula: the id by which LRAT cites it.
    ClauseNumber,
    /// After a hint: the literal that it propagates.
    Pivot,
}

/// A label between the numbers.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Inlay {
    /// Where it goes.
    pub offset: u64,
    /// Its text.
    pub label: String,
    /// What it shows.
    pub kind: InlayKind,
}

impl Reading<'_> {
    /// Those within `span`, in order.
    pub fn inlays(self, span: Span) -> Vec<Inlay> {
        let statements =
            self.statements(span.start).take_while(|statement| statement.layout.span.start <= span.end);
        let digits = self.formula.view().clauses.len().to_string().len();
        let inlays = statements.take(MOST_INLAYS).flat_map(|statement| {
            if let Some(Entry::Input(clause)) = statement.entry {
                let label = format!("{:>digits$}:", clause.index() + 1);
                return vec![Inlay {
                    offset: statement.layout.span.start,
                    label,
                    kind: InlayKind::ClauseNumber,
                }];
            }
            let hints = &statement.layout.hints;
            let Some(chain) = (!hints.is_empty()).then(|| self.chain(&statement)).flatten() else {
                return Vec::new();
            };
            let pivots = hints.iter().enumerate().take(MOST_INLAYS).filter_map(|(position, hint)| {
                let label = match self.effect_at(&statement, &chain, position)? {
                    Effect::Propagates(unit) => format!("({})", self.numbering().file_literal(*unit)),
                    Effect::Conflict => "(⊥)".to_owned(),
                    _ => return None,
                };
                Some(Inlay { offset: hint.span.end, label, kind: InlayKind::Pivot })
            });
            pivots.collect()
        });
        inlays.take(MOST_INLAYS).collect()
    }
}
