//! Finds a cheaper chain for one step among its candidates.

use resolint_plugin_api::{
    Lit,
    sdk::rewriting::{Chain, Clauses, Link, Marks},
};

use crate::{
    candidates::Found,
    graph::{ASSUMED, Graph, Problem},
    nodes::{EARLIER, FIRST, MOST_NODES, Nodes, UNKNOWN},
    prices::Cost,
};

/// A chain with too many nodes for one graph is searched in parts of this many links.
const PART: usize = 256 - FIRST;

/// A lemma to derive.
#[derive(Default)]
pub struct Goal {
    pub step: usize,
    /// The literals that the lemma may have, each with its price.
    pub literals: Vec<(Lit, Cost)>,
    /// The cheapest chain known. It is exact, and its literals are among `literals`.
    pub chain: Chain,
    /// Whether the search has replaced the chain.
    pub improved: bool,
}

/// A graph of each size, since most steps fit the smallest and quickest.
#[derive(Default)]
struct Graphs(Graph<1>, Graph<2>, Graph<4>, Graph<{ MOST_NODES / 64 }>);

impl Graphs {
    fn improve(&mut self, problem: &Problem<'_>, result: &mut Vec<Link>, work: &mut usize) -> bool {
        let words = problem.nodes.count().div_ceil(64).next_power_of_two();
        let links = problem.links.len() + problem.detours.len() + problem.shortcuts.len();
        *work += 4 + (links + 2 * problem.nodes.count()) * (3 + words) / 4;
        match words {
            1 => self.0.improve(problem, result),
            2 => self.1.improve(problem, result),
            4 => self.2.improve(problem, result),
            _ => self.3.improve(problem, result),
        }
    }
}

pub struct Search {
    variables: u32,
    nodes: Nodes,
    graphs: Graphs,
    result: Vec<Link>,
    /// Made for the first long chain.
    long: Option<LongChains>,
}

struct LongChains {
    /// For each false literal, one more than the position of the link that implies it; else 0.
    positions: Vec<u32>,
    needed: Marks,
}

impl Search {
    pub fn new(variables: u32) -> Self {
        Self {
            variables,
            nodes: Nodes::new(variables),
            graphs: Graphs::default(),
            result: Vec::new(),
            long: None,
        }
    }

    /// Citing a clause costs its entry in `prices`. Returns the work done.
    pub fn improve(
        &mut self,
        clauses: &Clauses,
        prices: &[Cost],
        found: &mut Found,
        goal: &mut Goal,
    ) -> usize {
        let Self { nodes, graphs, result, .. } = self;
        let (links, mut work) = (&goal.chain.links, 0);
        if FIRST + goal.literals.len() + links.len() > MOST_NODES {
            return self.improve_in_parts(clauses, prices, &mut found.shortcuts, goal);
        }
        goal.literals.iter().for_each(|&(literal, _)| nodes.add(literal));
        links.iter().for_each(|link| nodes.add(!link.unit));
        let first_detour = nodes.count();
        for link in &found.detours {
            if nodes.of(link.unit) == UNKNOWN {
                nodes.add(!link.unit);
            }
        }
        let (assumptions, detours, shortcuts) = (&goal.literals, &found.detours, &found.shortcuts);
        let problem = Problem {
            nodes,
            first_detour,
            clauses,
            prices,
            assumptions,
            links,
            outputs: &[],
            detours,
            shortcuts,
        };
        goal.improved = graphs.improve(&problem, result, &mut work);
        nodes.clear();
        if goal.improved {
            let Chain { literals, links } = &mut goal.chain;
            literals.clear();
            links.clear();
            for link in result.drain(..) {
                if link.clause == ASSUMED { literals.push(!link.unit) } else { links.push(link) }
            }
        }
        work
    }

    /// From the last part to the first, each takes what comes before it as given, and gives what later parts need.
    fn improve_in_parts(
        &mut self,
        clauses: &Clauses,
        prices: &[Cost],
        shortcuts: &mut [Link],
        goal: &mut Goal,
    ) -> usize {
        let Self { variables, nodes, graphs, result, long } = self;
        let LongChains { positions, needed } = long.get_or_insert_with(|| LongChains {
            positions: vec![0; Lit::table_len(*variables)],
            needed: Marks::new(*variables),
        });
        let old = std::mem::take(&mut goal.chain.links);
        let mut work = 2 * (old.len() + shortcuts.len());
        let (conflict, units) = old.split_last().expect("a chain ends in a conflict");
        let false_literals =
            || goal.literals.iter().map(|&(literal, _)| literal).chain(units.iter().map(|link| !link.unit));
        false_literals().for_each(|literal| nodes.set(literal, EARLIER));
        (1..).zip(units).for_each(|(position, link)| positions[(!link.unit).index()] = position);

        // The conflict that comes soonest makes the rest of the chain needless.
        for link in shortcuts.iter_mut() {
            if clauses[link.clause].iter().all(|&literal| nodes.of(literal) == EARLIER) {
                *link = Link::conflict(link.clause);
            }
        }
        let is_conflict = |link: &&Link| {
            link.unit == conflict.unit
                && clauses[link.clause].iter().all(|&literal| nodes.of(literal) == EARLIER)
        };
        let reached_at =
            |link: &&Link| clauses[link.clause].iter().map(|literal| positions[literal.index()]).max();
        let soonest =
            [conflict].into_iter().chain(shortcuts.iter().filter(is_conflict)).min_by_key(reached_at);
        let last = Link::conflict(soonest.unwrap_or(conflict).clause);
        goal.improved = last != *conflict;
        needed.clear();
        needed.extend(&clauses[last.clause]);
        let mut reversed = vec![last];

        let part_of = |link: &Link| (positions[(!link.unit).index()] as usize).div_ceil(PART);
        shortcuts.sort_by_key(part_of);
        let (mut links, mut outputs) = (Vec::new(), Vec::new());
        for (number, part) in units.chunks(PART).enumerate().rev() {
            outputs.clear();
            outputs.extend(part.iter().map(|link| !link.unit).filter(|&literal| needed.contains(literal)));
            part.iter().for_each(|link| nodes.set(!link.unit, UNKNOWN));
            links.clear();
            keep_needed(part, clauses, &outputs, nodes, &mut links);
            links.iter().for_each(|link| nodes.add(!link.unit));
            let start = shortcuts.partition_point(|link| part_of(link) <= number);
            let own = shortcuts[start..].partition_point(|link| part_of(link) == number + 1);
            let problem = Problem {
                nodes,
                first_detour: nodes.count(),
                clauses,
                prices,
                assumptions: &[],
                links: &links,
                outputs: &outputs,
                detours: &[],
                shortcuts: &shortcuts[start..start + own],
            };
            if graphs.improve(&problem, result, &mut work) {
                goal.improved = true;
                links.clear();
                links.extend(result.drain(..).filter(|link| link.clause != ASSUMED));
            }
            nodes.clear();
            for link in links.iter().rev() {
                needed.extend(&clauses[link.clause]);
                reversed.push(*link);
            }
        }
        for literal in false_literals() {
            nodes.set(literal, UNKNOWN);
            positions[literal.index()] = 0;
        }
        reversed.reverse();
        goal.chain.links = reversed;
        goal.chain.literals.clear();
        for &(literal, _) in &goal.literals {
            if needed.contains(literal) {
                needed.remove(literal);
                goal.chain.literals.push(literal);
            }
        }
        work
    }
}

/// Adds the links of a part that its outputs rest on. The part's literals have no nodes before and after.
fn keep_needed(part: &[Link], clauses: &Clauses, outputs: &[Lit], nodes: &mut Nodes, links: &mut Vec<Link>) {
    outputs.iter().for_each(|&literal| nodes.add(literal));
    for link in part.iter().rev() {
        if nodes.of(!link.unit) != UNKNOWN {
            clauses[link.clause]
                .iter()
                .filter(|&&literal| literal != link.unit)
                .for_each(|&literal| nodes.add(literal));
            links.push(*link);
        }
    }
    nodes.clear();
    links.reverse();
}
