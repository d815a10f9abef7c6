//! Gets the roots of windows back from the refutation that a pass has made of them.
//!
//! With its root put for each selector, the clauses that define selectors are tautologies, and most steps still
//! hold without them. Where a pass has mixed a root into the closing steps, propagation over what those cite
//! finds it. Any root that is still missing keeps its old derivation.

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{ClauseIndex, Derivation, Hint, Lit, Origin, Proof};
use rustc_hash::FxHashMap;

use crate::{
    passes::rat::windows::{Meaning, Role, Windows},
    verify::trail::Trail,
};

/// The literals that the search for missing roots may visit, for each hint and literal of the windows.
const SEARCH_WORK: usize = 64;

/// Steps without selectors, each of which cites only its own window.
pub(super) struct Recovered {
    /// Over the formula of the windows. Some may be unused.
    pub steps: Proof,
    /// For each input and step; `None` for the inputs with selectors.
    pub windows: Vec<Option<usize>>,
    /// For each root, a clause that can take its place.
    pub roots: Vec<ClauseIndex>,
    /// For each root, whether the pass still had such a clause. If not, it had to be derived again.
    pub survivors: Vec<bool>,
}

pub(super) fn recover(windows: &Windows, offered: &VerifiedProof) -> Recovered {
    let (old, layout) = (windows.proof.derivation(), &windows.layout);
    let input_roles = || layout.roles[..old.input_count()].iter();
    let window = |role: &Role| if let Role::Copy { window, .. } = *role { Some(window) } else { None };
    let mut recovery = Recovery {
        source: windows,
        old,
        steps: Proof::default(),
        windows: input_roles().map(window).collect(),
        roots: vec![None; layout.roots.len()],
        survivors: vec![false; layout.roots.len()],
        trail: Trail::new(old.highest_variable()),
    };
    let image = |(index, role): (usize, &Role)| match *role {
        Role::Copy { .. } => Image::Same(ClauseIndex::new(index)),
        Role::Selecting(root) => Image::Changed { clause: None, root: Some(root) },
        Role::Closing => Image::Changed { clause: None, root: None },
    };
    let leftovers = recovery.substitute(offered, input_roles().enumerate().map(image).collect());
    if recovery.roots.contains(&None) {
        recovery.search(leftovers);
    }
    recovery.finish()
}

/// What is left of a clause of the pass's refutation.
#[derive(Clone, Copy)]
enum Image {
    Same(ClauseIndex),
    /// It rests on selectors. `clause` may have gained literals of `root`.
    Changed {
        clause: Option<ClauseIndex>,
        root: Option<usize>,
    },
}

impl Image {
    fn clause(self) -> Option<ClauseIndex> {
        match self {
            Self::Same(clause) => Some(clause),
            Self::Changed { clause, .. } => clause,
        }
    }

    fn root(self) -> Option<usize> {
        if let Self::Changed { root, .. } = self { root } else { None }
    }
}

struct Recovery<'a> {
    source: &'a Windows,
    old: Derivation<'a>,
    steps: Proof,
    windows: Vec<Option<usize>>,
    roots: Vec<Option<ClauseIndex>>,
    survivors: Vec<bool>,
    trail: Trail,
}

impl<'a> Recovery<'a> {
    fn push(&mut self, window: usize, lemma: &[Lit], hints: &[Hint], origin: Origin) -> ClauseIndex {
        self.steps.push(lemma, hints, origin);
        self.windows.push(Some(window));
        self.old.lemma_of(self.steps.len() - 1)
    }

    fn literals_of(&self, root: usize) -> &'a [Lit] {
        self.old.proof.lemmas.row(self.source.layout.roots[root].step)
    }

    fn window_of(&self, literal: Lit) -> Option<usize> {
        match self.source.layout.meaning(literal)? {
            Meaning::Copy { window, .. } => Some(window),
            Meaning::Selector(_) => None,
        }
    }

    /// A subset of `literals`, if it follows along those of `chain` that are in the window.
    fn derive(
        &mut self,
        window: usize,
        literals: &[Lit],
        chain: &[ClauseIndex],
        origin: Origin,
    ) -> Option<ClauseIndex> {
        let derivation = Derivation::new(self.old.formula, self.steps.view());
        self.trail.backtrack(0);
        self.trail.assume(literals.iter().copied()).then_some(())?;
        let chain = chain.iter().copied().filter(|clause| self.windows[clause.index()] == Some(window));
        let conflict = self.trail.follow(derivation, chain)?;
        let (lemma, hints) = self.trail.analyze(derivation, conflict, 0);
        Some(if hints.len() == 1 { conflict } else { self.push(window, &lemma, &hints, origin) })
    }

    fn derive_root(&mut self, root: usize, chain: &[ClauseIndex]) -> Option<ClauseIndex> {
        let (place, known) = (self.source.layout.roots[root], self.windows.len());
        let clause =
            self.derive(place.window, self.literals_of(root), chain, self.old.proof.origins[place.step]);
        if self.roots[root].is_none() {
            self.roots[root] = clause;
            self.survivors[root] = clause.is_some_and(|clause| clause.index() < known);
        }
        clause
    }

    /// Goes through the pass's steps, and gives the clauses cited by those of which nothing is left.
    fn substitute(&mut self, offered: &VerifiedProof, mut images: Vec<Image>) -> Vec<ClauseIndex> {
        let (proof, mut rat_steps) = (offered.proof(), offered.rat_steps().peekable());
        let mut leftovers = Vec::new();
        for (step, (lemma, hints)) in proof.lemmas.iter().zip(proof.hints.iter()).enumerate() {
            let cited = || hints.iter().map(|hint| images[hint.index()]);
            let chain: Vec<_> = cited().filter_map(Image::clause).collect();
            let is_untouched =
                rat_steps.next_if_eq(&step).is_none() && cited().all(|image| matches!(image, Image::Same(_)));
            let window = lemma.first().and_then(|&literal| self.window_of(literal)).filter(|&window| {
                is_untouched
                    && lemma.iter().all(|&literal| self.window_of(literal) == Some(window))
                    && chain.iter().all(|clause| self.windows[clause.index()] == Some(window))
            });
            let image = if let Some(window) = window {
                let hints: Vec<_> = chain.iter().map(|&clause| clause.into()).collect();
                Image::Same(self.push(window, lemma, &hints, proof.origins[step]))
            } else {
                let root = lemma.iter().find_map(|&literal| self.selected(literal));
                let root = root.or_else(|| cited().find_map(Image::root));
                Image::Changed { clause: self.with_root(lemma, root, &chain, proof.origins[step]), root }
            };
            if image.clause().is_none() || lemma.is_empty() {
                leftovers.extend(chain);
            }
            images.push(image);
        }
        leftovers
    }

    fn selected(&self, literal: Lit) -> Option<usize> {
        match self.source.layout.meaning(literal)? {
            Meaning::Selector(root) if !literal.is_negative() => Some(root),
            _ => None,
        }
    }

    /// Derives the lemma with the literals of `root` in place of its selectors.
    fn with_root(
        &mut self,
        lemma: &[Lit],
        root: Option<usize>,
        chain: &[ClauseIndex],
        origin: Origin,
    ) -> Option<ClauseIndex> {
        let window = match root {
            Some(root) => self.source.layout.roots[root].window,
            None => lemma.iter().find_map(|&literal| self.window_of(literal))?,
        };
        let mut literals: Vec<_> =
            lemma.iter().copied().filter(|&literal| self.window_of(literal) == Some(window)).collect();
        match root {
            Some(root) if literals.is_empty() => return self.derive_root(root, chain),
            Some(root) => literals.extend(self.literals_of(root)),
            None => {}
        }
        self.derive(window, &literals, chain, origin)
    }

    /// Looks for each missing root by unit propagation over `clauses`.
    fn search(&mut self, mut clauses: Vec<ClauseIndex>) {
        clauses.sort_unstable();
        clauses.dedup();
        let derivation = Derivation::new(self.old.formula, self.steps.view());
        let mut search = Search {
            derivation,
            occurrences: FxHashMap::default(),
            trail: Trail::new(self.old.highest_variable()),
            work_left: SEARCH_WORK
                * (self.old.proof.hints.items().len() + self.old.proof.lemmas.items().len()),
        };
        for &clause in &clauses {
            for &literal in derivation.clause(clause) {
                search.occurrences.entry(literal).or_default().push(clause);
            }
        }
        clauses.sort_by_key(|clause| self.windows[clause.index()]);
        let by_window = clauses.chunk_by(|a, b| self.windows[a.index()] == self.windows[b.index()]);
        let mut missing = (0..self.roots.len()).filter(|&root| self.roots[root].is_none()).peekable();
        let (roots, mut chains) = (&self.source.layout.roots, Vec::new());
        for clauses in by_window {
            let window = self.windows[clauses[0].index()];
            search.trail.backtrack(0);
            let conflict = search.trail.follow(derivation, clauses.iter().copied());
            let conflict = conflict.or_else(|| search.propagate(0));
            while let Some(root) = missing.next_if(|&root| Some(roots[root].window) <= window) {
                if Some(roots[root].window) == window {
                    chains.extend(search.chain(self.literals_of(root), conflict).map(|chain| (root, chain)));
                }
            }
        }
        for (root, chain) in chains {
            self.derive_root(root, &chain);
        }
    }

    /// Adds the old steps for the roots that are missing, and gives candidates all their literals back.
    fn finish(mut self) -> Recovered {
        let (old, layout) = (self.old, &self.source.layout);
        let mut images: Vec<_> = (0..old.input_count()).map(|input| Some(ClauseIndex::new(input))).collect();
        images.resize(old.clause_count(), None);
        let mut is_needed = vec![false; old.clause_count()];
        for (number, root) in layout.roots.iter().enumerate() {
            let (lemma, mut image) = (old.lemma_of(root.step), self.roots[number]);
            if let Some(clause) = image.filter(|&clause| root.is_candidate && !self.covers(clause, lemma)) {
                let origin = old.proof.origins[root.step];
                image = Some(self.push(root.window, old.clause(lemma), &[clause.into()], origin));
            }
            (images[lemma.index()], is_needed[lemma.index()]) = (image, true);
        }
        for (step, hints) in old.proof.hints.iter().enumerate().rev() {
            let lemma = old.lemma_of(step).index();
            is_needed[lemma] &= images[lemma].is_none();
            if is_needed[lemma] {
                hints.iter().for_each(|hint| is_needed[hint.index()] = true);
            }
        }
        for (step, hints) in old.proof.hints.iter().enumerate() {
            let lemma = old.lemma_of(step);
            if let (true, Role::Copy { window, .. }) = (is_needed[lemma.index()], layout.roles[lemma.index()])
            {
                let hints: Vec<_> =
                    hints.iter().filter_map(|hint| images[hint.index()]).map(Hint::new).collect();
                images[lemma.index()] =
                    Some(self.push(window, old.clause(lemma), &hints, old.proof.origins[step]));
            }
        }
        let roots = layout.roots.iter().filter_map(|root| images[old.lemma_of(root.step).index()]).collect();
        Recovered { steps: self.steps, windows: self.windows, roots, survivors: self.survivors }
    }

    /// Whether a recovered clause has every literal of an old lemma.
    fn covers(&mut self, clause: ClauseIndex, lemma: ClauseIndex) -> bool {
        self.trail.backtrack(0);
        self.trail
            .assume(Derivation::new(self.old.formula, self.steps.view()).clause(clause).iter().copied());
        self.old.clause(lemma).iter().all(|&literal| self.trail.is_false(literal))
    }
}

struct Search<'a> {
    derivation: Derivation<'a>,
    occurrences: FxHashMap<Lit, Vec<ClauseIndex>>,
    trail: Trail,
    work_left: usize,
}

impl Search<'_> {
    /// Propagates the trail from `position` on, up to a conflict or the end of the work.
    fn propagate(&mut self, mut position: usize) -> Option<ClauseIndex> {
        while let Some(literal) = self.trail.false_literal(position) {
            position += 1;
            for &clause in self.occurrences.get(&literal).into_iter().flatten() {
                self.work_left = self.work_left.checked_sub(self.derivation.clause(clause).len())?;
                if self.trail.follow(self.derivation, [clause]).is_some() {
                    return Some(clause);
                }
            }
        }
        None
    }

    /// Hints for `lemma`. The trail holds the window's units, which may have led to `conflict`.
    fn chain(&mut self, lemma: &[Lit], conflict: Option<ClauseIndex>) -> Option<Vec<ClauseIndex>> {
        (self.work_left > 0).then_some(())?;
        let units = self.trail.len();
        let conflict = conflict.or_else(|| lemma.iter().find_map(|&literal| self.trail.reason(literal)));
        let conflict =
            conflict.or_else(|| self.trail.assume(lemma.iter().copied()).then(|| self.propagate(units))?);
        let hints = conflict.map(|conflict| self.trail.analyze(self.derivation, conflict, 0).1);
        self.trail.backtrack(units);
        self.work_left = self.work_left.saturating_sub(hints.as_ref()?.len());
        Some(hints?.into_iter().map(Hint::clause).collect())
    }
}
