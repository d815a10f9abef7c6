use resolint_plugin_api::{Derivation, Proof};

use crate::{Chain, Context, Link, Marks, Resolver, Rewriter};

/// New chains over the old clauses, chosen from the last step to the first.
///
/// The lemmas are not known yet, since the clauses that a chain cites may still gain
/// [safe literals](crate::SafeLiterals). [`Plan::resolve`] works them out.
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
    /// `edited` says that the chain is more than the old step made exact.
    pub fn push(&mut self, step: usize, links: &[Link], edited: bool) {
        self.links.extend(links);
        self.steps.push(Planned { step: step as u32, link_count: links.len() as u32, edited });
    }

    /// Resolves the chains, from the first step to the last.
    pub fn resolve(mut self, old: Derivation<'_>, variables: u32, context: &mut Context<'_>) -> Proof {
        let mut rewriter = Rewriter::new(old, context);
        let (mut resolver, mut marks) = (Resolver::new(variables), Marks::new(variables));
        let mut chain = Chain::default();
        for step in 0..old.proof.len() {
            let planned = self.steps.pop_if(|planned| planned.step as usize == step);
            let start = self.links.len() - planned.as_ref().map_or(0, |planned| planned.link_count as usize);
            let edited = planned.as_ref().is_some_and(|planned| planned.edited);
            let kept = context.is_focused() && !edited && rewriter.keep(step);
            if planned.is_some() && !kept {
                chain.links.clear();
                chain.links.extend(self.links[start..].iter().map(|link| {
                    let clause = rewriter.image(link.clause).expect("a plan holds every lemma it cites");
                    Link { clause, unit: link.unit }
                }));
                context.spend(2 * chain.links.len());
                resolver.resolve(rewriter.clauses(), &mut chain);
                if context.is_focused() {
                    // The old literals come first and in their old order, which keeps the edit small.
                    marks.clear();
                    let literals = old.proof.lemmas.row(step).iter().chain(&chain.literals);
                    chain.literals = literals.copied().filter(|&literal| marks.insert(literal)).collect();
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
