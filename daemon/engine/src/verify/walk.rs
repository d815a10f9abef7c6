//! A plain WalkSAT for certification and for backbones. It is far faster than a solver where a witness lies near the
//! last one, and finds some, as in tight pigeonhole formulas, that a solver does not.

use fastrand::Rng;
use resolint_plugin_api::{ClauseIndex, Lit, Var};

use crate::verify::{evaluation::Evaluation, members::member_of};

/// One in this many flips that break something is chosen at random.
const RANDOM_FLIP_ODDS: u8 = 8;

/// Seeks an assignment that falsifies `clause` and no other member, and goes back if there is none
/// within `visits` clause visits.
pub(crate) fn walk_to_witness(
    evaluation: &mut Evaluation<'_>,
    clause: ClauseIndex,
    visits: u64,
    random: &mut Rng,
) {
    let formula = evaluation.witnesses.formula;
    let is_own = |other| member_of(formula, other) == member_of(formula, clause);
    if walk(evaluation, &formula.clauses[clause.index()], is_own, visits, random).is_some() {
        evaluation.rotate();
    }
}

/// Seeks an assignment that makes `literals` false and falsifies only clauses that are excused. Gives the variables
/// that it has flipped on the way, or else goes back.
pub(crate) fn walk(
    evaluation: &mut Evaluation<'_>,
    literals: &[Lit],
    is_excused: impl Fn(ClauseIndex) -> bool,
    visits: u64,
    random: &mut Rng,
) -> Option<Vec<Var>> {
    let (formula, deadline) = (evaluation.witnesses.formula, evaluation.visits.saturating_add(visits));
    let mut pinned: Vec<_> = literals.iter().map(|literal| literal.var()).collect();
    pinned.sort_unstable();
    let mut trail = Vec::new();
    for &literal in literals {
        if evaluation.holds(literal) {
            evaluation.flip(literal.var());
            trail.push(literal.var());
        }
    }
    while evaluation.visits < deadline {
        let from = ClauseIndex::new(random.usize(..formula.clauses.len()));
        let mut falsified = evaluation.falsified.range(from..).chain(evaluation.falsified.range(..from));
        let Some(broken) = falsified.find(|&&other| !is_excused(other)) else { return Some(trail) };
        let literals = formula.clauses[broken.index()].iter().copied();
        let free: Vec<_> = literals.filter(|literal| pinned.binary_search(&literal.var()).is_err()).collect();
        let Some(variable) = choose(evaluation, &free, trail.last().copied(), random) else { break };
        evaluation.flip(variable);
        trail.push(variable);
    }
    trail.sort_unstable();
    trail.chunk_by(Var::eq).filter(|flips| flips.len() % 2 == 1).for_each(|flips| evaluation.flip(flips[0]));
    None
}

/// Mostly the variable that breaks the fewest clauses, and not the one just flipped.
fn choose(
    evaluation: &mut Evaluation<'_>,
    literals: &[Lit],
    last: Option<Var>,
    random: &mut Rng,
) -> Option<Var> {
    let ranked = literals.iter().map(|&literal| {
        (Some(literal.var()) == last, evaluation.satisfied_only_by(!literal), random.u32(..), literal)
    });
    let (_, breaks, _, best) = ranked.min()?;
    let is_random = breaks > 0 && random.u8(..RANDOM_FLIP_ODDS) == 0;
    Some(if is_random { literals[random.usize(..literals.len())] } else { best }.var())
}
