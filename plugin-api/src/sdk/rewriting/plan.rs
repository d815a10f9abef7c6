use crate::{Derivation, Proof};

use super::{Chain, Context, EXPORTS, Link, Resolver, Rewriter, is_exports};

/// New chains over the old clauses, chosen from the last step to the first.
///
/// The lemmas are not known yet, since the clauses that a chain cites may still gain literals that later steps
/// resolve away. [`Plan::resolve`] works them out.
#[derive(Default)]
pub struct Plan {
    links: Vec<Link>,
    steps: Vec<Planned>,
}

struct Planned {
    step: u32,
    link_count: u32,
    edited: bool,
}

impl Plan {
    /// Adds the chain of a step that is earlier than all before. Each lemma that it cites must get one too.
    /// `edited` says that the chain is more than the old step made exact.
    pub fn push(&mut self, step: usize, links: &[Link], edited: bool) {
        self.links.extend(links);
        self.steps.push(Planned { step: step as u32, link_count: links.len() as u32, edited });
    }

    /// Resolves the chains, in the reverse of the order they were pushed in.
    pub fn resolve(mut self, old: Derivation<'_>, variables: u32, context: &mut Context<'_>) -> Proof {
        let mut rewriter = Rewriter::new(old, context);
        let mut resolver = Resolver::new(variables);
        let mut chain = Chain::default();
        let mut next_step = 0;
        while let Some(Planned { step, link_count, edited }) = self.steps.pop() {
            let (step, start) = (step as usize, self.links.len() - link_count as usize);
            if context.is_focused() {
                for unused in std::mem::replace(&mut next_step, step + 1)..step {
                    rewriter.keep(unused);
                }
            }
            if !context.is_focused() || edited || !rewriter.keep(step) {
                chain.links.clear();
                chain.links.extend(self.links[start..].iter().map(|link| {
                    let clause = rewriter.image(link.clause).expect("a plan holds every lemma it cites");
                    Link { clause, unit: link.unit }
                }));
                context.spend(2 * chain.links.len());
                if is_exports(old.proof.lemmas.row(step)) {
                    EXPORTS[..].clone_into(&mut chain.literals);
                } else {
                    resolver.resolve(rewriter.clauses(), &mut chain);
                }
                rewriter.commit(step, &chain);
            }
            self.links.truncate(start);
            if self.links.capacity() > 2 * start + (1 << 20) {
                self.links.shrink_to_fit();
            }
        }
        rewriter.finish()
    }
}
