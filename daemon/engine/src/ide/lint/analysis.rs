//! All that was found in one file, also what the cap on findings leaves out of its list.

use std::sync::Arc;

use resolint_formats::Span;

use crate::{
    report::{
        codes::is_about_whole_file,
        diagnostic::{Diagnostic, FileRole},
        error::Error,
        files::Files,
        location::{Draft, place},
    },
    settings::layers::Settings,
    verify::{backbone::Backbone, formula::Formula},
};

/// More than a screen holds.
const MOST_IN_SPAN: usize = 1000;

/// The diagnostics of one file. Those beyond `max-findings` get their places only when they are asked for.
#[derive(Clone)]
#[non_exhaustive]
pub struct Analysis {
    /// The errors and the findings with most gain, in the order of the file.
    pub listed: Vec<Diagnostic>,
    /// No limit on time or work has cut the search for findings short.
    pub is_complete: bool,
    /// In a formula, how many clauses can be removed together. `None` until a pass has looked.
    pub redundant_clauses: Option<usize>,
    /// Of a formula, if the search has come upon it.
    pub backbone: Option<Backbone>,
    /// By the offset of their clause or step.
    unlisted: Arc<[Draft]>,
    presenter: Presenter,
}

/// Turns drafts into diagnostics with places, names and the severities that the settings choose.
#[derive(Clone)]
pub(super) struct Presenter {
    pub role: FileRole,
    pub settings: Settings,
    pub formula: Formula,
    pub files: Files,
    /// Whether the findings keep their fixes. The given diagnostics always do.
    pub offers_fixes: bool,
}

impl Presenter {
    fn present(&self, given: &[Diagnostic], drafts: Vec<Draft>) -> Result<Vec<Diagnostic>, Error> {
        let mut placed = place(drafts, &self.files)?;
        placed.iter_mut().filter(|_| !self.offers_fixes).for_each(|finding| finding.fixes.clear());
        let settings = &self.settings;
        let given = given.iter().filter_map(|diagnostic| settings.weigh(diagnostic.clone()));
        let found = placed.into_iter().filter_map(|finding| match settings.severity.get(&finding.code) {
            Some(&chosen) => Some(Diagnostic { severity: chosen?, ..finding }),
            None => Some(finding),
        });
        let mut diagnostics: Vec<_> = given.chain(found).collect();
        diagnostics.iter_mut().for_each(|diagnostic| diagnostic.harden(settings.is_strict()));
        diagnostics.iter_mut().for_each(|diagnostic| self.formula.name_clauses_in(diagnostic));
        diagnostics.sort_by_key(|diagnostic| diagnostic.site);
        Ok(diagnostics)
    }
}

impl Analysis {
    pub(super) fn new(
        presenter: Presenter,
        given: &[Diagnostic],
        listed: Vec<Draft>,
        mut unlisted: Vec<Draft>,
    ) -> Result<Self, Error> {
        unlisted.retain(|draft| draft.site.file == presenter.role);
        unlisted.sort_by_key(|draft| draft.site.offset);
        Ok(Self {
            listed: presenter.present(given, listed)?,
            is_complete: false,
            redundant_clauses: None,
            backbone: None,
            unlisted: unlisted.into(),
            presenter,
        })
    }

    /// How many findings [`Self::listed`] leaves out.
    pub fn unlisted_count(&self) -> usize {
        self.unlisted.len()
    }

    /// The findings that are not listed, of the clauses or steps that begin in `span`, and of the one before.
    pub fn unlisted_near(&self, span: Span) -> Result<Vec<Diagnostic>, Error> {
        let start = self.earlier_statement(self.unlisted_until(span.start));
        self.place_unlisted(start, self.unlisted_until(span.end).clamp(start, start + MOST_IN_SPAN))
    }

    /// The nearest finding or error that begins after `offset`, listed or not. From the last it goes on to the first.
    pub fn next(&self, offset: Option<u64>) -> Result<Option<Diagnostic>, Error> {
        let following = self.around(offset.unwrap_or(0))?.into_iter();
        match following.filter(|found| Some(found.site.span.start) > offset).min_by_key(|found| found.site) {
            None if offset.is_some() => self.next(None),
            found => Ok(found),
        }
    }

    /// As [`Self::next`], backwards.
    pub fn previous(&self, offset: Option<u64>) -> Result<Option<Diagnostic>, Error> {
        let end = offset.unwrap_or(u64::MAX);
        match self
            .around(end)?
            .into_iter()
            .filter(|found| found.site.span.start < end)
            .max_by_key(|found| found.site)
        {
            None if offset.is_some() => self.previous(None),
            found => Ok(found),
        }
    }

    /// The listed findings that have a place of their own, and the unlisted ones that may be nearest to `offset`.
    fn around(&self, offset: u64) -> Result<Vec<Diagnostic>, Error> {
        let middle = self.unlisted_until(offset);
        let end = self.unlisted.get(middle).map_or(middle, |next| self.unlisted_until(next.site.offset));
        let mut found = self.place_unlisted(self.earlier_statement(self.earlier_statement(middle)), end)?;
        let has_place =
            |found: &&Diagnostic| found.site.file == self.presenter.role && !is_about_whole_file(&found.code);
        found.extend(self.listed.iter().filter(has_place).cloned());
        Ok(found)
    }

    fn unlisted_until(&self, offset: u64) -> usize {
        self.unlisted.partition_point(|draft| draft.site.offset <= offset)
    }

    /// The first of the drafts that share their clause or step with the one before `position`.
    fn earlier_statement(&self, position: usize) -> usize {
        let last = self.unlisted[..position].last().map_or(0, |draft| draft.site.offset);
        self.unlisted.partition_point(|draft| draft.site.offset < last)
    }

    fn place_unlisted(&self, start: usize, end: usize) -> Result<Vec<Diagnostic>, Error> {
        match &self.unlisted[start..end] {
            [] => Ok(Vec::new()),
            drafts => self.presenter.present(&[], drafts.to_vec()),
        }
    }
}
