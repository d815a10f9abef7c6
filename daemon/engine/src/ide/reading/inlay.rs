//! Labels that an editor draws between the numbers.

use resolint_formats::Span;

use crate::{
    ide::reading::statements::{Entry, Reading, Statement},
    verify::replay::Effect,
};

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
    /// At most `limit` of those within `span`, in order. If that is too few, the longest steps lose their last
    /// ones, so that every line keeps some.
    pub fn inlays(self, span: Span, limit: usize) -> Vec<Inlay> {
        let statements =
            self.statements(span.start).take_while(|statement| statement.layout.span.start <= span.end);
        let statements: Vec<_> = statements.take(limit).collect();
        let share =
            fair_share(statements.iter().map(|statement| statement.layout.hints.len()).collect(), limit);
        let digits = self.formula.view().clauses.len().to_string().len();
        let inlays = statements.iter().flat_map(|statement| match statement.entry {
            Some(Entry::Input(clause)) => {
                let label = format!("{:>digits$}:", clause.index() + 1);
                vec![Inlay { offset: statement.layout.span.start, label, kind: InlayKind::ClauseNumber }]
            }
            _ => self.pivots(statement, share),
        });
        inlays.collect()
    }

    fn pivots(self, statement: &Statement, limit: usize) -> Vec<Inlay> {
        let hints = &statement.layout.hints;
        let Some(chain) = (!hints.is_empty()).then(|| self.chain(statement)).flatten() else {
            return Vec::new();
        };
        let pivots = hints.iter().enumerate().take(limit).filter_map(|(position, hint)| {
            let omission = if position + 1 == limit && limit < hints.len() { "…" } else { "" };
            let label = match self.effect_at(statement, &chain, position)? {
                Effect::Propagates(unit) => format!("({}){omission}", self.numbering().file_literal(*unit)),
                Effect::Conflict => "(⊥)".to_owned(),
                _ => return None,
            };
            Some(Inlay { offset: hint.span.end, label, kind: InlayKind::Pivot })
        });
        pivots.collect()
    }
}

/// The most that each may get, if all together get no more than `total`.
fn fair_share(mut demands: Vec<usize>, mut total: usize) -> usize {
    demands.sort_unstable();
    for (served, &demand) in demands.iter().enumerate() {
        let share = total / (demands.len() - served);
        if demand > share {
            return share;
        }
        total -= demand;
    }
    usize::MAX
}
