//! The shortest length by trying every set of clauses, with none of the pass's rules or code.

use resolint_plugin_api::Formula;

/// The bits of the positive and of the negative variables.
type Clause = (u32, u32);

/// Tries all proofs of at most `longest` clauses.
pub fn shortest_length(formula: &Formula, longest: u64) -> Option<u64> {
    let bits = |clause: &[resolint_plugin_api::Lit], negative: bool| {
        let literals = clause.iter().filter(|literal| literal.is_negative() == negative);
        literals.fold(0, |bits, literal| bits | 1 << literal.var().number())
    };
    let inputs: Vec<Clause> =
        formula.clauses.iter().map(|clause| (bits(clause, false), bits(clause, true))).collect();
    let assignments = 2 << formula.view().highest_variable();
    let is_unsatisfiable = |core: &Vec<Clause>| {
        (0..assignments)
            .all(|model| core.iter().any(|(positive, negative)| positive & model | negative & !model == 0))
    };
    let subset = |members: u32| {
        (0..inputs.len()).filter(|bit| members >> bit & 1 == 1).map(|bit| inputs[bit]).collect()
    };
    let cores: Vec<Vec<Clause>> = (0..1 << inputs.len()).map(subset).filter(is_unsatisfiable).collect();
    (1..=longest)
        .find(|&length| cores.iter().any(|core| refutes(&mut core.clone(), &mut Vec::new(), length as usize)))
}

/// Whether resolvents other than `tried` bring `known` to a proof of at most `length` clauses.
fn refutes(known: &mut Vec<Clause>, tried: &mut Vec<Clause>, length: usize) -> bool {
    if known.len() >= length || known.contains(&(0, 0)) {
        return known.len() <= length && known.contains(&(0, 0));
    }
    let tried_before = tried.len();
    for first in 0..known.len() {
        for second in 0..known.len() {
            let (first, second) = (known[first], known[second]);
            let pivot = first.0 & second.1;
            let resolvent = (first.0 & !pivot | second.0, first.1 | second.1 & !pivot);
            if pivot.count_ones() != 1 || resolvent.0 & resolvent.1 != 0 {
                continue;
            }
            if !known.contains(&resolvent) && !tried.contains(&resolvent) {
                known.push(resolvent);
                if refutes(known, tried, length) {
                    return true;
                }
                tried.extend(known.pop());
            }
        }
    }
    tried.truncate(tried_before);
    false
}
