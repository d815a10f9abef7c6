//! The ancestors of RAT steps, as one ordinary refutation.
//!
//! A *window* holds those between two RAT steps. Its inputs are the clauses that it cites, and its *roots* are
//! the lemmas that must outlive it. Each root `C` gets a selector `s`, the input clauses `(s ∨ ¬l)` for all
//! `l` in `C`, and a step that derives `s`. One clause of all negated selectors closes the refutation.
//!
//! Each window has variables of its own. So one run of a pass serves any number of them, and cannot carry a
//! clause across a RAT step.

use std::{ops::Range, sync::Arc};

use resolint_kernel::VerifiedProof;
use resolint_plugin_api::{
    ClauseIndex, Formula as Cnf, Hint, Lit, Origin, Proof, Var,
    sdk::{Anchor, Finding},
};
use rustc_hash::FxHashMap;

use crate::{
    passes::{
        findings::moved,
        rat::ancestors::{Ancestors, StepKind},
    },
    verify::{formula::Subject, own_proofs::verify},
};

pub(crate) struct Windows {
    pub subject: Subject,
    pub proof: VerifiedProof,
    pub(super) layout: Layout,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The steps of the whole proof that each window spans. Steps of the tail may be among them.
    pub spans: Vec<Range<usize>>,
    /// For each clause of the refutation.
    pub roles: Vec<Role>,
    /// For each variable of the refutation, from 1.
    meanings: Vec<Meaning>,
    pub roots: Vec<Root>,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// An input or a lemma of a window, which is `source` in the whole derivation.
    Copy {
        window: usize,
        source: ClauseIndex,
    },
    /// It holds the selector of this root.
    Selecting(usize),
    Closing,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Copy { window: usize, source: Var },
    Selector(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Root {
    pub window: usize,
    /// The step of the refutation that derives it.
    pub step: usize,
    pub source: ClauseIndex,
    /// The case of a RAT step assumes all its literals false, so no subset can replace it.
    pub is_candidate: bool,
}

impl Layout {
    pub fn meaning(&self, literal: Lit) -> Option<Meaning> {
        self.meanings.get(literal.var().number() as usize - 1).copied()
    }

    fn add_variable(&mut self, meaning: Meaning) -> Var {
        self.meanings.push(meaning);
        Var::new(self.meanings.len() as u32)
    }
}

impl Windows {
    /// With a focus, only the window that holds it. `None` if there is no window.
    pub fn new(ancestors: &Ancestors<'_>, whole: &Subject, focus: Anchor, threads: usize) -> Option<Self> {
        let spans = spans(ancestors, lemma_at(focus).and_then(|lemma| ancestors.whole.step_of(lemma)));
        if spans.is_empty() {
            return None;
        }
        let (formula, proof, layout) = Builder::new(ancestors, spans).build();
        let file_variable = |meaning: &Meaning| match *meaning {
            Meaning::Copy { source, .. } => {
                whole.file_variables.get(source.number() as usize).copied().unwrap_or(source.number())
            }
            Meaning::Selector(_) => Var::MAX,
        };
        let file_variables = [0].into_iter().chain(layout.meanings.iter().map(file_variable)).collect();
        let subject = Subject { formula: Arc::new(formula), file_variables, storage: None };
        let proof = verify(&subject.formula, proof, threads);
        debug_assert!(proof.is_ok(), "windows form a refutation");
        Some(Self { subject, proof: proof.ok()?, layout })
    }

    fn source(&self, clause: ClauseIndex) -> Option<ClauseIndex> {
        match self.layout.roles.get(clause.index())? {
            Role::Copy { source, .. } => Some(*source),
            Role::Selecting(_) | Role::Closing => None,
        }
    }

    /// The finding at its place in the whole derivation. `None` if it is about an input, or involves selectors.
    pub fn restore_finding(&self, mut finding: Finding) -> Option<Finding> {
        self.proof.derivation().step_of(lemma_at(finding.anchor)?)?;
        for anchor in finding.related.iter_mut().map(|(anchor, _)| anchor).chain([&mut finding.anchor]) {
            *anchor = moved(*anchor, |clause| self.source(clause))?;
        }
        Some(finding)
    }

    /// The place as the pass sees it, if it does.
    pub fn translate(&self, anchor: Anchor) -> Option<Anchor> {
        let clauses = || (0..self.layout.roles.len()).map(ClauseIndex::new);
        moved(anchor, |source| clauses().find(|&clause| self.source(clause) == Some(source)))
    }
}

/// The clause that the anchor is at or in.
pub(crate) fn lemma_at(anchor: Anchor) -> Option<ClauseIndex> {
    match anchor {
        Anchor::Clause(lemma) | Anchor::Hint { lemma, .. } => Some(lemma),
        _ => None,
    }
}

fn spans(ancestors: &Ancestors<'_>, focus: Option<usize>) -> Vec<Range<usize>> {
    let (mut spans, mut start) = (Vec::new(), 0);
    for kinds in ancestors.kinds.split(|&kind| kind == StepKind::Rat) {
        let span = start..start + kinds.len();
        start = span.end + 1;
        if kinds.contains(&StepKind::Ancestor) && focus.is_none_or(|step| span.contains(&step)) {
            spans.push(span);
        }
    }
    spans
}

/// How a lemma is cited, from the weakest claim on it to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    /// It is kept all the same, since the fix of one finding must change nothing else.
    Never,
    InWindow,
    Outside,
    AsCandidate,
}

/// For each step up to the last RAT step.
fn uses(ancestors: &Ancestors<'_>) -> Vec<Use> {
    let (whole, mut uses, mut window_start) = (ancestors.whole, vec![Use::Never; ancestors.kinds.len()], 0);
    for (step, hints) in whole.proof.hints.iter().enumerate() {
        let kind = ancestors.kind(step);
        for hint in hints {
            let Some(cited) = whole.step_of(hint.clause()).filter(|&cited| cited < uses.len()) else {
                continue;
            };
            uses[cited] = uses[cited].max(match kind {
                StepKind::Ancestor if cited >= window_start => Use::InWindow,
                _ if hint.is_candidate() => Use::AsCandidate,
                _ => Use::Outside,
            });
        }
        if kind == StepKind::Rat {
            window_start = step + 1;
        }
    }
    uses
}

/// Until the inputs are counted, a hint cites a step by its number, flagged as a candidate.
struct Builder<'a> {
    ancestors: &'a Ancestors<'a>,
    formula: Cnf,
    proof: Proof,
    /// Its roles are those of the inputs only.
    layout: Layout,
    step_roles: Vec<Role>,
    /// The copies that the current window has.
    variables: FxHashMap<Var, Var>,
    clauses: FxHashMap<ClauseIndex, Hint>,
}

impl<'a> Builder<'a> {
    fn new(ancestors: &'a Ancestors<'a>, spans: Vec<Range<usize>>) -> Self {
        Self {
            ancestors,
            formula: Cnf::default(),
            proof: Proof::default(),
            layout: Layout { spans, ..Layout::default() },
            step_roles: Vec::new(),
            variables: FxHashMap::default(),
            clauses: FxHashMap::default(),
        }
    }

    fn build(mut self) -> (Cnf, Proof, Layout) {
        let (ancestors, uses) = (self.ancestors, uses(self.ancestors));
        let (mut closing, mut last_hints) = (Vec::new(), Vec::new());
        for (window, span) in self.layout.spans.clone().into_iter().enumerate() {
            (self.variables, self.clauses) = Default::default();
            let first_root = self.layout.roots.len();
            for step in span.filter(|&step| ancestors.kind(step) == StepKind::Ancestor) {
                if uses[step] != Use::InWindow {
                    let (source, is_candidate) = (
                        ancestors.whole.lemma_of(step),
                        uses[step] == Use::AsCandidate || ancestors.meets_witness(step),
                    );
                    self.layout.roots.push(Root { window, step: self.proof.len(), source, is_candidate });
                }
                self.copy_step(window, step);
            }
            for root in first_root..self.layout.roots.len() {
                let selector = self.layout.add_variable(Meaning::Selector(root));
                closing.push(selector.negative());
                last_hints.push(self.select(root, selector.positive()));
            }
        }
        last_hints.push(self.add_input(&closing, Role::Closing));
        self.add_step(&[], &last_hints, Origin::NONE, Role::Closing);
        let inputs = self.formula.clauses.len();
        for hint in self.proof.hints.items_mut().iter_mut().filter(|hint| hint.is_candidate()) {
            *hint = ClauseIndex::new(inputs + hint.index()).into();
        }
        self.layout.roles.extend(self.step_roles);
        (self.formula, self.proof, self.layout)
    }

    fn add_input(&mut self, clause: &[Lit], role: Role) -> Hint {
        self.formula.clauses.push_slice(clause);
        self.layout.roles.push(role);
        ClauseIndex::new(self.formula.clauses.len() - 1).into()
    }

    fn add_step(&mut self, lemma: &[Lit], hints: &[Hint], origin: Origin, role: Role) -> Hint {
        self.proof.push(lemma, hints, origin);
        self.step_roles.push(role);
        Hint::candidate(ClauseIndex::new(self.proof.len() - 1))
    }

    fn renamed(&mut self, window: usize, clause: ClauseIndex) -> Vec<Lit> {
        let rename = |literal: &Lit| {
            let source = literal.var();
            let add = || self.layout.add_variable(Meaning::Copy { window, source });
            self.variables.entry(source).or_insert_with(add).lit(!literal.is_negative())
        };
        self.ancestors.whole.clause(clause).iter().map(rename).collect()
    }

    fn copy_step(&mut self, window: usize, step: usize) {
        let (whole, mut hints) = (self.ancestors.whole, Vec::new());
        for source in whole.proof.hints[step].iter().map(|hint| hint.clause()) {
            if !self.clauses.contains_key(&source) {
                let clause = self.renamed(window, source);
                let input = self.add_input(&clause, Role::Copy { window, source });
                self.clauses.insert(source, input);
            }
            hints.push(self.clauses[&source]);
        }
        let source = whole.lemma_of(step);
        let lemma = self.renamed(window, source);
        let copy = self.add_step(&lemma, &hints, whole.proof.origins[step], Role::Copy { window, source });
        self.clauses.insert(source, copy);
    }

    /// Derives the selector from its root.
    fn select(&mut self, root: usize, selector: Lit) -> Hint {
        let (Root { step, source, .. }, role) = (self.layout.roots[root], Role::Selecting(root));
        let mut literals = self.proof.lemmas[step].to_vec();
        literals.sort_unstable();
        literals.dedup();
        let mut hints: Vec<_> =
            literals.into_iter().map(|literal| self.add_input(&[selector, !literal], role)).collect();
        hints.push(self.clauses[&source]);
        self.add_step(&[selector], &hints, Origin::NONE, role)
    }
}
