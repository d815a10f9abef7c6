use std::collections::HashSet;

use crate::{ClauseIndex, Derivation, Hint, Lit, Origin, Proof, ProofView, Rows};

use super::{Chain, Clauses, Context, Link, Trail, is_exports, needed_steps, use_counts};

const NO_IMAGE: ClauseIndex = ClauseIndex::new(ClauseIndex::LIMIT);

/// Builds a proof from the steps of an old one.
///
/// Each old clause has an image: the new clause that stands in for it. A step is replayed over the
/// images of its hints, so a lemma that got stronger shortens the steps that cite it. When only one
/// finding is being fixed, steps are instead left as they are wherever they still hold.
pub struct Rewriter<'a> {
    old: Derivation<'a>,
    clauses: Clauses,
    hints: Rows<Hint>,
    origins: Vec<Origin>,
    images: Vec<ClauseIndex>,
    trail: Trail,
    chain: Chain,
    focused: bool,
    refuted: bool,
    /// The first old step that did not hold over the images.
    first_failure: Option<usize>,
}

impl<'a> Rewriter<'a> {
    /// Starts with the input clauses, each of which is its own image.
    pub fn new(old: Derivation<'a>, context: &Context<'_>) -> Self {
        let mut images: Vec<_> = (0..old.input_count()).map(ClauseIndex::new).collect();
        images.resize(old.clause_count(), NO_IMAGE);
        Self {
            old,
            clauses: Clauses::inputs_of(old),
            hints: Rows::with_capacity(old.proof.len(), old.proof.hints.items().len()),
            origins: Vec::with_capacity(old.proof.len()),
            images,
            trail: Trail::new(old.highest_variable()),
            chain: Chain::default(),
            focused: context.is_focused(),
            refuted: false,
            first_failure: None,
        }
    }

    /// The input clauses and the new lemmas.
    #[inline]
    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    /// The hints of a new clause; none for an input clause.
    pub fn hints_of(&self, new: ClauseIndex) -> &[Hint] {
        self.old.step_of(new).map_or(&[], |step| &self.hints[step])
    }

    /// Whether the empty clause has been derived. Later steps are ignored.
    #[inline]
    pub fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// `None` for a lemma that was skipped or has not been reached.
    #[inline]
    pub fn image(&self, old: ClauseIndex) -> Option<ClauseIndex> {
        Some(self.images[old.index()]).filter(|&image| image != NO_IMAGE)
    }

    /// Lets later steps cite `image` in the place of `old`, whose literals must include its own.
    #[inline]
    pub fn set_image(&mut self, old: ClauseIndex, image: ClauseIndex) {
        self.images[old.index()] = image;
    }

    /// Finds the exact chain of an old step over the new clauses. Fails for a tautology, or if the images of its hints reach
    /// no conflict.
    #[inline]
    pub fn replay(&mut self, step: usize, chain: &mut Chain) -> bool {
        let images = self.old.proof.hints.row(step).iter().map(|hint| self.images[hint.index()]);
        let images = images.filter(|&image| image != NO_IMAGE);
        let lemma = self.old.proof.lemmas.row(step);
        let holds = self.trail.replay(&self.clauses, lemma, images, chain);
        if !holds && self.first_failure.is_none() && !self.refuted && !is_tautology(lemma) {
            self.first_failure = Some(step);
        }
        holds
    }

    /// Finds the exact chain that derives `lemma`, or a part of it, from new clauses. It follows `hints` once, in order,
    /// and passes over those that do not propagate. After a failure the chain holds nothing of use.
    #[inline]
    pub fn replay_with(
        &mut self,
        lemma: &[Lit],
        hints: impl IntoIterator<Item = ClauseIndex>,
        chain: &mut Chain,
    ) -> bool {
        self.trail.replay(&self.clauses, lemma, hints, chain)
    }

    /// As [`Self::replay_with`], for a chain that was exact. `cited` says of each clause whether it has become stronger
    /// since. If none has, the chain is taken as it is, with no literals in its links.
    #[inline]
    pub fn translate<Cited: Iterator<Item = (ClauseIndex, bool)>>(
        &mut self,
        lemma: &[Lit],
        cited: impl Fn() -> Cited,
        chain: &mut Chain,
    ) -> bool {
        let mut is_stale = false;
        chain.links.clear();
        chain.links.extend(cited().map(|(clause, is_stronger)| {
            is_stale |= is_stronger;
            Link::conflict(clause)
        }));
        lemma.clone_into(&mut chain.literals);
        !is_stale || self.replay_with(lemma, cited().map(|(clause, _)| clause), chain)
    }

    /// Carries an old step over. Returns false, and skips it, if it does not hold over the images.
    pub fn keep(&mut self, step: usize) -> bool {
        let mut chain = std::mem::take(&mut self.chain);
        let holds = if self.focused && self.cites_unchanged(step) {
            let hints = self.old.proof.hints.row(step).iter();
            chain.links.clear();
            chain.links.extend(hints.map(|hint| Link::conflict(self.images[hint.index()])));
            true
        } else {
            self.replay(step, &mut chain)
        };
        if holds && self.focused {
            chain.literals.clear();
            chain.literals.extend(self.old.proof.lemmas.row(step));
        }
        if holds {
            self.commit_as_it_is(step, &chain);
        }
        self.chain = chain;
        holds
    }

    fn cites_unchanged(&self, step: usize) -> bool {
        self.old.proof.hints.row(step).iter().all(|hint| {
            self.image(hint.clause())
                .is_some_and(|image| self.clauses[image] == *self.old.clause(hint.clause()))
        })
    }

    /// Makes a chain over new clauses the image of an old step, and returns that image.
    pub fn commit(&mut self, step: usize, chain: &Chain) -> ClauseIndex {
        if !self.focused {
            return self.commit_as_it_is(step, chain);
        }
        // The old literals come first and in their old order, which keeps the edit small.
        let mut unplaced: HashSet<_> = chain.literals.iter().collect();
        let literals = self.old.proof.lemmas.row(step).iter().chain(&chain.literals);
        let literals = literals.filter(|literal| unplaced.remove(literal)).copied().collect();
        self.commit_as_it_is(step, &Chain { literals, links: chain.links.clone() })
    }

    fn commit_as_it_is(&mut self, step: usize, chain: &Chain) -> ClauseIndex {
        let image = self.add(chain, self.old.proof.origins[step]);
        self.set_image(self.old.lemma_of(step), image);
        image
    }

    /// Adds a chain over new clauses. One without a resolution is its only clause, and adds nothing.
    pub fn add(&mut self, chain: &Chain, origin: Origin) -> ClauseIndex {
        if self.refuted {
            return ClauseIndex::new(self.clauses.count() - 1);
        }
        self.refuted = chain.literals.is_empty();
        if let [only] = chain.links[..]
            && !self.refuted
            && !self.focused
            && !is_exports(&chain.literals)
        {
            return only.clause;
        }
        self.hints.push(chain.links.iter().map(|link| Hint::new(link.clause)));
        self.origins.push(origin);
        self.clauses.push(&chain.literals)
    }

    /// Adds the proof of a [tracing solver](crate::sdk::Sat::tracing_solver) that was given these new clauses, in this
    /// order, and gives its last lemma. `None` if the proof does not follow from them.
    pub fn splice(&mut self, given: &[ClauseIndex], traced: ProofView<'_>) -> Option<ClauseIndex> {
        let (mut images, mut chain) = (given.to_vec(), Chain::default());
        for (lemma, hints) in traced.lemmas.iter().zip(traced.hints.iter()) {
            let cited = hints.iter().filter_map(|hint| images.get(hint.index()).copied());
            self.replay_with(lemma, cited, &mut chain).then_some(())?;
            images.push(self.add(&chain, Origin::NONE));
        }
        images[given.len()..].last().copied()
    }

    /// For finding a mistake, once all steps have been visited: why the empty clause has not been derived. `None` if it has.
    pub fn why_unfinished(&self) -> Option<String> {
        (!self.refuted).then_some(())?;
        let Some(step) = self.first_failure else {
            return Some("the last step was never committed".to_owned());
        };
        let fault = |hint: &Hint| {
            let (clause, old) = (hint.clause(), self.old.clause(hint.clause()));
            let name = self
                .old
                .step_of(clause)
                .map_or(format!("input clause {}", clause.index()), |cited| format!("step {cited}"));
            match self.image(clause) {
                None => (!is_tautology(old)).then(|| format!("{name} has no image; was it committed?")),
                Some(image) => (!self.clauses[image].iter().all(|literal| old.contains(literal)))
                    .then(|| format!("the image of {name} has a literal that its clause lacks")),
            }
        };
        let cause = self.old.proof.hints.row(step).iter().find_map(fault);
        Some(format!(
            "step {step} (counting from 0) no longer holds: {}",
            cause.as_deref().unwrap_or("it reaches no conflict")
        ))
    }

    /// The new proof, less the lemmas that have become unused.
    pub fn finish(self) -> Proof {
        let inputs = self.old.input_count();
        let mut needed = vec![false; self.clauses.count()];
        if self.focused {
            // Lemmas that were unused before are other findings, with fixes of their own.
            let uses = use_counts(self.old);
            let unused = (inputs..uses.len()).filter(|&lemma| uses[lemma] == 0);
            for image in unused.filter_map(|lemma| self.image(ClauseIndex::new(lemma))) {
                needed[image.index()] = true;
            }
        }
        if let Some(last) = needed.last_mut() {
            *last = true;
        }
        for (step, hints) in self.hints.iter().enumerate().rev() {
            if needed[inputs + step] {
                hints.iter().for_each(|hint| needed[hint.index()] = true);
            }
        }
        needed[..inputs].fill(false);
        let mut hints = retain_rows(self.hints, &needed[inputs..]);
        if hints.len() < self.origins.len() {
            let mut renumbered: Vec<_> = (0..needed.len()).map(ClauseIndex::new).collect();
            for (step, clause) in (0..needed.len()).filter(|&clause| needed[clause]).enumerate() {
                renumbered[clause] = self.old.lemma_of(step);
            }
            hints.items_mut().iter_mut().for_each(|hint| *hint = Hint::new(renumbered[hint.index()]));
        }
        let origins = self.origins.iter().zip(&needed[inputs..]).filter(|(_, needed)| **needed);
        let origins = origins.map(|(&origin, _)| origin).collect();
        Proof { lemmas: retain_rows(self.clauses.into_rows(), &needed), hints, origins }
    }
}

#[cold]
fn is_tautology(clause: &[Lit]) -> bool {
    let literals: HashSet<_> = clause.iter().collect();
    clause.iter().any(|&literal| literals.contains(&!literal))
}

/// Works in place, since a second copy of the hints would be the peak of a pass's memory.
fn retain_rows<T: Copy>(rows: Rows<T>, keep: &[bool]) -> Rows<T> {
    let (mut items, starts) = rows.into_parts();
    let (mut kept_starts, mut end) = (vec![0], 0);
    for (bounds, _) in starts.windows(2).zip(keep).filter(|(_, keep)| **keep) {
        let row = bounds[0] as usize..bounds[1] as usize;
        if row.start != end {
            items.copy_within(row.clone(), end);
        }
        end += row.len();
        kept_starts.push(end as u64);
    }
    items.truncate(end);
    items.shrink_to_fit();
    Rows::from_parts(items, kept_starts).expect("the kept rows cover the kept items")
}

/// The same proof, trimmed and with exact chains.
pub fn tighten(derivation: Derivation<'_>, context: &mut Context<'_>) -> Proof {
    let uses = use_counts(derivation);
    let mut rewriter = Rewriter::new(derivation, context);
    for step in needed_steps(derivation, &uses) {
        context.spend(2 * derivation.proof.hints.row(step).len());
        rewriter.keep(step);
    }
    rewriter.finish()
}
