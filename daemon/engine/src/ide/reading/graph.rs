//! The nearest part of a step's derivation, small enough to draw.

use resolint_plugin_api::{
    ClauseIndex, Derivation, Witnesses,
    sdk::{Anchor, PassKind},
};
use resolint_system::text::printable;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    engine::Engine,
    ide::reading::statements::Reading,
    passes::run::run_pass,
    report::{diagnostic::Site, error::Error},
    verify::replay::{Effect, Link, replay},
};

const REDUNDANT_RESOLUTION: &str = "redundant-resolution";
/// A lemma's premises are added only if the graph stays this small.
const MOST_NODES: usize = 32;
/// The step itself shows up to so many, the redundant ones first.
const MOST_OWN_PREMISES: usize = 60;

/// The derivation of the first node.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Graph {
    /// The clauses.
    pub nodes: Vec<GraphNode>,
    /// Which clause is a premise of which.
    pub edges: Vec<GraphEdge>,
}

/// The lemma whose derivation is asked for.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum GraphRoot {
    /// The step at this offset, or else the one before it.
    At(u64),
    /// A [`GraphNode::step`] of the same text.
    Step(usize),
}

/// A clause of a [`Graph`].
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct GraphNode {
    /// Its id, or else where it stands.
    pub name: String,
    /// Its literals.
    pub clause: String,
    /// It is a clause of the formula.
    pub is_input: bool,
    /// How many of its premises the graph leaves out.
    pub hidden_premises: usize,
    /// `None` for a lemma that the file leaves to the checker.
    pub site: Option<Site>,
    /// Names a lemma as a [`GraphRoot`], also if it has no site.
    pub step: Option<usize>,
}

/// Joins two positions in [`Graph::nodes`].
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct GraphEdge {
    /// The clause that is cited.
    pub premise: usize,
    /// The clause that cites it.
    pub lemma: usize,
    /// The literal that the premise propagates.
    pub pivot: Option<i64>,
    /// Why the resolution is redundant, if it is.
    pub redundant: Option<String>,
}

impl Reading<'_> {
    /// `None` unless the hints of the root are known.
    pub fn graph(self, root: GraphRoot, engine: &Engine) -> Result<Option<Graph>, Error> {
        let Some((proof, derivation)) = self.proof.zip(self.derivation()) else { return Ok(None) };
        let root = match root {
            GraphRoot::At(offset) => {
                self.step_of(proof.offsets().partition_point(|&start| start <= offset).saturating_sub(1))
            }
            GraphRoot::Step(step) => Some(step).filter(|&step| step < derivation.proof.lemmas.len()),
        };
        let Some(root) = root else { return Ok(None) };
        let redundant = self.redundant_resolutions(engine);
        let mut clauses = vec![derivation.lemma_of(root)];
        let (mut hidden, mut edges) = (Vec::new(), Vec::new());
        while let Some(&lemma) = clauses.get(hidden.len()) {
            let reason = |link: &Link| redundant.get(&Anchor::Hint { lemma, cited: link.hint.clause() });
            let mut links =
                premises(derivation, self.proof.map_or(Witnesses::NONE, |proof| proof.witnesses()), lemma);
            let count = links.len();
            if hidden.is_empty() && count > MOST_OWN_PREMISES {
                links.sort_by_key(|link| reason(link).is_none());
                links.truncate(MOST_OWN_PREMISES);
            }
            // Each use of an input clause gets a node of its own, which saves most crossings.
            let is_lemma = |link: &Link| derivation.step_of(link.hint.clause()).is_some();
            let node_of = |link: &Link, clauses: &[ClauseIndex]| {
                clauses.iter().position(|&known| known == link.hint.clause()).filter(|_| is_lemma(link))
            };
            let new = links.iter().filter(|link| node_of(link, &clauses).is_none()).count();
            if !hidden.is_empty() && clauses.len() + new > MOST_NODES {
                links.clear();
            }
            for link in &links {
                let premise = node_of(link, &clauses).unwrap_or(clauses.len());
                clauses.extend((premise == clauses.len()).then_some(link.hint.clause()));
                let pivot = match link.effect {
                    Effect::Propagates(unit) => Some(self.numbering().file_literal(unit)),
                    _ => None,
                };
                edges.push(GraphEdge {
                    premise,
                    lemma: hidden.len(),
                    pivot,
                    redundant: reason(link).cloned(),
                });
            }
            hidden.push(count - links.len());
        }
        let marks: Vec<_> =
            clauses.iter().filter_map(|&clause| Some(self.mark(self.entry_of(clause)?))).collect();
        let mut sites = self.sites(&marks)?.into_iter();
        let nodes = std::iter::zip(clauses, hidden).map(|(clause, hidden_premises)| GraphNode {
            name: self.name(self.entry_of(clause)),
            clause: self.clause_text(derivation.clause(clause)),
            is_input: derivation.step_of(clause).is_none(),
            step: derivation.step_of(clause),
            hidden_premises,
            site: self.entry_of(clause).and_then(|_| sites.next()),
        });
        Ok(Some(Graph { nodes: nodes.collect(), edges }))
    }

    /// The diagnostics list only the best few, so the passes are asked again.
    fn redundant_resolutions(self, engine: &Engine) -> FxHashMap<Anchor, String> {
        let Some((proof, verified)) = self.proof.and_then(|proof| Some((proof, proof.verified.as_ref()?)))
        else {
            return FxHashMap::default();
        };
        let passes = engine.linters(PassKind::ProofToProof);
        let passes =
            passes.filter(|pass| pass.plugin().codes().iter().any(|code| code.code == REDUNDANT_RESOLUTION));
        let subject = &proof.subject();
        let outcomes = passes.map(|pass| {
            run_pass(&pass, subject, Some(verified), engine.lint_parameters(), &engine.control, &|_| {})
        });
        let tallies = outcomes
            .flat_map(|outcome| outcome.findings.into_tallies())
            .filter(|(code, _)| code == REDUNDANT_RESOLUTION);
        tallies
            .flat_map(|(_, tally)| tally.best)
            .map(|finding| (finding.anchor, printable(&finding.message)))
            .collect()
    }
}

/// Each clause that the lemma's step cites, once.
fn premises(derivation: Derivation<'_>, witnesses: &Witnesses, lemma: ClauseIndex) -> Vec<Link> {
    let mut links =
        derivation.step_of(lemma).map_or_else(Vec::new, |step| replay(derivation, step, witnesses.get(step)));
    let mut seen = FxHashSet::default();
    links.retain(|link| link.hint.clause() < lemma && seen.insert(link.hint.clause()));
    links
}
